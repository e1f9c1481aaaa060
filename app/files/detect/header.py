"""Finds a list's header, and which column holds which field."""

import re
from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass, field
from itertools import pairwise

from app.files.cells.numbers import is_filler, is_number
from app.files.cells.sheet import column_name, shown, text_of
from app.files.cells.units import stated_units
from app.files.detect.grid import Grid, Line
from app.files.detect.table import Table
from app.files.vocabulary import FIELDS, Kind, fields_for, words
from app.model.errors import InputError
from app.model.wording import listed

REQUIRED: dict[Kind, tuple[str, ...]] = {
    Kind.CLINICS: ("clinic",),
    Kind.ROOMS: ("room",),
    Kind.RULES: ("clinic", "rule"),
    Kind.FLOWS: ("from", "to"),
    Kind.DISTANCES: ("from", "to"),
    Kind.RATINGS: ("from", "to"),
    Kind.CORRIDORS: ("from", "to"),
    Kind.FLOORS: ("floor",),
    Kind.KINDS: ("kind",),
    Kind.SCENARIOS: ("scenario", "clinic", "room"),
    Kind.SETTINGS: ("setting", "value"),
    Kind.VISITS: ("place",),
    Kind.PATHWAYS: ("pathway",),
}
UNUSED = "unused"
MAX_COLUMNS = 200
UNRANKED = 9

_SEARCHED_LINES = 40
_UNIT_WORDS = re.compile(
    r"[(\[].*[)\]]|text|name|id|count|number|units?|trips|patients|[%$£€]", re.IGNORECASE
)


@dataclass
class Header:
    """`lines` is empty for a list with no header. `candidates` has each field's columns, surest first.

    `possible_ends` are the pairs of columns that could be the from and the to of a list of pairs.
    """

    kind: Kind
    lines: list[Line]
    titles: dict[int, str]
    columns: dict[str, int] = field(default_factory=dict)
    ranks: dict[str, int] = field(default_factory=dict)
    candidates: dict[str, list[int]] = field(default_factory=dict)
    possible_ends: list[tuple[int, int]] = field(default_factory=list)

    def __post_init__(self) -> None:
        order = list(FIELDS[self.kind])
        matches = sorted(
            (rank, order.index(name), column)
            for column, title in self.titles.items()
            for name, rank in fields_for(self.kind, title).items()
        )
        for rank, position, column in matches:
            self.candidates.setdefault(order[position], []).append(column)
            if order[position] not in self.columns and column not in self.columns.values():
                self.columns[order[position]], self.ranks[order[position]] = column, rank

    @property
    def is_complete(self) -> bool:
        return all(name in self.columns for name in REQUIRED[self.kind])

    def title(self, name: str) -> str:
        return self.titles.get(self.columns.get(name, -1), "")

    def assign(self, name: str, column: int) -> None:
        self.columns = {other: at for other, at in self.columns.items() if at != column} | {name: column}

    def body(self, grid: Grid) -> list[Line]:
        return grid.lines[grid.lines.index(self.lines[-1]) + 1 :] if self.lines else grid.lines

    def describe(self, column: int) -> str:
        title = self.titles.get(column)
        return f"column {column_name(column)}" + (f" ({shown(title)})" if title else "")


def titles_of(line: Line) -> dict[int, str]:
    return {column: text_of(line.cells[column]) for column in line.columns[:MAX_COLUMNS]}


def find_header(grid: Grid, kind: Kind) -> Header | None:
    """The line near the top that names the most fields, and all the required ones."""
    if (known := grid.sheet.known) and known.kind == kind:
        return _known_header(grid, kind, known.columns)
    headers = [header for header in _possible_headers(grid.lines, kind) if header.is_complete]
    if not headers:
        return None
    best = max(headers, key=lambda header: (len(header.columns), -len(header.lines), header.lines[-1].filled))
    position = grid.lines.index(best.lines[-1])
    following = grid.lines[position + 1] if position + 1 < len(grid.lines) else None
    if best.lines[-1].filled == 1:  # A title such as "Clinics" may stand above the header "Clinic".
        best = next((header for header in headers if header.lines == [following]), best)
    return with_units_line(best, grid)


def _known_header(grid: Grid, kind: Kind, columns: Mapping[str, int]) -> Header:
    header = Header(kind, grid.lines[:1], titles_of(grid.lines[0]))
    header.columns, header.ranks = dict(columns), dict.fromkeys(columns, 1)
    for name, column in columns.items():
        header.candidates[name] = list(dict.fromkeys([column, *header.candidates.get(name, [])]))
    return header


