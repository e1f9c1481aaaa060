"""A weak lower bound that takes no time, for runs too short for a good one."""

import numpy as np

from app.solver.problem import Floats, Problem
from app.solver.units import Units, units_by_route

_ROUNDING = 1e-10


def rough_bound(problem: Problem) -> float:
    """As if any flow could take any distance: the largest flows take the shortest, and so on."""
    if problem.has_by_area:
        return sum(_at_extremes(flows, distances) for flows, distances in problem.tables)
    return sum(_bound(problem, units) for units in units_by_route(problem))


def _at_extremes(flows: Floats, distances: Floats) -> float:
    """Without fixed sizes, all that is sure is that a mean distance lies between the least and the most."""
    others = distances[~np.eye(len(distances), dtype=np.bool_)] if len(distances) > 1 else np.zeros(1)
    own = np.eye(len(flows), dtype=np.bool_)
    least = np.where(own, distances.diagonal().min(), others.min())
    most = np.where(own, distances.diagonal().max(), others.max())
    terms = np.minimum(flows * least, flows * most)
    return float(terms.sum() - _ROUNDING * np.abs(terms).sum())


def _bound(problem: Problem, units: Units) -> float:
    flows, distances, rent, _ = units
    between_rooms = ~np.eye(problem.room_count, dtype=np.bool_)
    trips = np.pad(flows, (0, problem.room_count - len(flows)))[between_rooms]
    terms = np.append(np.sort(trips)[::-1] * np.sort(distances[between_rooms]), rent.min(axis=1))
    return float(terms.sum() - _ROUNDING * np.abs(terms).sum())
