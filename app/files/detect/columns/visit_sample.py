"""The first rows of a visit log, column by column, and what can be measured on them."""

import re
from collections import Counter
from collections.abc import Sequence
from functools import cached_property
from itertools import islice
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from app.files.cells.dates import is_date, ordinal
from app.files.cells.numbers import is_blank, is_number
from app.files.cells.sheet import Cell, column_name, shown, text_of
from app.files.cells.times import DAY, FIRST_SERIAL, Times
from app.files.detect.columns.visit_words import Status, points, status_of
from app.files.detect.grid import Grid, counts_up, plain_number
from app.files.detect.header import MAX_COLUMNS, Header
from app.files.vocabulary import words

Numbers = NDArray[np.float64]
Rows = NDArray[np.intp]
Form = Literal["moment", "date", "clock", "number"]

FEW = 60
"""The most distinct values that a column of categories has."""

_ROWS, _CELLS, _JUDGED = 5000, 100_000, 40
NOTHING = {"", "-", "n/a", "null", "none", "nan", "nat", "unknown", "\\n"}


def is_missing(text: str) -> bool:
    return text.strip().casefold() in NOTHING


def time_form(cell: Cell) -> Form | None:
    """None for what is neither a time nor a number."""
    if is_number(cell) and not re.search(r"\..*\.|[:/a-zA-Z]|\d-", text_of(cell)):
        return "number"
    try:
        day, seconds, _ = Times().split(cell)
    except ValueError:
        return None
    if day == 0:
        return "clock" if re.search(r"\d", text_of(cell)) else None
    if isinstance(day, str) and not is_date(day):
        return None
    return "moment" if seconds else "date"


class Column:
    """`codes` numbers each row's value, with -1 for a blank."""

    def __init__(self, at: int, title: str, cells: Sequence[Cell]) -> None:
        self.at, self.title, self.cells = at, title, cells
        texts = [text_of(cell).strip() for cell in cells]
        self.counts = Counter(text for text in texts if not is_missing(text))
        self.values = list(self.counts)
        numbered = {text: number for number, text in enumerate(self.values)}
        self.codes: Rows = np.array([numbered.get(text, -1) for text in texts], np.intp)
        self.filled, self.distinct = self.counts.total(), len(self.counts)
        self.blank_share = 1 - self.filled / max(len(cells), 1)
        self._judged = self.values[:: max(1, self.distinct // _JUDGED)]

    def __str__(self) -> str:
        return f"column {column_name(self.at)}" + (f" ({shown(self.title)})" if self.title else "")

    def points(self, role: str) -> int:
        return points(role, self.title)

    def share(self, pattern: re.Pattern[str] | str) -> float:
        """Of its distinct values, those whose words hold this."""
        return sum(bool(re.search(pattern, words(text))) for text in self._judged) / max(len(self._judged), 1)

    @cached_property
    def form(self) -> Form | None:
        forms = Counter(map(time_form, self._judged))
        if forms["number"] > forms.total() / 2:
            return "number"
        timed: tuple[Form, ...] = ("moment", "date", "clock")
        if 2 * sum(forms[form] for form in timed) < max(forms.total(), 1):
            return None
        return "moment" if forms["moment"] else "date" if forms["date"] >= forms["clock"] else "clock"

    @property
    def is_timed(self) -> bool:
        return self.form in ("moment", "date", "clock")

    @cached_property
    def is_sequence(self) -> bool:
        """Numbers such as 1, 2, 3, or minutes since the doors opened."""
        return any(1 <= (plain_number(text) or 0) <= FIRST_SERIAL for text in self.values)

    @cached_property
    def is_measurement(self) -> bool:
        return self.form == "number" and any(re.search(r"^-|[.,]\d*[1-9]", text) for text in self._judged)

    @cached_property
    def is_row_number(self) -> bool:
        return len(self.cells) > 2 and counts_up(self.cells)

    @cached_property
    def statuses(self) -> set[Status]:
        found = {status_of(self.title, text) for text in self.values[: 3 * FEW]}
        return found - {Status.UNKNOWN}

    @cached_property
    def status_share(self) -> float:
        """Of its filled rows, those that hold a status."""
        known = (rows for text, rows in self.counts.most_common(FEW) if status_of(self.title, text))
        return sum(known) / max(self.filled, 1)

    @cached_property
    def seconds(self) -> Numbers:
        """Each row's time, or NaN."""
        split, moments = Times(counting=self.is_sequence).split, []
        for text in self.values:
            try:
                moments.append(split(text))
            except ValueError:
                moments.append(("", 0, 0))
        texts = {day for day, _, _ in moments if isinstance(day, str)}
        order = max(("day-first", "month-first"), key=lambda way: sum(bool(ordinal(t, way)) for t in texts))
        days = [(ordinal(day, order) or np.nan) if isinstance(day, str) else day for day, _, _ in moments]
        times = [day * DAY + clock - ahead for day, (_, clock, ahead) in zip(days, moments, strict=True)]
        found: Numbers = np.array([*times, np.nan])[self.codes]
        return found


class Sample:
    def __init__(self, grid: Grid, header: Header) -> None:
        used = grid.columns[:MAX_COLUMNS]
        self.first_row = header.lines[-1].row + 1 if header.lines else 0
        most = max(500, min(_ROWS, _CELLS // len(used)))
        taken = list(islice(grid.sheet.rows(), self.first_row, self.first_row + most))
        top = [text_of(cell) for cell in header.lines[0].cells[:2]] if header.lines else None
        rows = [row for row in taken if sum(not is_blank(cell) for cell in row[:40]) > 1 and row[:2] != top]
        self.is_whole, self.size = len(taken) < most, len(rows)
        self.columns = [
            Column(at, header.titles.get(at, ""), [row[at] if at < len(row) else "" for row in rows])
            for at in used
        ]


class Steps:
    """Each two rows of one patient that follow each other in time."""

    def __init__(self, who: Column, when: Numbers) -> None:
        rows = np.flatnonzero((who.codes >= 0) & ~np.isnan(when))
        rows = rows[np.lexsort((when[rows], who.codes[rows]))]
        same = who.codes[rows[1:]] == who.codes[rows[:-1]]
        self.who, self.when, self.before, self.after = who, when, rows[:-1][same], rows[1:][same]

    def __len__(self) -> int:
        return len(self.before)

    def changes(self, column: Column) -> NDArray[np.bool_]:
        before, after = column.codes[self.before], column.codes[self.after]
        changed: NDArray[np.bool_] = (before != after) & (before >= 0) & (after >= 0)
        return changed

    def trips(self, place: Column) -> Counter[tuple[int, int]]:
        moved = self.changes(place)
        return Counter(zip(place.codes[self.before[moved]], place.codes[self.after[moved]], strict=True))

    def clustering(self) -> float:
        """From 0, for rows as far apart as chance puts them, towards 1. A few steps prove little."""
        if not len(self):
            return 0
        times = np.sort(self.when[~np.isnan(self.when)])
        passed = np.searchsorted(times, self.when[self.after]) - np.searchsorted(
            times, self.when[self.before]
        )
        rows = np.bincount(self.who.codes + 1)[self.who.codes[self.after] + 1]
        by_chance = 0.7 * len(times) / (rows + 1)
        return max(0, 1 - float(np.median(passed / by_chance))) * len(self) / (len(self) + 3)


def determines(one: Column, other: Column) -> bool:
    """Whether rows that agree in the one always agree in the other."""
    filled = one.codes >= 0
    return len(set(zip(one.codes[filled], other.codes[filled], strict=True))) == one.distinct
