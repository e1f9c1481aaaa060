"""Days and time zones by name. A log repeats its days, so each is parsed only once."""

import re
from datetime import datetime
from functools import cache, lru_cache
from typing import NamedTuple
from zoneinfo import ZoneInfo

from dateutil import parser

from app.files.cells.units import folded

# How each month's name starts, in English, German, French, Spanish, Portuguese, Italian and Dutch.
_MONTHS = {
    "jan": "jan|ene|gen", "feb": "feb|fev", "mar": "mar|mrz|mrt|maa", "apr": "apr|avr|abr",
    "may": "may|mai|mag|mei", "jun": "jun|juin|giu", "jul": "jul|juil|lug", "aug": "aug|aou|ago",
    "sep": "sep|set", "oct": "oct|okt|ott|out", "nov": "nov", "dec": "dec|dez|dic",
}  # fmt: skip
_WEEKDAY = re.compile(
    r"^((mon|tue|wed|thu|fri|sat|sun)[a-z]*|mardi|martes|[a-z]+(?=\.?, \d+\D+\d+\D+\d))\.?,? "
)
# An abbreviation that several places use takes the meaning of the first here. Within one log,
# only the step between winter and summer time matters.
_ZONES = (
    "UTC", "Europe/London", "Europe/Dublin", "Europe/Lisbon", "Europe/Berlin", "Europe/Helsinki",
    "Europe/Moscow", "America/New_York", "America/Chicago", "America/Denver", "America/Los_Angeles",
    "America/Anchorage", "America/Halifax", "America/St_Johns", "Australia/Sydney", "Australia/Adelaide",
    "Pacific/Auckland",
)  # fmt: skip


class Readings(NamedTuple):
    """A date's ordinal each way round, or None where it is no date."""

    day_first: int | None
    month_first: int | None


def ordinal(text: str, order: str) -> int | None:
    """`order` decides only a date that is all numbers, with the year last."""
    return _readings(text)[order == "month-first"]


def is_date(text: str) -> bool:
    return len(text) < 60 and any(_readings(text))


@lru_cache(maxsize=50_000)
def _readings(text: str) -> Readings:
    plain = re.sub(r"^(\d{4})(\d\d)(\d\d)$", r"\1-\2-\3", _WEEKDAY.sub("", folded(text)))
    numbers = re.findall(r"\d+", plain)
    if len(numbers) not in (2, 3) or any(len(number) not in (1, 2, 4) for number in numbers):
        return Readings(None, None)
    words = re.findall(r"[a-z]{3,}", plain)
    month = next((name for word in words for name, start in _MONTHS.items() if re.match(start, word)), None)
    year_first = len(numbers[0]) == 4
    if month and len(numbers) == 2:
        day, year = reversed(numbers) if year_first else numbers
    elif month or len(numbers) != 3 or re.search("[a-z]{2}", plain):
        return Readings(None, None)
    elif year_first:
        year, month, day = numbers
    else:
        first, second, year = numbers
        return Readings(_parsed(year, second, first), _parsed(year, first, second))
    return Readings(found := _parsed(year, month, day), found)


def _parsed(year: str, month: str, day: str) -> int | None:
    """dateutil supplies a short year's century. It also swaps an impossible month, hiding a slip."""
    try:
        found = parser.parse(f"{month}/{day}/{year}")
    except (ValueError, OverflowError):
        return None
    return found.toordinal() if found.day == int(day) and len(year) > 1 else None


@cache
def zone_offsets() -> dict[str, float]:
    """Seconds ahead of UTC, by a zone's abbreviation in lower case."""
    moments = (datetime(2024, month, 15, tzinfo=ZoneInfo(zone)) for zone in _ZONES[::-1] for month in (1, 7))
    offsets = {
        str(moment.tzname()).lower(): offset.total_seconds()
        for moment in moments
        if (offset := moment.utcoffset()) is not None
    }
    return offsets | {"mez": offsets["cet"], "mesz": offsets["cest"]}
