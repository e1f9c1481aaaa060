"""Part A: build a layout one unit at a time. It knows no rule but pins. Ties go to the first listed."""

import numpy as np

from app.solver.elshafei.steps import Action, Record
from app.solver.elshafei.swaps import NOWHERE, WorkingLayout, move, new_working_layout, swap
from app.solver.problem import Flags, Floats, Ints, Problem
from app.solver.units import first_units, units_by_route


def build(problem: Problem, record: Record) -> Ints:
    """Each unit's room. The pins must not clash."""
    layout, flows = (
        new_working_layout(problem),
        np.sum([route.flows for route in units_by_route(problem)], axis=0),
    )
    rooms, trips = layout.rooms[: len(flows)], flows + flows.T
    next_unit, is_pinned = first_units(problem), np.zeros(len(layout.rooms), dtype=np.bool_)
    for clinic, room in np.argwhere(problem.pinned).tolist():
        unit = int(next_unit[clinic])
        next_unit[clinic] += 1
        move(layout, unit, room)
        is_pinned[unit] = True
        record.add("pin", rooms, unit)

    by_rank = np.argsort(_ranks((trips != 0).sum(axis=1)) + _ranks(trips.sum(axis=1)), kind="stable")
    remoteness = (layout.distances[0] + layout.distances[0].T).sum(axis=1)
    action: Action = "rank"
    while (rooms == NOWHERE).any():
        if action == "rank":
            unit = int(by_rank[(rooms[by_rank] == NOWHERE).argmax()])
            costs = remoteness.copy()
        else:
            unit = int(np.where(rooms == NOWHERE, trips[unit], -np.inf).argmax())
            costs = layout.table[unit].copy()
        costs[rooms[rooms != NOWHERE]] = np.inf
        move(layout, unit, int(costs.argmin()))
        other = _helpful_swap(layout, unit, is_pinned)
        record.add(action, rooms, unit, None if other is None else int(rooms[other]))
        if other is not None:
            swap(layout, unit, other)
        action = "partner" if action == "rank" else "rank"
    return rooms


def _ranks(amounts: Floats) -> Ints:
    """Zero for the largest."""
    return np.argsort(np.argsort(-amounts, kind="stable"))


def _helpful_swap(layout: WorkingLayout, unit: int, is_pinned: Flags) -> int | None:
    """Step 6. The newcomer is among the candidates, with a change of nothing."""
    others = np.flatnonzero((layout.rooms != NOWHERE) & ~is_pinned)
    here, there, table = layout.rooms[unit], layout.rooms[others], layout.table
    trips = layout.flows[:, unit, others] + layout.flows[:, others, unit]
    changes = table[unit, there] - table[unit, here] + table[others, here] - table[others, there]
    changes += (trips * (layout.distances[:, here, there] + layout.distances[:, there, here])).sum(axis=0)
    return int(others[changes.argmin()]) if changes.min() < -1e-12 * abs(table[unit, here]) else None
