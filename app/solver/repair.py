"""Mends a layout that breaks rules, by swaps that lessen its faults. It finds layouts but proves nothing.

A demand that stays broken gains weight until breaking others becomes the lesser evil (the breakout method).
"""

from typing import NamedTuple

import numpy as np

from app.solver.compiled import in_place_kernel, inlined_step, step
from app.solver.problem import Flags, Floats, Ints, Problem
from app.solver.rulebook import Rulebook, has_moved, overspent, own_faults, pair_faults, rulebook_of

_EMPTY = -1
_MOVE_NUDGE = 0.01
"""Among equal mends, prefer the one that moves fewer clinics."""
_LEVEL = 0.5
"""Weights are whole numbers, so a smaller change is none."""
_STUCK = 5
_KICK_EVERY = 16
_FORGET_EVERY = 2000
_SUITES_TRIED = 24


class Repair(NamedTuple):
    """Demands are numbered: each clinic's own, then the pair rules, then the limits on moving."""

    rooms: Ints
    unit_in: Ints
    faults: Ints
    weights: Floats
    moved: Flags
    moves: Ints
    """One number."""
    price: Floats
    """One number: that of the moves."""
    dice: Ints
    """One number: the state of the random sequence."""
    suite: Ints
    """Scratch space: the rooms that a clinic might take."""
    left: Ints
    """Scratch space: the rooms that it gave up."""


def new_repair(problem: Problem, rooms: Ints, seed: int) -> Repair:
    unit_in = np.full(problem.room_count, _EMPTY, dtype=np.int64)
    unit_in[rooms] = np.arange(len(rooms))
    demands = problem.clinic_count + len(rulebook_of(problem).pairs) + 1
    return Repair(
        rooms=rooms.astype(np.int64),
        unit_in=unit_in,
        faults=np.zeros(demands, dtype=np.int64),
        weights=np.ones(demands),
        moved=np.zeros(problem.clinic_count, dtype=np.bool_),
        moves=np.zeros(1, dtype=np.int64),
        price=np.zeros(1),
        dice=np.array([seed], dtype=np.int64),
        suite=np.zeros(len(rooms), dtype=np.int64),
        left=np.zeros(len(rooms), dtype=np.int64),
    )


def mend(problem: Problem, repair: Repair, turns: int) -> bool:
    """Work in place. True once every rule holds."""
    return _mend(rulebook_of(problem), repair, int(turns))


def trouble(problem: Problem, repair: Repair) -> Floats:
    """How hard each clinic's demands have been to meet: 1 for no trouble at all."""
    clinics = problem.clinic_count
    own, gained = repair.weights[:clinics].copy(), repair.weights[clinics:-1] - 1
    np.add.at(own, rulebook_of(problem).pairs[:, 1:], gained[:, None])
    return own


@in_place_kernel
def _mend(rules: Rulebook, repair: Repair, turns: int) -> bool:
    clinics = len(repair.moved)
    for clinic in range(clinics):
        _recount(rules, repair, clinic)
    for turn in range(turns + 1):
        demand = _pick(repair.faults, _roll(repair.dice))
        if demand == _EMPTY or turn == turns:
            return demand == _EMPTY
        clinic = demand
        if demand == len(repair.faults) - 1:
            clinic = _pick(repair.moved, _roll(repair.dice))
        elif demand >= clinics:
            clinic = rules.pairs[demand - clinics, 1 + _roll(repair.dice) % 2]
        size = rules.first_unit[clinic + 1] - rules.first_unit[clinic]
        unit, way = rules.first_unit[clinic] + _roll(repair.dice) % size, _roll(repair.dice)
        if way % _KICK_EVERY == 0 and repair.weights[demand] > _STUCK:
            # Two tied clinics may both have to go elsewhere, and neither gains by going first.
            change = _move_suite(rules, repair, clinic, np.inf)
        elif size > 1 and way % 2:
            change = _move_suite(rules, repair, clinic, _LEVEL)
        else:
            change = _move_unit(rules, repair, unit)
        repair.weights[demand] += change > -_LEVEL
        for demand in range(0 if (turn + 1) % _FORGET_EVERY else len(repair.weights)):
            repair.weights[demand] = np.ceil(repair.weights[demand] / 2)
    return False


@inlined_step
def _roll(dice: Ints) -> int:
    """A linear congruential generator with Knuth's constants. Its upper bits are the random ones."""
    dice[0] = dice[0] * 6364136223846793005 + 1442695040888963407
    return int(dice[0] >> 33 & 0x7FFFFFFF)


@step
def _pick(amounts: Ints | Flags, die: int) -> int:
    """A random place whose amount is not zero."""
    count = 0
    for index in range(len(amounts)):
        count += amounts[index] != 0
    left = die % max(count, 1)
    for index in range(len(amounts)):
        left -= amounts[index] != 0
        if left < 0:
            return index
    return _EMPTY


