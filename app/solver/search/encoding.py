"""Placements to and from the search's own form: an array `rooms`, where rooms[unit] is that unit's room.

A clinic that needs k rooms is k units. Spare rooms hold blank units, which come last.
So every change is a swap.

The search counts on flows being the sparse, uneven table, and distances the one with a geometry. Many QAPLIB
files have them the other way round. With no rule to tell clinics from rooms, the two can simply change sides.
"""

import numpy as np

from app.solver.problem import Floats, Placement, Problem
from app.solver.rulebook import rulebook_of
from app.solver.search.lanes import Indices
from app.solver.units import as_placement, per_problem


def as_searched(problem: Problem) -> Problem:
    return _turned(problem) or problem


def to_rooms(problem: Problem, placement: Placement) -> Indices:
    """Each clinic must have as many rooms as it needs. Its pinned rooms go to its first units."""
    taken: list[int] = []
    for pins, held in zip(problem.pinned, placement, strict=True):
        taken += sorted(held, key=lambda room: not pins[room]) if len(held) > 1 else held
    rooms = np.array(taken + sorted(set(range(problem.room_count)) - set(taken)))
    return (np.argsort(rooms) if _turned(problem) else rooms).astype(np.uint32)


def from_rooms(problem: Problem, rooms: Indices) -> Placement:
    return as_placement(problem, np.argsort(rooms) if _turned(problem) else rooms.astype(np.int64))


@per_problem
def _turned(problem: Problem) -> Problem | None:
    is_bare = (
        problem.clinic_count == problem.room_count
        and not (problem.pair_rules or problem.other_routes or problem.has_by_area or any(problem.current))
        and rulebook_of(problem).allowed.all()
    )
    if is_bare and _unevenness(problem.distances) > _unevenness(problem.flows):
        return Problem.without_rules(flows=problem.distances, distances=problem.flows)
    return None


def _unevenness(table: Floats) -> float:
    sizes = np.abs(table)
    return float(10 * (sizes == 0).mean() + sizes.std() / (sizes.mean() or 1))
