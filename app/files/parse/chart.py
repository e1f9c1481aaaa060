"""Reads the cells of a from-to table, once its rows and columns are known."""

import re
from collections.abc import Collection
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from app.files.cells.sheet import Cell, cell_name
from app.files.detect.frame import MAX_LABELS, label_key
from app.files.detect.grid import is_nothing
from app.files.detect.table import Table
from app.files.parse.axes import Axes
from app.files.parse.pairs import Indexes, Label, Labels, PairTable, indexes
from app.files.parse.trim import kept_columns, kept_rows, without_lone_sums, without_sums
from app.model.errors import InputError
from app.model.names import Names, name_key
from app.model.wording import quoted

Cells = NDArray[np.object_]

_DOWN_THE_COLUMNS = re.compile(r"(to|destination)\s*[\\/|]\s*(from|origin)", re.IGNORECASE)


def read_chart(table: Table, axes: Axes, known: Collection[str]) -> PairTable:
    """`known` holds the keys of names from other tables, which are never taken for clutter."""
    axes = without_sums(table, axes, known)
    columns = kept_columns(table, axes, known)
    rows = kept_rows(table, axes, columns, known)
    rows, columns = without_lone_sums(table, rows, columns, known)
    _check_size(table, len(rows), len(columns))
    table.mark("From-to table", [axes.header] if axes.header else [], [axes.label_column], columns)
    first, last = cell_name(rows[0][0].row, min(columns)), cell_name(rows[-1][0].row, max(columns))
    table.report.used(f"Read as a from-to table, with its figures in {first}:{last}.", is_obvious=True)
    body = np.empty((len(rows), len(columns)), object)
    body[:] = [list(map(line.at, columns)) for line, _ in rows]
    if axes.names_on_diagonal:
        np.fill_diagonal(body, "")
    down = [_label(table, axes, cell, line.row, axes.label_column or 0) for line, cell in rows]
    across = [_label(table, axes, cell, (axes.header or rows[0][0]).row, at) for at, cell in columns.items()]
    down, across, other_labels = _matched(table, down, across, body, known)
    labels, starts, ends = _numbered(down, across)

    row_at, column_at = np.nonzero(body != "")
    origins, destinations = starts[row_at], ends[column_at + _shifts(table, body, starts, ends)[row_at]]
    if _DOWN_THE_COLUMNS.search(axes.corner):
        table.report.facts.append("Its top-left cell says that it runs from the column to the row.")
        origins, destinations = destinations, origins
    is_square = min(body.shape) >= len(labels) - 1
    return PairTable(
        table,
        labels,
        starts=origins,
        ends=destinations,
        values=body[row_at, column_at],
        rows=indexes(line.row for line, _ in rows)[row_at],
        columns=indexes(columns)[column_at],
        heading=axes.corner,
        orders=(_order(starts, len(labels)), _order(ends, len(labels))) if is_square else (),
        nameless=axes.nameless,
        other_labels=other_labels,
    )


def _check_size(table: Table, rows: int, columns: int) -> None:
    if not rows or not columns:
        raise InputError(table.report.place, "It has no rows of figures.", "Check that it is the right file.")
    if max(rows, columns) > MAX_LABELS:
        raise InputError(table.report.place, f"It has more than {MAX_LABELS:,} names.", "Split the project.")


def _label(table: Table, axes: Axes, cell: Cell, row: int, column: int) -> Label:
    name = table.name_in(axes.names.get(label_key(cell), cell), row, column)
    is_whole_number = not table.exact and re.fullmatch(r"\d+[.,]0+", name)
    return Label(label_key(name) if is_whole_number else name, table.sheet.place(row, column))


def _keys(labels: list[Label]) -> set[str]:
    return {label_key(label.text) for label in labels}


def _numbered(down: list[Label], across: list[Label]) -> tuple[list[Label], Indexes, Indexes]:
    """All the labels, and each row's and column's place among them."""
    labels = Labels()
    # A lower triangle may lack its first row.
    columns_first = label_key(across[0].text) not in _keys(down) and len(across) >= len(down)
    for label in across if columns_first else down:
        labels.index(label.text, label.place)
    starts, ends = (
        indexes(labels.index(label.text, label.place) for label in side) for side in (down, across)
    )
    _refuse_repeats(across, ends, "columns")
    if set(ends) - set(starts):  # A repeated row adds up, unless it has taken another name's place.
        _refuse_repeats(down, starts, "rows")
    return list(labels), starts, ends