@step
def _recount(rules: Rulebook, repair: Repair, clinic: int) -> float:
    """Bring the clinic's faults up to date, and return the change in their weighted sum."""
    faults, weights = repair.faults, repair.weights
    own = own_faults(rules, repair.rooms, clinic)
    change, faults[clinic] = weights[clinic] * (own - faults[clinic]), own
    for link in range(rules.first_link[clinic], rules.first_link[clinic + 1]):
        demand, own = (
            len(repair.moved) + rules.links[link],
            pair_faults(rules, repair.rooms, rules.links[link]),
        )
        change, faults[demand] = change + weights[demand] * (own - faults[demand]), own
    moved = has_moved(rules, repair.rooms, clinic)
    more, repair.moved[clinic] = int(moved) - int(repair.moved[clinic]), moved
    repair.moves[0] += more
    repair.price[0] = repair.price[0] + more * rules.move_prices[clinic] if repair.moves[0] else 0.0
    own = max(repair.moves[0] - rules.max_moves, 0)
    own += int(np.ceil(overspent(repair.price[0], rules.budget, rules.usual_price)))
    change, faults[-1] = change + weights[-1] * (own - faults[-1]), own
    return float(change + _MOVE_NUDGE * more)


@inlined_step
def _swap(rules: Rulebook, repair: Repair, unit: int, room: int) -> float:
    other, left = repair.unit_in[room], repair.rooms[unit]
    repair.rooms[unit], repair.unit_in[left], repair.unit_in[room] = room, other, unit
    change = 0.0
    if other != _EMPTY:
        repair.rooms[other] = left
        change = _recount(rules, repair, rules.owner[other])
    return change + _recount(rules, repair, rules.owner[unit])


@step
def _move_unit(rules: Rulebook, repair: Repair, unit: int) -> float:
    """Take its best swap, unless that makes things worse."""
    clinic, left, count = rules.owner[unit], repair.rooms[unit], len(repair.unit_in)
    best, least, first = left, np.inf, _roll(repair.dice) % count
    for offset in range(first, first + count):
        room = offset if offset < count else offset - count
        other = repair.unit_in[room]
        if rules.allowed[clinic, room] and (other == _EMPTY or rules.owner[other] != clinic):
            change = _swap(rules, repair, unit, room)
            _swap(rules, repair, unit, left)
            if change < least:
                best, least = room, change
    if least < _LEVEL:
        _swap(rules, repair, unit, best)
    return least


@step
def _move_suite(rules: Rulebook, repair: Repair, clinic: int, bearable: float) -> float:
    """Move all of a clinic's rooms at once, to the best of some chains grown at random."""
    start, end = rules.first_unit[clinic], rules.first_unit[clinic + 1]
    best_dice, least, tries = repair.dice[0], np.inf, _SUITES_TRIED if bearable < np.inf else 1
    for attempt in range(tries + 1):
        is_final, dice = attempt == tries, repair.dice[0]
        if is_final:
            repair.dice[0] = best_dice  # The same dice grow the best chain again.
        if (least < bearable or not is_final) and _grow(rules, repair, clinic):
            change = 0.0
            for unit in range(start, end):
                repair.left[unit] = repair.rooms[unit]
                change += _swap(rules, repair, unit, repair.suite[unit])
            for unit in range(start - 1 if is_final else end - 1, start - 1, -1):
                _swap(rules, repair, unit, repair.left[unit])
            if change < least:
                best_dice, least = dice, change
    repair.dice[0] = dice
    return least


@inlined_step
def _grow(rules: Rulebook, repair: Repair, clinic: int) -> bool:
    """Start anywhere, or now and then where it is or was. Favour its pins, large rooms and today's rooms."""
    start, end = rules.first_unit[clinic], rules.first_unit[clinic + 1]
    suite, need, way = repair.suite, rules.clinic_areas[clinic], _roll(repair.dice) % 8
    suite[start] = _pick(rules.home[clinic] if way == 0 else rules.allowed[clinic], _roll(repair.dice))
    if way == 1 or suite[start] == _EMPTY:
        suite[start] = repair.rooms[start + _roll(repair.dice) % (end - start)]
    for unit in range(start + 1, end):
        most = -1.0
        for earlier in range(start, unit):
            neighbours = rules.neighbours[suite[earlier]]
            for room in range(len(neighbours)):
                if neighbours[room] and rules.allowed[clinic, room]:
                    appeal = (
                        _roll(repair.dice) / 2**31 + 4 * rules.pinned[clinic, room] + rules.home[clinic, room]
                    )
                    appeal += min(rules.room_areas[room], need) * (end - start) / max(need, 1e-9)
                    for taken in range(start, unit):
                        appeal = -1.0 if suite[taken] == room else appeal
                    if appeal > most:
                        suite[unit], most = room, appeal
        if most < 0:
            return False
    return True
