"""The filled cells of a from-to table or list, in one form."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from app.files.detect.table import Table
from app.model.names import name_key

Indexes = NDArray[np.intp]


@dataclass(frozen=True)
class Label:
    text: str
    place: str


class Labels:
    """Numbers each name in order of first sight, whatever its spelling."""

    def __init__(self, key: Callable[[str], str] = name_key) -> None:
        self._key = key
        self._in_order: list[Label] = []
        self._by_key: dict[str, int] = {}

    def __iter__(self) -> Iterator[Label]:
        return iter(self._in_order)

    def __getitem__(self, position: int) -> Label:
        return self._in_order[position]

    def __len__(self) -> int:
        return len(self._in_order)

    def index(self, text: str, place: str) -> int:
        position = self._by_key.setdefault(self._key(text), len(self._in_order))
        if position == len(self._in_order):
            self._in_order.append(Label(text, place))
        return position


@dataclass(frozen=True)
class PairTable:
    """Entry k runs from `labels[starts[k]]` to `labels[ends[k]]`, and stands at `rows[k]`, `columns[k]`.

    `values` are cells at first, and numbers once read. `orders` rank the labels as a square table's rows
    and columns have them; a list has none. A `nameless` table's labels are only positions.
    `other_labels` are the second set, where the rows' and the columns' differ. Flows are multiplied
    by `share`, and cover `days` if that is not a year. `per` is a period of no known length.
    """

    table: Table
    labels: list[Label]
    starts: Indexes
    ends: Indexes
    values: NDArray[Any]
    rows: Indexes
    columns: Indexes
    heading: str = ""
    flow_kind: str | None = None
    orders: tuple[Indexes, ...] = ()
    nameless: bool = False
    other_labels: list[Label] | None = None
    share: float = 1
    days: float | None = None
    per: str | None = None

    def place(self, entry: int) -> str:
        return self.table.sheet.place(int(self.rows[entry]), int(self.columns[entry]))

    def only(self, kept: NDArray[np.bool_]) -> Self:
        arrays = ("starts", "ends", "values", "rows", "columns")
        return replace(self, **{name: getattr(self, name)[kept] for name in arrays})

    def matrix(self) -> NDArray[np.float64]:
        """The sum of each pair's numbers."""
        size = len(self.labels)
        sums = np.bincount(self.starts * size + self.ends, self.values, size * size)
        return sums.reshape(size, size).astype(np.float64)

    def above(self, order: Indexes) -> NDArray[np.bool_]:
        """Which entries lie above the diagonal."""
        return order[self.starts] < order[self.ends]

    def is_one_sided(self) -> bool:
        """Whether a from-to table's entries all lie on one side of its diagonal."""
        return any(len(np.unique(self.above(order))) <= 1 for order in self.orders)


def indexes(values: Iterable[int]) -> Indexes:
    return np.fromiter(values, np.intp)
