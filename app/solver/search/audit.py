"""Keeps track of the rules that a walk breaks, and prices a trial change of several units at once.

A broken rule costs its weight times its breach. Weights rise while a rule is broken and sink while it holds,
so a walk can cross from one valid layout to another that no single swap leads to.
"""

from typing import NamedTuple

import numpy as np

from app.solver.compiled import inlined_step, step
from app.solver.problem import Flags, Floats, Ints
from app.solver.rulebook import overspent
from app.solver.search.lanes import Indices, aligned
from app.solver.search.tables import Tables
from app.solver.search.ties import NO_LIMIT, Ties, breach, has_moved
from app.solver.search.walk import Walk, exchange, renew_own, signed, swap

MOST_SWAPS = 48
MOVES, MOVE_LIMIT, BROKEN, SWAPS, TOUCHED, STAMP = range(6)
PRICE, BUDGET = range(2)


class Audit(NamedTuple):
    counts: Ints
    """Indexed by MOVES, MOVE_LIMIT and the rest."""
    money: Floats
    """Indexed by PRICE and BUDGET."""
    breaches: Floats
    weights: Floats
    """[rule], and last that of the limits on moving."""
    moved: Flags
    rooms: Indices
    holders: Indices
    """The trial layout: the walk's, after `swaps`."""
    swaps: Indices
    touched: Indices
    """The units that `swaps` involve, each once."""
    stamps: Ints
    """[unit, clinic or rule]: the trial that last counted it."""


def new_audit(
    tables: Tables, ties: Ties, weights: Floats, move_limit: int | None, budget: float | None = None
) -> Audit:
    """With a budget, `move_limit` must be less than the number of clinics that could move."""
    counts, money = aligned(6, dtype=np.int64), aligned(2, dtype=np.float64)
    money[BUDGET] = np.inf if budget is None else budget
    can_bind = move_limit is not None and move_limit < np.count_nonzero(ties.home_counts)
    counts[MOVE_LIMIT], counts[STAMP] = move_limit if can_bind else NO_LIMIT, 1
    width = len(tables.alone)
    return Audit(
        counts=counts,
        money=money,
        breaches=aligned(len(ties.rules), dtype=np.float64),
        weights=weights,
        moved=aligned(len(ties.home_counts), dtype=np.bool_),
        rooms=aligned(width, dtype=np.uint32),
        holders=aligned(width, dtype=np.uint32),
        swaps=aligned(MOST_SWAPS, 2, dtype=np.uint32),
        touched=aligned(2 * MOST_SWAPS, dtype=np.uint32),
        stamps=aligned(3, max(width + 1, len(ties.rules)), dtype=np.int64),
    )


@inlined_step
def is_valid(audit: Audit) -> bool:
    return bool(audit.counts[BROKEN] == 0 and not is_over_limit(audit))


@inlined_step
def is_over_limit(audit: Audit) -> bool:
    return bool((audit.counts[MOVES] > audit.counts[MOVE_LIMIT]) | (audit.money[PRICE] > audit.money[BUDGET]))


@inlined_step
def is_loose(ties: Ties, audit: Audit, unit: int) -> bool:
    """No tie and no move limit concerns it, so it can swap with another such unit behind the audit's back."""
    clinic = ties.clinics[unit]
    return bool(
        ties.rule_starts[clinic] == ties.rule_starts[clinic + 1] and audit.counts[MOVE_LIMIT] == NO_LIMIT
    )


@step
def open_audit(tables: Tables, ties: Ties, audit: Audit, rooms: Indices) -> None:
    audit.counts[BROKEN] = audit.counts[MOVES] = audit.money[PRICE] = 0
    for unit in range(tables.room_count):
        audit.rooms[unit], audit.holders[rooms[unit]] = rooms[unit], unit
    for rule in range(len(ties.rules)):
        audit.breaches[rule] = breach(ties, audit.rooms, rule)
        audit.counts[BROKEN] += audit.breaches[rule] > 0
    for clinic in range(len(audit.moved)):
        audit.moved[clinic] = has_moved(ties, audit.rooms, clinic)
        audit.counts[MOVES] += audit.moved[clinic]
        audit.money[PRICE] += audit.moved[clinic] * ties.move_prices[clinic]


@step
def renew_relief(tables: Tables, ties: Ties, walk: Walk, audit: Audit) -> None:
    spare, toll = audit.counts[MOVE_LIMIT] - audit.counts[MOVES], audit.weights[len(ties.rules)]
    for clinic in range(len(audit.moved)):
        start, end = ties.starts[clinic], ties.starts[clinic + 1]
        settled = ties.home_counts[clinic] > 0 and not audit.moved[clinic]
        relief = 0.0
        if spare == 1:
            relief = -toll / 2 if settled else toll / 2
        elif spare <= 0 and settled:
            relief = -toll
        elif spare < 0 and audit.moved[clinic]:
            relief = toll
        if audit.money[BUDGET] < np.inf:
            relief += toll * _budget_relief(ties, audit, clinic, settled)
        if audit.moved[clinic] and end > start + 1:
            relief += ties.move_costs[clinic] * tables.scale
        for index in range(ties.rule_starts[clinic], ties.rule_starts[clinic + 1]):
            relief += audit.weights[ties.rules_of[index]] * audit.breaches[ties.rules_of[index]]
        for unit in range(start, end):
            walk.relief[unit] = relief
            renew_own(walk, unit)
    walk.work[0] += 4 * tables.room_count + 2 * len(ties.rules_of)


