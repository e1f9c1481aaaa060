"""The record of what the 1977 method did."""

from dataclasses import dataclass, field
from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

from app.solver.problem import Ints

Action = Literal["pin", "rank", "partner", "repair", "swap", "restart"]

STEPS_KEPT = 150
"""Of each part. Its last step is kept too."""


class MethodStep(NamedTuple):
    action: Action
    rooms: NDArray[np.int16]
    """Each unit's room before the swap, if there is one. Negative for a unit not yet placed."""
    unit: int | None = None
    swap_room: int | None = None
    """The room that the unit then swapped into."""


@dataclass
class Record:
    kept: list[MethodStep] = field(default_factory=list)
    count: int = 0

    def add(self, action: Action, rooms: Ints, unit: int | None = None, swap_room: int | None = None) -> None:
        self.kept[STEPS_KEPT:] = [MethodStep(action, rooms.astype(np.int16), unit, swap_room)]
        self.count += 1
