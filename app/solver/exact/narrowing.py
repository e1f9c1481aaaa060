"""Works out what the rules imply for a partial layout: rooms that a clinic cannot take, or must."""

from typing import NamedTuple

import numpy as np

from app.solver.compiled import inlined_step, step
from app.solver.exact.known_facts import Hops, KnownFacts
from app.solver.exact.tree import FREE, Tree, bar, first_free_unit, is_open, place
from app.solver.problem import Flags, Floats, Ints, Problem
from app.solver.rulebook import Rulebook, own_faults

# What a step did. Steps combine with max.
UNCHANGED, NARROWED, DEAD_END = 0, 1, 2


class NarrowingScratch(NamedTuple):
    """Scratch space."""

    listed: Ints
    kept: Ints
    moved: Flags
    """[clinic]: it moves in every layout below this node. The bound reads it."""
    counted: Flags
    touched: Ints
    """[clinic]: the last sweep that narrowed it. Rules between untouched clinics need no second look."""


def new_narrowing_scratch(problem: Problem) -> NarrowingScratch:
    rooms, clinics = np.zeros(problem.room_count, np.int64), np.zeros(problem.clinic_count, np.bool_)
    return NarrowingScratch(rooms, rooms.copy(), clinics, clinics.copy(), clinics.astype(np.int64))


@step
def narrow(rules: Rulebook, facts: KnownFacts, tree: Tree, marks: NarrowingScratch, depth: int) -> bool:
    """False at a dead end. Otherwise every rule holds among the clinics that are fully placed."""
    sweep, touched = 1, marks.touched
    for clinic in range(len(touched)):
        touched[clinic] = 0
    while True:
        change = _limit_moves(rules, facts, tree, marks, depth)
        for clinic in range(len(touched) if change == NARROWED else 0):
            touched[clinic] = sweep
        if change != DEAD_END:
            change = max(change, _sweep_pairs(rules, facts.hops, tree, marks, sweep, depth))
        if change != DEAD_END:
            change = max(change, _sweep_clinics(rules, facts.hops, tree, marks, sweep, depth))
        if change != NARROWED:
            return change == UNCHANGED
        sweep += 1


@inlined_step
def _sweep_pairs(
    rules: Rulebook, hops: Hops, tree: Tree, marks: NarrowingScratch, sweep: int, depth: int
) -> int:
    change = UNCHANGED
    for end in range(2 * len(rules.limits)):
        rule, side = end // 2, end % 2
        clinic, other = rules.pairs[rule, 1 + side], rules.pairs[rule, 2 - side]
        if max(marks.touched[clinic], marks.touched[other]) >= sweep - 1:
            own = _narrow_pair(rules, hops, tree, marks, rule, clinic, other, depth)
            if own == DEAD_END:
                tree.blame[clinic] += 1
                tree.blame[other] += 1
                return DEAD_END
            if own == NARROWED:
                change, marks.touched[clinic] = NARROWED, sweep
    return change


@inlined_step
def _sweep_clinics(
    rules: Rulebook, hops: Hops, tree: Tree, marks: NarrowingScratch, sweep: int, depth: int
) -> int:
    change = UNCHANGED
    for clinic in range(len(tree.unplaced)):
        own = UNCHANGED
        if rules.first_unit[clinic + 1] - rules.first_unit[clinic] > 1 and marks.touched[clinic] >= sweep - 1:
            own = _narrow_suite(rules, hops, tree, marks, clinic, depth)
        if tree.unplaced[clinic] and own != DEAD_END:
            own = max(own, _place_if_forced(rules, tree, clinic, depth))
        if own == DEAD_END:
            tree.blame[clinic] += 1
            return DEAD_END
        if own == NARROWED:
            change, marks.touched[clinic] = NARROWED, sweep
    return change


