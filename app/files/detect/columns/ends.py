"""Finds the from and to columns of a list of pairs."""

from collections.abc import Mapping
from itertools import combinations
from operator import eq

from app.files.cells.numbers import is_number
from app.files.cells.sheet import text_of
from app.files.detect.columns.profile import Profile, profiles
from app.files.detect.frame import is_value, label_key
from app.files.detect.grid import Grid, Line, is_nothing
from app.files.detect.header import (
    MAX_COLUMNS,
    Header,
    column_key,
    find_header,
    is_units_line,
    titles_of,
    with_units_line,
)
from app.files.detect.table import Table
from app.files.vocabulary import Kind, fields_for
from app.model.errors import InputError

VALUE_FIELDS = {Kind.FLOWS: "trips", Kind.DISTANCES: "metres", Kind.RATINGS: "rating"}

SAMPLE_LINES = 200

_SEARCHED_COLUMNS = 20
_WELL_SHARED = 0.5


def pair_header(grid: Grid, kind: Kind) -> Header | None:
    """By its header words, or else by two columns that share names beside one of figures."""
    worded = find_header(grid, kind)
    if worded is None:
        return _unworded_header(grid, kind)
    columns = profiles(worded.body(grid)[:SAMPLE_LINES], grid.columns[:MAX_COLUMNS])
    ends = (worded.columns["from"], worded.columns["to"])
    if any(columns[at].dates > 0.5 for at in ends):
        return _unworded_header(grid, kind)
    if max(worded.ranks["from"], worded.ranks["to"]) > 0 and not _shared(columns, *ends):
        # "Source" and "Target" may head other things than places.
        others = [
            pair
            for pair in _sharing_pairs(columns)
            if _shared(columns, *pair) >= _WELL_SHARED or set(pair) & set(ends)
        ]
        others = [_directed(worded, *pair) for pair in others]
        worded.possible_ends = _distinct_readings(worded.body(grid), [ends, *others])
    return worded


def settle_ends(table: Table, header: Header) -> None:
    """Ask, where more than one pair of columns could be the from and the to."""
    answered = {table.report.answer(column_key(header, at)) for at in table.grid.columns[:MAX_COLUMNS]}
    if len(header.possible_ends) > 1 and not answered >= {"from", "to"}:
        options = {
            f"{start}-{end}": f"{header.describe(start)} to {header.describe(end)}"
            for start, end in header.possible_ends[:10]
        }
        cause = f"Its pairs could run from {', or from '.join(options.values())}."
        doubt = InputError(table.report.place, cause, 'Head the right two "from" and "to".')
        start, end = table.report.ask("ends", "The pairs run from", options, None, doubt).split("-")
        header.assign("from", int(start))
        header.assign("to", int(end))
    elif "from" not in header.ranks:
        table.report.warn("No header says from and to, so two columns of names were taken as those.")


def _shared(columns: Mapping[int, Profile], one: int, other: int) -> float:
    """The share of the shorter column's names that the other has too."""
    keys = columns[one].keys, columns[other].keys
    return len(keys[0] & keys[1]) / max(min(map(len, keys)), 1)


def _sharing_pairs(columns: Mapping[int, Profile]) -> list[tuple[int, int]]:
    """Columns of names that have some in common. A copy of a column is no other end."""
    named = [at for at, profile in columns.items() if profile.words > 0.5 and profile.dates < 0.5]
    return [
        (one, other)
        for one, other in combinations(named[:_SEARCHED_COLUMNS], 2)
        if _shared(columns, one, other) and columns[one].cells != columns[other].cells
    ]


def _directed(header: Header, left: int, right: int) -> tuple[int, int]:
    """From left to right, unless a header says otherwise."""
    starts, ends = (header.candidates.get(name, []) for name in ("from", "to"))
    is_reversed = (right in starts and left not in starts) or (left in ends and left not in starts)
    return (right, left) if is_reversed else (left, right)


def _distinct_readings(lines: list[Line], pairs: list[tuple[int, int]]) -> list[tuple[int, int]]:
    """Codes beside the names that they stand for give the same flows, so one such pair is enough."""
    readings: dict[tuple[int, ...], tuple[int, int]] = {}
    for pair in pairs:
        numbers: dict[str, int] = {}
        keys = (label_key(line.cells[at]) for line in lines[:SAMPLE_LINES] for at in pair)
        readings.setdefault(tuple(numbers.setdefault(key, len(numbers)) for key in keys), pair)
    return list(readings.values())


