"""The depth-first loop, and the work at each node."""

from typing import NamedTuple

import numpy as np

from app.solver.compiled import in_place_kernel, inlined_step
from app.solver.exact.assignment import Assignment, assign, new_assignment, reduce_costs
from app.solver.exact.branching import bar_costly_rooms, choose_row_or_column, open_branches
from app.solver.exact.costs import (
    Costs,
    FreeLists,
    costs_of,
    fill_table,
    list_free,
    new_free_lists,
    placed_score,
)
from app.solver.exact.known_facts import KnownFacts, known_facts
from app.solver.exact.narrowing import NarrowingScratch, narrow, new_narrowing_scratch
from app.solver.exact.precision import Precision, compiled_cutoff, precision_of
from app.solver.exact.symmetry import Symmetry, rule_out, symmetry_of
from app.solver.exact.tree import FREE, Tree, back_up, is_open, place
from app.solver.problem import Flags, Ints, Problem
from app.solver.rulebook import Rulebook, has_moved, is_at_fault, rulebook_of


class _Inputs(NamedTuple):
    rules: Rulebook
    facts: KnownFacts
    costs: Costs
    symmetry: Symmetry
    precision: Precision


class _Scratch(NamedTuple):
    marks: NarrowingScratch
    free: FreeLists
    assignment: Assignment
    trial: Ints
    troubled: Flags


def descend(problem: Problem, tree: Tree, nodes: int) -> None:
    """Search on in place. Every clinic must have a fixed number of rooms."""
    if tree.depth[0] < 0:
        return
    rules = rulebook_of(problem)
    inputs = _Inputs(
        rules, known_facts(problem), costs_of(problem), symmetry_of(problem), precision_of(problem)
    )
    shape = len(tree.rooms), problem.room_count
    troubled = np.zeros(problem.clinic_count, dtype=np.bool_)
    scratch = _Scratch(
        new_narrowing_scratch(problem),
        new_free_lists(*shape),
        new_assignment(*shape),
        tree.rooms.copy(),
        troubled,
    )
    _descend(inputs, tree, scratch, int(tree.visited[0] + nodes))


@in_place_kernel
def _descend(inputs: _Inputs, tree: Tree, scratch: _Scratch, until: int) -> None:
    while tree.depth[0] >= 0:
        depth, enough = tree.depth[0], compiled_cutoff(inputs.precision, tree.best_score[0])
        at = tree.next_branch[depth]
        if at == tree.branch_count[depth] or tree.bounds[depth, at] >= enough:
            tree.depth[0] -= 1
            continue
        if tree.visited[0] >= until:
            return
        tree.next_branch[depth] += 1
        if depth:
            back_up(tree, depth)
            if at:
                clinic, room = tree.branches[depth, at - 1, 0], tree.branches[depth, at - 1, 1]
                rule_out(inputs.symmetry, inputs.rules, tree, clinic, room, depth)
            clinic, room = tree.branches[depth, at, 0], tree.branches[depth, at, 1]
            if not is_open(tree, clinic, room):
                continue
            place(inputs.rules, tree, clinic, room, depth + 1)
        _visit(inputs, tree, scratch, depth + 1)


@inlined_step
def _visit(inputs: _Inputs, tree: Tree, scratch: _Scratch, depth: int) -> None:
    """Bound the node, and branch if a better layout could lie below it."""
    rules, free, work = inputs.rules, scratch.free, scratch.assignment
    tree.visited[0] += 1
    if not narrow(rules, inputs.facts, tree, scratch.marks, depth):
        return
    rows, columns = list_free(tree, free)
    is_exact = fill_table(inputs.costs, rules, tree, scratch.marks.moved, free, work.costs, rows, columns)
    bound = _bound(inputs, tree, scratch, rows, columns)
    if bound >= compiled_cutoff(inputs.precision, tree.best_score[0]):
        return
    for clinic in range(len(scratch.troubled)):
        scratch.troubled[clinic] = False
    if is_exact or tree.best_score[0] == np.inf:
        _try_assignment(inputs, tree, scratch, rows, is_exact)
    gap = compiled_cutoff(inputs.precision, tree.best_score[0]) - bound
    if gap <= 0 or rows == 0:
        return
    reduce_costs(work, rows, columns, 1 - inputs.precision.rounding)
    bar_costly_rooms(rules, tree, free, work.costs, rows, columns, gap, depth)
    line = choose_row_or_column(rules, tree, free, work.costs, rows, columns, gap, scratch.troubled)
    open_branches(rules, tree, free, work.costs, rows, columns, line, bound, work.column_of)


@inlined_step
def _bound(inputs: _Inputs, tree: Tree, scratch: _Scratch, rows: int, columns: int) -> float:
    precision, settled = inputs.precision, placed_score(inputs.costs, tree.rooms)
    for clinic in range(len(tree.unplaced)):
        settled += inputs.rules.move_costs[clinic] * scratch.marks.moved[clinic]
    settled -= precision.rounding * (abs(settled) + precision.negative_part)
    enough = compiled_cutoff(precision, tree.best_score[0])
    return assign(scratch.assignment, rows, columns, settled, enough, precision.rounding)


@inlined_step
def _try_assignment(inputs: _Inputs, tree: Tree, scratch: _Scratch, rows: int, is_exact: bool) -> None:
    """The assignment fills the layout. Keep it if it is valid and better, and else note who is in the way."""
    rules, trial, free, work = inputs.rules, scratch.trial, scratch.free, scratch.assignment
    for unit in range(len(trial)):
        trial[unit] = tree.rooms[unit]
    for row in range(rows):
        trial[free.units[row]] = free.rooms[work.column_of[row]]
    score, moves, price, is_valid = placed_score(inputs.costs, trial), 0, 0.0, True
    for clinic in range(len(tree.unplaced)):
        moved, at_fault = has_moved(rules, trial, clinic), is_at_fault(rules, trial, clinic)
        moves += moved
        price += rules.move_prices[clinic] * moved
        score += rules.move_costs[clinic] * moved
        is_valid &= not at_fault
        scratch.troubled[clinic] = at_fault and (is_exact or tree.best_rooms[0] == FREE)
    if is_valid and moves <= rules.max_moves and price <= rules.budget and score < tree.best_score[0]:
        tree.best_score[0] = score
        for unit in range(len(trial)):
            tree.best_rooms[unit] = trial[unit]