@inlined_step
def _place_if_forced(rules: Rulebook, tree: Tree, clinic: int, depth: int) -> int:
    choices = 0
    for room in range(len(tree.holder)):
        choices += is_open(tree, clinic, room)
    if choices != tree.unplaced[clinic]:
        return UNCHANGED if choices > tree.unplaced[clinic] else DEAD_END
    for room in range(len(tree.holder)):
        if is_open(tree, clinic, room):
            place(rules, tree, clinic, room, depth)
    return NARROWED


@step
def _list_rooms(tree: Tree, clinic: int, listed: Ints) -> int:
    """The rooms that it holds or may yet take."""
    count, is_growing = 0, tree.unplaced[clinic] > 0
    for room in range(len(tree.holder)):
        listed[count] = room
        count += (tree.holder[room] == clinic) | (is_growing & is_open(tree, clinic, room))
    return count


@step
def _narrow_pair(
    rules: Rulebook,
    hops: Hops,
    tree: Tree,
    marks: NarrowingScratch,
    rule: int,
    clinic: int,
    other: int,
    depth: int,
) -> int:
    """Bar the rooms of one of a rule's clinics that no room of the other can go with."""
    tie, partner = rules.pairs[rule, 0], 0
    spans = rules.spans[tie if clinic == rules.pairs[rule, 1] else rules.reverse[tie]]
    limit, needs_every = rules.limits[rule], rules.needs_every[tie]
    start, end = rules.first_unit[other], first_free_unit(rules, tree, other)
    choices, kept = _list_rooms(tree, other, marks.listed), 0
    is_growing, is_met, change = tree.unplaced[clinic] > 0, False, UNCHANGED
    for room in range(len(tree.holder)):
        is_held = tree.holder[room] == clinic
        if not (is_held or (is_growing and is_open(tree, clinic, room))):
            continue
        found = _find_partner(spans, limit, room, marks.listed, choices, partner)
        fits, partner = found >= 0, found if found >= 0 else partner
        if needs_every:
            for unit in range(start, end):
                fits &= spans[room, tree.rooms[unit]] <= limit
            if not fits:
                if is_held:
                    return DEAD_END
                bar(tree, clinic, room, depth)
                change = NARROWED
        elif fits:
            is_met |= is_held
            marks.kept[kept] = room
            kept += 1
    if needs_every or is_met:
        return change
    return _keep_near(hops, tree, clinic, marks.kept, kept, depth) if kept else DEAD_END


@inlined_step
def _find_partner(spans: Floats, limit: float, room: int, listed: Ints, count: int, index: int) -> int:
    """Its place in the list, or -1. The last room's partner is a good place to start."""
    for _ in range(count):
        if spans[room, listed[index]] <= limit and listed[index] != room:
            return index
        index = index + 1 if index + 1 < count else 0
    return -1


@step
def _keep_near(hops: Hops, tree: Tree, clinic: int, wanted: Ints, count: int, depth: int) -> int:
    """The clinic must yet take one of the wanted rooms, which are in rising order."""
    size = 0
    for room in range(len(tree.holder)):
        size += tree.holder[room] == clinic
    size += tree.unplaced[clinic]
    change, ahead = UNCHANGED, 0
    for room in range(len(tree.holder)):
        if ahead < count and wanted[ahead] == room:
            ahead += 1
        elif is_open(tree, clinic, room):
            is_near = False
            for index in range(count if tree.unplaced[clinic] > 1 else 0):
                is_near |= hops[room, wanted[index]] < size
            if not is_near:
                bar(tree, clinic, room, depth)
                change = NARROWED
    return change


