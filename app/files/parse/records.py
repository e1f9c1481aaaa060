"""Reads a list with one thing a row: clinics, rooms, rules and the like."""

import re
from collections.abc import Collection
from dataclasses import dataclass, field

from app.files.cells.numbers import is_blank, is_number, read_number, without_currency
from app.files.cells.sheet import Cell, refuse_error, shown, text_of
from app.files.cells.units import FACTORS, Measure, currency_in
from app.files.detect.frame import label_key
from app.files.detect.grid import Line, is_note
from app.files.detect.header import REQUIRED, Header, settle_columns
from app.files.detect.table import Table
from app.files.options import DecimalMark
from app.files.parse.row_words import TEXT_SETTINGS, rule_named, setting_named
from app.files.parse.rows import data_lines, fill_down
from app.files.vocabulary import Kind, words
from app.model.errors import InputError
from app.model.floors import level_of
from app.model.names import clean_name

_MEASURES: dict[str, Measure] = {
    "area": "area",
    **dict.fromkeys(["x", "y", "width", "depth", "wait", "metres", "elevation", "value"], "metres"),
    **dict.fromkeys(["rooms needed", "move cost", "level", "weight"], "plain"),
    **dict.fromkeys(["move price", "cost per hour"], "money"),
    "speed": "speed",
}
_SIGNED = {"x", "y", "elevation", "level"}
_UNKNOWN = {"tbc", "tbd", "tba", "unknown", "varies", "not enclosed", "not placed", "redundant room", ""}
_YES, _NO = (
    {"yes", "y", "true", "1", "x", "ja", "oui", "si", "on", "closed"},
    {"no", "n", "false", "0", "nein", "non", "off", "open"},
)
_ITEM = re.compile(r'\s*"((?:[^"]|"")*)"\s*(?:[;,|\n]|$)|([^;,|\n]+)')
_GROUP_COUNT = re.compile(r".+: ?\d+")


@dataclass
class Records:
    table: Table
    header: Header
    rows: list["Record"] = field(default_factory=list)
    mark: DecimalMark = "point"
    factors: dict[str, float] = field(default_factory=dict)

    def has(self, name: str) -> bool:
        return name in self.header.columns


@dataclass(frozen=True)
class Record:
    """One row. `floor` is set where the row takes its floor from a heading or a cell above it."""

    source: Records
    line: Line
    floor: str = ""

    def place(self, name: str | None = None) -> str:
        return self.source.table.sheet.place(self.line.row, self.source.header.columns.get(name or ""))

    def cell(self, name: str) -> Cell:
        column = self.source.header.columns.get(name)
        cell = "" if column is None else self.line.cells[column]
        if not self.source.table.exact:
            refuse_error(cell, self.place(name))
        return cell

    def name(self, name: str) -> str:
        column = self.source.header.columns.get(name)
        return "" if column is None else self.source.table.name_at(self.line, column)

    def is_blank(self, name: str) -> bool:
        return self.cell(name) == "" or (not self.source.table.exact and is_blank(self.cell(name)))

    def number(self, name: str, measure: Measure | None = None) -> float | None:
        cell, source = self.cell(name), self.source
        if isinstance(cell, str) and cell and not is_blank(cell) and words(cell) in _UNKNOWN:
            source.table.report.warn(f"{shown(cell)} is no {name}, and was read as blank.")
            return None
        factor = 1.0 if measure else source.factors.get(name, 1.0)
        try:
            return read_number(cell, measure or _MEASURES[name], source.mark, factor, signed=name in _SIGNED)
        except InputError as error:
            raise error.at(self.place(name)) from None

    def flag(self, name: str) -> bool:
        text = label_key(self.cell(name))
        if text not in _YES | _NO and not is_blank(text):
            raise InputError(
                self.place(name), f"{shown(self.cell(name))} is not yes or no.", "Type yes or no."
            )
        return text in _YES

    def items(self, name: str) -> list[str]:
        """A cell's list of names. One that holds a separator stands in quotation marks."""
        matches = _ITEM.findall(text_of(self.cell(name)))
        return [item for kept, bare in matches if (item := clean_name(kept.replace('""', '"') or bare))]


def joined(items: Collection[str]) -> str:
    """The reverse of `Record.items`."""
    return "; ".join(
        '"' + item.replace('"', '""') + '"' if re.search(r'[;,|"]', item) else item for item in items
    )


