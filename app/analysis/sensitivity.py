"""How far the saving moves when the flows and the floor multiplier are not as entered."""

from dataclasses import dataclass
from typing import Annotated

import numpy as np
from pydantic import Field

from app.model.arrays import Floats
from app.model.distances import distances_of
from app.model.errors import InputError
from app.model.evaluate import evaluator_of
from app.model.parts import Layout, Part
from app.model.project import Project
from app.model.rules import broken_rules

Multiplier = Annotated[float, Field(ge=0, le=20_000, allow_inf_nan=False)]

_MULTIPLIERS = 5
_MOST_DRAWS = 1000
_FEWEST_DRAWS = 200
_RANDOM_NUMBERS = 20_000_000


class Variation(Part):
    percent: float = Field(20, ge=0, le=100, allow_inf_nan=False, description="How far each flow may be out.")
    lowest_multiplier: Multiplier | None = Field(None, description="Null is a third of the project's.")
    highest_multiplier: Multiplier | None = Field(None, description="Null is twice the project's.")
    seed: int = Field(0, ge=0, lt=2**32)

    def multiplier_range(self, project: Project) -> tuple[float, float]:
        own, lowest, highest = project.floor_multiplier, self.lowest_multiplier, self.highest_multiplier
        if highest is None:
            highest = max(2 * own or 6, lowest or 0)
        if lowest is None:
            lowest = min(round(own / 3, 2), highest)
        if lowest > highest:
            raise InputError("Floor multiplier", "The lowest is above the highest.", "Swap the two.")
        return lowest, highest


@dataclass(frozen=True)
class Range:
    """Metres a year: the saving, or the cost where there is no current layout to save on."""

    multiplier: float
    expected: float
    lowest: float
    """With every flow out by the whole percentage, each in the direction that lowers the figure."""
    highest: float
    current_cost: float | None
    broken_rules: tuple[str, ...]
    """A distance rule may fail when floors count for more or for less."""


@dataclass(frozen=True)
class Sensitivity:
    as_entered: Range
    likely: tuple[float, float]
    """Where the figure fell in 9 of 10 draws, with each flow out by its own random amount."""
    draws: int
    break_even: float | None
    """The share by which every flow must be out, each in the worst direction, to cancel the saving."""
    by_multiplier: tuple[Range, ...]
    """Empty when the multiplier changes no distance."""

    @property
    def extremes(self) -> tuple[float, float]:
        ranges = (self.as_entered, *self.by_multiplier)
        return min(one.lowest for one in ranges), max(one.highest for one in ranges)


def sensitivity(
    project: Project,
    layout: Layout,
    variation: Variation,
    baseline: Layout | None = None,
    *,
    ends_only: bool = False,
) -> Sensitivity:
    """Of the saving on `baseline`, which is the current layout unless given.

    `ends_only` tries just the lowest multiplier and the highest, which is quicker.
    """
    tried, today = multipliers(project, variation), baseline or project.current_layout
    share, parts = variation.percent / 100, _by_pair(project, today, layout)
    outcomes = _random_outcomes(parts, share, variation.seed)
    low, high = np.quantile(outcomes, [0.05, 0.95]).tolist()
    saves = today is not None and parts.sum() > 0
    return Sensitivity(
        as_entered=_range(project, today, layout, share),
        likely=(low, high),
        draws=len(outcomes),
        break_even=float(parts.sum() / np.abs(parts).sum()) if saves else None,
        by_multiplier=tuple(
            _range(with_multiplier(project, multiplier), today, layout, share)
            for multiplier in (tried[:1] + tried[-1:] if ends_only else tried)
        ),
    )


def multipliers(project: Project, variation: Variation) -> list[float]:
    """Evenly spaced over the range, and the project's own."""
    if not multiplier_matters(project):
        return []
    lowest, highest = variation.multiplier_range(project)
    inner = np.linspace(lowest, highest, _MULTIPLIERS)[1:-1].round(0 if highest - lowest >= 4 else 2)
    return sorted({lowest, *inner.clip(lowest, highest).tolist(), highest, project.floor_multiplier})


def multiplier_matters(project: Project) -> bool:
    heights = {floor.name: project.elevation(floor) for floor in project.floors}
    if len({heights.get(room.floor or "") for room in project.rooms}) < 2:
        return False
    if not project.distances_include_floors:
        return True
    steeper = with_multiplier(project, project.floor_multiplier + 1)
    return not np.array_equal(distances_of(steeper).metres, distances_of(project).metres)


def with_multiplier(project: Project, multiplier: float) -> Project:
    if multiplier == project.floor_multiplier:
        return project
    # Validating a large project again would take longer than the analysis.
    return project.model_copy(update={"floor_multiplier": multiplier})


def _range(project: Project, today: Layout | None, layout: Layout, share: float) -> Range:
    evaluator, parts = evaluator_of(project), _by_pair(project, today, layout)
    expected, swing = float(parts.sum()), share * float(np.abs(parts).sum())
    return Range(
        multiplier=project.floor_multiplier,
        expected=expected,
        lowest=expected - swing,
        highest=expected + swing,
        current_cost=evaluator.cost(today) if today else None,
        broken_rules=tuple(rule.message for rule in broken_rules(project, layout)),
    )


def _by_pair(project: Project, today: Layout | None, layout: Layout) -> Floats:
    """Each pair of clinics' part of the figure. Those who go one way come back, so the two vary as one."""
    walked = evaluator_of(project).walking.walked
    directed = walked(today) - walked(layout) if today else walked(layout)
    pairs = np.triu(directed) + np.tril(directed, -1).T
    return np.extract(pairs != 0, pairs)


def _random_outcomes(parts: Floats, share: float, seed: int) -> Floats:
    chance = np.random.default_rng(seed)
    draws = min(_MOST_DRAWS, max(_FEWEST_DRAWS, _RANDOM_NUMBERS // max(len(parts), 1) // 100 * 100))
    return np.array([(chance.uniform(1 - share, 1 + share, len(parts)) * parts).sum() for _ in range(draws)])
