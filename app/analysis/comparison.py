"""One layout beside another: the saving, the moves, and the flows that gain and lose."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from app.model.arrays import Floats
from app.model.evaluate import Evaluation, current_evaluation, evaluate
from app.model.parts import Layout
from app.model.project import Project
from app.model.walking import walking_of

_NO_CHANGE = 1e-6


@dataclass(frozen=True)
class Move:
    clinic: str
    from_rooms: tuple[str, ...]
    to_rooms: tuple[str, ...]
    from_floor: str | None
    to_floor: str | None


@dataclass(frozen=True)
class PairFlow:
    """Two clinics, with both directions and all kinds of flow together. Costs are metres a year."""

    first: str
    second: str
    trips: float
    cost_before: float | None
    cost_after: float

    @property
    def metres_before(self) -> float | None:
        return None if self.cost_before is None else self.cost_before / self.trips

    @property
    def metres_after(self) -> float:
        return self.cost_after / self.trips

    @property
    def change(self) -> float:
        return 0.0 if self.cost_before is None else self.cost_after - self.cost_before


@dataclass(frozen=True)
class Comparison:
    """`current` evaluates `before`, and `proposed` evaluates `after`. There may be no `before`."""

    project: Project
    before: Layout | None
    after: Layout
    current: Evaluation | None
    proposed: Evaluation

    @property
    def saving(self) -> float | None:
        return self.current.cost - self.proposed.cost if self.current else None

    @property
    def saving_share(self) -> float | None:
        return 1 - self.proposed.cost / self.current.cost if self.current and self.current.cost else None

    @cached_property
    def floors(self) -> dict[str, str | None]:
        """Each room's floor."""
        return {room.name: room.floor for room in self.project.rooms}

    @cached_property
    def moves(self) -> list[Move]:
        """With no layout before, the moves of those clinics that do have a current room."""
        before = self.before or {clinic.name: clinic.current_rooms for clinic in self.project.clinics}
        pairs = (
            (clinic.name, before[clinic.name], self.after[clinic.name]) for clinic in self.project.clinics
        )
        return [
            Move(clinic, old, new, self.floors[old[0]], self.floors[new[0]])
            for clinic, old, new in pairs
            if old and set(old) != set(new)
        ]

    def flows(self, most: int | None = None) -> list[PairFlow]:
        """The pairs with trips between them, busiest first."""
        return self._ranked(self._pair_totals[0], most)

    def gains(self, most: int) -> list[PairFlow]:
        _, before, after = self._pair_totals
        return [] if before is None else self._ranked(before - after, most)

    def losses(self, most: int) -> list[PairFlow]:
        _, before, after = self._pair_totals
        return [] if before is None else self._ranked(after - before, most)

    @cached_property
    def _pair_totals(self) -> tuple[Floats, Floats | None, Floats]:
        walking = walking_of(self.project)
        before = _by_pair(walking.walked(self.before)) if self.before else None
        return _by_pair(walking.trips), before, _by_pair(walking.walked(self.after))

    def _ranked(self, measure: Floats, most: int | None) -> list[PairFlow]:
        trips, before, after = self._pair_totals
        clinics = self.project.clinics
        return [
            PairFlow(
                clinics[a].name,
                clinics[b].name,
                float(trips[a, b]),
                None if before is None else float(before[a, b]),
                float(after[a, b]),
            )
            for a, b in _largest(measure, most)
        ]


def compare(project: Project, layout: Layout, baseline: Layout | None = None) -> Comparison:
    """`layout` beside `baseline`, which is the current layout unless given."""
    before = baseline or project.current_layout
    current = evaluate(project, baseline) if baseline else current_evaluation(project)
    return Comparison(project, before, layout, current, evaluate(project, layout))


def _by_pair(directed: Floats) -> Floats:
    return np.triu(directed + directed.T, k=1)


def _largest(measure: Floats, most: int | None) -> NDArray[np.intp]:
    cells = np.argwhere(measure > _NO_CHANGE)
    return cells[np.argsort(-measure[measure > _NO_CHANGE], kind="stable")[:most]]