def _refuse_repeats(labels: list[Label], positions: Indexes, noun: str) -> None:
    seen = set()
    for label, position in zip(labels, positions.tolist(), strict=True):
        if position in seen:
            raise InputError(label.place, f'"{label.text}" heads two {noun}.', "Give each its own name.")
        seen.add(position)


def _matched(
    table: Table, down: list[Label], across: list[Label], body: Cells, known: Collection[str]
) -> tuple[list[Label], list[Label], list[Label] | None]:
    """The rows' and columns' labels, spelt alike; and the spelling not taken, if most of them differed."""
    row_keys, column_keys = _keys(down), _keys(across)
    lone_rows = [label for label in down if label_key(label.text) not in column_keys]
    lone_columns = [label for label in across if label_key(label.text) not in row_keys]
    if not lone_columns or not lone_rows or all(key in known for key in row_keys | column_keys):
        return down, across, None
    in_step = [row in lone_rows for row in down] == [column in lone_columns for column in across]
    if in_step and len(lone_rows) > max(2, len(down) / 2) and all(map(is_nothing, body.diagonal())):
        table.report.warn("The columns' names differ from the rows', so they were matched in order.")
        if len(column_keys.intersection(known)) > len(row_keys.intersection(known)):
            return across, across, down
        return down, down, across
    rows, renamed = {label.text: label for label in lone_rows}, {}
    for column in lone_columns:
        near = lone_rows[0].text if in_step and len(down) > len(rows) == 1 else _near_row(column.text, rows)
        if near and (right := _spelling(table, column, rows[near])):
            renamed[column] = renamed[rows[near]] = right
    if strays := [label.text for label in lone_columns if label not in renamed]:
        table.report.facts.append(f"Named in a column but not in a row: {quoted(strays)}.")
    return [renamed.get(each, each) for each in down], [renamed.get(each, each) for each in across], None


def _near_row(column: str, rows: Collection[str]) -> str | None:
    digits = re.findall(r"\d+", column)
    return Names("row", (row for row in rows if re.findall(r"\d+", row) == digits)).suggest(column)


def _spelling(table: Table, column: Label, row: Label) -> Label | None:
    """The right one of two spellings, or None if they are two names."""
    doubt = InputError(
        column.place,
        f'"{column.text}" heads a column but no row, and "{row.text}" a row but no column.',
        "If they are one, spell both alike. If not, give each a row and a column.",
    )
    options = {"row": f"Both are {row.text}", "column": f"Both are {column.text}", "apart": "They are two"}
    # Tools that write a header often drop its punctuation, as in X_Ray.
    is_alike = len({re.sub(r"[\W_]", "", name_key(label.text)) for label in (column, row)}) == 1
    title = f'"{column.text}" and "{row.text}"'
    pick = table.report.ask(
        f"head-{name_key(column.text)}", title, options, "row" if is_alike else None, doubt
    )
    if is_alike and pick == "row":
        table.report.warn(f'Column "{column.text}" was taken as row "{row.text}".')
    return {"row": row, "column": column}.get(pick)


def _shifts(table: Table, body: Cells, starts: Indexes, ends: Indexes) -> Indexes:
    """How far each row must move right. An upper triangle is sometimes typed flush left."""
    filled = body != ""
    lengths = filled.sum(axis=1)
    flush = bool((filled == (np.arange(len(ends)) < lengths[:, None])).all())
    shrinks = (
        lengths[0] >= max(3, len(ends) - 1) and lengths[-1] <= 1 and bool((np.diff(lengths) == -1).all())
    )
    in_order = all(earlier < later for earlier, later in pairwise(end for end in ends if end in starts))
    if table.exact or not (flush and shrinks and in_order):
        return np.zeros(len(starts), np.intp)
    table.report.warn(
        "Each row is one shorter than the last, so it was read as an upper triangle set flush left."
    )
    shifts: Indexes = len(ends) - lengths
    return shifts


def _order(side: Indexes, size: int) -> Indexes:
    """Each label's rank along one side. One that the side lacks comes first or last, as it does overall."""
    ranks = np.where(np.arange(size) == 0, -1, size)
    ranks[side] = np.arange(len(side))
    return ranks
