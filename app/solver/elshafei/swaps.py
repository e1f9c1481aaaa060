"""The compiled steps of the 1977 method: moving a unit, and finding each unit's best swap."""

from typing import NamedTuple

import numpy as np

from app.solver.compiled import in_place_kernel, inlined_step, kernel
from app.solver.problem import Flags, Floats, Ints, Problem
from app.solver.rulebook import Rulebook, has_moved, is_at_fault
from app.solver.units import units_by_route

NOWHERE = -1


class WorkingLayout(NamedTuple):
    """A layout in hand. Each spare room is held by a stand-in, numbered after the units, with no flows."""

    rooms: Ints
    table: Floats
    """[unit, room]: what the unit would cost there, with all others where they are."""
    flows: Floats
    """[route, unit, unit]"""
    distances: Floats
    """[route, room, room]"""
    symmetric: bool


def new_working_layout(problem: Problem) -> WorkingLayout:
    flows, distances, rents, symmetric = zip(*units_by_route(problem), strict=True)
    spare = problem.room_count - len(flows[0])
    return WorkingLayout(
        rooms=np.full(problem.room_count, NOWHERE, dtype=np.int64),
        table=np.pad(np.sum(rents, axis=0), [(0, spare), (0, 0)]),
        flows=np.array([np.pad(each, (0, spare)) for each in flows]),
        distances=np.array(distances),
        symmetric=all(symmetric),
    )


@kernel
def move(layout: WorkingLayout, unit: int, room: int) -> None:
    """Only the rows of its partners change. For a moment it may share the room with another unit."""
    left, count = layout.rooms[unit], len(layout.rooms)
    layout.rooms[unit] = room
    change = np.empty(count)
    ways = 1 if layout.symmetric else 2
    for turn in range(ways * len(layout.flows)):
        way, distances, flows = turn % ways, layout.distances[turn // ways], layout.flows[turn // ways]
        for other in range(count):
            change[other] = distances[other, room] if way else distances[room, other]
            if left != NOWHERE:
                change[other] -= distances[other, left] if way else distances[left, other]
        for partner in range(count):
            flow = flows[partner, unit] if way else flows[unit, partner] * (1 + layout.symmetric)
            if flow != 0:
                for other in range(count):
                    layout.table[partner, other] += flow * change[other]


class Swaps(NamedTuple):
    """Each unit's best swap with a later one."""

    partners: Ints
    changes: Floats
    own: Floats
    """Scratch space: what each unit and stand-in costs where it is."""
    work: Ints
    """One number, which every scan adds to: about the nanoseconds that it took."""


def new_swaps(units: int, rooms: int) -> Swaps:
    return Swaps(
        np.zeros(units, dtype=np.int64), np.zeros(units), np.zeros(rooms), np.zeros(1, dtype=np.int64)
    )


@in_place_kernel
def scan(
    rules: Rulebook, layout: WorkingLayout, swaps: Swaps, first: int, barred: Flags, ceiling: float
) -> int:
    """From unit `first` on, note best swaps whose change is below the ceiling. Stop at the first that helps.

    Swaps that break a rule are passed over, as are those of `first` with the barred units.
    """
    rooms, table, flows, distances = layout.rooms, layout.table, layout.flows, layout.distances
    moves, price, refund = 0, 0.0, 0.0
    for clinic in range(len(rules.move_costs)):
        moved = has_moved(rules, rooms, clinic)
        moves, price = moves + moved, price + moved * rules.move_prices[clinic]
        refund = max(refund, 2 * rules.move_costs[clinic])
    for unit in range(len(rooms)):
        swaps.own[unit] = table[unit, rooms[unit]]
    for unit in range(first, len(rules.owner)):
        partner, least, here, clinic = NOWHERE, ceiling, rooms[unit], rules.owner[unit]
        # Units of one clinic are alike, so its own are not tried.
        for other in range(rules.first_unit[clinic + 1], len(rooms)):
            there = rooms[other]
            if not rules.allowed[clinic, there]:
                continue
            change = table[unit, there] - swaps.own[unit] + table[other, here] - swaps.own[other]
            for route in range(len(flows)):
                if layout.symmetric:
                    change += 4 * flows[route, unit, other] * distances[route, here, there]
                else:
                    between = distances[route, here, there] + distances[route, there, here]
                    change += (flows[route, unit, other] + flows[route, other, unit]) * between
            if change - refund >= least or (unit == first and barred[other]):
                continue
            if other >= len(rules.owner) or rules.allowed[rules.owner[other], here]:
                change += _charge(rules, rooms, unit, other, moves, price, least - change)
                swaps.work[0] += 60
                if change < least:
                    partner, least = other, change
        swaps.partners[unit], swaps.changes[unit] = partner, least
        swaps.work[0] += 6 * (len(rooms) - unit)
        if least < 0:
            return unit
    return NOWHERE


@inlined_step
def _charge(
    rules: Rulebook, rooms: Ints, unit: int, other: int, moves: int, price: float, enough: float
) -> float:
    """What the swap adds in move costs. Infinite if it breaks a rule."""
    sides, charge = 2 if other < len(rules.owner) else 1, 0.0
    for is_after in range(2):
        for side in range(sides):
            clinic = rules.owner[other if side else unit]
            if has_moved(rules, rooms, clinic):
                moves += 2 * is_after - 1
                price += (2 * is_after - 1) * rules.move_prices[clinic]
                charge += (2 * is_after - 1) * rules.move_costs[clinic]
        for side in range(sides if is_after else 0):
            clinic = rules.owner[other if side else unit]
            is_over_limit = moves > rules.max_moves or price > rules.budget
            if charge >= enough or is_over_limit or is_at_fault(rules, rooms, clinic):
                charge = np.inf
        rooms[unit], rooms[other] = rooms[other], rooms[unit]
    return charge


def swap(layout: WorkingLayout, unit: int, other: int) -> None:
    here, there = int(layout.rooms[unit]), int(layout.rooms[other])
    move(layout, unit, there)
    move(layout, other, here)
