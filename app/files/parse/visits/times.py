"""Dates and times in their usual spellings, read quickly enough for millions of rows."""

import re
import unicodedata
from collections.abc import Iterable
from datetime import date, datetime
from functools import lru_cache

from app.files.cells.sheet import Cell
from app.files.cells.units import folded
from app.files.detect.grid import plain_number

DAY = 86_400
Day = int | str
"""A day's ordinal, or its text until the order of day and month is settled. 0 is no date."""

_EXCEL_EPOCH, _UNIX_EPOCH = date(1899, 12, 30).toordinal(), date(1970, 1, 1).toordinal()
_CLOCK = re.compile(
    r"(?:^|[ t,:]+)(?:at )?(?P<hour>\d\d?)"
    r"(?:[:h](?P<minute>\d\d)(?::(?P<second>\d\d)(?:[.,:](?P<fraction>\d+))?)?|(?= ?[ap]\.?m))"
    r" ?(?:(?P<half>[ap])\.? ?m\.?)? ?(?P<zone>z|utc|[a-z]{1,3}t|uhr|hrs)?"
    r" ?(?:(?P<sign>[-+])(?P<zone_hours>\d\d?):?(?P<zone_minutes>\d\d)?)?$"
)
_CLOCK_INSIDE = re.compile(
    r"^(.* |)(\d\d?:[\d:.]+(?: ?[ap]m)?),? (?:[a-z]{3,4} )?(\d{4}|\d+[-/.]\w+[-/.]\d+)$"
)
_DOTTED_CLOCK = re.compile(r"(?<=[ t])(\d\d?)\.(\d\d)(?:\.(\d\d))?(?=(?:[.,]\d+)?(?: ?[ap]m)?$)")
_ZONE_HOURS = {
    "bst": 1,
    "cet": 1,
    "cest": 2,
    "est": -5,
    "edt": -4,
    "cst": -6,
    "cdt": -5,
    "pst": -8,
    "pdt": -7,
}
_MONTHS = [
    "jan|ene|gen", "feb|fev", "mar|mrz|mrt|maa", "apr|avr|abr", "may|mai|mag|mei", "jun|juin|giu",
    "jul|juil|lug", "aug|aou|ago", "sep|set", "oct|okt|ott|out", "nov", "dec|dez|dic",
]  # fmt: skip
_WEEKDAY = re.compile(r"^(mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? ")
_FIRST_SERIAL = 25_000
_CACHED = 100_000


class Times:
    """Splits a cell into its day and its seconds into that day, less any offset from UTC.

    With `counting`, a number is only a position in a sequence, however like a date it looks.
    """

    def __init__(self, *, counting: bool = False) -> None:
        self._counting = counting
        self._clocks: dict[str, float] = {}
        self._split_short = lru_cache(_CACHED)(self._split_text)

    def split(self, cell: Cell) -> tuple[Day, float]:
        """Raises ValueError for what is no time."""
        if self._counting and (number := plain_number(cell)) is not None:
            return 0, number
        if not isinstance(cell, str):
            return _from_number(cell)
        if cell[4:5] == "-" or cell[8:9] == "T":
            try:
                moment = datetime.fromisoformat(cell)
            except ValueError:
                return self._split_text(cell)
            seconds = moment.hour * 3600 + moment.minute * 60 + moment.second + moment.microsecond / 1e6
            offset = moment.utcoffset()
            return moment.toordinal(), seconds - offset.total_seconds() if offset else seconds
        if len(cell) <= 11:  # A date or a time alone, which will come again.
            return self._split_short(cell)
        day, _, clock = cell.partition(" ")
        if (known := self._clocks.get(clock)) is not None:
            return day, known
        found = self._split_text(cell)
        if clock and found[0] == day and len(self._clocks) < _CACHED:
            self._clocks[clock] = found[1]
        return found

    @staticmethod
    def _split_text(cell: str) -> tuple[Day, float]:
        text = cell.strip().lower() if cell.isascii() else unicodedata.normalize("NFKC", cell).strip().lower()
        if ":" not in text:
            try:
                return _from_number(float(text.replace(",", ".")))
            except ValueError:
                text = _DOTTED_CLOCK.sub(lambda dotted: ":".join(filter(None, dotted.groups())), text)
        text = _CLOCK_INSIDE.sub(r"\1 \3 \2", text).strip() if text.find(":") < len(text) - 7 else text
        if (clock := _CLOCK.search(text)) is None:
            return text, 0.0
        return text[: clock.start()] or 0, _seconds(clock)


def _seconds(clock: re.Match[str]) -> float:
    hour, minute, second = (int(clock[part] or 0) for part in ("hour", "minute", "second"))
    if hour > 24 or minute > 59 or second > 60:
        raise ValueError
    if clock["half"] and hour <= 12:
        hour = hour % 12 + (12 if clock["half"] == "p" else 0)
    offset = _ZONE_HOURS.get(clock["zone"], 0) * 60
    if clock["sign"]:
        offset = (int(clock["zone_hours"]) * 60 + int(clock["zone_minutes"] or 0)) * int(f"{clock['sign']}1")
    return (hour * 60 + minute - offset) * 60 + float(f"{second}.{clock['fraction'] or 0}")


def _from_number(value: float) -> tuple[Day, float]:
    """A spreadsheet's serial date, Unix time, digits run together, or else only a position in a sequence."""
    if _FIRST_SERIAL < value < 80_000:
        return _EXCEL_EPOCH + int(value), round(value % 1 * DAY, 3)
    if not abs(value) < 1e19:
        raise ValueError
    digits = str(int(value))
    if len(digits) in (8, 12, 14) and digits[:2] in ("19", "20"):
        moment = datetime.strptime(digits.ljust(14, "0"), "%Y%m%d%H%M%S")
        return moment.toordinal(), moment.hour * 3600 + moment.minute * 60 + moment.second
    for scale in (1, 1e3, 1e6, 1e9):
        if 5e8 < value / scale < 4e9:
            return _UNIX_EPOCH + int(value / scale // DAY), value / scale % DAY
    return 0, value


def ordinal(text: str, order: str) -> int | None:
    """None if it is no date. `order` decides only a date that is all numbers, with the year last."""
    plain = _WEEKDAY.sub("", folded(text))
    numbers = re.findall(r"\d+", re.sub(r"^(\d{4})(\d\d)(\d\d)$", r"\1-\2-\3", plain))
    names = (word for word in re.findall(r"[a-z]{3,}", plain))
    month = next(
        (at for word in names for at, starts in enumerate(_MONTHS, 1) if re.match(starts, word)), None
    )
    if month and len(numbers) == 2:
        year, day = numbers if len(numbers[0]) == 4 else reversed(numbers)
    elif month or len(numbers) != 3 or re.search("[a-z]{2}", plain):
        return None
    elif len(numbers[0]) == 4:
        year, month, day = numbers[0], int(numbers[1]), numbers[2]
    else:
        day, month_digits, year = numbers if order == "day-first" else (numbers[1], numbers[0], numbers[2])
        month = int(month_digits)
    try:
        return date(int(year) + (2000 if len(year) == 2 else 0), month, int(day)).toordinal()
    except (ValueError, OverflowError):
        return None


def is_date(text: str) -> bool:
    return bool(ordinal(text, "day-first") or ordinal(text, "month-first"))


def is_sequence(cells: Iterable[Cell]) -> bool:
    """Numbers such as 1, 2, 3, or minutes since the doors opened."""
    return any(1 <= (plain_number(cell) or 0) <= _FIRST_SERIAL for cell in cells)
