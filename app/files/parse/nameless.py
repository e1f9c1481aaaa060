"""From-to tables that are only figures."""

from collections.abc import Collection

from app.files.cells.sheet import Cell
from app.files.detect.grid import Line, adds_up, counts_up, is_nothing, plain_number
from app.files.detect.table import TOTAL, Table
from app.files.parse.axes import Axes, figure_lines, shapeless
from app.model.errors import InputError


def nameless_axes(table: Table, sizes: Collection[int]) -> Axes:
    lines = figure_lines(table, table.grid.lines)
    if len(lines) > 2 and lines[0].text == str(len(lines) - 1) and lines[-1].filled == lines[1].filled > 1:
        table.skip(lines.pop(0), "the table's size")
    columns = [at for at in table.grid.columns if any(line.cells[at] != "" for line in lines)]
    if not lines:
        raise InputError(table.report.place, "It holds no numbers.", "Check that this is the right file.")
    lines, columns = _without_numbering(table, lines, columns, sizes)
    if len(columns) > 3 and adds_up([[line.cells[at] for at in columns] for line in lines]):
        table.report.skip("the last column", TOTAL)
        columns = columns[:-1]
    if len(lines) > 3 and adds_up([[line.cells[at] for line in lines] for at in columns]):
        table.skip(lines.pop(), TOTAL)
    size = len(lines)
    filled = [[at for at, column in enumerate(columns) if line.cells[column] != ""] for line in lines]
    lower = filled == [list(range(row + 1)) for row in range(size)]
    upper = filled == [list(range(row, size)) for row in range(size)]
    flush = filled == [list(range(size - row)) for row in range(size)]
    if lower or upper or flush:
        diagonal = [line.cells[columns[0 if flush else at]] for at, line in enumerate(lines)]
        has_diagonal = size in sizes or (all(map(is_nothing, diagonal)) and size + 1 not in sizes)
        row_start, column_start = (1, 1) if has_diagonal else (2, 1) if lower else (1, 2)
    elif len(columns) == size and all(len(row) >= size - 1 for row in filled):
        row_start = column_start = 1
    else:
        return _axes_by_position(table, lines, columns)
    rows: list[tuple[Line, Cell]] = [(line, str(at)) for at, line in enumerate(lines, row_start)]
    return Axes(rows, {column: str(at) for at, column in enumerate(columns, column_start)}, nameless=True)


def _without_numbering(
    table: Table, lines: list[Line], columns: list[int], sizes: Collection[int]
) -> tuple[list[Line], list[int]]:
    top, left = [lines[0].cells[at] for at in columns], [line.cells[columns[0]] for line in lines]
    if len(lines) == len(columns) > 3 and counts_up(top) and counts_up(left):
        # Numbering with 0 in its corner, unless these are steps along one corridor.
        largest = max(plain_number(cell) or 0 for line in lines for cell in line.cells)
        drop_row = drop_column = len(lines) not in sizes and (
            len(lines) - 1 in sizes or largest > 2 * len(lines)
        )
    else:
        drop_row = len(lines) == len(columns) + 1 and counts_up(top)
        drop_column = len(columns) == len(lines) + 1 and counts_up(left)
    if drop_row:
        table.skip(lines[0], "column numbers")
    return lines[drop_row:], columns[drop_column:]


def _axes_by_position(table: Table, lines: list[Line], columns: list[int]) -> Axes:
    """With blank cells, whole rows can be empty, so only a table that starts at A1 shows its size."""
    size = max(lines[-1].row, columns[-1]) + 1
    is_full = all(line.filled >= len(columns) for line in lines)
    if is_full or lines != table.grid.lines or (lines[0].row and columns[0]):
        raise shapeless(
            table, f"It has no names, and {len(lines)} rows but {len(columns)} columns of numbers."
        )
    rows: list[tuple[Line, Cell]] = [(line, str(line.row + 1)) for line in lines]
    return Axes(rows, {column: str(column + 1) for column in range(size)}, nameless=True)
