"""Trials that move several units at once, where a single swap would break a rule."""

import numpy as np

from app.solver.compiled import inlined_step, step
from app.solver.rulebook import AT_LEAST, WITHIN
from app.solver.search.audit import BROKEN, MOST_SWAPS, SWAPS, Audit, is_touched, try_swap
from app.solver.search.tables import Tables
from app.solver.search.ties import CHAINED, LARGE_ENOUGH, Ties, breach
from app.solver.search.walk import Walk, chance, pick, signed

_ROOMS_COMPARED = 6
_EXCHANGE_SHARE = 0.3
"""Of the trials, these aim at another group, since its rooms are sure to suit a group."""
_MENDING_SHARE = 0.4
"""While a rule is broken, these start from one of its clinics."""
_STAYING_SHARE = 0.3


@inlined_step
def _can_swap(tables: Tables, audit: Audit, first: int, second: int) -> bool:
    return bool(tables.alone[first, audit.rooms[second]] + tables.alone[second, audit.rooms[first]] < np.inf)


@step
def try_group(tables: Tables, ties: Ties, walk: Walk, audit: Audit) -> None:
    """Send a tied unit anywhere. All that are tied to it, or to a unit that it displaces, follow."""
    leader, target = _leader_and_target(tables, ties, walk, audit)
    if not _can_swap(tables, audit, leader, target):
        return
    try_swap(audit, leader, target)
    done = 0
    while done < 2 * audit.counts[SWAPS]:
        unit = signed(audit.swaps[done // 2, done % 2])
        done += 1
        clinic = ties.clinics[unit]
        walk.work[0] += 10 + ties.check_work[clinic]
        for position in range(ties.rule_starts[clinic], ties.rule_starts[clinic + 1]):
            rule = ties.rules_of[position]
            if ties.rules[rule, 0] in (AT_LEAST, LARGE_ENOUGH):
                continue
            if breach(ties, audit.rooms, rule) > 0:
                partner = ties.rules[rule, 2] if ties.rules[rule, 1] == clinic else ties.rules[rule, 1]
                if not _bring(tables, ties, walk, audit, unit, partner, rule):
                    return


@inlined_step
def _leader_and_target(tables: Tables, ties: Ties, walk: Walk, audit: Audit) -> tuple[int, int]:
    """A unit and the one whose room it takes. To mend a broken rule, it may stay and have the others come."""
    dice = walk.dice
    leader, target = ties.leaders[pick(dice, len(ties.leaders))], pick(dice, tables.room_count)
    if chance(dice) < _EXCHANGE_SHARE:
        target = ties.leaders[pick(dice, len(ties.leaders))]
    if audit.counts[BROKEN] and chance(dice) < _MENDING_SHARE:
        rule = pick(dice, len(ties.rules))
        while not audit.breaches[rule]:
            rule = (rule + 1) % len(ties.rules)
        clinic = ties.rules[rule, 1 + pick(dice, 2)]
        leader = ties.starts[clinic] + pick(dice, ties.starts[clinic + 1] - ties.starts[clinic])
        if chance(dice) < _STAYING_SHARE:
            target = leader
    return leader, target


@inlined_step
def _bring(tables: Tables, ties: Ties, walk: Walk, audit: Audit, leader: int, clinic: int, rule: int) -> bool:
    """Move the clinic's units after the leader: all for a chain, or else one, which the rest follow."""
    anchor, brought = leader, False
    for unit in range(ties.starts[clinic], ties.starts[clinic + 1]):
        if is_touched(audit, unit):
            continue
        room = _room_near(tables, ties, walk, audit, unit, signed(audit.rooms[anchor]), rule)
        if room < 0 or audit.counts[SWAPS] == MOST_SWAPS:
            return False
        try_swap(audit, unit, signed(audit.holders[room]))
        if ties.rules[rule, 0] != CHAINED:
            return True
        anchor, brought = unit, True
    return brought


@inlined_step
def _room_near(tables: Tables, ties: Ties, walk: Walk, audit: Audit, unit: int, near: int, rule: int) -> int:
    """A room that satisfies the rule: the cheapest of the nearest few, with some passed over at random."""
    kind, old = ties.rules[rule, 0], audit.rooms[unit]
    tie = (
        WITHIN
        if kind == CHAINED
        else kind
        if ties.rules[rule, 2] == ties.clinics[unit]
        else ties.reverse[kind]
    )
    best, best_room, seen = np.inf, -1, 0
    for index in range(1, tables.room_count):
        room = signed(tables.nearest[near, index])
        walk.work[0] += 5
        if ties.spans[tie, near, room] > ties.limits[rule]:
            if tie == WITHIN:
                break  # The rooms come nearest first.
            continue
        holder = signed(audit.holders[room])
        off_floor = kind == CHAINED and ties.floors[room] != ties.floors[near]
        is_taken = holder == unit or is_touched(audit, holder)
        if off_floor or is_taken or not _can_swap(tables, audit, unit, holder):
            continue
        change = walk.prices[unit, room] + walk.prices[holder, old] - walk.prices[holder, room]
        if best_room < 0 or (change < best if chance(walk.dice) < 0.7 else chance(walk.dice) < 0.3):
            best, best_room = change, room
        seen += 1
        if seen == _ROOMS_COMPARED:
            break
    return best_room


@step
def try_rotation(tables: Tables, walk: Walk, audit: Audit) -> None:
    """Send a unit to a cheap room, and that room's holder to the best third room. Areas and needs often
    forbid the plain swap."""
    prices, rooms = walk.prices, walk.rooms
    first, second = pick(walk.dice, tables.unit_count), pick(walk.dice, tables.room_count)
    for _ in range(3):
        other = pick(walk.dice, tables.room_count)
        if prices[first, rooms[other]] < prices[first, rooms[second]]:
            second = other
    if second == first or prices[first, rooms[second]] == np.inf:
        return
    best, third = np.float32(np.inf), -1
    for other in range(tables.room_count):
        change = prices[second, rooms[other]] + prices[other, rooms[first]] - walk.own[other]
        if change < best and other != first and other != second:
            best, third = change, other
    walk.work[0] += 1.5 * tables.room_count
    if third >= 0:
        try_swap(audit, first, second)
        try_swap(audit, second, third)
