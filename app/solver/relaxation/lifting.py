"""A problem as one large matrix, with a row and a column for each choice of a room for a clinic.

A layout is a vector x of ones and zeros, one for each choice, after a leading 1. Its score is the sum of
`costs` times the matrix x xᵀ. The spare rooms belong to one more clinic, which has no flows.
"""

from dataclasses import dataclass

import numpy as np
from scipy.linalg import orth

from app.solver.problem import Flags, Floats, Ints, Problem, Tie
from app.solver.rulebook import rulebook_of
from app.solver.units import per_problem


@dataclass(frozen=True, eq=False)
class Lifting:
    costs: Floats
    possible: Flags
    """False for two choices that no layout makes together."""
    equations: Floats
    """Orthonormal columns, to which every layout's vector is perpendicular."""
    limits: Floats
    """[limit, choice]: the moves and the price. A layout's vector times each row is at most zero."""
    trace: int
    """The number of ones in a layout's vector."""


def choices_of(problem: Problem) -> Flags:
    """[clinic, room]. Pins and barred rooms take choices away, and so shrink the matrix."""
    allowed = rulebook_of(problem).allowed
    if problem.rooms_needed.sum() >= problem.room_count:
        return allowed
    return np.vstack([allowed, ~problem.pinned.any(axis=0)])


@per_problem
def lifting_of(problem: Problem) -> Lifting:
    """Every clinic must have a fixed number of rooms."""
    clinics, rooms = np.nonzero(choices_of(problem))
    sizes = np.append(problem.rooms_needed, problem.room_count - problem.rooms_needed.sum())
    # A clinic that moves takes at least one room that is not its own, so these add up to at most one move.
    move_shares = _padded(~rulebook_of(problem).home)[clinics, rooms] / sizes[clinics]
    costs = _walking(problem, clinics, rooms, sizes)
    costs += np.diag(move_shares * np.append(problem.move_costs, 0)[clinics])
    limits = [
        np.append(-most, move_shares * np.append(amounts, 0)[clinics])
        for most, amounts in [
            (problem.max_moves, np.ones(problem.clinic_count)),
            (problem.budget, problem.move_prices),
        ]
        if most is not None
    ]
    return Lifting(
        costs=np.pad(costs, (1, 0)),
        possible=np.pad(_possible(problem, clinics, rooms, sizes), (1, 0), constant_values=True),
        equations=_equations(problem, clinics, rooms, sizes),
        limits=np.array(limits, dtype=np.float64).reshape(len(limits), len(rooms) + 1),
        trace=problem.room_count + 1,
    )


def _padded(by_clinic: Flags) -> Flags:
    """With a row for the spare rooms' clinic."""
    return np.pad(by_clinic, [(0, 1), (0, 0)])


def _walking(problem: Problem, clinics: Ints, rooms: Ints, sizes: Ints) -> Floats:
    costs, shares = np.zeros((len(rooms),) * 2), 1 / sizes[clinics]
    for flows, distances in problem.tables:
        whole = np.pad(flows, (0, 1))[np.ix_(clinics, clinics)] * distances[np.ix_(rooms, rooms)]
        costs += np.where(clinics[:, None] == clinics, 0, whole * np.outer(shares, shares))
        costs += np.diag(whole.diagonal() * shares)
    return (costs + costs.T) / 2


def _possible(problem: Problem, clinics: Ints, rooms: Ints, sizes: Ints) -> Flags:
    rules, pairs = rulebook_of(problem), np.ix_(rooms, rooms)
    is_own = (clinics[:, None] == clinics) & (clinics < problem.clinic_count)
    other_floor = problem.room_floors[rooms, None] != problem.room_floors[rooms]
    clashes = (rooms[:, None] == rooms) | (is_own & (other_floor | (sizes[clinics] == 1)))
    for (tie, first, second), limit in zip(rules.pairs, rules.limits, strict=True):
        # "Within" asks only for some room of each, so it bars no one pair of rooms of larger clinics.
        if tie != Tie.WITHIN or sizes[first] == sizes[second] == 1:
            ours, theirs = np.flatnonzero(clinics == first), np.flatnonzero(clinics == second)
            clashes[np.ix_(ours, theirs)] |= rules.spans[tie][np.ix_(rooms[ours], rooms[theirs])] > limit
    for route in problem.other_routes:
        needed = route.needed & ~np.eye(problem.clinic_count, dtype=np.bool_)
        clashes |= np.pad(needed, (0, 1))[np.ix_(clinics, clinics)] & route.missing[pairs]
    np.fill_diagonal(clashes, False)
    possible: Flags = ~(clashes | clashes.T)
    return possible


def _equations(problem: Problem, clinics: Ints, rooms: Ints, sizes: Ints) -> Floats:
    """Each clinic has its number of rooms, each room has one holder, and pins hold."""
    pins = np.flatnonzero(_padded(problem.pinned)[clinics, rooms])
    sums = np.vstack(
        [
            clinics == np.arange(len(sizes))[:, None],
            rooms == np.arange(problem.room_count)[:, None],
            np.arange(len(rooms)) == pins[:, None],
        ]
    )
    totals = np.concatenate([sizes, np.ones(problem.room_count + len(pins))])
    return np.asarray(orth(np.column_stack([-totals, sums]).T, rcond=1e-9), dtype=np.float64)
