"""Trims a from-to table of the totals, notes and other columns that stand around it."""

import math
import re
from collections.abc import Collection
from dataclasses import replace

from app.files.cells.numbers import is_blank
from app.files.cells.sheet import Cell, column_name, shown, text_of
from app.files.detect.frame import is_value, label_key
from app.files.detect.grid import Line, adds_up, counts_up, is_note, is_nothing, is_words
from app.files.detect.header import is_units_line
from app.files.detect.table import TITLE, TOTAL, Table
from app.files.parse.axes import Axes
from app.files.parse.rows import right_edge
from app.files.vocabulary import is_total, words
from app.model.errors import InputError
from app.model.names import Names

_ASIDE = "not part of the table"
_ASIDE_WORDS = re.compile(
    r"no|nr|number|id|code|index|floor|level|area|size|year|share|percent\w*|rank|max|min|maximum|minimum|"
    r"notes?|comments?|remarks?|check|checked|count|from|to"
)


def _is_name(table: Table, label: Cell, known: Collection[str]) -> bool:
    """Whether another table, or Wardwalk's own export, vouches for it."""
    return label != "" and (label_key(label) in known or (table.exact and not is_total(text_of(label))))


def _is_aside(text: str) -> bool:
    return "%" in text or _ASIDE_WORDS.fullmatch(words(text)) is not None


def without_sums(table: Table, axes: Axes, known: Collection[str]) -> Axes:
    """A last row and column that add up the others are totals, in whatever language they are named."""
    rows = [(line, label) for line, label in axes.rows if label != "" and line.has_numbers]
    columns = [at for at, label in axes.columns.items() if label != "" and at > (axes.label_column or 0)]
    if min(len(rows), len(columns)) < 3 or table.exact:
        return axes
    (last, name), head = rows[-1], axes.columns[columns[-1]]
    if any(_is_name(table, label, known) or is_total(text_of(label)) for label in (name, head)):
        return axes
    across = ([line.at(at) for at in columns] for line, _ in rows[:-1])
    down = ([line.at(at) for line, _ in rows] for at in columns[:-1])
    if not (adds_up(across) and adds_up(down)):
        return axes
    table.skip(last, TOTAL)
    table.report.skip(f"column {column_name(columns[-1])} ({shown(head)})", TOTAL)
    kept = {at: label for at, label in axes.columns.items() if at != columns[-1]}
    return replace(axes, rows=[row for row in axes.rows if row[0] is not last], columns=kept)


def without_lone_sums(
    table: Table, rows: list[tuple[Line, Cell]], columns: dict[int, Cell], known: Collection[str]
) -> tuple[list[tuple[Line, Cell]], dict[int, Cell]]:
    """A column that heads no row and adds up the others is a total. So is such a row."""
    row_keys, column_keys = {label_key(label) for _, label in rows}, set(map(label_key, columns.values()))
    lone_rows = [line for line, label in rows if _is_stray(table, label, column_keys, known)]
    lone_columns = [at for at, label in columns.items() if _is_stray(table, label, row_keys, known)]
    for total in dict.fromkeys([*lone_columns[-2:], *lone_columns[:1]]):
        order = [*(at for at in columns if at != total), total]
        if _is_telling_sum(
            [[line.at(at) for at in order] for line, _ in rows if line not in lone_rows[-1:] or len(rows) < 4]
        ):
            table.report.skip(f"column {column_name(total)} ({shown(columns[total])})", TOTAL)
            columns = {at: label for at, label in columns.items() if at != total}
    for last in dict.fromkeys([*lone_rows[-2:], *lone_rows[:1]]):
        lines = [*(line for line, _ in rows if line is not last), last]
        if _is_telling_sum([[line.at(at) for line in lines] for at in columns]):
            table.skip(last, TOTAL)
            rows = [row for row in rows if row[0] is not last]
    return rows, columns


def _is_stray(table: Table, label: Cell, other_side: Collection[str], known: Collection[str]) -> bool:
    return label_key(label) not in other_side and not _is_name(table, label, known)


def _is_telling_sum(series: list[list[Cell]]) -> bool:
    """A clinic's figures may equal one other's by chance, but hardly the sum of two."""
    if len(series) < 2 or not adds_up(series):
        return False
    return any(sum(not is_nothing(cell) for cell in cells[:-1]) > 1 for cells in series)


