"""Axes and points for the line charts that templates/_chart.svg draws."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from app.model.wording import number

_TICKS = 5


@dataclass(frozen=True)
class Axis:
    """Maps values to pixels, from `start` to `end`."""

    ticks: list[float]
    start: float
    end: float

    def at(self, value: float) -> float:
        share = (value - self.ticks[0]) / (self.ticks[-1] - self.ticks[0])
        return round(self.start + share * (self.end - self.start), 1)

    def label(self, value: float) -> str:
        if self.ticks[1] - self.ticks[0] >= 10_000 and abs(self.ticks[-1]) >= 1e6:
            return f"{number(value / 1e6)}M" if value else "0"
        return number(value, 3)


@dataclass(frozen=True)
class Chart:
    width: int
    height: int
    x: Axis
    y: Axis
    points: Sequence[tuple[float, float]]

    @property
    def steps(self) -> str:
        """A path on which each value holds until the next."""
        (x, y), *rest = ((self.x.at(x), self.y.at(y)) for x, y in self.points)
        return f"M{x} {y}" + "".join(f"H{x}V{y}" for x, y in rest)

    @property
    def line(self) -> str:
        return "M" + "L".join(f"{self.x.at(x)} {self.y.at(y)}" for x, y in self.points)


def chart(
    points: Sequence[tuple[float, float]],
    also_y: Sequence[float] = (),
    least_x_step: float = 0.001,
    width: int = 720,
    height: int = 260,
) -> Chart:
    """`also_y` holds further values that the vertical axis must cover."""
    x = Axis(_ticks([0, *(x for x, _ in points)], least_x_step), 84, width - 24)
    y = Axis(_ticks([*also_y, *(y for _, y in points)], 0.01), height - 44, 14)
    return Chart(width, height, x, y, points)


def _ticks(values: Sequence[float], least_step: float) -> list[float]:
    low, high = min(values), max(values)
    rough = max((high - low or abs(high) / 10) / _TICKS, least_step)
    magnitude = 10.0 ** math.floor(math.log10(rough))
    step = next(magnitude * factor for factor in (1, 2, 5, 10) if magnitude * factor >= rough)
    first = math.floor(low / step)
    return [tick * step for tick in range(first, max(math.ceil(high / step), first + 1) + 1)]
