"""What narrowing needs to know of a problem beyond its rules, worked out once."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.sparse.csgraph import shortest_path

from app.solver.check import holds, suits
from app.solver.exact.tree import FREE
from app.solver.problem import Flags, Ints, Problem
from app.solver.rulebook import rulebook_of
from app.solver.units import per_problem

Hops = NDArray[np.int16]


class KnownFacts(NamedTuple):
    hops: Hops
    """[room, room]: the fewest next-door steps between them. Only clinics with several rooms need it."""
    home_rooms: Ints
    """Each unit's room today. FREE if its clinic is new, or cannot stay as it is."""
    is_new: Flags
    broken_today: Ints
    """Written pair rules that fail if both clinics stay."""


@per_problem
def known_facts(problem: Problem) -> KnownFacts:
    rules = rulebook_of(problem)
    home_rooms = np.full(len(rules.owner), FREE, dtype=np.int64)
    may_stay = np.zeros(problem.clinic_count, dtype=np.bool_)
    for clinic, rooms in enumerate(problem.current):
        if len(rooms) == problem.rooms_needed[clinic]:
            home_rooms[rules.first_unit[clinic] : rules.first_unit[clinic + 1]] = rooms
            may_stay[clinic] = suits(problem, clinic, list(rooms))
    home_rooms[~may_stay[rules.owner]] = FREE
    settled = np.flatnonzero(may_stay[rules.pairs[: len(problem.pair_rules), 1:]].all(axis=1)).tolist()
    broken = [rule for rule in settled if not holds(problem, problem.pair_rules[rule], problem.current)]
    return KnownFacts(
        hops=_hops(problem),
        home_rooms=home_rooms,
        is_new=np.array([not rooms for rooms in problem.current], dtype=np.bool_),
        broken_today=np.array(broken, dtype=np.int64),
    )


def _hops(problem: Problem) -> Hops:
    if (problem.rooms_needed == 1).all():
        return np.zeros((1, 1), dtype=np.int16)
    hops = shortest_path(rulebook_of(problem).neighbours.astype(np.float64), "D", unweighted=True)
    return np.minimum(hops, problem.room_count).astype(np.int16, order="C")
