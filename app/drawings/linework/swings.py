"""The arcs that show how doors open. They are found by shape, in any unit."""

from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np
from scipy.spatial import KDTree

from app.drawings.linework.geometry import cross, lengths, segments
from app.drawings.linework.sheet import Points, Stroke

NARROWEST_LEAF, WIDEST_LEAF = 0.5, 1.45
_LEAST_TURN, _MOST_TURN = np.radians([8, 190])


@dataclass(frozen=True, eq=False)
class Swing:
    hinge: Points
    ends: Points
    """The leaf's tip when shut and when open, in either order."""
    radius: float
    turn: float
    stroke: Stroke
    has_leaf: bool = False
    """A line runs from the hinge to one end. Clouds and curved fittings have none."""

    @property
    def is_quarter(self) -> bool:
        return 1.3 < self.turn < 1.8


def find_swings(strokes: list[Stroke], least: float = 0, most: float = np.inf) -> list[Swing]:
    """`least` and `most` bound the radius."""
    arcs = [
        swing
        for stroke in strokes
        if 5 <= len(stroke.points) <= 200 and not stroke.filled and least / 3 < stroke.size < most * 4
        for curve in _curves(stroke.points)
        if (swing := _as_swing(curve, stroke)) and least <= swing.radius <= most
    ]
    if not arcs:
        return []
    edges = segments(stroke.points for stroke in strokes)
    lines = KDTree(np.vstack([edges, edges[:, ::-1]]).reshape(-1, 4))
    gaps, _ = lines.query(np.array([[np.hstack([arc.hinge, tip]) for tip in arc.ends] for arc in arcs]))
    nearest = np.min(gaps, axis=1)
    swings = [replace(arc, has_leaf=gap < 0.14 * arc.radius) for arc, gap in zip(arcs, nearest, strict=True)]
    return [swing for swing in swings if swing.has_leaf or swing.is_quarter or swing.stroke.door is not None]


def _curves(points: Points) -> list[Points]:
    """Cut at corners and straights, since a leaf and its arc are often one stroke."""
    steps = np.diff(points, axis=0)
    sizes = lengths(steps)
    bends = np.abs(np.arctan2(cross(steps[:-1], steps[1:]), (steps[:-1] * steps[1:]).sum(axis=1)))
    uneven = np.maximum(sizes[:-1], sizes[1:]) > 3 * np.median(sizes)
    cuts = [0, *(np.flatnonzero((bends > 0.55) | uneven) + 1), len(points) - 1]
    return [points[start : end + 1] for start, end in pairwise(cuts) if end - start >= 4]


def _as_swing(curve: Points, stroke: Stroke) -> Swing | None:
    local = curve - curve[0]
    middle, last = local[len(local) // 2], local[-1]
    bulge = 2 * float(cross(middle, last))
    if abs(bulge) <= 1e-2 * (middle @ middle):
        return None
    centre = (middle @ middle * last[::-1] - last @ last * middle[::-1]) * (1, -1) / bulge
    radius = float(np.hypot(*centre))
    turn = float(lengths(np.diff(local, axis=0)).sum()) / radius
    if np.abs(lengths(local - centre) - radius).max() > 0.03 * radius or not _LEAST_TURN < turn < _MOST_TURN:
        return None
    return Swing(centre + curve[0], curve[[0, -1]], radius, turn, stroke)