def kept_columns(table: Table, axes: Axes, known: Collection[str]) -> dict[int, Cell]:
    rows = {
        label_key(label): line for line, label in axes.rows if label != "" and not is_total(text_of(label))
    }
    shared = [at for at, label in axes.columns.items() if label_key(label) in rows]
    side = axes.label_column or 0
    notes_start = _notes_start(table, axes, list(rows.values()), shared)
    kept: dict[int, Cell] = {}
    for at, label in axes.columns.items():
        text = text_of(label)
        if label_key(label) in rows or _is_name(table, label, known):
            kept[at] = label
            continue
        where = f"column {column_name(at)}" + (f" ({shown(text)})" if text else "")
        cells = [line.at(at) for line in rows.values() if not is_blank(line.at(at))]
        is_beyond_names = bool(shared) and (at < side) != (shared[0] < side)
        is_prose = bool(cells) and all(is_words(cell) and not is_value(cell) for cell in cells)
        if is_total(text) or (not text and cells and _is_sum(table, axes, list(rows.values()), [*kept, at])):
            table.report.skip(where, TOTAL)
        elif is_beyond_names or is_prose or _is_aside(text) or at >= notes_start:
            table.report.skip(where, _ASIDE)
        elif text:
            kept[at] = label
        elif any(map(is_value, cells)):
            place = table.sheet.place((axes.header or axes.rows[0][0]).row, at)
            raise InputError(place, "This column has figures but no name.", "Name it, or delete it.")
    return kept


def _notes_start(table: Table, axes: Axes, lines: list[Line], shared: list[int]) -> float:
    """Beyond an empty column, the table ends at the first column that has no name or holds words."""
    edge = right_edge(table, shared or [min(axes.columns, default=0)])
    for at, label in axes.columns.items() if edge is not None else ():
        has_words = any(is_words(cell := line.at(at)) and not is_value(cell) for line in lines)
        if edge is not None and at > edge and (label == "" or has_words):
            return at
    return math.inf


def _is_sum(table: Table, axes: Axes, lines: list[Line], columns: list[int]) -> bool:
    """A total's heading may stand in a merged cell a row higher, or be left out."""
    above = [line for line in table.grid.lines[:25] if axes.header and line.row < axes.header.row]
    return any(is_total(text_of(line.at(columns[-1]))) for line in above) or (
        len(columns) > 2 and adds_up([[line.at(at) for at in columns] for line in lines])
    )


def kept_rows(
    table: Table, axes: Axes, columns: dict[int, Cell], known: Collection[str]
) -> list[tuple[Line, Cell]]:
    heads = {label_key(label) for label in columns.values()}
    placed = {line.row for line, _ in axes.rows} | table.skipped_rows
    for line in table.grid.lines:
        if line.row not in placed and line is not axes.header:
            table.skip(line, TITLE)
    kept: list[tuple[Line, Cell]] = []
    for line, label in axes.rows:
        is_row = label_key(label) in heads or (line.filled > 1 and _is_name(table, label, known))
        if not is_row and (reason := _clutter(table, axes, columns, kept, line, text_of(label))):
            table.skip(line, reason)
        else:
            kept.append((line, label))
    return kept


def _clutter(
    table: Table, axes: Axes, columns: dict[int, Cell], above: list[tuple[Line, Cell]], line: Line, name: str
) -> str | None:
    """Why a row whose name heads no column is not part of the table."""
    figures = [line.at(at) for at in columns if not is_blank(line.at(at)) and is_value(line.at(at))]
    if any(is_total(text_of(cell)) for cell in (name, *line.cells[:2])):
        return TOTAL
    if axes.header and line.cells == axes.header.cells:
        return "the header again"
    if not figures or (is_note(name) and len(figures) == 1):
        is_row = (
            name and not is_note(name) and not is_units_line(line) and _stands_for_column(axes, columns, name)
        )
        return None if is_row else TITLE
    if name:
        is_apart = len(above) > 1 and line.row > above[-1][0].row + 1 == above[-2][0].row + 2
        is_below = is_apart and line.row > max(_rows_with_columns(axes, columns), default=line.row)
        is_remark = is_below and len(figures) == 1 and len(columns) > 2 and line.at(min(columns)) != ""
        return _ASIDE if _is_aside(name) or is_remark else None
    if counts_up(figures):
        return "column numbers"
    lines = [*(other for other, _ in above), line]
    if len(lines) > 2 and adds_up([[other.at(at) for other in lines] for at in columns]):
        return TOTAL
    place = table.sheet.place(line.row, axes.label_column)
    raise InputError(place, "This row has figures but no name.", "Name it, or delete it.")


def _rows_with_columns(axes: Axes, columns: dict[int, Cell]) -> list[int]:
    heads = set(map(label_key, columns.values()))
    return [line.row for line, label in axes.rows if label_key(label) in heads]


def _stands_for_column(axes: Axes, columns: dict[int, Cell], name: str) -> bool:
    """A triangle has one row with no figures. Its name may be spelt otherwise than its column's."""
    names = [
        text
        for _, label in axes.rows
        if (text := text_of(label)) and not is_note(text) and not is_total(text)
    ]
    keys = set(map(label_key, names))
    rowless = [text_of(label) for label in columns.values() if label_key(label) not in keys]
    return Names("", rowless).suggest(name) is not None or (bool(rowless) and len(names) == len(columns))
