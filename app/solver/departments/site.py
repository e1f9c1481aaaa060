"""What never changes while departments are moved about: the building, the clinics' needs and the costs."""

from typing import Annotated, NamedTuple

import numpy as np

from app.solver.check import suits
from app.solver.departments.records import MOST, Bytes, Shorts, Singles, new_record
from app.solver.problem import Flags, Floats, Ints, Problem
from app.solver.rulebook import rulebook_of
from app.solver.units import per_problem

NEXT_DOOR, ADJOINING, TOUCHING = range(3)
"""The ways in which rooms join. The first two are indexed by whether a clinic is sized by area."""
FREE = -1

_DETOUR = 1.6
_STRAY_STEPS = 0.5
_MOST_ROOMS_UNSHAPED = 20
"""In so small a building nothing is far apart, and the score alone decides."""
_TIE_BREAK = 1e-10


class Site:
    room_count: int
    clinic_count: int
    metres: Annotated[Singles, MOST, MOST]
    """The mean of there and back. These only guide the shapes."""
    nearest: Annotated[Shorts, MOST, MOST]
    """[room]: the rooms of its floor, from itself to the farthest."""
    floor_size: Annotated[Shorts, MOST]
    detour: Annotated[Singles, MOST]
    """[room]: it is on a way if calling at it adds no more than this."""
    joined: Annotated[Shorts, 3, MOST, MOST]
    joined_count: Annotated[Shorts, 3, MOST]
    room_areas: Annotated[Floats, MOST]
    usual_area: float
    usual_step: float
    """The metres between rooms that touch."""

    by_area: Annotated[Shorts, MOST]
    fewest_rooms: Annotated[Shorts, MOST]
    clinic_areas: Annotated[Floats, MOST]
    bulk: Annotated[Floats, MOST]
    """[clinic]: roughly the area that it takes up."""
    allowed: Annotated[Bytes, MOST, MOST]
    pinned_to: Annotated[Shorts, MOST]
    """[room]: a clinic, or FREE."""
    pins: Annotated[Shorts, MOST, MOST]
    pin_count: Annotated[Shorts, MOST]
    home_of: Annotated[Shorts, MOST]
    """[room]: the clinic that has it today, or FREE."""
    homes: Annotated[Shorts, MOST, MOST]
    home_count: Annotated[Shorts, MOST]
    can_stay: Annotated[Bytes, MOST]
    move_costs: Annotated[Floats, MOST]
    moving_costs: bool
    """Whether any clinic has a move cost."""
    move_prices: Annotated[Floats, MOST]
    usual_price: float
    stray_costs: Annotated[Floats, MOST]
    """[clinic]: the charge for each further part of it that does not touch the rest."""
    heat: Annotated[Floats, MOST]
    """[clinic]: higher for busy clinics, and 1 on average."""
    scale: float
    """Roughly what it costs to put one clinic in the wrong place."""


class Tables(NamedTuple):
    """Those of no fixed size. The cost is half of Σ flows[layer, a, b] × metres[layer, b's, a's rooms]."""

    flows: Floats
    metres: Floats
    rent: Floats
    """[clinic, room]: the cost of its trips to itself."""
    spans: Floats
    needs_every: Flags
    pairs: Ints
    limits: Floats
    first_link: Ints
    links: Ints
    """These six are the rulebook's."""


@per_problem
def tables_of(problem: Problem) -> Tables:
    layers, rent = [], np.zeros((problem.clinic_count, problem.room_count))
    for flows, metres in problem.tables:
        rent += np.outer(flows.diagonal(), metres.diagonal())
        between = flows - np.diag(flows.diagonal())
        if np.array_equal(metres, metres.T) or np.array_equal(flows, flows.T):
            layers.append((between + between.T, (metres + metres.T) / 2))
        else:
            layers += [(between, metres.T), (between.T, metres)]
    trips, lengths = (np.array(tables, dtype=np.float64, order="C") for tables in zip(*layers, strict=True))
    rules = rulebook_of(problem)
    return Tables(trips, lengths, rent, *(getattr(rules, name) for name in Tables._fields[3:]))


