"""The filled lines of a sheet, or of one table on it."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property

from app.files import limits
from app.files.cells.numbers import is_blank, is_filler, is_number
from app.files.cells.sheet import Cell, Sheet, cell_name, is_error, text_of
from app.model.errors import InputError

_NOTE = re.compile(
    r"(notes?|sources?|nb|n\.b|key|legend)\b($|\W{2}| \d)|page \d"
    r"|(printed|exported|generated|prepared|updated) "
    r"|all figures|[*†#(\[©`]|.*: |.*:$|(\S+ ){10}|(\S+ ){3,}\S+\.$",
    re.IGNORECASE,
)
_KEPT_AS_TEXT = re.compile(r"""="(.*)"|'([-=+@].*)""")


@dataclass(slots=True, eq=False)
class Line:
    """`length` is how many cells the file gave, before they were padded to the grid's width."""

    row: int
    cells: list[Cell]
    filled: int
    length: int

    def at(self, column: int) -> Cell:
        """A table's last columns may be wholly empty, and so lie beyond the grid."""
        return self.cells[column] if column < len(self.cells) else ""

    @property
    def columns(self) -> list[int]:
        return [column for column, cell in enumerate(self.cells) if cell != ""]

    @property
    def text(self) -> str:
        return " ".join(text_of(cell) for cell in self.cells if cell != "")

    @property
    def where(self) -> str:
        return f"row {self.row + 1}"

    @property
    def has_numbers(self) -> bool:
        return any(map(is_number, self.cells))


@dataclass(frozen=True, eq=False)
class Grid:
    sheet: Sheet
    lines: list[Line]

    @cached_property
    def columns(self) -> list[int]:
        """Those that hold anything."""
        width = len(self.lines[0].cells) if self.lines else 0
        return [column for column in range(width) if any(line.cells[column] != "" for line in self.lines)]

    @property
    def extent(self) -> str:
        if not self.lines:
            return ""
        first, last = self.lines[0].row, self.lines[-1].row
        return f"{cell_name(first, self.columns[0])}:{cell_name(last, self.columns[-1])}"

    def band(self, start: int, stop: int) -> "Grid":
        """Only these columns, each in its place."""
        rows = ((line.row, [*[""] * start, *line.cells[start:stop]]) for line in self.lines)
        return grid_of(self.sheet, rows)


def grid_of(sheet: Sheet, rows: Iterable[tuple[int, Sequence[Cell]]]) -> Grid:
    lines, width = [], 0
    for row, raw in rows:
        if len(raw) > limits.MAX_SHEET_COLUMNS:
            cause = f"It has more than {limits.MAX_SHEET_COLUMNS:,} cells."
            raise InputError(sheet.place(row), cause, "Check that the file has line ends.")
        cells: list[Cell] = [cell.strip() if isinstance(cell, str) else cell for cell in raw]
        if not (filled := len(cells) - cells.count("")):
            continue
        while cells[-1] == "":
            cells.pop()
        lines.append(Line(row, cells, filled, len(raw)))
        width = max(width, len(cells))
        if width * len(lines) > limits.MAX_TABLE_CELLS:
            cause = f"It has more than {limits.MAX_TABLE_CELLS:,} cells, and is not a visit log."
            raise InputError(sheet.place(), cause, "Remove the rows and columns that are not needed.")
    for line in lines:
        line.cells.extend([""] * (width - len(line.cells)))
    if sheet.separator:
        _unwrap_text_formulas(lines)
    return Grid(sheet, lines)


def _unwrap_text_formulas(lines: list[Line]) -> None:
    """Exports write ="007" or '=A, so that Excel keeps them as text."""
    for line in lines:
        if re.search("=\"|'[-=+@]", "".join(map(str, line.cells))):
            for column, cell in enumerate(line.cells):
                if kept := _KEPT_AS_TEXT.fullmatch(text_of(cell)):
                    line.cells[column] = kept[1] or kept[2] or ""


def is_text(cell: Cell) -> bool:
    """Words, which could be a name. "NA" and "X" could."""
    return not (is_filler(cell) or is_number(cell) or is_error(cell))


def is_words(cell: Cell) -> bool:
    """Words that cannot be a mark for an empty cell."""
    return is_text(cell) and not is_blank(cell)


def is_note(text: str) -> bool:
    return _NOTE.match(text) is not None


def plain_number(cell: Cell) -> float | None:
    """For telling a table's shape. Its values are read with more care."""
    try:
        return float(cell)
    except ValueError:
        return None


def rough_number(cell: Cell) -> float:
    """Enough to compare figures or to spot a total, whatever the marks and units."""
    digits = (
        re.sub(r"[.,' ](?=\d{3}\b)|[^\d.,]", "", cell).replace(",", ".") if isinstance(cell, str) else cell
    )
    return min(plain_number(digits) or 0, 1e12)


def is_nothing(cell: Cell) -> bool:
    return is_blank(cell) or (is_number(cell) and not re.search("[1-9]", text_of(cell)))


def counts_up(cells: Sequence[Cell]) -> bool:
    """1, 2, 3 and so on, or the same from 0."""
    numbers = list(map(plain_number, cells))
    return len(numbers) > 1 and any(numbers == list(range(first, first + len(numbers))) for first in (0, 1))


def adds_up(series: Iterable[Sequence[Cell]]) -> bool:
    """Whether the last cell of each series is the sum of the others, as rounded, and not always zero."""
    largest = 0.0
    for cells in series:
        *parts, total = map(_figure, cells)
        if not abs(sum(parts) - total) <= max(1e-6, min(len(parts) / 2, total / 500)):
            return False
        largest = max(largest, total)
    return largest > 0


def _figure(cell: Cell) -> float:
    return plain_number(cell) or (rough_number(cell) if is_number(cell) else 0)
