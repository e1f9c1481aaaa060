"""A problem's costs as the kernels see them: padded 32-bit tables, with a unit for every room."""

from typing import NamedTuple

import numpy as np

from app.solver.problem import Flags, Floats, Problem
from app.solver.rulebook import rulebook_of
from app.solver.search.encoding import as_searched
from app.solver.search.lanes import Indices, Singles, aligned, padded
from app.solver.units import first_units, owners, per_problem, units_by_route

_HEAT_POWER = 0.5


class Tables(NamedTuple):
    unit_count: int
    """Without the blank units."""
    room_count: int
    route_count: int
    flows: Singles
    """[layer, unit, unit]. First each route's symmetric part, and then the rest where it counts."""
    distances: Singles
    """[layer, room, room]"""
    alone: Singles
    """[unit, room]: the part of the score that depends on no other unit. Infinite where it may not go."""
    exact_flows: Floats
    exact_distances: Floats
    """Both by route."""
    kinds: Indices
    """Units of one kind are interchangeable."""
    nearest: Indices
    """[room]: every room, from itself to the farthest."""
    heat: Singles
    """[unit]: higher for busy units, and 1 on average. Without it, they would freeze first."""
    scale: float
    """The 32-bit tables hold scores times this power of two, which keeps them far from overflow."""
    usual_distance: float


@per_problem
def tables_of(given: Problem) -> Tables:
    problem = as_searched(given)
    routes, owner, rooms = units_by_route(problem), owners(problem), problem.room_count
    count, width = len(owner), padded(rooms)
    alone = sum((units.rent for units in routes), _move_costs(problem)[owner])
    metre_scale = _scale_of(max(np.abs(units.distances).max() for units in routes))
    most_trips = max(np.abs(units.flows).max() for units in routes)
    scale = _scale_of(max(most_trips / metre_scale, np.abs(alone).max()))
    layers = [(units, 1) for units in routes] + [(units, -1) for units in routes if not units.symmetric]
    flows, metres = aligned(len(layers), rooms, width), aligned(len(layers), rooms, width)
    for layer, (units, sign) in enumerate(layers):
        flows[layer, :count, :count] = (units.flows + sign * units.flows.T) * (scale / metre_scale)
        metres[layer, :, :rooms] = (units.distances + sign * units.distances.T) * (metre_scale / 2)
    padded_alone = aligned(width, width)
    padded_alone[:count, :rooms] = np.where(_choices(problem), alone * scale, np.inf)
    own_trips = [np.diag((trips.diagonal() / problem.rooms_needed)[owner]) for trips, _ in problem.tables]
    self_first = np.where(np.eye(rooms, dtype=np.bool_), -np.inf, metres[0, :, :rooms])
    return Tables(
        unit_count=count,
        room_count=rooms,
        route_count=len(routes),
        flows=flows,
        distances=metres,
        alone=padded_alone,
        exact_flows=np.array([units.flows for units in routes], order="C") + own_trips,
        exact_distances=np.array([typed for _, typed in problem.tables], dtype=np.float64, order="C"),
        kinds=_kinds(problem, flows, padded_alone),
        nearest=np.argsort(self_first, axis=1, kind="stable").astype(np.uint32, order="C"),
        heat=_heat(flows[: len(routes)].sum(axis=0), count),
        scale=scale,
        usual_distance=float(np.abs(metres[0, :, :rooms]).mean()) or 1.0,
    )


def _scale_of(largest: float) -> float:
    return float(2.0 ** -np.clip(np.frexp(largest)[1], -400, 400))


def _move_costs(problem: Problem) -> Floats:
    """[clinic, room], for clinics of one room. The audit charges the others."""
    is_single = problem.rooms_needed == 1
    return np.where(rulebook_of(problem).home, 0.0, (problem.move_costs * is_single)[:, None])


def _choices(problem: Problem) -> Flags:
    """[unit, room]. A clinic's pinned rooms go to its first units, in rising order."""
    choices: Flags = rulebook_of(problem).allowed[owners(problem)]
    for clinic, first in enumerate(first_units(problem)[:-1].tolist()):
        for unit, room in enumerate(np.flatnonzero(problem.pinned[clinic]), first):
            choices[unit] = np.arange(problem.room_count) == room
    return choices


def _kinds(problem: Problem, flows: Singles, alone: Singles) -> Indices:
    """Units are alike if they have the same flows and choices, and no rule or move tells them apart."""
    tied = set(rulebook_of(problem).pairs[:, 1:].ravel().tolist())
    marks = [
        clinic if clinic in tied or problem.current[clinic] or problem.rooms_needed[clinic] > 1 else -1
        for clinic in owners(problem).tolist()
    ]
    marks += [-1] * (problem.room_count - len(marks))
    seen: dict[tuple[int, bytes, bytes], int] = {}
    kinds = [
        seen.setdefault((mark, flows[:, unit].tobytes(), alone[unit].tobytes()), unit)
        for unit, mark in enumerate(marks)
    ]
    return np.array(kinds, dtype=np.uint32)


def _heat(flows: Singles, count: int) -> Singles:
    busy = np.sqrt(np.square(flows[:count], dtype=np.float64).sum(axis=1)) ** _HEAT_POWER
    heat = aligned(flows.shape[1])
    heat[:count] = np.maximum(busy / busy.mean(), 0.01) if busy.any() else 1
    return heat
