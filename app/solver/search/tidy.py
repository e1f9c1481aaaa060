"""A last pass in full precision: take every swap that saves, and undo every move that does not."""

import numpy as np

from app.solver.compiled import in_place_kernel, inlined_step, step
from app.solver.search.audit import (
    Audit,
    drop_trial,
    is_valid,
    keep_trial,
    open_audit,
    trial_penalty,
    try_swap,
)
from app.solver.search.lanes import Indices
from app.solver.search.tables import Tables
from app.solver.search.ties import Ties, has_moved
from app.solver.search.walk import MOVE_NUDGE, Walk, begin, copy, exchange, rank, signed, swap_change, take

_ROUNDING = 1e-5
"""The 32-bit prices may be off by this share, so a swap that looks that much worse is checked exactly."""


@in_place_kernel
def tidy(tables: Tables, ties: Ties, walk: Walk, audit: Audit, rooms: Indices, until_work: float) -> None:
    """`rooms` must keep the rules, and is changed in place."""
    changed = True
    while changed and walk.work[0] < until_work:
        _undo_cycles(tables, ties, walk, audit, rooms)
        begin(tables, walk, rooms)
        open_audit(tables, ties, audit, rooms)
        changed = False
        for first in range(tables.unit_count):
            if walk.work[0] < until_work:
                changed |= _swap_for_better(tables, ties, walk, audit, first)
        copy(walk.rooms, rooms, tables.room_count)


@inlined_step
def _swap_for_better(tables: Tables, ties: Ties, walk: Walk, audit: Audit, first: int) -> bool:
    changed = False
    walk.work[0] += 6 * (tables.room_count - first)
    for second in range(first + 1, tables.room_count):
        one, two = ties.clinics[first], ties.clinics[second]
        prices = abs(walk.prices[first, walk.rooms[first]]) + abs(walk.prices[second, walk.rooms[second]])
        refund = (
            ties.move_costs[one] * audit.moved[one] + ties.move_costs[two] * audit.moved[two]
        ) * tables.scale
        if one == two or not swap_change(tables, walk, first, second) <= _ROUNDING * prices + refund:
            continue
        try_swap(audit, first, second)
        change, size = _exact_change(tables, walk.rooms, audit.rooms, first, second)
        for side in range(2):
            clinic = two if side else one
            moves = signed(has_moved(ties, audit.rooms, clinic)) - signed(audit.moved[clinic])
            change += moves * (ties.move_costs[clinic] + 2 * MOVE_NUDGE * size)
        walk.work[0] += 4 * tables.unit_count
        if change < -MOVE_NUDGE * size and trial_penalty(tables, ties, walk, audit, np.bool_(False))[0] <= 0:
            keep_trial(tables, ties, walk, audit)
            changed = True
        else:
            drop_trial(walk, audit)
    return changed


@inlined_step
def _exact_change(tables: Tables, old: Indices, new: Indices, first: int, second: int) -> tuple[float, float]:
    """The change in the cost of trips, and the size of the terms that it is made of."""
    change, size = 0.0, 1e-200
    for route in range(tables.route_count):
        trips, metres = tables.exact_flows[route], tables.exact_distances[route]
        for side in range(2 if second < tables.unit_count else 1):
            unit = second if side else first
            for other in range(tables.unit_count):
                before = trips[unit, other] * metres[old[unit], old[other]]
                after = trips[unit, other] * metres[new[unit], new[other]]
                if other != first and other != second:
                    before += trips[other, unit] * metres[old[other], old[unit]]
                    after += trips[other, unit] * metres[new[other], new[unit]]
                change += after - before
                size += abs(before)
    return change, size


@step
def _undo_cycles(tables: Tables, ties: Ties, walk: Walk, audit: Audit, rooms: Indices) -> None:
    """Send a clinic home, then the one that it displaces, and so on. Keep that if it is no worse."""
    present, tried = rank(tables, ties, rooms), walk.listed
    for unit in range(tables.room_count):
        tried[unit] = 0
    for first in range(tables.unit_count):
        if tried[first] or not has_moved(ties, rooms, ties.clinics[first]):
            continue
        take(tables, walk, rooms)
        if _send_home(tables, ties, walk, first) < 2:
            continue  # A single swap is tried anyway, and faster.
        walk.work[0] += 1.5 * tables.unit_count**2
        undone = rank(tables, ties, walk.rooms)
        if undone < present:
            open_audit(tables, ties, audit, walk.rooms)
            if is_valid(audit):
                present = undone
                copy(walk.rooms, rooms, tables.room_count)


@inlined_step
def _send_home(tables: Tables, ties: Ties, walk: Walk, unit: int) -> int:
    """Returns how many went home, and marks them as tried. Zero if the last displaced is stranded."""
    for sent in range(tables.unit_count + 1):
        home = _free_home(tables, ties, walk, unit)
        if home < 0:
            return sent if tables.alone[unit, walk.rooms[unit]] < np.inf else 0
        walk.listed[unit] = 1
        displaced = signed(walk.holders[home])
        exchange(walk.rooms, walk.holders, unit, displaced)
        unit = displaced
    return 0


@inlined_step
def _free_home(tables: Tables, ties: Ties, walk: Walk, unit: int) -> int:
    """A current room of the unit's clinic that it could go back to, or -1."""
    clinic = ties.clinics[unit]
    if ties.homes[walk.rooms[unit]] != clinic:
        for room in range(tables.room_count):
            lost = ties.homes[room] == clinic and ties.clinics[walk.holders[room]] != clinic
            if lost and tables.alone[unit, room] < np.inf:
                return room
    return -1
