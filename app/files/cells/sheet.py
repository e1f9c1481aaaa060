"""A sheet of cells, whatever format it came in."""

import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import islice
from typing import NamedTuple, Self

from app.model.errors import InputError

Cell = str | float
"""Blank is "". A date is ISO text, and an error is its code, such as "#REF!"."""

UNCOMPUTED = "#UNCOMPUTED!"
_ERROR = re.compile(r"#[¡¿]?[^\W\d_][\w/]+[!?]|#N/[ABDV]|#NV|#{3,}|Err:\d{3}")
_HEAD_ROWS = 300


class Formatted(float):
    """A number that its workbook shows with a `unit`, or as a `text` such as 007 or 1.10.

    As a name it is its text, so it equals only a cell that is shown alike.
    """

    __slots__ = ("text", "unit")
    text: str
    unit: str

    def __new__(cls, value: float, text: str, unit: str) -> Self:
        cell = super().__new__(cls, value)
        cell.text, cell.unit = text, unit
        return cell

    def __eq__(self, other: object) -> bool:
        return type(other) is Formatted and (self.text, self.unit) == (other.text, other.unit)

    def __ne__(self, other: object) -> bool:
        return type(other) is not Formatted or not self == other

    def __hash__(self) -> int:
        return hash(self.text)


class Merge(NamedTuple):
    """Merged cells that span several rows. Only the top one holds the value."""

    column: int
    top: int
    bottom: int


class KnownList(NamedTuple):
    """A list in a published layout, with the column of each field. Its header is its first row."""

    kind: str
    columns: Mapping[str, int]


@dataclass(frozen=True, eq=False)
class Sheet:
    """`rows` starts afresh on each call, so that a long log is never held as cells.

    `length` counts the lines of a text file. A workbook has too few rows for them to matter.
    """

    file: str
    name: str | None
    rows: Callable[[], Iterator[Sequence[Cell]]]
    separator: str | None = None
    hidden: bool = False
    fault: InputError | None = None
    caution: str = ""
    held_bytes: int = 0
    length: int = 0
    merges: Sequence[Merge] = ()
    known: KnownList | None = None

    @property
    def stem(self) -> str:
        return self.file.rpartition(".")[0] or self.file

    @cached_property
    def head(self) -> list[Sequence[Cell]]:
        return list(islice(self.rows(), _HEAD_ROWS))

    def filled_down(self, header_row: int) -> "Sheet":
        """With each merged cell below the header repeated in all of its rows."""
        starting: dict[int, list[Merge]] = {}
        for merge in self.merges:
            if merge.top > header_row:
                starting.setdefault(merge.top, []).append(merge)

        def rows() -> Iterator[Sequence[Cell]]:
            running: list[tuple[Merge, Cell]] = []
            for number, cells in enumerate(self.rows()):
                running = [(merge, cell) for merge, cell in running if number <= merge.bottom]
                if running and any(cell != "" for cell in cells):
                    cells = [*cells, *[""] * (max(merge.column for merge, _ in running) + 1 - len(cells))]
                    for merge, cell in running:
                        cells[merge.column] = cell
                for merge in starting.get(number, ()):
                    running += [(merge, cell) for cell in cells[merge.column : merge.column + 1]]
                yield cells

        return replace(self, rows=rows, merges=()) if starting else self

    def place(self, row: int | None = None, column: int | None = None) -> str:
        """Where a fault is. Rows and columns count from 0."""
        parts = [self.file] if self.name is None else [self.file, f'sheet "{self.name}"']
        if row is not None:
            parts.append(f"row {row + 1}" if column is None else f"cell {cell_name(row, column)}")
        return ", ".join(parts)


def column_name(column: int) -> str:
    before, letter = divmod(column, 26)
    return (column_name(before - 1) if before else "") + chr(ord("A") + letter)


def cell_name(row: int, column: int) -> str:
    return f"{column_name(column)}{row + 1}"


def cell_position(letters: bytes, digits: bytes) -> tuple[int, int]:
    """The row and column of a cell's name, as a workbook's XML has it."""
    column = 0
    for letter in letters:
        column = column * 26 + letter - ord("A") + 1
    return int(digits) - 1, column - 1


def text_of(cell: Cell) -> str:
    if isinstance(cell, str):
        return cell
    if isinstance(cell, Formatted):
        return cell.text
    return str(int(cell)) if cell.is_integer() and abs(cell) < 1e16 else repr(cell)


def shown(cell: Cell) -> str:
    """A cell as a message quotes it."""
    text = " ".join(text_of(cell).split())
    return f'"{text}"' if len(text) <= 60 else f'"{text[:57]}…"'


def is_error(cell: Cell) -> bool:
    return isinstance(cell, str) and _ERROR.fullmatch(cell) is not None


def refuse_error(cell: Cell, place: str = "") -> None:
    if cell == UNCOMPUTED:
        cure = "Open the workbook in Excel or LibreOffice, recalculate it, and save it."
        raise InputError(place, "This formula has not been calculated.", cure)
    if is_error(cell):
        raise InputError(place, f"The cell holds the error {cell}.", "Mend its formula, or clear it.")
