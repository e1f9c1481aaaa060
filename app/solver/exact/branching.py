"""Chooses what to decide next: which room a clinic takes, or which clinic takes a room."""

import numpy as np

from app.solver.compiled import inlined_step, step
from app.solver.exact.costs import FreeLists
from app.solver.exact.tree import Tree, bar, first_free_unit
from app.solver.problem import Flags, Floats, Ints
from app.solver.rulebook import Rulebook


@step
def bar_costly_rooms(
    rules: Rulebook,
    tree: Tree,
    free: FreeLists,
    extra: Floats,
    rows: int,
    columns: int,
    gap: float,
    depth: int,
) -> None:
    """`extra` is what each choice adds to the bound. Those that fill the gap to the best layout are out."""
    for row in range(rows):
        clinic = rules.owner[free.units[row]]
        if free.units[row] != first_free_unit(rules, tree, clinic):
            continue
        for column in range(columns):
            # Any of the clinic's free units could be the one in this room.
            for sibling in range(row + 1, row + tree.unplaced[clinic]):
                extra[row, column] = min(extra[row, column], extra[sibling, column])
            if extra[row, column] >= gap:
                extra[row, column] = np.inf
                bar(tree, clinic, free.rooms[column], depth)


@inlined_step
def _branch_size(extra: float, scale: float) -> float:
    """A guess at the size of a branch, which shrinks fast with the gap that is left."""
    left = 1 - extra * scale if extra < np.inf else 0.0
    return left * left * left


@inlined_step
def _extends(rules: Rulebook, tree: Tree, clinic: int, room: int) -> bool:
    """A clinic's rooms are chained, so one of those it still needs is next door to one that it has."""
    start, end = rules.first_unit[clinic], first_free_unit(rules, tree, clinic)
    extends = start == end
    for unit in range(start, end):
        extends |= rules.neighbours[tree.rooms[unit], room]
    return bool(extends)


@step
def choose_row_or_column(
    rules: Rulebook,
    tree: Tree,
    free: FreeLists,
    extra: Floats,
    rows: int,
    columns: int,
    gap: float,
    troubled: Flags,
) -> int:
    """A row, or `rows` plus a column. Troubled clinics come first, the most blamed before the others."""
    line, least, scale, totals = 0, np.inf, 1 / gap, free.line
    for column in range(columns):
        totals[column] = 0.0
    is_troubled = False
    for row in range(rows):
        is_troubled |= troubled[rules.owner[free.units[row]]]
    for row in range(rows):
        clinic, effort = rules.owner[free.units[row]], 0.0
        if free.units[row] != first_free_unit(rules, tree, clinic) or is_troubled > troubled[clinic]:
            continue
        for column in range(columns):
            own = _branch_size(extra[row, column], scale)
            totals[column] += own
            effort += own if _extends(rules, tree, clinic, free.rooms[column]) else 0.0
        effort /= tree.blame[clinic] if is_troubled else 1.0
        if effort < least:
            line, least = row, effort
    # With spare rooms, a room need not be filled at all.
    for column in range(columns if rows == columns and not is_troubled else 0):
        if totals[column] < least:
            line, least = rows + column, totals[column]
    return line


@step
def open_branches(
    rules: Rulebook,
    tree: Tree,
    free: FreeLists,
    extra: Floats,
    rows: int,
    columns: int,
    line: int,
    bound: float,
    column_of: Ints,
) -> None:
    """Go one deeper, with the line's choices in rising order of bound."""
    depth, count = tree.depth[0] + 1, 0
    inherited = tree.bounds[depth - 1, tree.next_branch[depth - 1] - 1]
    bounds, branches = tree.bounds[depth], tree.branches[depth]
    for turn in range(columns):
        # Among equals, the assignment's own choice goes first.
        row, column = (line, (column_of[line] + turn) % columns) if line < rows else (turn, line - rows)
        clinic, room = rules.owner[free.units[row]], free.rooms[column]
        if extra[row, column] == np.inf or free.units[row] != first_free_unit(rules, tree, clinic):
            continue
        if line < rows and not _extends(rules, tree, clinic, room):
            continue
        own, at = bound + extra[row, column], count
        while at and bounds[at - 1] > own:
            bounds[at], branches[at, 0], branches[at, 1] = (
                bounds[at - 1],
                branches[at - 1, 0],
                branches[at - 1, 1],
            )
            at -= 1
        bounds[at], branches[at, 0], branches[at, 1] = own, clinic, room
        count += 1
    for at in range(count):
        bounds[at] = max(bounds[at], inherited)
    tree.depth[0], tree.branch_count[depth], tree.next_branch[depth] = depth, count, 0
