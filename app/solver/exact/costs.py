"""The Gilmore-Lawler table: the least that each free unit can add in each free room."""

from typing import NamedTuple

import numpy as np

from app.solver.compiled import inlined_step, step
from app.solver.exact.tree import FREE, OPEN, Tree
from app.solver.problem import Flags, Floats, Ints, Problem
from app.solver.rulebook import Rulebook
from app.solver.units import per_problem, units_by_route


class Costs(NamedTuple):
    """All but `rent` begin with an axis for the route: the usual one, and any with distances of its own."""

    flows: Floats
    distances: Floats
    """[route, 0] from each room, and unless all is symmetric, [route, 1] to each room."""
    rent: Floats
    partners: Ints
    """[route, unit]: the other units, by falling flow to them."""
    nearest: Ints
    """[route, room]: the other rooms, by rising distance to them."""


class FreeLists(NamedTuple):
    """Scratch space: the free units and rooms, which are the table's rows and columns."""

    units: Ints
    rooms: Ints
    metres: Floats
    """[rank, column]: the distance to the column's rank-th nearest free room."""
    line: Floats


@per_problem
def costs_of(problem: Problem) -> Costs:
    flows, distances, rents, symmetric = zip(*units_by_route(problem), strict=True)
    return Costs(
        flows=np.array(flows, order="C"),
        distances=np.array([[each] if all(symmetric) else [each, each.T] for each in distances], order="C"),
        rent=np.sum(rents, axis=0),
        partners=np.array([_others_rising(-each) for each in flows]),
        nearest=np.array([_others_rising(each) for each in distances]),
    )


def _others_rising(table: Floats) -> Ints:
    last_itself = np.where(np.eye(len(table), dtype=np.bool_), np.inf, table)
    return np.argsort(last_itself, axis=1, kind="stable")[:, :-1].astype(np.int64, order="C")


def new_free_lists(units: int, rooms: int) -> FreeLists:
    return FreeLists(
        np.zeros(units, np.int64), np.zeros(rooms, np.int64), np.zeros((rooms, rooms)), np.zeros(rooms)
    )


@step
def list_free(tree: Tree, free: FreeLists) -> tuple[int, int]:
    rows = columns = 0
    for unit in range(len(tree.rooms)):
        free.units[rows] = unit
        rows += tree.rooms[unit] == FREE
    for room in range(len(tree.holder)):
        free.rooms[columns] = room
        columns += tree.holder[room] == FREE
    return rows, columns


@step
def placed_score(costs: Costs, rooms: Ints) -> float:
    """The score among the units that have rooms, without move costs."""
    total = 0.0
    for unit in range(len(rooms)):
        if rooms[unit] != FREE:
            own = costs.rent[unit, rooms[unit]]
            for route in range(len(costs.flows)):
                for other in range(len(rooms)):
                    if rooms[other] != FREE:
                        own += (
                            costs.flows[route, unit, other]
                            * costs.distances[route, 0, rooms[unit], rooms[other]]
                        )
            total += own
    return total


@step
def fill_table(
    costs: Costs,
    rules: Rulebook,
    tree: Tree,
    moved: Flags,
    free: FreeLists,
    table: Floats,
    rows: int,
    columns: int,
) -> bool:
    """True when the free units have no trips among themselves, so that the table is exact."""
    for row in range(rows):
        unit = free.units[row]
        clinic = rules.owner[unit]
        # A move that is not yet certain is charged a share for each unit that leaves home.
        share = 0.0 if moved[clinic] else rules.move_costs[clinic] / tree.unplaced[clinic]
        for column in range(columns):
            room = free.rooms[column]
            cost = costs.rent[unit, room] + (0.0 if rules.home[clinic, room] else share)
            table[row, column] = cost if tree.barred_at[clinic, room] == OPEN else np.inf
    has_flows = False
    for route in range(len(costs.flows)):
        _add_placed(costs, route, tree, free, table, rows, columns)
        has_flows |= _add_free(costs, route, tree, free, table, rows, columns)
    return not has_flows


@inlined_step
def _add_placed(
    costs: Costs, route: int, tree: Tree, free: FreeLists, table: Floats, rows: int, columns: int
) -> None:
    """Trips to and from the placed units, which are known exactly."""
    line, ways, flows = free.line, costs.distances.shape[1], costs.flows[route]
    for other in range(len(tree.rooms)):
        if tree.rooms[other] == FREE:
            continue
        for way in range(ways):
            for column in range(columns):
                line[column] = costs.distances[route, way, tree.rooms[other], free.rooms[column]]
            for row in range(rows):
                unit = free.units[row]
                flow = flows[unit, other] if way else flows[other, unit] * (3 - ways)
                if flow != 0:
                    for column in range(columns):
                        table[row, column] += flow * line[column]


@inlined_step
def _add_free(
    costs: Costs, route: int, tree: Tree, free: FreeLists, table: Floats, rows: int, columns: int
) -> bool:
    """Trips among the free units, at best: the most go the shortest way, and negative flows the longest.

    False when there are none.
    """
    metres, has_flows = free.metres, False
    for column in range(columns):
        room, rank = free.rooms[column], 0
        for index in range(costs.nearest.shape[2]):
            other = costs.nearest[route, room, index]
            metres[rank, column] = costs.distances[route, 0, room, other]
            rank += tree.holder[other] == FREE
    for row in range(rows):
        unit, rank = free.units[row], 0
        for index in range(costs.partners.shape[2]):
            other = costs.partners[route, unit, index]
            if tree.rooms[other] == FREE:
                flow = costs.flows[route, unit, other]
                if flow != 0:
                    has_flows, way = True, rank if flow > 0 else rank + columns - rows
                    for column in range(columns):
                        table[row, column] += flow * metres[way, column]
                rank += 1
    return has_flows
