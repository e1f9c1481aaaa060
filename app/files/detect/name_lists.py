"""Chooses the columns of a clinic list or room schedule by what they hold, where headers do not settle it."""

import re
from collections.abc import Collection, Mapping

from app.files.cells.numbers import is_number
from app.files.cells.sheet import text_of
from app.files.detect.frame import label_key
from app.files.detect.grid import Line, counts_up, is_note, is_words
from app.files.detect.header import MAX_COLUMNS, REQUIRED, Header, column_key, find_header, titles_of
from app.files.detect.table import Table
from app.files.vocabulary import FIELDS, Kind, fields_for, is_total
from app.model.errors import InputError
from app.model.floors import level_of

_FLOOR_WORD = re.compile(r".{5}|[EOU]G|RDC|[层層楼樓]")


def _keys(lines: list[Line], column: int) -> list[str]:
    return [label_key(line.cells[column]) for line in lines if line.cells[column] != ""]


def possible_names(table: Table, kind: Kind, field: str | None = None) -> set[str]:
    """The keys of all that could be this list's names, or another `field`'s, before it is read."""
    header = find_header(table.grid, kind)
    if header is None:
        lines, columns = table.grid.lines, [] if field else table.grid.columns[:1]
    else:
        lines, columns = header.body(table.grid), header.candidates.get(field or REQUIRED[kind][0], [])
    cells = (text_of(line.cells[column]) for column in columns for line in lines)
    return {
        label_key(cell) for cell in cells if cell and (table.exact or not (is_total(cell) or is_note(cell)))
    }


def name_list_header(table: Table, kind: Kind, used: Mapping[Kind, Collection[str]]) -> Header:
    """`used` has the keys of the clinics and of the rooms that other tables name."""
    name = REQUIRED[kind][0]
    header = find_header(table.grid, kind) or _unworded_header(table, kind, used[kind])
    body = header.body(table.grid)
    candidates = header.candidates.get(name, [])
    free = [column for column in table.grid.columns[:MAX_COLUMNS] if column not in header.columns.values()]

    def merit(column: int) -> tuple[int, bool, bool, bool]:
        keys = _keys(body, column)
        is_key = len(set(keys)) == len(keys)
        named = column in candidates or (is_key and any(map(is_words, keys)))
        shared = named * len(set(keys).intersection(used[kind]))
        return (
            shared,
            column in candidates and bool(keys),
            is_key,
            column in candidates or not counts_up(keys),
        )

    header.assign(name, max([*candidates, *free] or table.grid.columns, key=merit))
    free = [column for column in table.grid.columns[:MAX_COLUMNS] if column not in header.columns.values()]
    for column in free:
        keys = _keys(body, column)
        if (
            kind is Kind.CLINICS
            and "current room" not in header.columns
            and _are_rooms(keys, used[Kind.ROOMS], header, column)
        ):
            header.assign("current room", column)
            table.report.warn(
                f"The current room was taken from {header.describe(column)}, which names rooms."
            )
        elif kind is Kind.ROOMS and "floor" not in header.columns and _are_floors(body, column):
            header.assign("floor", column)
            table.report.warn(f"The floor was taken from {header.describe(column)}, which names floors.")
    _refuse_unexplained(table, header, body)
    return header


def _unworded_header(table: Table, kind: Kind, used: Collection[str]) -> Header:
    """The names' column has no header that is known, or there is no header at all."""
    widest = max(line.filled for line in table.grid.lines[:40])
    lines = [
        line for line in table.grid.lines if line.filled > widest / 2 and not is_note(line.text[:30])
    ] or table.grid.lines
    first, titles = lines[0], titles_of(lines[0])
    names_one = any(label_key(cell) in used for cell in first.cells if is_words(cell))
    above_figures = not first.has_numbers and any(line.has_numbers for line in lines[1:3])
    worded = any(fields_for(kind, title) for title in titles.values())
    others_named = any(label_key(cell) in used for line in lines[1:] for cell in line.cells)
    guess = not names_one and not first.has_numbers and (above_figures or worded or others_named)
    options = {"header": "A header", "data": f"One of the {kind}"}
    is_header = (
        table.report.choose("header", f"Row {first.row + 1} is", options, "header" if guess else "data")
        == "header"
    )
    reading = options["header" if is_header else "data"].lower()
    table.report.warn(
        f'No column is headed "{REQUIRED[kind][0]}". Row {first.row + 1} was read as {reading}.'
    )
    return Header(kind, [first], titles) if is_header else Header(kind, [], {})


def _are_rooms(keys: list[str], rooms: Collection[str], header: Header, column: int) -> bool:
    # A row number, or a proposed room, is not where a clinic is now.
    title = header.titles.get(column, "").casefold()
    if any(word in title for word in ("new", "propos", "prefer", "future", "pin", "fix", "target", "best")):
        return False
    is_named = any(map(is_words, keys)) or not header.lines
    return is_named and len(set(keys)) == len(keys) and sum(key in rooms for key in keys) > len(keys) * 0.8


def _are_floors(body: list[Line], column: int) -> bool:
    cells = [line.cells[column] for line in body if line.cells[column] != ""]
    spelt = any(_FLOOR_WORD.search(text_of(cell)) and not is_number(cell) for cell in cells)
    return spelt and all(level_of(text_of(cell)) is not None for cell in cells)


def _refuse_unexplained(table: Table, header: Header, body: list[Line]) -> None:
    """With no header word known, a column of figures could be floors. To leave it out would mislead."""
    if header.ranks or any(
        table.report.answer(column_key(header, at)) for at in table.grid.columns[:MAX_COLUMNS]
    ):
        return
    for column in set(table.grid.columns) - set(header.columns.values()):
        has_figures = any(is_number(line.cells[column]) for line in body)
        numbers_rows = len(body) > 2 and column == table.grid.columns[0] and counts_up(_keys(body, column))
        if header.kind is Kind.ROOMS and has_figures and not numbers_rows:
            cure = f"Add a header row with words such as {', '.join(list(FIELDS[header.kind])[:3])}."
            table.report.problems.append(
                InputError(table.report.place, f"It does not say what {header.describe(column)} holds.", cure)
            )
            return
