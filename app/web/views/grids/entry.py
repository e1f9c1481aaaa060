"""What the browser sends when a planner types, pastes or clears in a grid."""

from typing import Annotated

from fastapi import Form
from pydantic import BaseModel, FailFast, Field, TypeAdapter

from app.files.cells.paste import parse_block
from app.model.parts import MAX_ROOMS, MAX_WAYPOINTS

_LONGEST_SIDE = MAX_ROOMS + MAX_WAYPOINTS
_PAIRS_OF_TEXTS = TypeAdapter[list[tuple[str, str]]](Annotated[list[tuple[str, str]], FailFast()])


class Entry(BaseModel):
    """`row` and `column` name the top left cell. A blank `row` is the empty one at the end of a list."""

    row: str = ""
    column: str
    text: str = ""
    pasted: bool = False
    height: int = Field(1, ge=1, le=_LONGEST_SIDE)
    width: int = Field(1, ge=1, le=_LONGEST_SIDE)
    mirror: bool = False
    others: str = "[]"
    skip: str = "[]"

    @property
    def skipped(self) -> set[tuple[str, str]]:
        """(row, column) for the cells of a paste that were refused when it was first sent."""
        return set(_PAIRS_OF_TEXTS.validate_json(self.skip))

    @property
    def other_cells(self) -> list[tuple[str, str]]:
        """(row, text) for more cells of the same column, in a list of clinics or rooms."""
        return _PAIRS_OF_TEXTS.validate_json(self.others)

    @property
    def block(self) -> list[list[str]]:
        """A single value fills the whole selection."""
        cells = (parse_block(self.text) if self.pasted else None) or [[self.text.strip()]]
        if len(cells) == len(cells[0]) == 1:
            return [cells[0] * self.width] * self.height
        return cells

    def summary(self, what: str) -> str:
        return f"{'Pasted' if self.pasted else 'Edited'} {what}"


GridEntry = Annotated[Entry, Form()]