@step
def _narrow_suite(
    rules: Rulebook, hops: Hops, tree: Tree, marks: NarrowingScratch, clinic: int, depth: int
) -> int:
    """For a clinic with several rooms: bar those too far from the rest, or too small."""
    left = tree.unplaced[clinic]
    if left == 0:
        return DEAD_END if own_faults(rules, tree.rooms, clinic) else UNCHANGED
    start, end = rules.first_unit[clinic], first_free_unit(rules, tree, clinic)
    size, held_area = end - start + left, 0.0
    for unit in range(start, end):
        held_area += rules.room_areas[tree.rooms[unit]]
    choices, change = _list_rooms(tree, clinic, marks.listed), UNCHANGED
    for index in range(choices):
        room = marks.listed[index]
        if tree.holder[room] != FREE:
            continue
        farthest, nearest = 0, len(hops) if end > start else 0
        for unit in range(start, end):
            farthest = max(farthest, hops[room, tree.rooms[unit]])
            nearest = min(nearest, hops[room, tree.rooms[unit]])
        fits = farthest < size and nearest <= left
        area = held_area + rules.room_areas[room]
        if not (fits and _can_grow(rules, hops, tree, marks.listed, choices, clinic, index, area)):
            bar(tree, clinic, room, depth)
            change = NARROWED
    return change


@inlined_step
def _can_grow(
    rules: Rulebook, hops: Hops, tree: Tree, listed: Ints, count: int, clinic: int, index: int, area: float
) -> bool:
    """Whether listed[index] has a neighbour, and enough rooms in reach to make up the number and the area."""
    room, size = listed[index], rules.first_unit[clinic + 1] - rules.first_unit[clinic]
    more, in_reach, largest, has_neighbour = tree.unplaced[clinic] - 1, 1, 0.0, False
    for turn in range(1, count):
        # Outwards from its own place in the list, as above.
        other = listed[(index + (turn + 1) // 2 if turn & 1 else index + count - turn // 2) % count]
        if hops[room, other] < size:
            in_reach += 1
            has_neighbour |= hops[room, other] == 1
            if more and tree.holder[other] == FREE:
                largest = max(largest, rules.room_areas[other])
            if has_neighbour and in_reach >= size and area + more * largest >= rules.clinic_areas[clinic]:
                return True
    return False


@step
def _limit_moves(rules: Rulebook, facts: KnownFacts, tree: Tree, marks: NarrowingScratch, depth: int) -> int:
    """Count the certain moves and their price. A clinic stays if no move or money is left for it."""
    clinics, moves, price = len(tree.unplaced), 0, 0.0
    for clinic in range(clinics):
        marks.moved[clinic] = marks.counted[clinic] = _must_move(rules, facts, tree, clinic)
        moves += marks.moved[clinic]
        price += rules.move_prices[clinic] * marks.moved[clinic]
    if rules.max_moves == clinics and rules.budget == np.inf:
        return UNCHANGED
    # A rule that is broken today moves one of its two clinics. Rules that share no clinic add up.
    for index in range(len(facts.broken_today)):
        first, second = rules.pairs[facts.broken_today[index], 1], rules.pairs[facts.broken_today[index], 2]
        if not (marks.counted[first] or marks.counted[second]):
            marks.counted[first] = marks.counted[second] = True
            moves += 1
    if moves > rules.max_moves or price > rules.budget:
        return DEAD_END
    change = UNCHANGED
    for clinic in range(clinics):
        is_too_dear = not marks.moved[clinic] and price + rules.move_prices[clinic] > rules.budget
        if tree.unplaced[clinic] and (
            is_too_dear or (moves == rules.max_moves and not marks.counted[clinic])
        ):
            for room in range(len(tree.holder)):
                if is_open(tree, clinic, room) and not rules.home[clinic, room]:
                    bar(tree, clinic, room, depth)
                    change = NARROWED
    return change


@inlined_step
def _must_move(rules: Rulebook, facts: KnownFacts, tree: Tree, clinic: int) -> bool:
    if facts.is_new[clinic]:
        return False
    for unit in range(rules.first_unit[clinic], rules.first_unit[clinic + 1]):
        room = facts.home_rooms[unit]
        if room == FREE or not (tree.holder[room] == clinic or is_open(tree, clinic, room)):
            return True
        if tree.rooms[unit] != FREE and not rules.home[clinic, tree.rooms[unit]]:
            return True
    return False
