"""Dates and times in their usual spellings, split quickly enough for millions of rows."""

import re
import unicodedata
from datetime import date, datetime
from functools import lru_cache

from app.files.cells.dates import zone_offsets
from app.files.cells.sheet import Cell

HOUR, DAY = 3600, 86_400
FIRST_SERIAL = 25_000
"""A smaller number is no spreadsheet's date."""

Day = int | str
"""A day's ordinal, or its text until the order of day and month is settled. 0 is no date."""

Moment = tuple[Day, float, float]
"""The day, the seconds on the clock, and the seconds by which that clock is ahead of UTC."""

_EXCEL_EPOCH, _UNIX_EPOCH = date(1899, 12, 30).toordinal(), date(1970, 1, 1).toordinal()
_CLOCK = re.compile(
    r"(?:^|[ t,:]+)(?:(?:at|um|à|às|a las) )?(?P<hour>\d\d?)"
    r"(?:[:h](?P<minute>\d\d)(?::(?P<second>\d\d)(?:[.,:](?P<fraction>\d+))?)?|(?= ?[ap]\.?m))"
    r" ?(?:(?P<half>[ap])\.? ?m\.?)? ?(?P<zone>z|utc|[a-z]{1,3}t|mes?z|msk|uhr|hrs|h)?"
    r" ?(?:(?P<sign>[-+])(?P<zone_hours>\d\d?):?(?P<zone_minutes>\d\d)?)?(?: ?\[[\w/]+\])?$"
)
_CLOCK_INSIDE = re.compile(
    r"^(.* |)(\d\d?:[\d:.]+(?: ?[ap]m)?),? (?:([a-z]{3,4}) )?(\d{4}|\d+[-/.]\w+[-/.]\d+)$"
)
_DOTTED_CLOCK = re.compile(r"(?<=[ t])(\d\d?)\.(\d\d)(?:\.(\d\d))?(?=(?:[.,]\d+)?(?: ?[ap]m)?$)")
_ELAPSED = re.compile(r"(?:(\d{1,5}) days?,? )?(\d{1,6}):([0-5]\d)(?::([0-5]\d(?:\.\d+)?))?")
_EASTERN_CLOCK = re.compile(r"(\d\d?)[时時点시] ?(\d\d?)[分분](?: ?(\d\d?)[秒초])?")
_HALF_DAY = re.compile(r"(上午|早上|凌晨|午前|오전|ص)|下午|晚上|中午|午後|오후|م")
_CACHED = 100_000


class Times:
    """With `counting`, a number is only a position in a sequence, however like a date it looks."""

    def __init__(self, *, counting: bool = False) -> None:
        self._counting = counting
        self._clocks: dict[str, tuple[float, float]] = {}
        self._split_short = lru_cache(_CACHED)(_split_text)

    def split(self, cell: Cell) -> Moment:
        """Raises ValueError for some of what is no time. The rest comes back as a day that is no date."""
        if not isinstance(cell, str):
            return (0, cell, 0) if self._counting else _from_number(cell)
        if self._counting and re.fullmatch(r"\s*-?\d{1,15}([.,]\d+)?\s*", cell):
            return 0, float(cell.replace(",", ".")), 0
        if cell[4:5] == "-" or cell[8:9] == "T":
            try:
                moment = datetime.fromisoformat(cell)
            except ValueError:
                return _split_text(cell)
            seconds = moment.hour * HOUR + moment.minute * 60 + moment.second + moment.microsecond / 1e6
            offset = moment.utcoffset()
            return moment.toordinal(), seconds, offset.total_seconds() if offset else 0
        if len(cell) <= 11:  # A date or a time alone, which will come again.
            return self._split_short(cell)
        day, _, clock = cell.partition(" ")
        if (known := self._clocks.get(clock)) is not None:
            return day, known[0], known[1]
        found = _split_text(cell)
        if clock and found[0] == day and len(self._clocks) < _CACHED:
            self._clocks[clock] = found[1:]
        return found


def _split_text(cell: str) -> Moment:
    if len(cell) > 80:
        raise ValueError
    text = cell.strip().lower() if cell.isascii() else _westernised(cell)
    if ":" not in text:
        try:
            return _from_number(float(text.replace(",", ".")))
        except ValueError:
            text = _DOTTED_CLOCK.sub(lambda dotted: ":".join(filter(None, dotted.groups())), text)
    if elapsed := _ELAPSED.fullmatch(text):
        days, hours, minutes, seconds = (float(part or 0) for part in elapsed.groups())
        return 0, days * DAY + hours * HOUR + minutes * 60 + seconds, 0
    text = _CLOCK_INSIDE.sub(r"\1 \4 \2 \3", text).strip() if text.find(":") < len(text) - 7 else text
    if (clock := _CLOCK.search(text)) is None:
        return text, 0.0, 0
    return text[: clock.start()] or 0, _seconds(clock), _offset(clock)


def _westernised(cell: str) -> str:
    """Chinese, Japanese and Korean put morning or afternoon before the hour."""
    text = unicodedata.normalize("NFKC", cell).strip().lower()
    text = _EASTERN_CLOCK.sub(lambda clock: " {}:{:0>2}:{:0>2}".format(*clock.groups("0")), text)
    if half := _HALF_DAY.search(text):
        is_morning = half[1] or (half[0] == "中午" and " 11:" in text.replace(half[0], " "))
        text = f"{text.replace(half[0], ' ')} {'am' if is_morning else 'pm'}"
    return " ".join(text.replace("日", "日 ").split())


def _seconds(clock: re.Match[str]) -> float:
    hour, minute, second = (int(clock[part] or 0) for part in ("hour", "minute", "second"))
    if hour > 24 or minute > 59 or second > 60:
        raise ValueError
    if clock["half"] and hour <= 12:
        hour = hour % 12 + (12 if clock["half"] == "p" else 0)
    return hour * HOUR + minute * 60 + float(f"{second}.{clock['fraction'] or 0}")


def _offset(clock: re.Match[str]) -> float:
    if clock["sign"]:
        seconds = int(clock["zone_hours"]) * HOUR + int(clock["zone_minutes"] or 0) * 60
        return seconds if clock["sign"] == "+" else -seconds
    return zone_offsets().get(clock["zone"], 0) if clock["zone"] else 0


def _from_number(value: float) -> Moment:
    """A spreadsheet's serial date, Unix time, digits run together, or else only a position in a sequence."""
    if FIRST_SERIAL < value < 80_000:
        return _EXCEL_EPOCH + int(value), round(value % 1 * DAY, 3), 0
    if not abs(value) < 1e19:
        raise ValueError
    digits = str(int(value))
    if len(digits) in (8, 12, 14) and digits[:2] in ("19", "20"):
        moment = datetime.strptime(digits.ljust(14, "0"), "%Y%m%d%H%M%S")
        return moment.toordinal(), moment.hour * HOUR + moment.minute * 60 + moment.second, 0
    for scale in (1, 1e3, 1e6, 1e9):
        if 5e8 < value / scale < 4e9:
            return _UNIX_EPOCH + int(value / scale // DAY), value / scale % DAY, 0
    return 0, value, 0
