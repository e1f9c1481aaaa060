"""A problem cut into units. A clinic has one unit for each room that it needs, and they share its flows."""

from collections.abc import Callable
from functools import wraps
from itertools import pairwise
from typing import NamedTuple, TypeVar
from weakref import WeakKeyDictionary

import numpy as np

from app.solver.problem import Floats, Ints, Placement, Problem

Derived = TypeVar("Derived")


def per_problem(derive: Callable[[Problem], Derived]) -> Callable[[Problem], Derived]:
    """Remember the result for as long as the problem lives, so that slices do not repeat the work."""
    remembered: WeakKeyDictionary[Problem, Derived] = WeakKeyDictionary()

    @wraps(derive)
    def cached(problem: Problem) -> Derived:
        if problem not in remembered:
            remembered[problem] = derive(problem)
        return remembered[problem]

    return cached


class Units(NamedTuple):
    """Without move costs, the score is Σ flows[u, v] × distances[room of u, room of v] + Σ rent[u, its room].

    Both diagonals are zero. If either table can be made symmetric without changing any score, both are.
    """

    flows: Floats
    distances: Floats
    rent: Floats
    symmetric: bool


def owners(problem: Problem) -> Ints:
    """Each unit's clinic."""
    return np.repeat(np.arange(problem.clinic_count, dtype=np.int64), problem.rooms_needed)


def first_units(problem: Problem) -> Ints:
    """Clinic c has the units from [c] up to [c + 1]."""
    return np.concatenate([[0], np.cumsum(problem.rooms_needed)]).astype(np.int64)


def units_of(problem: Problem) -> Units:
    """Without the flows of `other_routes`."""
    return units_by_route(problem)[0]


@per_problem
def units_by_route(problem: Problem) -> list[Units]:
    return [_units(problem, *table) for table in problem.tables]


def _units(problem: Problem, trips: Floats, metres: Floats) -> Units:
    owner = owners(problem)
    share = 1 / problem.rooms_needed[owner]
    flows = trips[np.ix_(owner, owner)] * np.outer(share, share)
    flows[owner[:, None] == owner[None, :]] = 0
    distances = np.array(metres, dtype=np.float64, order="C")
    rent = np.outer(trips.diagonal()[owner] * share, distances.diagonal())
    np.fill_diagonal(distances, 0)
    symmetric = np.array_equal(flows, flows.T) or np.array_equal(distances, distances.T)
    if symmetric:
        flows, distances = (flows + flows.T) / 2, (distances + distances.T) / 2
    return Units(np.ascontiguousarray(flows), np.ascontiguousarray(distances), rent, symmetric)


def as_placement(problem: Problem, rooms: Ints) -> Placement:
    """From each unit's room."""
    listed = rooms.tolist()
    return tuple(tuple(sorted(listed[start:end])) for start, end in pairwise(first_units(problem).tolist()))
