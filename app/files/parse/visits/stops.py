"""Reads a visit log row by row into numbers. Patients' identifiers are never quoted or kept."""

import re
from array import array
from collections import Counter
from collections.abc import Sequence
from itertools import islice

from app.files import limits
from app.files.cells.numbers import is_blank
from app.files.cells.sheet import Cell, refuse_error, text_of
from app.files.detect.header import Header
from app.files.detect.table import Table
from app.files.parse.pairs import Labels
from app.files.parse.visits.journeys import MAX_PLACES
from app.files.parse.visits.times import DAY, Day, Times, is_date, is_sequence
from app.files.vocabulary import is_total
from app.model.errors import InputError
from app.model.names import name_key
from app.model.wording import count

_MISSING, _HEADER = -1, -2
_NOBODY = {"", "-", "n/a", "null", "none", "nan", "unknown", "\\n"}
_ROUNDED = re.compile(r"\d[.,]\d+e\+\d\d")


class Stops:
    """One entry a row, in file order. `day_places` has each distinct day, and where it was first seen."""

    def __init__(self) -> None:
        self.labels = Labels()
        self.patients, self.visits, self.places, self.days = (array("i") for _ in range(4))
        self.seconds = array("d")
        self.day_places: dict[Day, str] = {}


def read_stops(table: Table, header: Header) -> Stops:
    first = header.lines[-1].row + 1 if header.lines else 0
    too_long = InputError(
        table.report.place,
        f"It has more than {limits.MAX_LOG_ROWS:,} rows.",
        "Export a shorter period, and scale it to a year.",
    )
    if table.sheet.length - first > limits.MAX_LOG_ROWS:
        raise too_long
    reader, rows = _Reader(table, header), enumerate(table.sheet.rows())
    for row, cells in islice(rows, first, first + limits.MAX_LOG_ROWS):
        reader.add(row, cells)
    if next(rows, None):
        raise too_long
    for reason, skipped in reader.skipped.items():
        table.report.skip(count(skipped, "row"), reason)
    return reader.stops


class _Reader:
    """Each distinct cell is looked at once, and is a number from then on."""

    def __init__(self, table: Table, header: Header) -> None:
        self.table, self.header, self.stops, self.skipped = table, header, Stops(), Counter[str]()
        columns = header.columns
        self._width, self._where = max(columns.values()) + 1, columns["place"]
        self._who = columns["patient"] if "patient" in columns else columns["visit"]
        self._visit = columns.get("visit") if "patient" in columns else None
        self._when = columns.get("time", columns.get("date"))
        self._date = columns.get("date") if "time" in columns else None
        sample = [] if self._when is None else [line.cells[self._when] for line in header.body(table.grid)]
        self._split = Times(counting=is_sequence(sample)).split
        self._split_date = Times().split
        self._patients: dict[str, int] = {}
        self._visits: dict[Cell, int] = {}
        self._places: dict[Cell, int] = {}
        self._days: dict[Day, int] = {}

    def add(self, row: int, cells: Sequence[Cell]) -> None:
        if len(cells) < self._width:
            cells = [*cells, *[""] * self._width]
        if (place := self._places.get(cells[self._where])) is None:
            place = self._places[cells[self._where]] = self._new_place(cells[self._where], row)
        if place < 0:
            if place == _MISSING and any(text_of(cell).strip() for cell in cells):
                self.skipped["no place"] += 1
            return
        who = cells[self._who]
        who = who.strip().casefold() if isinstance(who, str) else text_of(who)
        if (patient := self._patients.get(who)) is None:
            patient = self._patients[who] = self._new_patient(who, row)
        day, seconds = self._moment(cells, row)
        if (day_number := self._days.get(day)) is None:
            day_number = self._days[day] = self._new_day(day, row)
        if patient < 0 or day_number < 0:
            self.skipped["no patient" if patient < 0 else "no time"] += 1
            return
        stops = self.stops
        stops.patients.append(patient)
        stops.places.append(place)
        stops.days.append(day_number)
        stops.seconds.append(seconds)
        if self._visit is not None:
            stops.visits.append(self._visits.setdefault(cells[self._visit], len(self._visits)))

    def _moment(self, cells: Sequence[Cell], row: int) -> tuple[Day, float]:
        if self._when is None:
            return 0, 0.0
        when = cells[self._when]
        try:
            day, seconds = self._split(when)
            if day != 0 or self._date is None:
                return day, seconds
            is_fraction = 0 < seconds < 1 and ":" not in text_of(when)  # As a spreadsheet stores a time.
            return self._split_date(cells[self._date])[0], seconds * DAY if is_fraction else seconds
        except ValueError:
            raise self._not_a_time(row, self._when) from None

    def _new_place(self, cell: Cell, row: int) -> int:
        name, header = self.table.name_in(cell, row, self._where), self.header
        if name and header.lines and name_key(name) == name_key(text_of(header.lines[0].cells[self._where])):
            return _HEADER
        if (is_blank(name) and name not in ("NA", "X", "x")) or is_total(name):
            return _MISSING
        if len(self.stops.labels.found) >= MAX_PLACES:
            cause = f"There are more than {MAX_PLACES:,} places in {header.describe(self._where)}."
            raise InputError(self.table.report.place, cause, "Check that it is the column of places.")
        return self.stops.labels.index(name, self.table.sheet.place(row, self._where))

    def _new_patient(self, who: str, row: int) -> int:
        if who.startswith("#"):
            refuse_error(who.upper(), self.table.sheet.place(row, self._who))
        if "e+" in who and _ROUNDED.fullmatch(who):
            cause = "A spreadsheet has rounded this identifier, so different patients may now share it."
            cure = "Export the log again, with identifiers as text."
            raise InputError(self.table.sheet.place(row, self._who), cause, cure)
        return _MISSING if who in _NOBODY else len(self._patients)

    def _new_day(self, day: Day, row: int) -> int:
        column = self._when if self._date is None else self._date
        if isinstance(day, str):
            if is_blank(day):
                return _MISSING
            refuse_error(day.upper(), self.table.sheet.place(row, column))
            if not is_date(day):
                raise self._not_a_time(row, column)
        self.stops.day_places[day] = self.table.sheet.place(row, column)
        return len(self.stops.day_places) - 1

    def _not_a_time(self, row: int, column: int | None) -> InputError:
        # The cell is not quoted: if the columns are mixed up, it could name a patient.
        cure = "Write it as 2025-03-14 09:30, or choose another column."
        return InputError(self.table.sheet.place(row, column), "This is not a date or time.", cure)
