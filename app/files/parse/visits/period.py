"""The days that a log covers, and what makes a year of them."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from datetime import date

import numpy as np

from app.files.cells.units import PERIODS
from app.files.detect.table import Table
from app.files.parse.pairs import Indexes
from app.files.report import Choice
from app.model.errors import InputError
from app.model.flow_sources import date_range
from app.model.wording import count, number

AS_COUNTED, BY_DAYS, BY_WORKING_DAYS = "no", "yes", "working"

_A_YEAR = range(358, 373)
"""A year's export may start after New Year, or run to 53 weeks."""

_STRAY_DAYS = 31
_ENOUGH_ROWS = 50


@dataclass(frozen=True)
class Period:
    """`dates` are ordinals, and are empty for a log with none. `scaling` may also be one of PERIODS."""

    dates: frozenset[int]
    scaling: str

    @property
    def factor(self) -> float:
        if self.scaling == BY_WORKING_DAYS and (working := sum(map(_is_working_day, self.dates))):
            return PERIODS["weekday"] / working
        if self.scaling in (BY_DAYS, BY_WORKING_DAYS):
            return PERIODS["day"] / len(self.dates)
        return PERIODS.get(self.scaling, 1)

    @property
    def days(self) -> int | None:
        """What the scaled trips cover. None is a year."""
        is_short = self.scaling == AS_COUNTED and self.dates and len(self.dates) not in _A_YEAR
        return len(self.dates) if is_short else None

    @property
    def follows_dates(self) -> bool:
        return bool(self.dates) and self.scaling not in PERIODS

    @property
    def ends(self) -> tuple[date | None, date | None]:
        if not self.dates:
            return None, None
        return date.fromordinal(min(self.dates)), date.fromordinal(max(self.dates))


def _is_working_day(ordinal: int) -> bool:
    return 0 < ordinal % 7 < 6


def joined(periods: Iterable[Period]) -> Period:
    """January's log and February's make two months. Two sites' logs of January make one."""
    periods = list(periods)
    scalings = {each.scaling for each in periods} - {AS_COUNTED}
    scaling = BY_DAYS if len(scalings) > 1 else next(iter(scalings), AS_COUNTED)
    return Period(frozenset().union(*(each.dates for each in periods)), scaling)


def chosen_dates(table: Table, days: Indexes, proposing: bool) -> range:
    """The days to count, of those that the rows have."""
    first, last = int(days.min()), int(days.max())
    usual = _without_strays(days)
    guesses = (usual[0], usual[-1]) if proposing else (first, last)
    given = (table.options.first_day, table.options.last_day)
    start, stop = (
        _chosen_day(table, name, label, own or date.fromordinal(guess))
        for name, label, own, guess in zip(
            ("first", "last"), ("First day", "Last day"), given, guesses, strict=True
        )
    )
    chosen = range(max(start, first), min(stop, last) + 1)
    if not chosen:
        cause = f"No row is within those dates. It runs from {_said(range(first, last + 1))}."
        raise InputError(table.report.place, cause, "Change the first or the last day.")
    if chosen[0] < usual[0] or chosen[-1] > usual[-1]:
        table.report.warn(
            f"Nearly all rows are dated {_said(usual)}, but a few stretch the period far beyond. "
            "Set the first and last day to leave them out."
        )
    return chosen


def _said(days: range) -> str:
    return date_range(date.fromordinal(days[0]), date.fromordinal(days[-1]))


def _without_strays(days: Indexes) -> range:
    """One mistyped year would otherwise shrink a year's figures many times over."""
    low, high = np.percentile(days, [2, 98], method="nearest")
    near = days[(days >= low - _STRAY_DAYS) & (days <= high + _STRAY_DAYS)]
    kept = near if np.ptp(days) > 1.5 * np.ptp(near) else days
    return range(int(kept.min()), int(kept.max()) + 1)


def _chosen_day(table: Table, name: str, label: str, guess: date) -> int:
    try:
        answer = date.fromisoformat(table.report.answer(name) or "")
    except ValueError:
        answer = None
    key = f"{table.report.key}.{name}"
    table.report.choices[name] = Choice(
        key, "journey", label, {}, str(guess), str(answer) if answer else None
    )
    return (answer or guess).toordinal()


def chosen_period(table: Table, dates: range, days: Indexes, proposing: bool) -> Period:
    options, report, period = table.options, table.report, Period(frozenset(dates), AS_COUNTED)
    is_short = period.days is not None
    labels = {}
    if dates:
        labels[AS_COUNTED] = f"Keep them as {count(len(dates), 'day')}" if is_short else "They are a year's"
        for scaling, way in [(BY_DAYS, "days"), (BY_WORKING_DAYS, "working days")]:
            labels[scaling] = (
                f"Scale to a year by {way} (× {number(replace(period, scaling=scaling).factor)})"
            )
    labels |= {name: f"They are one {name}'s (× {factor:g})" for name, factor in PERIODS.items()}
    guess: str = options.period or (AS_COUNTED if dates else "year")
    if options.scale_to_year or options.working_days:
        guess = BY_WORKING_DAYS if options.working_days else BY_DAYS
    elif proposing and is_short and len(dates) > 1:  # One day says too little about a year.
        is_weekdays = len(days) >= _ENOUGH_ROWS and all(map(_is_working_day, np.unique(days).tolist()))
        guess = BY_WORKING_DAYS if is_weekdays else BY_DAYS
    period = replace(period, scaling=report.choose("scale", "Counts", labels, guess, "journey") or guess)
    if dates:
        report.facts.append(f"Dates: {_said(dates)}.")
    elif not (options.period or report.answer("scale")):
        report.warn(
            "It has no dates, so its counts were taken as a year's. If they are not, set their period."
        )
    return period
