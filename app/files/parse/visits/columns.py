"""Which of a visit log's columns hold the patient, the place and the time."""

import csv
import re

from app.files.cells.numbers import is_number
from app.files.cells.sheet import Cell, column_name, text_of
from app.files.detect.grid import Line, is_words
from app.files.detect.header import (
    MAX_COLUMNS,
    Header,
    find_header,
    missing_column,
    settle_columns,
    titles_of,
    with_units_line,
)
from app.files.detect.table import TITLE, Table
from app.files.parse.visits.times import Times, is_date
from app.files.vocabulary import Kind
from app.model.errors import InputError
from app.model.names import Names, name_key
from app.model.wording import quoted

_BIRTH = re.compile("birth|dob|geburt|naissance|nacimiento", re.IGNORECASE)
_CLOCK = re.compile(r"\d:\d\d(?<!00:00)")
_WRITE_THEM = "Write them as PATIENT,PLACE,TIME."
_NAME_THEM = "Name them in the visit columns option, as PATIENT,PLACE,TIME."


def log_header(table: Table) -> Header:
    header = find_header(table.grid, Kind.VISITS) or _unworded_header(table)
    body = header.body(table.grid)
    if table.options.visit_columns:
        header = _as_named(table, header, table.options.visit_columns)
    else:
        _guess_from_cells(table, header, [line for line in body if line.filled > 1])
    for line in table.grid.lines[: table.grid.lines.index(header.lines[0])] if header.lines else ():
        table.skip(line, TITLE)
    try:
        settle_columns(table, header)
        if not {"patient", "visit"} & set(header.columns):
            raise missing_column(table, "patient")
    except InputError as error:
        raise InputError(error.place, error.cause, _NAME_THEM) from None
    return header


def _is_time(cell: Cell) -> bool:
    try:
        day, seconds = Times().split(cell)
    except ValueError:
        return False
    if isinstance(day, str):
        return is_date(day)
    return bool(day) or (bool(seconds) and not is_number(cell))


def _unworded_header(table: Table) -> Header:
    widest = max(line.filled for line in table.grid.lines)
    first = next(line for line in table.grid.lines if line.filled > max(widest / 2, min(2, widest - 1)))
    if any(_is_time(cell) or is_number(cell) for cell in first.cells):
        return Header(Kind.VISITS, [], {})
    return with_units_line(Header(Kind.VISITS, [first], titles_of(first)), table.grid)


def _guess_from_cells(table: Table, header: Header, lines: list[Line]) -> None:
    """Check the headers against the cells, and fill in the fields that no header names."""
    cells = {
        at: [line.cells[at] for line in lines if line.cells[at] != ""]
        for at in table.grid.columns[:MAX_COLUMNS]
    }
    timed = [at for at, given in cells.items() if sum(map(_is_time, given[:30])) > len(given[:30]) / 2]
    _guess_times(header, {at: cells[at][:30] for at in timed if not _BIRTH.search(header.titles.get(at, ""))})
    free = [at for at in cells if cells[at] and at not in header.columns.values()]
    free = [
        at for at in free if at not in timed or is_number(cells[at][0])
    ]  # An identifier can pass for a date.
    guessed = {}
    if "place" not in header.columns and free:
        guessed["place"] = max(free, key=lambda at: _likeness_to_places(cells[at]))
        free.remove(guessed["place"])
    if not {"patient", "visit"} & set(header.columns) and free:
        repeating = [at for at in free if len(set(cells[at])) < len(cells[at])] or free
        guessed["patient"] = max(repeating, key=lambda at: len(set(cells[at])))
    for name, column in guessed.items():
        header.assign(name, column)
        table.report.warn(f"No header names the {name}, so it was taken from {header.describe(column)}.")


def _guess_times(header: Header, timed: dict[int, list[Cell]]) -> None:
    """`timed` has the first cells of each column that holds dates or times."""
    if _BIRTH.search(header.title("date")):
        del header.columns["date"]
    for name in ("time", "date"):
        better = [
            at for at in header.candidates.get(name, []) if at in timed and at != header.columns.get("time")
        ]
        if better and header.columns.get(name) not in timed:
            header.assign(name, better[0])
    free = [at for at in timed if at == header.columns.get("date") or at not in header.columns.values()]
    clocked = [at for at in free if any(_CLOCK.search(text_of(cell)) for cell in timed[at])]
    if "time" not in header.columns and free:
        header.assign("time", min(clocked or free, key=lambda at: at != header.columns.get("date")))
    dates = [
        at
        for at in free
        if at not in clocked and at not in header.columns.values() and not is_number(timed[at][0])
    ]
    if "date" not in header.columns and dates and not header.ranks.keys() & {"time"}:
        header.assign("date", dates[0])


def _likeness_to_places(cells: list[Cell]) -> tuple[int, int]:
    """Places are a few words, and a patient's identifier nearly always has digits."""
    wordy = sum(is_words(cell) and not re.search(r"\d", text_of(cell)) for cell in cells)
    return wordy if len(set(cells)) > 1 else 0, -len(set(cells))


def _as_named(table: Table, guessed: Header, text: str) -> Header:
    parts = [part.strip() for part in next(csv.reader([" ".join(text.splitlines())], skipinitialspace=True))]
    if len(parts) != 3 or not all(parts):
        raise InputError("Visit columns", f'"{text}" does not name three columns.', _WRITE_THEM)
    header = _header_with(table, set(map(name_key, parts))) or guessed
    titles = titles_of(header.lines[0]) if header.lines else {}
    named = dict(zip(("patient", "place", "time"), parts, strict=True))
    if "+" in named["time"] and not Names("column", titles.values()).get(named["time"]):
        named["date"], named["time"] = named["time"].split("+", 1)
    columns = {name: _column(table, titles, part) for name, part in named.items()}
    if len(set(columns.values())) < len(columns):
        raise InputError("Visit columns", f'"{text}" names one column twice.', _WRITE_THEM)
    # A time with no date of its own still takes the date beside it.
    dated = header.columns.get("date")
    if dated is not None and dated not in columns.values() and not _BIRTH.search(header.title("date")):
        columns.setdefault("date", dated)
    header.columns = columns
    return header


def _header_with(table: Table, keys: set[str]) -> Header | None:
    for line in table.grid.lines[:40]:
        if len(keys.intersection(map(name_key, titles_of(line).values()))) > 1 and not line.has_numbers:
            return with_units_line(Header(Kind.VISITS, [line], titles_of(line)), table.grid)
    return None


def _column(table: Table, titles: dict[int, str], text: str) -> int:
    """By its header, its letter or its number."""
    for spelling in (titles.get, column_name, lambda column: str(column + 1)):
        for column in table.grid.columns:
            if name_key(spelling(column) or "") == name_key(text):
                return column
    cure = f"Use a column's letter, or one of {quoted(titles.values())}." if titles else "Use its letter."
    if near := Names("column", titles.values()).suggest(text):
        cure = f'Did you mean "{near}"?'
    raise InputError(table.report.place, f'It has no column "{text}".', cure)
