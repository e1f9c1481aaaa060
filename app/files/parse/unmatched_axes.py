"""From-to tables whose rows and columns do not share their names."""

import re
from collections.abc import Collection

from app.files.cells.numbers import is_number
from app.files.cells.sheet import Cell, text_of
from app.files.detect.columns.profile import profiles
from app.files.detect.frame import is_value, label_key
from app.files.detect.grid import Line, counts_up, is_nothing, is_text, is_words
from app.files.detect.table import Table
from app.files.parse.axes import Axes, figure_lines, shapeless
from app.files.parse.nameless import nameless_axes
from app.files.vocabulary import is_header_word, is_total
from app.model.wording import quoted


def unmatched_axes(table: Table, sizes: Collection[int]) -> Axes:
    """For labels on one side only, on the diagonal, different on each side, or absent."""
    lines = table.grid.lines
    if diagonal := _diagonal_axes(lines):
        return diagonal
    valued = [line for line in lines if any(map(is_number, line.cells))] or lines
    first = table.grid.columns[0]
    label_column = next(
        (
            at
            for at in table.grid.columns[:2]
            if sum(is_words(line.cells[at]) for line in valued) > len(valued) / 2
        ),
        None,
    )
    beyond = first if label_column is None else label_column + 1
    header = max(lines[:25], key=lambda line: sum(map(is_words, line.cells[beyond:])))
    named = sum(map(is_words, header.cells[beyond:]))
    if named > (label_column is None) and not any(map(is_number, header.cells[beyond:])):
        body = lines[lines.index(header) + 1 :]
        if label_column is None:
            return _axes_from_header(table, header, body)
        return _crossed_axes(table, header, body, label_column)
    if label_column is not None:
        return _axes_from_column(table, label_column)
    return nameless_axes(table, sizes)


def _crossed_axes(table: Table, header: Line, body: list[Line], column: int) -> Axes:
    """Rows and columns that share hardly a name. Any list with figures looks like this, so be wary."""
    columns = {at: header.cells[at] for at in table.grid.columns if at != column}
    rows = [(line, line.cells[column]) for line in body]
    titles = [
        text_of(label) for label in columns.values() if is_words(label) and not is_total(text_of(label))
    ]
    if not {label_key(label) for _, label in rows}.intersection(map(label_key, titles)):
        if len(titles) < 2 <= len(rows) or any(len(title) > 1 and is_header_word(title) for title in titles):
            raise shapeless(table, f"Its columns are {quoted(titles, 4)}, and no row has such a name.")
        held = profiles(body, [column, *columns])
        if held.pop(column).dates > 0.5 or any(each.share(_is_prose) > 0.5 for each in held.values()):
            raise shapeless(table, f"Its columns are {quoted(titles, 4)}, and no two hold the same names.")
        table.report.warn("No name heads both a row and a column.")
    return Axes(rows, columns, header, column, text_of(header.cells[column]))


def _is_prose(cell: Cell) -> bool:
    return is_words(cell) and not is_value(cell)


def _diagonal_axes(lines: list[Line]) -> Axes | None:
    """A road atlas's chart."""
    named = [
        (line, at) for line in lines if len(at := [c for c in line.columns if is_words(line.cells[c])]) == 1
    ]
    run = [(line, at[0]) for line, at in named if not is_total(line.text)]
    while len(run) > 2 and run[1][1] != run[0][1] + 1:
        run.pop(0)
    run = [(line, at) for step, (line, at) in enumerate(run) if at == run[0][1] + step]
    if len(run) < max(3, sum(line.has_numbers for line in lines)):
        return None
    return Axes(
        [(line, line.cells[at]) for line, at in run],
        {at: line.cells[at] for line, at in run},
        names_on_diagonal=True,
    )


def _axes_from_header(table: Table, header: Line, body: list[Line]) -> Axes:
    lines = figure_lines(table, body)
    columns = {at: header.cells[at] for at in table.grid.columns}
    first = next((at for at in columns if any(line.cells[at] != "" for line in lines)), 0)
    if counts_up([line.cells[first] for line in lines]) and header.filled - (columns[first] != "") == len(
        lines
    ):
        del columns[first]
    labels = [label for label in columns.values() if label != "" and not is_total(text_of(label))]
    if len(lines) == len(labels):
        positions = list(range(len(lines)))
    elif (
        lines
        and len(lines) == len(labels) - 1
        and [line.filled for line in lines] == list(range(1, len(labels)))
    ):
        positions = list(range(1, len(labels)))
    else:
        positions = [line.row - header.row - 1 for line in lines]
        if not lines or positions[-1] >= len(labels) or all(line.filled >= len(labels) - 1 for line in lines):
            raise shapeless(table, f"It has {len(labels)} named columns but {len(lines)} rows of numbers.")
    table.report.warn("The rows have no names, so they were taken to be in the columns' order.")
    return Axes([(line, labels[at]) for line, at in zip(lines, positions, strict=True)], columns, header)


def _axes_from_column(table: Table, column: int) -> Axes:
    lines = table.grid.lines
    header = next((line for line in lines[:25] if _is_numbering(line, column, lines)), None)
    body = lines[lines.index(header) + 1 :] if header else lines
    _strip_numbering(body, column)
    rows = [(line, line.cells[column]) for line in body]
    named = [line for line, label in rows if is_text(label) and not is_total(text_of(label))]
    figures = [at for at, line in enumerate(named) if any(map(is_value, line.cells[column + 1 :]))]
    places = [at for at in table.grid.columns if at > column]
    if header:
        places = [at for at in places if is_number(header.cells[at])]
    elif places:
        places = list(range(column + 1, places[-1] + 1))
    first, last = (figures[0], figures[-1]) if figures else (0, -1)
    # The first row of a lower triangle, and the last of an upper one, hold only a name.
    if first and named[first].filled == 2 + column and not is_nothing(named[first].cells[column + 1]):
        first -= 1
    elif last + 1 < len(named) and last + 1 - first < len(places):
        last += 1
    labels = [line.cells[column] for line in named[first : last + 1]]
    if len(labels) < 2 or len(places) not in (len(labels), len(labels) - 1):
        raise shapeless(table, f"It has {len(labels)} named rows but {len(places)} columns of numbers.")
    table.report.warn("The columns have no names, so they were taken to be in the rows' order.")
    columns: dict[int, Cell] = {
        at: header.cells[at] if header else "" for at in table.grid.columns if at > column
    }
    corner = text_of(header.cells[column]) if header else ""
    return Axes(rows, columns | dict(zip(places, labels, strict=False)), header, column, corner)


def _strip_numbering(lines: list[Line], column: int) -> None:
    """Rows such as "2. Pharmacy" carry the number of their column."""
    numbered = {
        line: parts
        for line in lines
        if (parts := re.fullmatch(r"(\d+)[.):]? +(\D.*)", str(line.cells[column])))
    }
    if counts_up([parts[1] for parts in numbered.values()]):
        for line, parts in numbered.items():
            line.cells[column] = parts[2]


def _is_numbering(line: Line, column: int, lines: list[Line]) -> bool:
    numbers = [cell for cell in line.cells[column + 1 :] if is_number(cell)]
    below = sum(is_text(other.cells[column]) for other in lines if other.row > line.row)
    return counts_up(numbers) and below >= len(numbers)
