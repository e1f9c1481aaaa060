"""When each row of a log happened, once the order of day and month is settled."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from app.files.cells.dates import is_date, ordinal
from app.files.cells.numbers import is_blank
from app.files.cells.sheet import refuse_error, shown
from app.files.cells.times import DAY
from app.files.detect.columns.visit_sample import Column, Numbers, is_missing
from app.files.detect.table import Table
from app.files.parse.pairs import Indexes, indexes
from app.files.parse.visits.stops import Codes, Moments, Stops
from app.model.errors import InputError

Mask = NDArray[np.bool_]

_DATE_ORDERS = {"day-first": "Day first", "month-first": "Month first"}
_BLANK, _BAD = -1, -2


@dataclass(frozen=True)
class Timeline:
    """`days` are ordinals, or 0 with no dates. `starts` and `ends` are seconds, and NaN where not given."""

    days: Indexes
    clock: Numbers
    starts: Numbers
    ends: Numbers


class Stamp:
    """A column of times, and the column of dates beside it."""

    def __init__(self, stops: Stops, time: Column, date: Column | None) -> None:
        self.time = stops.want(Moments, time)
        self.date = None if date is None else stops.want(Moments, date)
        self._counts_days = date is not None and date.is_sequence
        self._is_fraction = date is not None and time.form == "number" and not time.is_sequence

    @property
    def columns(self) -> list[Moments]:
        return [self.time, self.date] if self.date else [self.time]

    def read(self, order: str) -> tuple[Indexes, Numbers]:
        """Each row's day and clock. A blank or bad cell gives a negative day."""
        days, clock = _days(self.time, order), self.time.clock
        if self.date is None:
            return days, clock
        undated = days == 0
        if self._is_fraction:  # As a spreadsheet stores a time of day.
            clock = np.where(undated & (clock < 1), clock * DAY, clock)
        if self._counts_days:
            clock = clock + self.date.clock * DAY
        return np.where(undated, _days(self.date, order), days), clock


def _days(column: Moments, order: str) -> Indexes:
    def number(text: str) -> int:
        return (
            _BLANK if is_missing(text) or (is_blank(text) and text != "?") else ordinal(text, order) or _BAD
        )

    days: Indexes = indexes(number(day) if isinstance(day, str) else day for day in column.days)[column.codes]
    return days


def untimed(rows: int) -> Timeline:
    return Timeline(np.zeros(rows, np.intp), np.zeros(rows), np.zeros(rows), np.full(rows, np.nan))


@dataclass(frozen=True)
class Clocks:
    """Only the `kept` rows need a time that can be read."""

    table: Table
    stops: Stops
    start: Stamp
    end: Stamp | None
    kept: Mask

    def timeline(self, people: Codes) -> Timeline:
        order = self._date_order(people)
        for column in self.start.columns:
            self._refuse_bad_cells(column, order)
        found = self._as(order)
        undated = self.kept & (found.days == 0) & ~np.isnan(found.starts)
        if undated.any() and (found.days[self.kept] > 0).any():
            place = self.stops.place(undated, self.start.time.at)
            raise InputError(place, "This time has no date, though others have.", "Add its date.")
        return found

    def _as(self, order: str) -> Timeline:
        days, clock = self.start.read(order)
        # Counting from the first day keeps the fractions of a second.
        origin = days[days > 0].min() if (days > 0).any() else 0
        starts = np.where(days < 0, np.nan, (days - origin) * float(DAY) + clock - self.start.time.ahead)
        if self.end is None:
            return Timeline(days, clock, starts.round(6), np.full(len(days), np.nan))
        end_days, end_clock = self.end.read(order)
        ends = (end_days - origin) * float(DAY) + end_clock - self.end.time.ahead
        ends[(end_days < 0) | ((end_days == 0) & bool(origin))] = np.nan
        lacking = (days < 0) & ~np.isnan(ends)
        if rows := int((lacking & self.kept).sum()):
            self.table.report.warn(f"Where a stop has no start, its end was used. Rows like that: {rows:,}.")
        days, clock = np.where(lacking, end_days, days), np.where(lacking, end_clock, clock)
        starts = np.where(lacking, ends, starts)
        return Timeline(days, clock, starts.round(6), np.maximum(ends, starts).round(6))

    def _refuse_bad_cells(self, column: Moments, order: str) -> None:
        if not (bad := self.kept & (_days(column, order) == _BAD)).any():
            return
        text, place = str(column.days[column.codes[np.argmax(bad)]]), self.stops.place(bad, column.at)
        refuse_error(text.upper(), place)
        if is_date(text):
            cure = "Write all dates alike, or change the date order option."
            raise InputError(place, f"{shown(text)} is not a {order} date.", cure)
        # The cell is not quoted: if the columns are mixed up, it could name a patient.
        cure = "Write it as 2025-03-14 09:30, or choose another column."
        raise InputError(place, "This is not a date or time.", cure)

    def _date_order(self, people: Codes) -> str:
        report, options = self.table.report, self.table.options
        dated = self.start.columns[-1]
        texts = [day for day in dated.days if isinstance(day, str) and is_date(day)]
        example = next(
            (text for text in texts if len({ordinal(text, way) for way in _DATE_ORDERS}) > 1), None
        )
        if example is None:
            return "day-first"
        if any(isinstance(day, int) and day for day in dated.days):
            report.warn("Only some dates are text. Check that no spreadsheet has swapped days and months.")
        possible = [order for order in _DATE_ORDERS if all(ordinal(text, order) for text in texts)]
        guess: str | None = options.date_order
        if guess is None and (len(possible) < 2 or "." in example):  # Dates with dots have the day first.
            guess = next(iter(possible), "day-first")
        elif guess is None and (guess := self._harmless_order(people)) and not report.answer("dates"):
            report.warn(
                f"{shown(example)} could be day or month first. The trips are the same either way. "
                f"It was read as {guess}, which puts the dates closer together."
            )
        cause = f"{shown(example)} could have the day or the month first, and no other date settles it."
        place = self.stops.place(dated.codes == dated.days.index(example), dated.at)
        doubt = InputError(place, cause, "Set the date order option to day-first or month-first.")
        return report.ask("dates", f"Order of dates such as {shown(example)}", _DATE_ORDERS, guess, doubt)

    def _harmless_order(self, people: Codes) -> str | None:
        """None if the two readings give different trips."""
        options = self.table.options
        if options.scale_to_year or options.journey_gap or options.first_day or options.last_day:
            return None
        starts = {order: self._as(order).starts for order in _DATE_ORDERS}
        one, other = (np.lexsort((each, people)) for each in starts.values())
        if not np.array_equal(one, other):
            return None
        return min(starts, key=lambda order: np.nanmax(starts[order]))