def _unworded_header(grid: Grid, kind: Kind) -> Header | None:
    lines = [line for line in grid.lines[:SAMPLE_LINES] if line.filled > 2 and any(map(is_value, line.cells))]
    columns = profiles(lines, grid.columns[:_SEARCHED_COLUMNS])
    columns = {at: profile for at, profile in columns.items() if len(profile.cells) > len(lines) / 2}
    if not (pairs := _possible_ends(grid, lines, columns)):
        return None
    above = grid.lines[: grid.lines.index(lines[0])]
    top = [line for line in above if not is_units_line(line)][-1:]
    top = [line for line in top if all(line.cells[at] != "" for at in pairs[0])]
    header = with_units_line(Header(kind, top, titles_of(top[0]) if top else {}), grid)
    header.possible_ends = [_directed(header, *pair) for pair in _distinct_readings(lines, pairs)]
    header.assign("from", header.possible_ends[0][0])
    header.assign("to", header.possible_ends[0][1])
    header.ranks = {name: rank for name, rank in header.ranks.items() if name == "kind"}
    return header


def _possible_ends(grid: Grid, lines: list[Line], columns: dict[int, Profile]) -> list[tuple[int, int]]:
    """The longest names first, as codes stand for names."""
    named = [at for at, profile in columns.items() if profile.words > 0.5 and profile.dates < 0.5]
    if len(named) < 2 and len(columns) == 3 and _is_numbered_list(grid, lines, list(columns)):
        return list(combinations(columns, 2))[:1]
    if not named and (numbered := _numbered_ends(grid, lines, columns)):
        return [numbered]
    if len(named) < 2 or len(named) == len(columns):
        return []
    plain = [
        at
        for at, profile in columns.items()
        if not (profile.is_row_number or profile.is_year or profile.dates)
    ]
    pairs = _sharing_pairs(columns)
    top = grid.lines[: grid.lines.index(lines[0])][-1:]
    titles = [text_of(line.cells[at]) for line in top for pair in pairs for at in pair]
    has_worded_end = any(
        fields_for(Kind.DISTANCES, title).get(end, 2) < 2 for title in titles for end in ("from", "to")
    )
    if (
        len(plain) > len(named) + 2
        and not has_worded_end
        and all(_shared(columns, *pair) < _WELL_SHARED for pair in pairs)
    ):
        return []
    if not pairs and len(named) == 2 and len(plain) <= 3:
        return [(named[0], named[1])]
    return sorted(pairs, key=lambda pair: -sum(len(key) for at in pair for key in columns[at].keys))


def _numbered_ends(grid: Grid, lines: list[Line], columns: dict[int, Profile]) -> tuple[int, int] | None:
    """Under a header: a row number, two columns that share numbered names, and the figures."""
    if len(columns) != 4 or lines[0] is grid.lines[0]:
        return None
    first, start, end, _ = columns
    is_whole = all(key.isdecimal() for at in (start, end) for key in columns[at].keys)
    # A small from-to table with numbered rows has this shape too, but its diagonal is empty.
    has_diagonal = all(is_nothing(line.cells[at]) for line, at in zip(lines, (start, end), strict=False))
    is_list = columns[first].is_row_number and is_whole and not has_diagonal
    return (start, end) if is_list and _shared(columns, start, end) >= _WELL_SHARED else None


def _is_numbered_list(grid: Grid, lines: list[Line], columns: list[int]) -> bool:
    """Three columns of numbers are a list, unless they are a small from-to table."""
    is_ragged = any(line.filled < 3 and is_number(line.cells[line.columns[0]]) for line in grid.lines[:5])
    starts, ends = ([text_of(line.cells[at]) for line in lines] for at in columns[:2])
    if is_ragged or any(line.filled > 3 for line in lines) or not all(map(str.isdecimal, starts + ends)):
        return False
    if len(lines) == 4:  # It could be a table under a row of column numbers.
        return not (is_nothing(ends[2]) and is_nothing(lines[3].cells[columns[2]]))
    numbers = set(map(int, starts + ends))
    are_few = len(numbers) <= 3 or max(numbers) - min(numbers) == len(numbers) - 1
    has_diagonal = is_nothing(starts[0]) and is_nothing(ends[min(1, len(ends) - 1)])
    return len(lines) != 3 or (are_few and not has_diagonal and not any(map(eq, starts, ends)))
