"""One table on its way into a project, and the guesses that every kind of table needs."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import get_args

from app.files.cells.numbers import judge_decimal_mark, read_number
from app.files.cells.sheet import Cell, Sheet, refuse_error, shown, text_of
from app.files.cells.units import FACTORS, Measure, stated_units, units_in_titles
from app.files.detect.grid import Grid, Line
from app.files.options import DecimalMark, ImportOptions
from app.files.report import Report
from app.files.vocabulary import Kind
from app.model.errors import InputError
from app.model.names import clean_name
from app.model.parts import MAX_NAME_LENGTH
from app.model.wording import number

TITLE, TOTAL = "a title or note", "a total"

_UNIT_LABELS = {
    "m": "metres",
    "ft": "feet",
    "km": "kilometres",
    "cm": "centimetres",
    "mm": "millimetres",
    "yd": "yards",
    "m/s": "metres a second",
    "km/h": "kilometres an hour",
    "mph": "miles an hour",
    "m/min": "metres a minute",
    "ft/s": "feet a second",
    "m²": "square metres",
    "ft²": "square feet",
    "mm²": "square millimetres",
}


@dataclass(eq=False)
class Table:
    """`exact` marks a sheet that Wardwalk wrote, in which every cell means what it says.

    `only` is the table that its upload was given as. `left_out` says why it is not used.
    `flow_kinds` are the kinds of flow that the project or a table of kinds names.
    `shown_values` has a few values of each of a log's columns that are safe to show.
    """

    grid: Grid
    report: Report
    options: ImportOptions
    exact: bool = False
    kind: Kind | None = None
    only: Kind | None = None
    left_out: str = ""
    fault: InputError | None = None
    shape: str = ""
    period: str = "in a year"
    flow_kinds: list[str] = field(default_factory=list)
    shown_values: dict[int, list[str]] = field(default_factory=dict)
    totals: list[str] = field(default_factory=list)
    titles: list[str] = field(default_factory=list)
    header_rows: set[int] = field(default_factory=set)
    name_columns: set[int] = field(default_factory=set)
    value_columns: set[int] = field(default_factory=set)
    skipped_rows: set[int] = field(default_factory=set)

    @property
    def sheet(self) -> Sheet:
        return self.grid.sheet

    @property
    def names(self) -> list[str]:
        """What its sheet and file are called."""
        return [self.sheet.name or "", self.sheet.stem]

    def mark(
        self, shape: str, headers: Iterable[Line], names: Iterable[int | None], values: Iterable[int]
    ) -> None:
        """Which rows and columns were used, for the preview to show."""
        self.shape = shape
        self.header_rows = {line.row for line in headers}
        self.name_columns.update(column for column in names if column is not None)
        self.value_columns.update(values)

    def skip(self, line: Line, reason: str) -> None:
        self.skipped_rows.add(line.row)
        self.report.skip(line.where, reason)
        if reason == TITLE:
            self.titles.append(line.text)

    def name_at(self, line: Line, column: int) -> str:
        return self.name_in(line.cells[column], line.row, column)

    def name_in(self, cell: Cell, row: int, column: int) -> str:
        name = clean_name(text_of(cell))
        if not self.exact and name.startswith(("#", "Err:")):
            refuse_error(name, self.sheet.place(row, column))
        if len(name) > MAX_NAME_LENGTH:
            cause = f"{shown(name)} is too long for a name."
            raise InputError(self.sheet.place(row, column), cause, f"Keep to {MAX_NAME_LENGTH} characters.")
        return name

    def decimal_mark(self, cells: Iterable[Cell], *, counts: bool = False) -> DecimalMark:
        verdict = judge_decimal_mark(cells, self.sheet.separator, counts=counts)
        if verdict.example is None:
            return "point"
        example = shown(verdict.example)
        digits = "".join(sign for sign in verdict.example if sign.isdecimal() or sign in ".,").strip(".,")
        spelt = {str(mark): f"{read_number(digits, 'plain', mark):g}" for mark in get_args(DecimalMark)}
        doubt = InputError(
            self._place_of(verdict.example),
            f"{example} could be {' or '.join(spelt.values())}: nothing shows which is the decimal mark.",
            "Set the decimal mark option to point or comma.",
        )
        options = {mark: f"{value} (a decimal {mark})" for mark, value in spelt.items()}
        mark = self.report.ask(
            "decimal", f"{example} means", options, self.options.decimal_mark or verdict.mark, doubt
        )
        if verdict.basis == "likely" and not (self.options.decimal_mark or self.report.answer("decimal")):
            self.report.warn(f"{example} was read as {spelt[mark]}. If that is wrong, set the decimal mark.")
        return "comma" if mark == "comma" else "point"

    def _place_of(self, cell: Cell) -> str:
        line = next((line for line in self.grid.lines if cell in line.cells), None)
        return self.sheet.place(line.row, line.cells.index(cell)) if line else self.report.place

    def factor(self, measure: Measure, heading: str, subject: str, option: str | None = None) -> float:
        """What turns a column's bare numbers into metres, square metres or trips a year."""
        factors = FACTORS[measure]
        standard = next(iter(factors))
        stated = stated_units([heading], measure)
        if not stated and not self.exact and measure != "speed":
            stated = units_in_titles(self.titles, measure) or units_in_titles(self.names, measure)
        if option and (measure == "trips" or len(stated) != 1):
            stated = [option]
        labels = {unit: _UNIT_LABELS.get(unit, f"trips a {unit}") for unit in factors}
        doubt = InputError(
            self.report.place,
            f"Its headings speak of both {' and '.join(labels[unit] for unit in stated)}.",
            "Put the right unit in the header of the figures, or in a from-to table's top-left cell.",
        )
        guess = None if len(stated) > 1 else next(iter(stated), standard)
        unit = self.report.ask(f"unit-{subject.lower()}", f"{subject} are in", labels, guess, doubt)
        if unit != standard:
            times = number(factors[unit], 8)
            self.report.warn(
                f"{subject} in {labels[unit]} were multiplied by {times}, to give {labels[standard]}."
            )
        return factors[unit]