def read_records(table: Table, header: Header, used: Collection[str] = ()) -> Records:
    """`used` holds the keys of the names that other tables refer to."""
    if currency_in(header.title("move cost")) and "move price" not in header.columns:
        header.assign("move price", header.columns["move cost"])  # A move cost is in metres.
    settle_columns(table, header)
    records = Records(table, header)
    lines = data_lines(table, header)
    rows = [(line, "") for line in lines] if table.exact else _real_rows(table, header, lines, used)
    if header.kind is Kind.ROOMS and "floor" in header.columns:
        floors = fill_down(table, [line for line, _ in rows], header.columns["floor"], "floor")
        rows = [(line, floor or heading) for (line, heading), floor in zip(rows, floors, strict=True)]
    records.rows = [Record(records, line, floor) for line, floor in rows]
    measured = {name: at for name, at in header.columns.items() if name in _MEASURES}
    with_figures = [line for line, _ in rows if _holds_figures(header, line)]
    cells = (line.cells[at] for at in measured.values() for line in with_figures)
    records.mark = table.decimal_mark(
        without_currency(cell) if isinstance(cell, str) else cell for cell in cells
    )
    for name, at in measured.items():
        if (
            FACTORS[_MEASURES[name]]
            and header.kind is not Kind.SETTINGS
            and any(is_number(line.cells[at]) for line in with_figures)
        ):
            subject = "Areas" if name == "area" else f'The "{name}" figures'
            option = table.options.length_unit if name == "metres" else None
            records.factors[name] = table.factor(_MEASURES[name], header.title(name), subject, option)
    return records


def _holds_figures(header: Header, line: Line) -> bool:
    """The value of some rules and settings is a name, and a name such as 1,234 says nothing of decimals."""
    if header.kind is Kind.RULES:
        rule = rule_named(text_of(line.cells[header.columns["rule"]]))
        return rule is not None and "metres" in rule.takes
    if header.kind is Kind.SETTINGS:
        return setting_named(text_of(line.cells[header.columns["setting"]])) not in (None, *TEXT_SETTINGS)
    return True


def _real_rows(
    table: Table, header: Header, lines: list[Line], used: Collection[str]
) -> list[tuple[Line, str]]:
    """Each row that is a record, with the floor that the heading above it names."""
    noun = REQUIRED[header.kind][0]
    last_full = max((line.row for line in lines if line.filled > 1), default=-1)
    is_wide = sum(line.filled > 1 for line in lines) > sum(line.row <= last_full for line in lines) / 2
    rows: list[tuple[Line, str]] = []
    floor = ""
    for line in lines:
        name = text_of(line.cells[header.columns[noun]])
        is_footer = is_wide and bool(rows) and line.row > max(last_full, rows[-1][0].row + 1)
        if label_key(name) in used:
            rows.append((line, floor))
        elif line.filled == 1 and is_wide and header.kind is Kind.ROOMS and _is_floor_heading(line.text):
            floor = line.text
            table.skip(line, "a floor's heading, for the rooms below it")
        elif reason := _clutter(line, header, name, is_footer):
            table.skip(line, reason)
        elif name:
            rows.append((line, floor))
        else:
            place = table.sheet.place(line.row, header.columns[noun])
            raise InputError(place, f"The {noun} is missing.", "Name it, or delete the row.")
    return rows


def _clutter(line: Line, header: Header, name: str, is_footer: bool) -> str | None:
    """Why a line is no record."""
    first = line.columns[0]
    if line.filled == 1 and (is_footer or is_note(line.text) or first not in header.columns.values()):
        return "a note"
    is_counted = _GROUP_COUNT.fullmatch(text_of(line.cells[first]))
    if (is_counted or (not name and line.has_numbers)) and _holds_only_sums(line, header):
        return "a subtotal"
    return "a room that is not placed" if "Not Placed" in line.cells else None


def _is_floor_heading(text: str) -> bool:
    return level_of(text) is not None and (len(text) > 4 and not is_number(text))


def _holds_only_sums(line: Line, header: Header) -> bool:
    """Apart from its first cell, and a floor's name."""
    sums = ("area", "floor", "move cost", "move price", "rooms needed")
    return all(
        name in sums or at == line.columns[0] or line.cells[at] == "" for name, at in header.columns.items()
    )
