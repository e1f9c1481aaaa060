"""Where a door that is not drawn could go."""

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from app.model.routes.polygons import along_outline, lines_between
from app.model.shapes import Door

THICKEST_WALL = 0.7

_WIDTH = 0.9
_LEAST_WIDTH = 0.6
_SPACING = 0.1
_OVERLAP = 0.25


def door_site(
    room: BaseGeometry, beyond: BaseGeometry, inset: float = 0, avoid: BaseGeometry | None = None
) -> Door | None:
    """In the middle of the longest wall that has `beyond` behind it, which stops `inset` short of walls."""
    if room.is_empty or beyond.is_empty:
        return None
    shapely.prepare(beyond)
    points, outward, side, metres = along_outline(room, _SPACING)
    depths = inset + np.linspace(0.05, THICKEST_WALL, 6)
    probes = points + depths[:, None, None] * outward
    hits = np.array([shapely.contains_xy(beyond, *probe.T) for probe in probes])
    backed = np.asarray(hits.any(axis=0))
    if avoid is not None and not avoid.is_empty:
        shapely.prepare(avoid)
        backed &= ~shapely.intersects(avoid, lines_between(points - _SPACING * outward, probes[1]))
    stretch = np.cumsum(np.r_[True, (side[1:] != side[:-1]) | (backed[1:] != backed[:-1])])
    lengths = np.bincount(stretch, metres * backed).round(3)
    if lengths.max() < _LEAST_WIDTH:
        return None
    chosen = np.flatnonzero(stretch == lengths.argmax())
    halfway = chosen[len(chosen) // 2]
    wall = float(depths[hits[:, halfway].argmax()] - depths[0])
    middle = points[chosen].mean(axis=0) + outward[halfway] * wall / 2
    half = np.array([-outward[halfway, 1], outward[halfway, 0]]) * min(_WIDTH, lengths.max()) / 2
    start, end = (middle - half).round(3).tolist(), (middle + half).round(3).tolist()
    return Door(start=start, end=end, depth=round(wall + 2 * _OVERLAP, 2))
