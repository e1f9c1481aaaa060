"""Simulated annealing under every rule.

The temperature steers itself, so that a sweep makes the number of uphill changes that is asked for.
That needs no knowledge of the problem's scale.
"""

import math
from typing import NamedTuple

import numpy as np

from app.solver.compiled import inlined_step, step
from app.solver.problem import Floats
from app.solver.search.audit import (
    SWAPS,
    TOUCHED,
    Audit,
    drop_trial,
    is_loose,
    is_over_limit,
    is_valid,
    keep_trial,
    renew_relief,
    trial_change,
    trial_penalty,
    try_swap,
)
from app.solver.search.groups import try_group, try_rotation
from app.solver.search.lanes import Indices, Singles, aligned
from app.solver.search.tables import Tables
from app.solver.search.ties import Ties
from app.solver.search.walk import Walk, chance, copy, exchange, pick, signed, swap, swap_change

TEMPERATURE, STEERING, LEAD, CHANGES = range(4)

_DRAWS = 4096
_LUCK = np.random.default_rng(0).standard_exponential(_DRAWS).astype(np.float32)
_NOISE = 1e-7
"""A change smaller than this share of a price is rounding error."""
_HOTTEST = 1e4
_STEERING_A_SWEEP = 0.5
_ROTATIONS_A_UNIT = 0.5
_GROUPS_A_LEADER = 1.5
_WEIGHT_RISE = 1.15
_QUENCH_RISE = 2.0
_WEIGHT_FALL = 0.96
_LEAST_WEIGHT = 2.0
"""In units of the temperature."""


class Furnace(NamedTuple):
    luck: Singles
    """Exponential draws. A change passes if it is below the temperature times one of them."""
    best: Indices
    """The best valid layout that the walk has passed through."""
    gauges: Floats
    """TEMPERATURE. STEERING: the share that an uphill change takes off it, or zero while quenching.
    LEAD: how much better `best` is than the walk's layout. CHANGES: made in this sweep."""


def new_furnace(tables: Tables, best: Indices) -> Furnace:
    return Furnace(np.resize(_LUCK, _DRAWS + tables.room_count), best, aligned(4, dtype=np.float64))


@step
def sweep(
    tables: Tables, ties: Ties, walk: Walk, audit: Audit, furnace: Furnace, climbs: float, until_work: float
) -> bool:
    """Offer every swap once, and some larger trials, aiming at `climbs` uphill changes.

    With none, it quenches. Returns whether it went all the way round and changed nothing.
    """
    gauges, units = furnace.gauges, tables.unit_count
    _reweigh(tables, ties, audit, gauges[TEMPERATURE], _WEIGHT_RISE if climbs else _QUENCH_RISE)
    renew_relief(tables, ties, walk, audit)
    gauges[CHANGES], gauges[STEERING] = 0, min(0.05, _STEERING_A_SWEEP / climbs) if climbs else 0.0
    first = pick(walk.dice, units)
    for turn in range(units):
        if walk.work[0] >= until_work:
            return False
        gauges[TEMPERATURE] = min(gauges[TEMPERATURE] * (1 + gauges[STEERING] * climbs / units), _HOTTEST)
        _offer_swaps(tables, ties, walk, audit, furnace, (first + turn) % units)
        if chance(walk.dice) < _ROTATIONS_A_UNIT:
            try_rotation(tables, walk, audit)
            if audit.counts[SWAPS]:
                _offer_trial(tables, ties, walk, audit, furnace)
        if chance(walk.dice) * units < _GROUPS_A_LEADER * len(ties.leaders):
            try_group(tables, ties, walk, audit)
            if audit.counts[SWAPS]:
                _offer_trial(tables, ties, walk, audit, furnace)
    return bool(gauges[CHANGES] == 0)


@inlined_step
def _reweigh(tables: Tables, ties: Ties, audit: Audit, temperature: float, rise: float) -> None:
    over_limit = is_over_limit(audit)
    for rule in range(len(audit.weights)):
        broken = audit.breaches[rule] > 0 if rule < len(ties.rules) else over_limit
        weight = audit.weights[rule] * (rise if broken else _WEIGHT_FALL)
        audit.weights[rule] = min(max(weight, _LEAST_WEIGHT * temperature), 100 * _HOTTEST)


@inlined_step
def _warmth(furnace: Furnace) -> float:
    """For each unit of heat. A swap has about two."""
    return float(furnace.gauges[TEMPERATURE] / 2 if furnace.gauges[STEERING] else 0.0)


