"""The ways in which a visit log's columns could give each row's time. `visits.py` chooses among them."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from app.files.cells.times import DAY
from app.files.detect.columns.visit_sample import Column, Numbers, Steps
from app.files.detect.columns.visit_words import FAINT, LOOSE
from app.files.vocabulary import words

_MOST = 12


@dataclass(frozen=True, eq=False)
class When:
    """A column of times, with the column of dates that it needs if it has none of its own."""

    time: Column
    date: Column | None = None

    @cached_property
    def seconds(self) -> Numbers:
        if self.date is None:
            return self.time.seconds
        return self.time.seconds + self.date.seconds * (DAY if self.date.is_sequence else 1)

    @cached_property
    def days(self) -> float:
        known = self.seconds[~np.isnan(self.seconds)]
        return float(np.ptp(known)) / DAY if len(known) else 0

    @property
    def points(self) -> float:
        """The headers' evidence. An end serves only where there is no start, and a date where no time."""
        time, date = self.time, self.date
        worth = float(time.points("time"))
        if time.form == "date":
            worth = min(worth, 0) + max(time.points("date"), 0) / 2 - 3
        if time.points("end") > 0:
            worth = min(worth, 0) + 1 - 5 * (time.form == "date")
        if date:
            shared = set(words(time.title).split()) & set(words(date.title).split())
            worth += min(date.points("date"), 0) + max(date.points("date") - LOOSE, 0) / 2 + 2 * bool(shared)
            worth -= 4 * (date.points("end") > 0) + 3 * date.blank_share
        return worth - 2 * time.blank_share

    def score(self, who: Column | None) -> float:
        """A date of birth is the same on all of a patient's rows, and the patients' spread over decades."""
        if who is None:
            return self.points
        steps, dated = Steps(who, self.seconds), self.date or self.time
        is_birth = dated.form == "date" and self.days > 3650 and not steps.changes(dated).any()
        stands_still = len(steps) > 2 and not steps.changes(self.time).any()
        return self.points - 4 * is_birth - 5 * (stands_still and self.time.form != "date")


def possible_times(columns: list[Column], time: Column | None, date: Column | None) -> list[When]:
    """`time` and `date` are those that the planner named."""
    dates = [date] if date else [each for each in columns if each is not time and _holds_dates(each)][:_MOST]
    times = [time] if time else [each for each in columns if _could_be_time(each)][:_MOST]
    if not time and any(each.form in ("moment", "clock") for each in times):
        times = [each for each in times if not (each.form == "number" and each.is_sequence)]
    if not times:
        times = [each for each in columns if _could_be_serial(each)][:_MOST]
    found = []
    for each in times:
        needs_date = each.form == "clock" or (each.form == "number" and not np.any(each.seconds > 1e9))
        beside = [other for other in dates if other is not each] if needs_date else []
        found += [When(each, other) for other in beside] or [When(each)]
    return found or [When(each) for each in dates]


def _holds_dates(column: Column) -> bool:
    if column.form == "number":
        return min(column.points("date"), column.points("time")) >= LOOSE and not column.is_measurement
    return column.form in ("date", "moment") and column.points("date") >= 0


def _could_be_time(column: Column) -> bool:
    worth = column.points("time")
    if column.is_timed:
        return worth >= 0
    if column.form == "number":
        return worth >= FAINT and column.points("date") < worth + 1
    return (
        worth > LOOSE and column.distinct > 0 and column.share(r"\d") > 0.3
    )  # To say what is wrong with it.


def _could_be_serial(column: Column) -> bool:
    """Under an unknown header, a number that is a spreadsheet's date or Unix time."""
    is_dated = column.form == "number" and not column.is_sequence and bool(np.any(column.seconds > 1e9))
    is_fine = column.is_measurement or min(map(len, column.values), default=0) >= 10
    return is_dated and is_fine and column.distinct > 0.8 * column.filled and column.points("patient") <= 0


def end_of(start: When, columns: list[Column], who: Column | None) -> When | None:
    """The column that says when each stop ended: by its header, or by falling before the next stop."""
    others = [
        each for each in columns if each not in (start.time, start.date) and each.form == start.time.form
    ]
    dates = (each for each in columns if each.form == "date" and each.points("end") > 0)
    date = start.date and next(dates, start.date)
    for each in sorted(others, key=lambda column: -column.points("end")):
        end = When(each, date)
        lasts = (end.seconds - start.seconds)[~np.isnan(end.seconds - start.seconds)]
        if each.points("end") < 0 or (len(lasts) and np.mean(lasts >= 0) < 0.9):
            continue
        steps = Steps(who, start.seconds) if who else None
        overlaps = end.seconds[steps.before] > start.seconds[steps.after] if steps else np.zeros(0)
        if each.points("end") > 0:
            # The end of the whole visit is repeated on each of its rows.
            if not (steps and overlaps.any()) or steps.changes(each).mean() > 0.3:
                return end
        elif each.is_timed and len(overlaps) > 2 and overlaps.mean() < 0.05 and not each.points("time"):
            return end
    return None
