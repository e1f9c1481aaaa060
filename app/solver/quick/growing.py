"""Finds rooms for clinics that need several, by growing outwards from one."""

import time

import numpy as np

from app.solver.check import keeps_rules, objective, suits
from app.solver.problem import Flags, Ints, Placement, Problem
from app.solver.rulebook import rulebook_of
from app.solver.sites import Site

_SEEDS_TRIED = 30


def starting_sites(problem: Problem, start: Placement, chance: np.random.Generator) -> list[Site] | None:
    """Cuts the building into a site for each larger clinic, and single rooms. None if it finds no way."""
    rules, is_free = rulebook_of(problem), np.ones(problem.room_count, dtype=np.bool_)
    sites, homeless = [], []
    for clinic in np.flatnonzero(problem.by_area | (problem.rooms_needed > 1)).tolist():
        if _is_site_for(problem, clinic, home := list(start[clinic])):
            sites.append(tuple(sorted(home)))
            is_free[home] = False
        else:
            homeless.append(clinic)
    for clinic in sorted(
        homeless, key=lambda each: (-problem.rooms_needed[each], -problem.clinic_areas[each])
    ):
        seeds = np.flatnonzero(
            rules.pinned[clinic] if rules.pin_count[clinic] else is_free & rules.allowed[clinic]
        )
        # From the edge of the free rooms, so that what is left stays in one piece.
        crowding = rules.neighbours[seeds] @ is_free.astype(np.float64) + 2 * chance.random(len(seeds))
        tries = (
            _grown(problem, clinic, seed, is_free) for seed in seeds[np.argsort(crowding)][:_SEEDS_TRIED]
        )
        if (site := next(filter(None, tries), None)) is None:
            return None
        sites.append(site)
        is_free[list(site)] = False
    sites += [(room,) for room in np.flatnonzero(is_free).tolist()]
    return sites if len(sites) >= problem.clinic_count else None


def exchange_neighbours(
    problem: Problem, layout: Placement, deadline: float, chance: np.random.Generator
) -> Placement:
    """Two clinics side by side change ends, or one shifts into spare rooms. Their sizes need not match."""
    neighbours, score = rulebook_of(problem).neighbours, objective(problem, layout)
    while time.perf_counter() < deadline:
        holders = _holders(problem, layout)
        clinic = int(chance.integers(problem.clinic_count))
        beside = np.flatnonzero(
            (neighbours | problem.adjoining)[list(layout[clinic])].any(axis=0) & (holders != clinic)
        )
        if not len(beside):
            continue
        other = int(holders[room := int(chance.choice(beside))])
        changed, is_free = list(layout), (holders < 0) | (holders == clinic) | (holders == other)
        turns = [(clinic, layout[other]), (other, layout[clinic])] if other >= 0 else [(clinic, (room,))]
        for mover, towards in turns:
            far_end = towards[int(problem.distances[np.ix_(layout[mover], towards)].sum(axis=0).argmax())]
            changed[mover] = _grown(problem, mover, far_end, is_free) or ()
            is_free[list(changed[mover])] = False
        if (
            all(changed)
            and (lower := objective(problem, tuple(changed))) < score
            and keeps_rules(problem, tuple(changed))
        ):
            layout, score = tuple(changed), lower
    return layout


def _holders(problem: Problem, layout: Placement) -> Ints:
    holders = np.full(problem.room_count, -1)
    for clinic, rooms in enumerate(layout):
        holders[list(rooms)] = clinic
    return holders


def _is_site_for(problem: Problem, clinic: int, rooms: list[int]) -> bool:
    rules = rulebook_of(problem)
    has_size = bool(rooms) if problem.by_area[clinic] else len(rooms) == problem.rooms_needed[clinic]
    has_pins = rules.pinned[clinic, rooms].sum() == rules.pin_count[clinic]
    return bool(
        has_size and has_pins and rules.allowed[clinic, rooms].all() and suits(problem, clinic, rooms)
    )


def _grown(problem: Problem, clinic: int, seed: int, is_free: Flags) -> Site | None:
    rules = rulebook_of(problem)
    joined = problem.adjoining if problem.by_area[clinic] else rules.neighbours
    rooms, is_open = [int(seed)], is_free & rules.allowed[clinic]
    if not is_open[seed]:
        return None
    remoteness = np.where(rules.pinned[clinic], -1, problem.distances[seed])
    while (
        problem.room_areas[rooms].sum() < problem.clinic_areas[clinic]
        if problem.by_area[clinic]
        else len(rooms) < problem.rooms_needed[clinic]
    ):
        is_open[rooms[-1]] = False
        if not len(beside := np.flatnonzero(joined[rooms].any(axis=0) & is_open)):
            return None
        rooms.append(int(beside[remoteness[beside].argmin()]))
    # The last room may have made an earlier one needless.
    tries = [rooms, *(rooms[:index] + rooms[index + 1 :] for index in range(len(rooms) - 1))]
    return next((tuple(sorted(each)) for each in tries if _is_site_for(problem, clinic, each)), None)
