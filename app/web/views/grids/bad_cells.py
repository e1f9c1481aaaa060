"""The cells of a paste that cannot be taken. The browser is told them all, and sends the rest again."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

from app.model.errors import InputError
from app.web.views.grids.columns import Cells

MOST_BAD_CELLS = 100
"""With more, the block is in the wrong place."""


@dataclass(frozen=True)
class BadCell:
    row: str
    column: str
    text: str
    error: InputError


class BadCellsError(InputError):
    def __init__(self, bad: Sequence[BadCell]) -> None:
        super().__init__(*bad[0].error.args)
        self.cells = [{**vars(cell), "error": str(cell.error)} for cell in bad[:MOST_BAD_CELLS]]
        if len(bad) > MOST_BAD_CELLS:
            self.cells = []


def read_cells(
    read: Callable[[Cells], Sequence[Any]], cells: dict[tuple[str, str], tuple[str, str]], bad: list[BadCell]
) -> dict[tuple[str, str], Any]:
    """`cells` maps (row, column) to (place, text). Those that cannot be read are added to `bad`."""
    remaining, by_place = dict(cells), {place: address for address, (place, _) in cells.items()}
    while len(bad) <= MOST_BAD_CELLS:
        try:
            return dict(zip(remaining, read(list(remaining.values())), strict=True))
        except InputError as error:
            if (address := by_place.get(error.place)) not in remaining:
                raise
            assert address is not None
            bad.append(BadCell(*address, remaining.pop(address)[1], error))
    raise BadCellsError(bad)
