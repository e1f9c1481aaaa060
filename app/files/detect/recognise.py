"""Guesses what kind of table this is, from its headers, titles and shape."""

import re

from app.files.cells.numbers import is_number
from app.files.cells.units import folded
from app.files.detect.columns.ends import pair_header
from app.files.detect.columns.visit_header import holds_visits, is_headed_as_log
from app.files.detect.frame import find_frame
from app.files.detect.grid import Grid, Line, is_note
from app.files.detect.header import REQUIRED, Header, find_header
from app.files.detect.pair_kind import (
    SAMPLE,
    Evidence,
    Guess,
    guess_chart,
    guess_pair_list,
    guess_pairs,
    is_called_compact,
)
from app.files.detect.pathway_columns import pathway_column
from app.files.vocabulary import Kind, kinds_named

_MINOR_LISTS = (Kind.SETTINGS, Kind.SCENARIOS)
_NAME_LISTS = (Kind.CLINICS, Kind.ROOMS)
_ABOUT = re.compile(r"\b(read ?me|notes|about|cover|instructions|contents|help|guide)\b")


def guess_kind(grid: Grid, names: list[str]) -> Guess:
    """`names` are the sheet's and the file's. The surest signs come first."""
    frame = find_frame(grid)
    if frame and frame.is_sure:
        return guess_chart(grid, frame, names)
    if not grid.lines or _ABOUT.search(folded(names[0])):
        return Guess()
    head = Grid(grid.sheet, grid.lines[:SAMPLE])
    titles = _titles(head.lines)
    hints = [kind for text in [*titles, *names] for kind in kinds_named(text)]
    if guess := _guess_worded_list(head, hints, names):
        return guess
    if frame:
        return guess_chart(grid, frame, names)
    cells = [cell for line in head.lines if line.filled > 1 for cell in line.cells if cell != ""]
    figures = list(filter(is_number, cells))
    says_pairs = hints[:1] in ([Kind.FLOWS], [Kind.DISTANCES]) or is_called_compact(names)
    if says_pairs and len(figures) > max(2, len(cells) / 6) and len(grid.columns) > 2:
        return guess_pairs(Evidence(figures, names, titles))
    if guess := _guess_name_list(head, hints, names):
        return guess
    if grid.sheet.name is None and holds_visits(head):  # A workbook may have any sheet with times on it.
        return Guess(Kind.VISITS)
    if header := pair_header(head, Kind.FLOWS):
        return guess_pair_list(head, header, names)
    is_square = len(grid.lines) > 2 and abs(len(grid.lines) - len(titles) - len(grid.columns)) < 2
    return Guess(pairs=is_square and len(figures) > 0.7 * len(cells))


def _titles(lines: list[Line]) -> list[str]:
    """The lone cells at the top, nearest the table first."""
    first_wide = next((position for position, line in enumerate(lines) if line.filled > 1), 1)
    return [line.text for line in reversed(lines[:first_wide])]


def _guess_worded_list(grid: Grid, hints: list[Kind], names: list[str]) -> Guess | None:
    has_ends = find_header(grid, Kind.FLOWS) is not None
    for kind in () if has_ends else _MINOR_LISTS:
        if (header := find_header(grid, kind)) and len(header.titles) <= len(REQUIRED[kind]) + 1:
            return Guess(kind, named=True)
    if not has_ends and _lists_kinds(grid):
        return Guess(Kind.KINDS, named=True)
    if (rules := find_header(grid, Kind.RULES)) and (rules.ranks["rule"] == 0 or Kind.RULES in hints):
        return Guess(Kind.RULES, named=True)
    if pathway_column(grid) is not None:
        return Guess(Kind.PATHWAYS, named=True)
    if is_headed_as_log(grid):
        return Guess(Kind.VISITS, named=True)
    if has_ends and (header := pair_header(grid, Kind.FLOWS)):
        return guess_pair_list(grid, header, names)
    log = find_header(grid, Kind.VISITS)
    if log and {"patient", "visit"} & set(log.columns) and {"time", "date"} & set(log.columns):
        # A column that is only headed "ID" could as well be the staff's.
        return Guess(Kind.VISITS, named=log.ranks.get("patient") != 2 or Kind.VISITS in hints)
    return None


def _lists_kinds(grid: Grid) -> bool:
    header = find_header(grid, Kind.KINDS)
    if header is None or header.ranks["kind"] > 0:
        return False
    return len(header.columns) > 1 and len(header.titles) <= len(header.columns) + 1


def _guess_name_list(grid: Grid, hints: list[Kind], names: list[str]) -> Guess | None:
    hint = next((kind for kind in hints if kind in (*_NAME_LISTS, Kind.FLOORS)), None)
    headers = {kind: header for kind in _NAME_LISTS if (header := find_header(grid, kind))}
    if _lists_floors(grid, headers.get(Kind.ROOMS), hint):
        return Guess(Kind.FLOORS, named=True)
    merits = {kind: merit for kind, header in headers.items() if (merit := _merit(header))}
    is_bare_list = not merits and len(grid.columns) < 3 and any(hint in kinds_named(name) for name in names)
    if hint in _NAME_LISTS and (hint in merits or is_bare_list) and len(grid.lines) > 1:
        return Guess(hint, named=True)
    if Kind.CLINICS in headers and headers[Kind.CLINICS].ranks.get("current room") == 0:
        return Guess(Kind.CLINICS, named=True)
    if max(merits.values(), default=0) < 2:
        return None
    header = headers[max(merits, key=merits.__getitem__)]
    return Guess(header.kind, named=_key_rank(header) == 0 and len(header.columns) == len(header.titles))


def _lists_floors(grid: Grid, rooms: Header | None, hint: Kind | None) -> bool:
    floors = find_header(grid, Kind.FLOORS)
    if floors is None or len(floors.columns) < 2 or (rooms and _key_rank(rooms) < 3):
        return False
    return "elevation" in floors.columns or hint is Kind.FLOORS


def _key_rank(header: Header) -> int:
    return header.ranks[REQUIRED[header.kind][0]]


def _merit(header: Header) -> float:
    """A point for each field, and one more for a sure key. A floor breaks a tie; an occupant adds nothing."""
    fields = header.columns.keys() - {"occupant"}
    if len(header.columns) == 1 and any(map(is_note, header.titles.values())):
        return 0
    if _key_rank(header) > 1 and len(header.columns) < 3 and "floor" not in fields:
        return 1
    return len(fields) + (_key_rank(header) == 0) + 0.1 * ("floor" in fields)
