"""From-to tables: as a grid, as a list, and what an entry in either changes."""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import islice
from typing import Any, NamedTuple

from app.model.edits import with_pairs
from app.model.errors import InputError
from app.model.names import Names, name_key
from app.model.wording import number
from app.web.views.grids.bad_cells import BadCell, BadCellsError, read_cells
from app.web.views.grids.columns import Cells
from app.web.views.grids.entry import Entry
from app.web.views.grids.paging import Window

HEAT_LEVELS = 6
_SIDE_SHOWN = 40
_LIST_ROWS_SHOWN = 100


class Cell(NamedTuple):
    text: str = ""
    heat: int = 0
    implied: str = ""
    """What holds while the cell is blank."""


@dataclass(frozen=True)
class PairGrid:
    rows: Window
    columns: Window
    row_names: Sequence[str]
    column_names: Sequence[str]
    cells: list[list[Cell]]


@dataclass(frozen=True)
class PairList:
    window: Window
    rows: list[tuple[str, str, str]]


def heat(value: float, largest: float) -> int:
    return math.ceil(HEAT_LEVELS * value / largest) if 0 < value <= largest else 0


def pair_grid(names: Sequence[str], cell: Callable[[str, str], Cell], row: int, column: int) -> PairGrid:
    rows, columns = Window.of(len(names), row, _SIDE_SHOWN), Window.of(len(names), column, _SIDE_SHOWN)
    starts, ends = names[rows.span], names[columns.span]
    return PairGrid(rows, columns, starts, ends, [[cell(start, end) for end in ends] for start in starts])


@dataclass(frozen=True)
class PairTable:
    """`noun` says what the names are, and `read` turns cells into values, or None for a blank."""

    noun: str
    names: Sequence[str]
    pairs: Mapping[str, Mapping[str, Any]]
    read: Callable[[Cells], Sequence[Any]]

    @property
    def largest(self) -> float:
        return max((max(row.values(), default=0) for row in self.pairs.values()), default=0)

    def get(self, start: str, end: str) -> Any:
        return self.pairs.get(start, {}).get(end)

    def as_list(self, start: int, search: str) -> PairList:
        wanted = {name for name in self.names if name_key(search) in name_key(name)}
        ends = {a: row.keys() if a in wanted else row.keys() & wanted for a, row in self.pairs.items()}
        window = Window.of(sum(map(len, ends.values())), start, _LIST_ROWS_SHOWN)
        order = {name: position for position, name in enumerate(self.names)}
        listed = ((a, b) for a in self.names for b in sorted(ends.get(a, ()), key=order.__getitem__))
        values = ((a, b, self.pairs[a][b]) for a, b in islice(listed, window.start, window.stop))
        return PairList(window, [(a, b, v if isinstance(v, str) else number(v, 3)) for a, b, v in values])

    def enter(self, entry: Entry) -> dict[str, dict[str, Any]]:
        skipped, bad = entry.skipped, list[BadCell]()
        cells = {
            (a, b): (f"{a} to {b}", text) for a, b, text in self._cells_under(entry) if (a, b) not in skipped
        }
        typed = read_cells(self.read, cells, bad)
        if bad:
            raise BadCellsError(bad)
        if entry.mirror:
            # A pasted triangle fills its other half, and a full table stays as it was pasted.
            typed |= {
                (end, start): value
                for (start, end), value in typed.items()
                if typed.get((end, start)) is None
            }
        return with_pairs(self.pairs, ((start, end, value) for (start, end), value in typed.items()))

    def _cells_under(self, entry: Entry) -> Iterator[tuple[str, str, str]]:
        known, block = Names(self.noun, self.names), entry.block
        first_row, first_column = known.find(entry.row, "From"), known.find(entry.column, "To")
        if first_row == first_column and len(block) == len(block[0]) == 1:
            raise InputError(
                "To", f"It is the same {self.noun} as From.", f"Choose two different {self.noun}s."
            )
        starts, ends = self.names[self.names.index(first_row) :], self.names[self.names.index(first_column) :]
        if any(map(any, block[len(starts) :])) or any(any(row[len(ends) :]) for row in block):
            cause = (
                f"The block is {len(block)} rows by {max(map(len, block))} columns, "
                f"but only {len(starts)} by {len(ends)} fit from here."
            )
            raise InputError(f"{first_row} to {first_column}", cause, "Paste it further up or to the left.")
        for start, row in zip(starts, block, strict=False):
            yield from ((start, end, text) for end, text in zip(ends, row, strict=False) if start != end)
