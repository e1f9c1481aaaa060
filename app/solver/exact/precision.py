"""How far rounding may have moved a bound, and how much lower a layout must be to count as better."""

from typing import NamedTuple

import numpy as np

from app.solver.compiled import step
from app.solver.problem import Floats, Problem
from app.solver.units import per_problem, units_by_route

_TIE = 1e-12
"""Without a grain, scores that agree to twelve digits are equal."""
_SCALES = (1, 72, 7200, 720_000)
"""Whole numbers, shares of a few rooms, and two or four decimals."""


class Precision(NamedTuple):
    grain: float
    """Every score is a multiple of it. Zero when there is no such number."""
    rounding: float
    """The most that a sum can be out, as a share of the sizes of its terms."""
    negative_part: float
    """The most that negative flows can hide of those sizes."""


@per_problem
def precision_of(problem: Problem) -> Precision:
    routes = units_by_route(problem)
    # Each pair of units adds a multiple of its table's amount.
    amounts = [
        _grain(flows * (2 if symmetric else 1)) * _grain(distances)
        for flows, distances, _, symmetric in routes
        if flows.any() and distances.any()
    ]
    parts = [np.array(amounts), *(route.rent.ravel() for route in routes), problem.move_costs]
    hidden = sum(np.minimum(flows, 0).sum() * np.abs(distances).max() for flows, distances in problem.tables)
    return Precision(
        grain=_grain(np.concatenate(parts)) if all(amounts) and not problem.has_by_area else 0.0,
        rounding=float(4 * (len(routes) * len(routes[0].flows) + 32) * np.finfo(np.float64).eps),
        negative_part=float(-2 * hidden),
    )


def _grain(table: Floats) -> float:
    values = np.abs(table[table != 0])
    for scale in _SCALES:
        whole = np.rint(values * scale)
        if (np.abs(values * scale - whole) <= 2e-15 * whole).all() and whole.max(initial=0) < 2**53:
            return float(np.gcd.reduce(whole.astype(np.int64)) / scale)
    return 0.0


def round_up(precision: Precision, bound: float) -> float:
    """To the next score that a layout could have."""
    if precision.negative_part == 0:
        bound = max(0.0, bound)
    return float(np.ceil(bound / precision.grain) * precision.grain) if precision.grain else bound


def floor_under(precision: Precision, score: float) -> float:
    """A bound, given that a search has found nothing better than this score."""
    return score if precision.grain else score - _TIE * abs(score)


def cutoff(precision: Precision, score: float) -> float:
    """A bound that reaches this, after its own allowance for rounding, rules out anything better."""
    if score == np.inf:
        return score
    if precision.grain == 0:
        return score - _TIE * abs(score)
    doubt = precision.rounding * (abs(score) + precision.negative_part)
    return score - max(0.999 * precision.grain - doubt, 0.0)


compiled_cutoff = step(cutoff)
