"""A list of flows whose rows belong to several years, months or dates."""

import re
from dataclasses import replace
from datetime import date, datetime, timedelta
from itertools import pairwise
from statistics import median

import numpy as np
from dateutil import parser

from app.files.cells.sheet import text_of
from app.files.cells.units import PERIODS, stated_units
from app.files.detect.columns.profile import Profile, profiles
from app.files.detect.grid import Line
from app.files.detect.header import MAX_COLUMNS, Header
from app.files.parse.pairs import PairTable
from app.files.parse.rows import fill_merged
from app.files.vocabulary import period_named
from app.model.provenance import DAYS_A_YEAR
from app.model.wording import count, listed, number

_ALL, _AVERAGE = "all rows", "average"
_MOST_OPTIONS = 40
_CLOCK = re.compile(r"[T ]?\d\d?:\d\d.*")
_SHORT_YEAR = re.compile(r"^([^\W\d]+)[- ](\d\d)$")
_DAY = timedelta(1)
_EXCEL_EPOCH, _SERIALS = date(1899, 12, 30), range(30_000, 60_000)
_NEARLY_A_YEAR = range(358, 372)


def with_periods(tables: list[PairTable], header: Header, lines: list[Line]) -> list[PairTable]:
    """`tables` are one list's kinds of flow, and `lines` its rows."""
    table = tables[0].table
    taken = {*header.columns.values(), *table.value_columns}
    spare = [at for at in table.grid.columns[:MAX_COLUMNS] if at not in taken]
    fill_merged(table, lines, spare)
    columns = {
        at: profile for at, profile in profiles(lines, spare).items() if len(profile.cells) > len(lines) / 2
    }
    periods = {at: period_named(header.titles.get(at, "")) for at in columns}
    years = [
        at
        for at in columns
        if columns[at].is_year and (periods[at] == "year" or not columns[at].is_unique or len(lines) < 4)
    ]
    years += [at for at in columns if periods[at] == "year" and at not in years]
    for at, profile in columns.items():
        if at in years or profile.distinct < 2:
            continue
        if days := _days_of_dates(profile, is_headed=periods[at] is not None):
            return _covering(tables, header.describe(at), days, profile.distinct)
        if periods[at] in PERIODS:
            steps = len({(line.at(at), *map(line.at, years[:1])) for line in lines if line.at(at) != ""})
            days = steps * DAYS_A_YEAR / PERIODS[str(periods[at])]
            return _covering(tables, header.describe(at), days, steps)
    for at in years:
        if columns[at].distinct > 1:
            return _one_group(tables, header, lines, at, is_year=True)
    repeats = sum(
        len(pairs.values) - len(set(zip(pairs.starts, pairs.ends, strict=True))) for pairs in tables
    )
    for at in columns if repeats else ():
        if 1 < columns[at].distinct <= min(_MOST_OPTIONS, len(lines) / 2) and _tells_apart(tables, lines, at):
            return _one_group(tables, header, lines, at, is_year=False)
    return tables


def _groups(tables: list[PairTable], lines: list[Line], column: int) -> list[list[str]]:
    """What each entry has in this column. A value written once holds for the rows below it."""
    by_row, value = {}, ""
    for line in lines:
        by_row[line.row] = value = text_of(line.at(column)) or value
    return [[by_row[row] for row in pairs.rows.tolist()] for pairs in tables]


def _tells_apart(tables: list[PairTable], lines: list[Line], column: int) -> bool:
    return all(
        len(set(zip(pairs.starts, pairs.ends, group, strict=True))) == len(group)
        for pairs, group in zip(tables, _groups(tables, lines, column), strict=True)
    )


