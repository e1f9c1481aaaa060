"""A layout under change, with the table from which the gain of any swap is a few reads."""

from collections.abc import Callable
from typing import NamedTuple, cast

import numpy as np
from numpy.typing import NDArray

from app.solver.compiled import inlined_step, step
from app.solver.problem import Floats
from app.solver.search.lanes import LANES, Indices, Singles, aligned, load, minus, multiply_add, spread, store
from app.solver.search.tables import Tables
from app.solver.search.ties import Ties, has_moved

Dice = NDArray[np.uint64]

signed = cast(Callable[[object], int], np.int64)
"""In a kernel, `int` leaves an unsigned index unsigned, and mixing that with a signed one makes a float."""

MOVE_NUDGE = 1e-13
"""Each move adds this share to a rank: more than rounding error, and less than any real saving."""


class Walk(NamedTuple):
    rooms: Indices
    holders: Indices
    """[room]: the unit in it."""
    prices: Singles
    """[unit, room]: what the unit's trips would cost from that room, with all others where they are."""
    relief: Singles
    """[unit]: no swap lowers the penalties by more than its units' relief, so most need no closer look."""
    own: Singles
    """[unit]: its price where it is, plus its relief."""
    pull: Singles
    shift: Singles
    """The last swap added the outer product of pull[layer] and shift[layer] to the prices."""
    listed: Indices
    dice: Dice
    work: Floats
    """One counter, in units of roughly a nanosecond. It stands in for the clock, so that runs can repeat."""


def new_walk(tables: Tables, seed: int) -> Walk:
    layers, _, width = tables.flows.shape
    return Walk(
        rooms=aligned(width, dtype=np.uint32),
        holders=aligned(width, dtype=np.uint32),
        prices=aligned(width, width),
        relief=aligned(width),
        own=aligned(width),
        pull=aligned(layers, width),
        shift=aligned(layers, width),
        listed=aligned(width + 1, dtype=np.uint32),
        dice=aligned(1, fill=seed, dtype=np.uint64),
        work=aligned(1, dtype=np.float64),
    )


@inlined_step
def chance(dice: Dice) -> float:
    """Uniform in [0, 1), by SplitMix64."""
    dice[0] += np.uint64(0x9E3779B97F4A7C15)
    bits = (dice[0] ^ dice[0] >> np.uint64(30)) * np.uint64(0xBF58476D1CE4E5B9)
    bits = (bits ^ bits >> np.uint64(27)) * np.uint64(0x94D049BB133111EB)
    return float(np.int64(bits >> np.uint64(11))) * 2.0**-53


@inlined_step
def pick(dice: Dice, count: int) -> int:
    return int(chance(dice) * count)


@inlined_step
def copy(source: Indices, target: Indices, count: int) -> None:
    for index in range(count):
        target[index] = source[index]


@inlined_step
def exchange(rooms: Indices, holders: Indices, first: int, second: int) -> None:
    rooms[first], rooms[second] = rooms[second], rooms[first]
    holders[rooms[first]], holders[rooms[second]] = first, second


@inlined_step
def take(tables: Tables, walk: Walk, rooms: Indices) -> None:
    for unit in range(tables.room_count):
        walk.rooms[unit], walk.holders[rooms[unit]] = rooms[unit], unit


@inlined_step
def _list_nonzero(values: Singles, count: int, listed: Indices) -> int:
    found = 0
    for index in range(count):
        listed[found] = index
        found += values[index] != 0
    return found


@step
def begin(tables: Tables, walk: Walk, rooms: Indices) -> None:
    """Work the prices out afresh, which also clears the rounding errors that swaps have left."""
    prices, width = walk.prices, len(walk.rooms)
    take(tables, walk, rooms)
    for unit in range(tables.unit_count):
        for at in range(0, width, LANES):
            store(prices, (unit, at), load(tables.alone, (unit, at)))
        for layer in range(len(tables.flows)):
            partners = _list_nonzero(tables.flows[layer, unit], tables.unit_count, walk.listed)
            for index in range(partners):
                other = walk.listed[index]
                trips, room = spread(tables.flows[layer, other, unit]), rooms[other]
                for at in range(0, width, LANES):
                    metres = load(tables.distances, (layer, room, at))
                    store(prices, (unit, at), multiply_add(trips, metres, load(prices, (unit, at))))
            walk.work[0] += width + partners * (2 + width / 20)
        renew_own(walk, unit)


@inlined_step
def renew_own(walk: Walk, unit: int) -> None:
    walk.own[unit] = walk.prices[unit, walk.rooms[unit]] + walk.relief[unit]


@inlined_step
def swap(tables: Tables, walk: Walk, first: int, second: int) -> None:
    flows, metres, prices, width = tables.flows, tables.distances, walk.prices, len(walk.rooms)
    old, new = walk.rooms[first], walk.rooms[second]
    exchange(walk.rooms, walk.holders, first, second)
    for layer in range(len(flows)):
        for at in range(0, width, LANES):
            pull = minus(load(flows, (layer, first, at)), load(flows, (layer, second, at)))
            store(walk.pull, (layer, at), pull)
            store(
                walk.shift, (layer, at), minus(load(metres, (layer, new, at)), load(metres, (layer, old, at)))
            )
        # Most clinics exchange no trips with either of the two, and their rows stay as they are.
        pulled = _list_nonzero(walk.pull[layer], tables.unit_count, walk.listed)
        for index in range(pulled):
            unit = walk.listed[index]
            pull = spread(walk.pull[layer, unit])
            for at in range(0, width, LANES):
                shift = load(walk.shift, (layer, at))
                store(prices, (unit, at), multiply_add(pull, shift, load(prices, (unit, at))))
        for index in range(pulled):
            renew_own(walk, walk.listed[index])
        walk.work[0] += 30 + width * 0.7 + pulled * (2.5 + width / 16)
    renew_own(walk, first)
    renew_own(walk, second)


@inlined_step
def swap_change(tables: Tables, walk: Walk, first: int, second: int) -> float:
    """What swapping the two would add to the scaled score."""
    prices, here, there = walk.prices, walk.rooms[first], walk.rooms[second]
    mutual = tables.flows[0, first, second] * tables.distances[0, here, there]
    for route in range(1, tables.route_count):
        mutual += tables.flows[route, first, second] * tables.distances[route, here, there]
    going, coming = prices[first, there] - prices[first, here], prices[second, here] - prices[second, there]
    return float(going + coming + (mutual + mutual))


@step
def rank(tables: Tables, ties: Ties, rooms: Indices) -> float:
    """The exact score, nudged so that the layout with fewer moves wins a tie."""
    score, size, moves = 0.0, 1e-200, 0
    for route in range(tables.route_count):
        for unit in range(tables.unit_count):
            trips, metres, own = (
                tables.exact_flows[route, unit],
                tables.exact_distances[route, rooms[unit]],
                0.0,
            )
            for other in range(tables.unit_count):
                own += trips[other] * metres[rooms[other]]
            score += own
            size += abs(own)
    for clinic in range(len(ties.home_counts)):
        if has_moved(ties, rooms, clinic):
            score += ties.move_costs[clinic]
            size += ties.move_costs[clinic]
            moves += 1
    return score + moves * MOVE_NUDGE * size