@per_problem
def site_of(problem: Problem) -> Site:
    site = new_record(Site)
    site.room_count, site.clinic_count = problem.room_count, problem.clinic_count
    _describe_rooms(site, problem)
    _describe_clinics(site, problem)
    _weigh_clinics(site, problem)
    return site


def _describe_rooms(site: Site, problem: Problem) -> None:
    count, itself = problem.room_count, np.eye(problem.room_count, dtype=np.bool_)
    metres = np.where(itself, 0, np.abs(problem.distances + problem.distances.T) / 2)
    same_floor = problem.room_floors[:, None] == problem.room_floors
    site.metres[:count, :count] = metres
    site.nearest[:count, :count] = np.argsort(np.where(same_floor, metres - itself, np.inf), kind="stable")
    site.floor_size[:count] = same_floor.sum(axis=1)
    closest = np.where(itself, metres.max(), metres).min(axis=1)
    site.detour[:count] = _DETOUR * closest + 1e-3
    next_door = rulebook_of(problem).neighbours
    touching = problem.touching if problem.touching.any() else next_door | problem.adjoining
    for way, joined in enumerate([next_door, problem.adjoining, touching]):
        site.joined_count[way, :count] = (joined & ~itself).sum(axis=1)
        site.joined[way, :count, :count] = np.argsort(~joined | itself, kind="stable")
    steps = metres[touching & ~itself]
    site.usual_step = float(np.median(steps if len(steps) else closest)) or 1.0
    site.room_areas[:count] = np.minimum(problem.room_areas, problem.clinic_areas.max() + 1)
    site.usual_area = float(site.room_areas[:count].mean()) or 1.0


def _describe_clinics(site: Site, problem: Problem) -> None:
    rules, count = rulebook_of(problem), problem.clinic_count
    site.by_area[:count], site.fewest_rooms[:count] = problem.by_area, problem.rooms_needed
    site.clinic_areas[:count] = problem.clinic_areas
    rounded_up = problem.by_area * site.usual_area / 4
    site.bulk[:count] = np.maximum(problem.clinic_areas + rounded_up, problem.rooms_needed * site.usual_area)
    site.allowed[:count, : problem.room_count] = rules.allowed
    site.pinned_to[:] = site.home_of[:] = FREE
    for clinic, home in enumerate(map(list, problem.current)):
        pins = np.flatnonzero(problem.pinned[clinic]).tolist()
        site.pinned_to[pins], site.pins[clinic, : len(pins)], site.pin_count[clinic] = clinic, pins, len(pins)
        site.home_of[home], site.homes[clinic, : len(home)], site.home_count[clinic] = clinic, home, len(home)
        site.can_stay[clinic] = can_have(problem, clinic, home)
    site.move_prices[:count], site.usual_price = rules.move_prices, rules.usual_price


def can_have(problem: Problem, clinic: int, rooms: list[int]) -> bool:
    """Apart from pair rules and the limits on moving."""
    rules = rulebook_of(problem)
    return bool(
        (len(rooms) > 0 if problem.by_area[clinic] else len(rooms) == problem.rooms_needed[clinic])
        and rules.allowed[clinic, rooms].all()
        and rules.pinned[clinic, rooms].sum() == rules.pin_count[clinic]
        and suits(problem, clinic, rooms)
    )


def _weigh_clinics(site: Site, problem: Problem) -> None:
    count, rooms = problem.clinic_count, problem.room_count
    trips = np.sum([np.abs(flows) + np.abs(flows.T) for flows, _ in problem.tables], axis=(0, 1))
    spread = float(site.metres[:rooms, :rooms].std()) or 1.0
    site.heat[:count] = np.maximum(np.sqrt(trips) / np.sqrt(trips).mean(), 0.1) if trips.any() else 1
    site.scale = float(np.sqrt(trips).mean() ** 2 * spread) or float(problem.move_costs.mean()) or 1.0
    site.move_costs[:count] = problem.move_costs + _TIE_BREAK * site.scale
    site.moving_costs = bool(problem.move_costs.any())
    stray_costs = _STRAY_STEPS * site.usual_step * (trips + trips.mean()) / 2
    site.stray_costs[:count] = stray_costs * (rooms > _MOST_ROOMS_UNSHAPED) + _TIE_BREAK * site.scale / 8
