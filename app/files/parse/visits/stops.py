"""Reads the columns of a visit log into numbers. Patients' identifiers are never quoted or kept."""

import re
from array import array
from collections.abc import Iterable, Sequence
from itertools import islice
from operator import itemgetter
from typing import TypeVar
from weakref import WeakKeyDictionary

import numpy as np
from numpy.typing import NDArray

from app.files import limits
from app.files.cells.sheet import Cell, Sheet, refuse_error, text_of
from app.files.cells.times import Day, Moment, Times
from app.files.detect.columns.visit_sample import NOTHING, Column
from app.model.errors import InputError

Codes = NDArray[np.int32]

NOT_A_TIME = "?"
_CHUNK_ROWS = 500  # Few enough to stay in the processor's cache.
_MOST_VALUES = 20_000
_ROUNDED = re.compile(r"\d[.,]\d+e\+\d\d")


class Values:
    """A column of few values. Row k holds `values[codes[k]]`."""

    def __init__(self, column: Column) -> None:
        self.at = column.at
        self._numbered: dict[Cell, int] = {}
        self._codes = array("i")

    def add(self, cells: Sequence[Cell]) -> None:
        numbered = self._numbered
        if len(numbered) > _MOST_VALUES:  # Far too many to be of use, and they could fill the memory.
            cells = [cell if cell in numbered else "…" for cell in cells]
        self._codes.fromlist([numbered.setdefault(cell, len(numbered)) for cell in cells])

    def finish(self, sheet: Sheet, first_row: int) -> None:
        self.codes: Codes = np.asarray(self._codes)
        self.values = [text_of(cell).strip() for cell in self._numbered]


class Identifiers(Values):
    """Only the numbering is kept. A row with none has -1."""

    def add(self, cells: Sequence[Cell]) -> None:
        numbered = self._numbered
        texts = [cell.strip().casefold() if isinstance(cell, str) else text_of(cell) for cell in cells]
        self._codes.fromlist([numbered.setdefault(text, len(numbered)) for text in texts])

    def finish(self, sheet: Sheet, first_row: int) -> None:
        numbered, self._numbered = self._numbered, {}
        self.codes = np.asarray(self._codes)
        for text, code in numbered.items():
            if isinstance(text, str) and (text.startswith("#") or "e+" in text):
                self._refuse_damage(text, code, sheet, first_row)
        self.codes[np.isin(self.codes, [numbered[text] for text in NOTHING if text in numbered])] = -1

    def _refuse_damage(self, text: str, code: int, sheet: Sheet, first_row: int) -> None:
        try:
            refuse_error(text.upper())
            if _ROUNDED.fullmatch(text):
                cause = "A spreadsheet has rounded this identifier, so different patients may now share it."
                raise InputError("", cause, "Export the log again, with identifiers as text.")
        except InputError as error:
            raise error.at(sheet.place(first_row + int(np.argmax(self.codes == code)), self.at)) from None


class Moments(Values):
    """Row k is on `days[codes[k]]`, at `clock[k]` seconds, in a zone that is `ahead[k]` of UTC."""

    def __init__(self, column: Column) -> None:
        super().__init__(column)
        self._split = Times(counting=column.is_sequence).split
        self._clock, self._ahead = array("d"), array("f")

    def add(self, cells: Sequence[Cell]) -> None:
        try:
            moments = list(map(self._split, cells))
        except ValueError:
            moments = list(map(self._split_or_mark, cells))
        numbered = self._numbered
        self._codes.fromlist([numbered.setdefault(moment[0], len(numbered)) for moment in moments])
        self._clock.fromlist([moment[1] for moment in moments])
        self._ahead.fromlist([moment[2] for moment in moments])

    def _split_or_mark(self, cell: Cell) -> Moment:
        try:
            return self._split(cell)
        except ValueError:
            return NOT_A_TIME, 0, 0

    def finish(self, sheet: Sheet, first_row: int) -> None:
        self.codes, self.clock, self.ahead = map(np.asarray, (self._codes, self._clock, self._ahead))
        self.days: list[Day] = [day if isinstance(day, str) else int(day) for day in self._numbered]
        del self._split


Read = TypeVar("Read", bound=Values)

# A preview reads the log again after each answer. What it needs is kept for as long as the upload is.
_kept = WeakKeyDictionary[Sheet, dict[tuple[type, int, int], Values]]()


class Stops:
    """Ask for each column that is wanted, and then `read` them all in one pass."""

    def __init__(self, sheet: Sheet, first_row: int) -> None:
        self.sheet, self.first_row = sheet, first_row
        self._earlier = _kept.get(sheet, {})
        self._wanted: dict[tuple[type, int, int], Values] = {}

    def want(self, form: type[Read], column: Column) -> Read:
        key = (form, column.at, self.first_row)
        found = self._wanted.setdefault(key, self._earlier.get(key) or form(column))
        assert isinstance(found, form)
        return found

    def read(self) -> None:
        if unread := [each for key, each in self._wanted.items() if key not in self._earlier]:
            for chunk in self._chunks([each.at for each in unread]):
                for each, cells in zip(unread, zip(*chunk, strict=True), strict=False):
                    each.add(cells)
            for each in unread:
                each.finish(self.sheet, self.first_row)
        _kept[self.sheet] = self._wanted

    def _chunks(self, columns: list[int]) -> Iterable[list[tuple[Cell, ...]]]:
        too_long = InputError(
            self.sheet.place(),
            f"It has more than {limits.MAX_LOG_ROWS:,} rows.",
            "Export a shorter period, and scale it to a year.",
        )
        if self.sheet.length - self.first_row > limits.MAX_LOG_ROWS:
            raise too_long
        pick, width = itemgetter(*columns, columns[0]), max(columns) + 1  # Two or more give a tuple.
        rows, padding, total = islice(self.sheet.rows(), self.first_row, None), [""] * width, 0
        while chunk := [
            pick(row if len(row) >= width else [*row, *padding]) for row in islice(rows, _CHUNK_ROWS)
        ]:
            if (total := total + len(chunk)) > limits.MAX_LOG_ROWS:
                raise too_long
            yield chunk

    def place(self, rows: NDArray[np.bool_], column: int) -> str:
        """Where the first of these rows is."""
        return self.sheet.place(self.first_row + int(np.argmax(rows)), column)