@inlined_step
def _offer_swaps(tables: Tables, ties: Ties, walk: Walk, audit: Audit, furnace: Furnace, unit: int) -> None:
    """With each later unit."""
    walk.work[0] += 30 + 1.3 * (tables.room_count - unit)
    other = unit
    while True:
        other, allowance = _next_swap(tables, walk, furnace, unit, other + 1)
        if other < 0:
            return
        if tables.kinds[other] == tables.kinds[unit]:
            continue
        change = swap_change(tables, walk, unit, other)
        if tables.route_count > 1 and change - walk.relief[unit] - walk.relief[other] >= allowance:
            continue  # The quick look left out the two's own trips on the other routes, which only add.
        if is_loose(ties, audit, unit) and is_loose(ties, audit, other):
            swap(tables, walk, unit, other)
            exchange(audit.rooms, audit.holders, unit, other)
            _note(tables, walk, audit, furnace, unit, change, change)
        else:
            try_swap(audit, unit, other)
            _settle(tables, ties, walk, audit, furnace, change, allowance)


@inlined_step
def _next_swap(tables: Tables, walk: Walk, furnace: Furnace, unit: int, first: int) -> tuple[int, float]:
    """The first unit from `first` on whose swap may pass, or -1, and the most that the swap may add."""
    room, noise, warmth = walk.rooms[unit], _NOISE * abs(walk.own[unit]), np.float32(_warmth(furnace))
    own, heat, luck = (
        np.float32(walk.own[unit] - noise),
        tables.heat[unit],
        furnace.luck[pick(walk.dice, _DRAWS) :],
    )
    prices, trips, metres = walk.prices[unit], tables.flows[0, unit], tables.distances[0, room]
    walk.work[0] += 20
    # An unsigned index spares every read the test for a negative one.
    for other in range(np.uint32(first), np.uint32(tables.room_count)):
        there = walk.rooms[other]
        mutual = trips[other] * metres[there]
        change = (prices[there] - own) + (walk.prices[other, room] - walk.own[other]) + (mutual + mutual)
        allowance = (heat + tables.heat[other]) * warmth * luck[other]
        if change < allowance:
            return signed(other), allowance - noise
    return -1, 0.0


@step
def _offer_trial(tables: Tables, ties: Ties, walk: Walk, audit: Audit, furnace: Furnace) -> None:
    change, heat, relief = trial_change(tables, walk, audit), 0.0, 0.0
    for index in range(audit.counts[TOUCHED]):
        heat += tables.heat[audit.touched[index]]
        relief += max(walk.relief[audit.touched[index]], 0)
    allowance = -heat * _warmth(furnace) * math.log(1 - chance(walk.dice)) - _NOISE * abs(
        walk.own[audit.touched[0]]
    )
    walk.work[0] += 120 + 3 * audit.counts[TOUCHED] ** 2
    if change - relief < allowance:
        _settle(tables, ties, walk, audit, furnace, change, allowance)
    else:
        drop_trial(walk, audit)


@step
def _settle(
    tables: Tables, ties: Ties, walk: Walk, audit: Audit, furnace: Furnace, change: float, allowance: float
) -> None:
    """Keep the trial if, with its penalties, it adds less than the allowance."""
    penalty, charge, _ = trial_penalty(tables, ties, walk, audit, np.bool_(False))
    walk.work[0] += 90 + 20 * audit.counts[TOUCHED]
    if change + charge + penalty < allowance:
        keep_trial(tables, ties, walk, audit)
        walk.work[0] += 150
        _note(tables, walk, audit, furnace, audit.touched[0], change + charge, change + charge + penalty)
    else:
        drop_trial(walk, audit)


@inlined_step
def _note(
    tables: Tables, walk: Walk, audit: Audit, furnace: Furnace, unit: int, change: float, felt: float
) -> None:
    """After a change that involved the unit. `felt` includes the penalties."""
    gauges = furnace.gauges
    gauges[CHANGES] += 1
    gauges[LEAD] += change
    if gauges[LEAD] < 0 and is_valid(audit):
        gauges[LEAD] = 0
        copy(walk.rooms, furnace.best, tables.room_count)
    if felt > 10 * _NOISE * abs(walk.own[unit]):
        gauges[TEMPERATURE] *= 1 - gauges[STEERING]
