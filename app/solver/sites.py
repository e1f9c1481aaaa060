"""Sites: sets of rooms that a clinic could take as a whole, and the problem restated over them.

With sites, a clinic of several rooms or one that is sized by area is just a clinic that takes one site.
Nothing here is compiled.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from app.solver.check import suits
from app.solver.problem import Flags, Floats, Problem
from app.solver.rulebook import rulebook_of
from app.solver.units import per_problem

Site = tuple[int, ...]

_MOST_SITES = 1500
_MOST_TRIED = 20_000


@dataclass(frozen=True, eq=False)
class SiteTable:
    """One of the problem's tables. Both diagonals are zero."""

    flows: Floats
    to_sites: Floats
    """[site, site]: the mean distance."""
    to_rooms: Floats
    """[site, room]"""


@dataclass(frozen=True, eq=False)
class Sites:
    rooms: Sequence[Site]
    has_room: Flags
    """[site, room]"""
    suited: Flags
    """[clinic, site]: the site keeps all of the clinic's own needs and pins."""
    moved: Flags
    """[clinic, site]"""
    own_costs: Floats
    """[clinic, site]: its move cost, and its trips to itself."""
    tables: list[SiteTable]
    spans: Floats
    """[tie, site, site]: a pair rule of the rulebook holds when this is at most its limit."""


def sites_from(problem: Problem, sites: Sequence[Site]) -> Sites:
    rules, sizes = rulebook_of(problem), np.array([len(site) for site in sites])
    listed, firsts = np.concatenate(sites), np.cumsum(sizes) - sizes
    has_room = np.zeros((len(sites), problem.room_count), dtype=np.bool_)
    has_room[np.repeat(np.arange(len(sites)), sizes), listed] = True
    shares, index = has_room / sizes[:, None], {site: position for position, site in enumerate(sites)}
    at_home = np.array([index.get(tuple(sorted(home)), -1) for home in problem.current])[
        :, None
    ] == np.arange(len(sites))
    moved = ~at_home & np.array([bool(home) for home in problem.current])[:, None]
    own_costs, tables = moved * problem.move_costs[:, None], []
    for flows, distances in problem.tables:
        own_costs = own_costs + np.outer(flows.diagonal(), shares @ distances.diagonal())
        to_rooms = shares @ distances
        tables.append(SiteTable(_off_diagonal(flows), _off_diagonal(to_rooms @ shares.T), to_rooms))
    spans = np.zeros((len(rules.spans), len(sites), len(sites)))
    for tie in np.unique(rules.pairs[:, 0]).tolist():
        deciding = np.maximum if rules.needs_every[tie] else np.minimum
        spans[tie] = deciding.reduceat(
            deciding.reduceat(rules.spans[tie][listed], firsts)[:, listed], firsts, 1
        )
    return Sites(sites, has_room, _suited(problem, sites, has_room, at_home), moved, own_costs, tables, spans)


def _off_diagonal(table: Floats) -> Floats:
    return table - np.diag(table.diagonal())


def _suited(problem: Problem, sites: Sequence[Site], has_room: Flags, at_home: Flags) -> Flags:
    """The quick tests come first, so that the full one is seldom needed."""
    rules, counts, sizes = rulebook_of(problem), has_room.T.astype(np.float64), has_room.sum(axis=1)
    by_area, needed = problem.by_area[:, None], problem.clinic_areas[:, None]
    areas = np.sort(np.where(has_room, problem.room_areas, 0), axis=1)
    has_room_to_spare = (sizes > 1) & (areas[:, :-1].sum(axis=1) >= needed) & (rules.pin_count == 0)[:, None]
    suited = np.where(by_area, ~has_room_to_spare, sizes == problem.rooms_needed[:, None])
    suited = (suited & (areas.sum(axis=1) >= needed)) | (by_area & at_home)
    suited &= (~rules.allowed @ counts == 0) & (rules.pinned @ counts == rules.pin_count[:, None])
    for clinic, site in np.argwhere(suited & (sizes > 1)).tolist():
        suited[clinic, site] = suits(problem, clinic, list(sites[site]))
    return np.asarray(suited, dtype=np.bool_)


@per_problem
def all_sites(problem: Problem) -> Sites | None:
    """Every site that some clinic could take, in rising order. None if there are too many."""
    found: set[Site] = {(room,) for room in range(problem.room_count)}
    found |= {tuple(sorted(home)) for home in problem.current if home}
    tried = 0
    for clinic in np.flatnonzero(problem.by_area | (problem.rooms_needed > 1)).tolist():
        for site, is_full in _growing(problem, clinic):
            tried += 1
            if is_full:
                found.add(site)
            if tried > _MOST_TRIED or len(found) > _MOST_SITES:
                return None
    return sites_from(problem, sorted(found))


def _growing(problem: Problem, clinic: int) -> Iterator[tuple[Site, bool]]:
    """Sets of rooms in one piece, each grown until it is enough for the clinic, and whether it now is."""
    rules = rulebook_of(problem)
    joined = (problem.adjoining if problem.by_area[clinic] else rules.neighbours) & rules.allowed[clinic]
    neighbours = [set(np.flatnonzero(row).tolist()) for row in joined]
    pins, areas = set(np.flatnonzero(rules.pinned[clinic]).tolist()), problem.room_areas.tolist()
    waiting: list[Site] = [
        (room,) for room in sorted(pins)[:1] or np.flatnonzero(rules.allowed[clinic]).tolist()
    ]
    seen = set(waiting)
    while waiting:
        site = waiting.pop()
        if problem.by_area[clinic]:
            is_full = (
                pins.issubset(site) and sum(areas[room] for room in site) >= problem.clinic_areas[clinic]
            )
        else:
            is_full = len(site) == problem.rooms_needed[clinic]
        yield site, bool(is_full)
        if not is_full:
            beside = {other for room in site for other in neighbours[room]}.difference(site)
            larger = {tuple(sorted((*site, room))) for room in beside} - seen
            seen |= larger
            waiting += larger