def with_units_line(header: Header, grid: Grid) -> Header:
    for line in header.body(grid)[:1] if header.lines else ():
        first = line.cells[min(header.columns.values(), default=0)]
        if is_units_line(line) and not stated_units([text_of(first)], "metres"):
            header.lines.append(line)
            for column, unit in titles_of(line).items():
                header.titles[column] = f"{header.titles.get(column, '')} ({unit.strip('()[]')})"
    return header


def is_units_line(line: Line) -> bool:
    return all(
        is_filler(text)
        or _UNIT_WORDS.fullmatch(text)
        or (len(text) < 20 and not is_number(text) and _is_unit(text))
        for text in titles_of(line).values()
    )


def _is_unit(text: str) -> bool:
    return bool(stated_units([text], "trips") or (len(text.split()) < 3 and _is_size(text)))


def _is_size(text: str) -> bool:
    return bool(stated_units([text], "area") or (text.isalpha() and stated_units([text], "metres")))


def _possible_headers(lines: list[Line], kind: Kind) -> Iterator[Header]:
    searched = lines[:_SEARCHED_LINES]
    for position, line in enumerate(searched):
        header = Header(kind, [line], titles_of(line))
        is_doubtful = any(header.ranks.get(name, 0) > 1 for name in REQUIRED[kind])
        if (
            not header.columns
            or (is_doubtful and line.has_numbers)
            or (len(header.columns) == 1 and position > 8)
        ):
            continue
        yield header
        for upper, lower in pairwise(searched[max(position - 1, 0) : position + 2]):
            if _interlock(upper, lower):
                yield Header(kind, [upper, lower], _joined_titles(kind, upper, lower))


def _interlock(upper: Line, lower: Line) -> bool:
    """As two header rows do when some of their cells are merged."""
    above, below = set(upper.columns), set(lower.columns)
    return lower.row == upper.row + 1 and bool(above - below) and len(above) > 1 and not lower.has_numbers


def _joined_titles(kind: Kind, upper: Line, lower: Line) -> dict[int, str]:
    titles, group = {}, ""
    for column in sorted({*upper.columns, *lower.columns}):
        group, own = text_of(upper.cells[column]) or group, text_of(lower.cells[column])
        spellings = [f"{group} {own}".strip(), own, f"{group} ({own})"]
        titles[column] = next((title for title in spellings if fields_for(kind, title)), spellings[0])
    return titles


def settle_columns(table: Table, header: Header, extra: Collection[int] = ()) -> None:
    """Let the planner change what each column holds. `extra` columns are used, but not as a field."""
    options = {name: name.capitalize() for name in FIELDS[header.kind]} | {UNUSED: "Not used"}
    columns = [column for column in table.grid.columns[:MAX_COLUMNS] if column not in extra]
    for column in columns:
        if answer := table.report.answer(column_key(header, column)):
            header.assign(answer if answer in options else UNUSED, column)
            header.columns.pop(UNUSED, None)
    held = {column: name for name, column in header.columns.items()}
    for column in columns:
        table.report.show(
            column_key(header, column), header.describe(column), options, held.get(column, UNUSED)
        )
        if column not in held and column in header.titles and not table.sheet.known:
            table.report.skip(header.describe(column), "not needed")
    table.mark("List", header.lines, map(header.columns.get, REQUIRED[header.kind]), [*held, *extra])
    say_columns_used(table, header, extra)
    for name in REQUIRED[header.kind]:
        if name not in header.columns:
            raise missing_column(table, name)


def say_columns_used(table: Table, header: Header, extra: Collection[int] = ()) -> None:
    held = {column: name for name, column in header.columns.items()}
    uses = [f"{name} in {header.describe(column)}" for column, name in sorted(held.items())]
    uses += [header.describe(column) for column in extra]
    is_as_headed = all(words(header.titles.get(column, "")) == name for column, name in held.items())
    is_obvious = table.exact or (is_as_headed and not extra and header.kind is not Kind.VISITS)
    table.report.used(f"Columns used: {listed(uses, 20) or 'none'}.", is_obvious=is_obvious)


def column_key(header: Header, column: int) -> str:
    return f"{header.kind}-column-{column}"


def best_column(table: Table, header: Header, name: str, ranks: Mapping[int, int]) -> int:
    """The surest of these columns. Between equals, the planner must say."""
    best = [column for column, rank in ranks.items() if rank == min(ranks.values())]
    if len(best) == 1:
        return best[0]
    options = {str(column): header.describe(column) for column in best}
    cause = f"The {name} could be in {' or '.join(list(options.values())[:6])}."
    doubt = InputError(table.report.place, cause, f'Head the right one "{name}", or remove the others.')
    return int(table.report.ask("figures", f"Take the {name} from", options, None, doubt))


def missing_column(table: Table, name: str) -> InputError:
    return InputError(table.report.place, f'No "{name}" column was found.', f'Head that column "{name}".')
