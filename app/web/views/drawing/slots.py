"""The rectangle inside a shape in which words can be written."""

import math
from dataclasses import dataclass

import numpy as np
import shapely
from shapely import affinity
from shapely.geometry.base import BaseGeometry

Point = tuple[float, float]

_CELLS = 20
_NEARLY_A_BOX = 0.96
_NEARLY_UPRIGHT = 2


@dataclass(frozen=True)
class Slot:
    centre: Point
    width: float
    height: float
    angle: float = 0
    """Degrees clockwise."""

    def at(self, across: float, down: float) -> Point:
        """A point that is measured from the centre, along the slot's own sides."""
        cos, sin = math.cos(math.radians(self.angle)), math.sin(math.radians(self.angle))
        return self.centre[0] + across * cos - down * sin, self.centre[1] + across * sin + down * cos

    def trimmed(self, top: float = 0, bottom: float = 0) -> "Slot":
        return Slot(self.at(0, (top - bottom) / 2), self.width, self.height - top - bottom, self.angle)

    @property
    def turned(self) -> "Slot":
        """For words that run along the other side. They are never upside down."""
        return Slot(self.centre, self.height, self.width, self.angle + (90 if self.angle < 0 else -90))

    @property
    def bounds(self) -> tuple[float, float, float, float]:
        cos, sin = abs(math.cos(math.radians(self.angle))), abs(math.sin(math.radians(self.angle)))
        across, down = (self.width * cos + self.height * sin) / 2, (self.width * sin + self.height * cos) / 2
        x, y = self.centre
        return x - across, y - down, x + across, y + down

    @property
    def shape(self) -> shapely.Polygon:
        corners = (-1, -1), (1, -1), (1, 1), (-1, 1)
        return shapely.Polygon([self.at(x * self.width / 2, y * self.height / 2) for x, y in corners])


def slot_in(shape: BaseGeometry) -> Slot:
    """About the largest, with its sides along the shape's walls."""
    angle = _slant(shape)
    upright = affinity.rotate(shape, -angle, origin=(0, 0)) if angle else shape
    left, top, right, bottom = upright.bounds
    if upright.area < _NEARLY_A_BOX * (right - left) * (bottom - top):
        left, top, right, bottom = _largest_box(upright)
    centre = Slot((0, 0), 0, 0, angle).at((left + right) / 2, (top + bottom) / 2)
    return Slot(centre, right - left, bottom - top, angle)


def _slant(shape: BaseGeometry) -> float:
    """The direction that most of the outline follows or crosses squarely, within 45° of level."""
    points, ring = shapely.get_coordinates(shapely.get_rings(shapely.get_parts(shape)), return_index=True)
    steps = np.diff(points, axis=0)[ring[:-1] == ring[1:]]
    if not len(steps):
        return 0
    degrees = np.round(np.degrees(np.arctan2(steps[:, 1], steps[:, 0])) + 45).astype(int) % 90
    angle = int(np.bincount(degrees, np.hypot(*steps.T)).argmax()) - 45
    return 0 if abs(angle) <= _NEARLY_UPRIGHT else angle


def _largest_box(shape: BaseGeometry) -> tuple[float, float, float, float]:
    left, top, right, bottom = shape.bounds
    xs, ys = np.linspace(left, right, _CELLS + 1), np.linspace(top, bottom, _CELLS + 1)
    inside = np.asarray(shapely.contains_xy(shape, (xs[:-1] + xs[1:]) / 2, (ys[:-1] + ys[1:])[:, None] / 2))
    sums = np.pad(inside.cumsum(axis=0).cumsum(axis=1), ((1, 0), (1, 0)))
    low, high = np.triu_indices(_CELLS + 1, k=1)
    bands = sums[high] - sums[low]
    cells = np.outer(high - low, high - low)
    full = np.where(bands[:, high] - bands[:, low] == cells, cells, 0)
    rows, columns = np.unravel_index(full.argmax(), full.shape)
    return float(xs[low[columns]]), float(ys[low[rows]]), float(xs[high[columns]]), float(ys[high[rows]])