def _one_group(
    tables: list[PairTable], header: Header, lines: list[Line], column: int, *, is_year: bool
) -> list[PairTable]:
    """Years are alternatives, so the latest is taken. Other groups may be parts of a whole, and add up."""
    report, where, groups = tables[0].table.report, header.describe(column), _groups(tables, lines, column)
    report.unskip(where)
    values = sorted({value for group in groups for value in group} - {""})
    options = {f"is:{value}": f"Only {value}" for value in values[-_MOST_OPTIONS:]}
    options |= {_AVERAGE: "Their average", _ALL: "All, added up"}
    guess = f"is:{values[-1]}" if is_year else _ALL
    pick = report.choose("rows", f"Of {listed(values, 4)}, use", options, guess) or guess
    outcome = {_ALL: "All were added up", _AVERAGE: "Their average was taken"}.get(pick)
    report.warn(
        f"Its rows are for {listed(values, 6)}, in {where}. {outcome or f'Only {pick[3:]} was used'}. "
        "For another reading, choose it in the preview, or remove the other rows."
    )
    if outcome:
        return [replace(pairs, share=1 / len(values) if pick == _AVERAGE else 1) for pairs in tables]
    return [
        pairs.only(np.array(group, object) == pick[3:]) for pairs, group in zip(tables, groups, strict=True)
    ]


def _days_of_dates(profile: Profile, *, is_headed: bool) -> float | None:
    """From the first date to the end of the last one's day, week or month."""
    texts = set(map(text_of, profile.cells))
    if is_headed and all(text.isdecimal() and int(text) in _SERIALS for text in texts):
        return _days_covered(sorted(_EXCEL_EPOCH + int(text) * _DAY for text in texts))
    is_monthly = all(len(text) == 7 and text[4] == "-" for text in texts)
    if profile.dates < 0.9 and not is_monthly:
        return None
    readings = [dates for day_first in (True, False) if len(dates := sorted(_dates(texts, day_first))) > 1]
    # Dates such as 01/02 and 01/03 are months. Otherwise the wrong order scatters them over the year.
    monthly = [dates for dates in readings if {each.day for each in dates} == {1}]
    return min(map(_days_covered, monthly or readings), default=None)


def _days_covered(dates: list[date]) -> float:
    step = median((later - earlier).days for earlier, later in pairwise(dates))
    is_monthly = len({each.day for each in dates}) == 1 or all((each + _DAY).day == 1 for each in dates)
    is_weekly = len({each.weekday() for each in dates}) == 1
    return (dates[-1] - dates[0]).days + (step if is_monthly or is_weekly else 1)


def _dates(texts: set[str], day_first: bool) -> set[date]:
    """Empty unless every one reads in this order."""
    dates = set()
    for text in {_SHORT_YEAR.sub(r"\1 20\2", _CLOCK.sub("", text)) for text in texts} - {""}:
        year_first, numeric = text[:4].isdecimal(), re.match(r"(\d\d?)[-/.]\d", text)
        try:
            day = parser.parse(
                text, dayfirst=day_first and not year_first, default=datetime(2000, 1, 1)
            ).date()
        except (ValueError, OverflowError):
            return set()
        if numeric and int(numeric[1]) != (day.day if day_first else day.month):
            return set()
        dates.add(day)
    return dates


def _covering(tables: list[PairTable], where: str, days: float, steps: int) -> list[PairTable]:
    table = tables[0].table
    if table.options.period:
        return tables
    table.report.unskip(where)
    if any(stated_units([pairs.heading], "trips") for pairs in tables):
        table.report.warn(f"Each figure is a rate, and {where} has {steps} periods, so they were averaged.")
        return [replace(pairs, share=1 / steps) for pairs in tables]
    if round(days) in _NEARLY_A_YEAR:
        return tables
    period, factor = count(round(days), "day"), DAYS_A_YEAR / days
    options = {"kept": f"Keep them as the trips of {period}", "scaled": "Scale them to a year"}
    guess = "scaled" if table.options.scale_to_year else "kept"
    if table.report.choose("period", f"The rows cover {period}", options, guess) == "scaled":
        table.report.warn(
            f"By {where}, it covers {period}, so its trips were multiplied by {number(factor)}."
        )
        return [replace(pairs, share=factor) for pairs in tables]
    table.report.warn(
        f"By {where}, it covers {period}, not a year. There is an option to scale it to a year."
    )
    table.period = f"in {period}"
    return [replace(pairs, days=round(days)) for pairs in tables]