@inlined_step
def _budget_relief(ties: Ties, audit: Audit, clinic: int, settled: bool) -> float:
    over, own = audit.money[PRICE] - audit.money[BUDGET], ties.move_prices[clinic]
    if settled:
        return float(-min(max(over + own, 0.0), own) / ties.usual_price)
    return float(0.5 + min(over, own) / ties.usual_price if over > 0 else 0.0)


@inlined_step
def is_touched(audit: Audit, unit: int) -> bool:
    return bool(audit.stamps[0, unit] == audit.counts[STAMP])


@inlined_step
def _first_sight(audit: Audit, row: int, index: int, stamp: int) -> bool:
    seen = audit.stamps[row, index] == stamp
    audit.stamps[row, index] = stamp
    return not seen


@inlined_step
def try_swap(audit: Audit, first: int, second: int) -> None:
    counts = audit.counts
    exchange(audit.rooms, audit.holders, first, second)
    audit.swaps[counts[SWAPS], 0], audit.swaps[counts[SWAPS], 1] = first, second
    counts[SWAPS] += 1
    for side in range(2):
        unit = second if side else first
        if _first_sight(audit, 0, unit, counts[STAMP]):
            audit.touched[counts[TOUCHED]] = unit
            counts[TOUCHED] += 1


@inlined_step
def drop_trial(walk: Walk, audit: Audit) -> None:
    for index in range(audit.counts[TOUCHED]):
        unit = audit.touched[index]
        audit.rooms[unit], audit.holders[walk.rooms[unit]] = walk.rooms[unit], unit
    audit.counts[SWAPS] = audit.counts[TOUCHED] = 0
    audit.counts[STAMP] += 1


@inlined_step
def trial_change(tables: Tables, walk: Walk, audit: Audit) -> float:
    """What the trial adds to the scaled score, apart from the move costs of clinics with several rooms."""
    change = 0.0
    for index in range(audit.counts[TOUCHED]):
        unit = audit.touched[index]
        old, new = walk.rooms[unit], audit.rooms[unit]
        change += walk.prices[unit, new] - walk.prices[unit, old]
        # The prices took every other unit to stay put.
        for earlier in range(index):
            other = audit.touched[earlier]
            was, now = walk.rooms[other], audit.rooms[other]
            for layer in range(len(tables.flows)):
                trips, metres = tables.flows[layer, unit, other], tables.distances[layer]
                if trips != 0:
                    change += trips * (
                        metres[new, now] - metres[new, was] - metres[old, now] + metres[old, was]
                    )
    return change


@step
def trial_penalty(
    tables: Tables, ties: Ties, walk: Walk, audit: Audit, record: np.bool_
) -> tuple[float, float, bool]:
    """What the trial adds in penalties and in the move costs of clinics with several rooms, and whether the
    relief is out of date after it. With `record`, the audit takes the trial's layout as the walk's."""
    # A plain True or False for `record` would have Numba compile this once for each.
    counts, stamp = audit.counts, 2 * audit.counts[STAMP] + record
    penalty, charge, moves, stale = 0.0, 0.0, counts[MOVES], False
    price, budget = audit.money[PRICE], audit.money[BUDGET]
    for index in range(counts[TOUCHED]):
        clinic = ties.clinics[audit.touched[index]]
        if not _first_sight(audit, 1, clinic, stamp):
            continue
        walk.work[0] += ties.check_work[clinic]
        moved = has_moved(ties, audit.rooms, clinic)
        if moved != audit.moved[clinic]:
            moves += 1 if moved else -1
            price += ties.move_prices[clinic] if moved else -ties.move_prices[clinic]
            stale |= max(moves, counts[MOVES]) >= counts[MOVE_LIMIT] - 1 or budget < np.inf
            if ties.starts[clinic + 1] > ties.starts[clinic] + 1 and ties.move_costs[clinic]:
                stale = True
                charge += (1 if moved else -1) * ties.move_costs[clinic] * tables.scale
            if record:
                audit.moved[clinic] = moved
        for position in range(ties.rule_starts[clinic], ties.rule_starts[clinic + 1]):
            rule = ties.rules_of[position]
            if _first_sight(audit, 2, rule, stamp):
                old, new = audit.breaches[rule], breach(ties, audit.rooms, rule)
                penalty += audit.weights[rule] * (new - old)
                stale |= new != old
                if record:
                    audit.breaches[rule] = new
                    counts[BROKEN] += int(new > 0) - int(old > 0)
    excess = max(moves - counts[MOVE_LIMIT], 0) - max(counts[MOVES] - counts[MOVE_LIMIT], 0)
    overspending = overspent(price, budget, ties.usual_price) - overspent(
        audit.money[PRICE], budget, ties.usual_price
    )
    if record:
        counts[MOVES], audit.money[PRICE] = moves, price
    return penalty + (excess + overspending) * audit.weights[len(ties.rules)], charge, stale


@step
def keep_trial(tables: Tables, ties: Ties, walk: Walk, audit: Audit) -> None:
    if trial_penalty(tables, ties, walk, audit, np.bool_(True))[2]:
        renew_relief(tables, ties, walk, audit)
    for index in range(audit.counts[SWAPS]):
        swap(tables, walk, signed(audit.swaps[index, 0]), signed(audit.swaps[index, 1]))
    drop_trial(walk, audit)
