"""A score that no layout within the rules can beat."""

import math
from dataclasses import replace

import numpy as np
from scipy.optimize import linear_sum_assignment

from app.solver.exact import prove, slice_nodes
from app.solver.exact.ceilings import first_ceiling, search_under_ceilings
from app.solver.exact.precision import precision_of, round_up
from app.solver.problem import Floats, Problem, Tie
from app.solver.rulebook import rulebook_of
from app.solver.units import units_by_route

_MOST_ROOMS_TO_BRANCH = 60
"""Beyond this, a moment's branching adds nothing."""
_MOST_ROOMS_FIXED = 20
_ROUNDING = 1e-10


def lower_bound(problem: Problem) -> float:
    """The best of three. Infinite when it sees that the rules cannot all hold."""
    problem = with_fixed_sizes(problem)
    bound = gilmore_lawler_bound(problem)
    if bound == math.inf:
        return bound
    if problem.room_count <= _MOST_ROOMS_TO_BRANCH:
        bound = search_under_ceilings(
            problem, first_ceiling(bound, math.inf), math.inf, slice_nodes(problem) // 4
        ).bound
    return max(bound, projection_bound(problem))


def with_fixed_sizes(problem: Problem) -> Problem:
    """A looser problem with no clinic sized by area, whose optimum is no higher.

    Each such clinic takes the fewest rooms that it could have, anywhere on one floor, and moves for free.
    If it keeps that many of its rooms in a real layout, picked at random, the score is on average the same.
    So some pick scores no more.
    """
    if not problem.has_by_area:
        return problem
    by_area, sizes = problem.by_area, problem.rooms_needed.copy()
    allowed = rulebook_of(problem).allowed
    for clinic in np.flatnonzero(by_area).tolist():
        reached = np.cumsum(np.sort(problem.room_areas[allowed[clinic]])[::-1])
        home = list(problem.current[clinic])
        staying = 1 if len(set(problem.room_floors[home])) > 1 else len(home) or _MOST_ROOMS_FIXED
        sizes[clinic] = min(
            (reached * (1 + _ROUNDING) < problem.clinic_areas[clinic]).sum() + 1, staying, _MOST_ROOMS_FIXED
        )
    return replace(
        problem,
        rooms_needed=sizes,
        next_door=math.inf if (sizes[by_area] > 1).any() else problem.next_door,
        by_area=np.zeros_like(by_area),
        allowed=allowed,
        pinned=problem.pinned & ~by_area[:, None],
        clinic_areas=np.where(by_area, 0, problem.clinic_areas),
        pair_rules=tuple(
            rule
            for rule in problem.pair_rules
            if rule.tie is not Tie.WITHIN or not by_area[[rule.first, rule.second]].any()
        ),
        current=tuple(
            () if is_loose else home for is_loose, home in zip(by_area, problem.current, strict=True)
        ),
    )


def gilmore_lawler_bound(problem: Problem) -> float:
    """The root of the proof. It is the stronger where a few flows are much larger than the rest."""
    return prove(with_fixed_sizes(problem), None, None, 1).bound


def projection_bound(problem: Problem) -> float:
    """After Hadley, Rendl and Wolkowicz (1992). It is the stronger where flows are many and even.

    Row and column sums make a linear part of the score, which an assignment minimises exactly. What is left
    is bounded by letting the layout be any rotation, at best one that pairs eigenvalues in opposite order.
    """
    problem = with_fixed_sizes(problem)
    rules, size = rulebook_of(problem), problem.room_count
    if len(rules.owner) > size:
        return math.inf
    move_shares = (rules.move_costs / problem.rooms_needed)[:, None] * ~rules.home
    table, rest, sizes = np.where(rules.allowed, move_shares, np.inf)[rules.owner], 0.0, 0.0
    for flows, distances, rent, symmetric in units_by_route(problem):
        table += rent + sum(np.outer(flows.sum(axis), distances.sum(axis)) for axis in (0, 1)) / size
        trips, metres = _projected(np.pad(flows, (0, size - len(flows)))), _projected(distances)
        rest += float(np.linalg.eigvalsh(trips + trips.T) @ np.linalg.eigvalsh(metres + metres.T)[::-1]) / 4
        if not symmetric:
            rest -= float(np.linalg.svdvals(trips - trips.T) @ np.linalg.svdvals(metres - metres.T)) / 4
        rest -= flows.sum() * distances.sum() / size**2
        sizes += float(np.linalg.norm(flows) * np.linalg.norm(distances))
    try:
        assigned = table[linear_sum_assignment(table)]
    except ValueError:
        return math.inf
    doubt = _ROUNDING * (sizes + np.abs(assigned).sum())
    return round_up(precision_of(problem), float(rest + assigned.sum() - doubt))


def _projected(table: Floats) -> Floats:
    """Onto the vectors that add up to zero. A reflection turns the vector of ones into the first axis."""
    normal = np.ones(len(table))
    normal[0] += math.sqrt(len(table))
    normal *= math.sqrt(2) / np.linalg.norm(normal)
    table = table - np.outer(normal, normal @ table)
    return (table - np.outer(table @ normal, normal))[1:, 1:]
