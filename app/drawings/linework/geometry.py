"""Small operations on shapes. Lengths are metres."""

from collections.abc import Iterable

import numpy as np
import shapely
from numpy.typing import NDArray
from shapely import Geometry, Polygon

from app.drawings.linework.sheet import Points


def polygons(shape: Geometry) -> list[Polygon]:
    parts = shapely.get_parts(shapely.get_parts(shape))
    return [part for part in parts if isinstance(part, Polygon) and not part.is_empty]


def union(shapes: Iterable[Geometry]) -> Geometry:
    parts = [part for shape in shapes for part in polygons(shape)]
    return shapely.union_all(parts) if parts else Polygon()


def grown(shape: Geometry, by: float) -> Geometry:
    """Corners stay sharp. A negative length shrinks it."""
    return shapely.buffer(shape, by, join_style="mitre", mitre_limit=2, cap_style="square")


def without_holes(shape: Geometry) -> Geometry:
    return union(Polygon(part.exterior) for part in polygons(shape))


def around(shape: Geometry, place: Geometry) -> Geometry:
    """The part within a metre of `place`. Work on a whole floor's walls is far slower."""
    left, top, right, bottom = shapely.bounds(place).tolist()
    near = shapely.clip_by_rect(shape, left - 1, top - 1, right + 1, bottom + 1)
    return shapely.make_valid(near, method="structure", keep_collapsed=False)


def fits_circle(shape: Geometry, diameter: float) -> bool:
    return not shapely.buffer(shape, -diameter / 2, quad_segs=2).is_empty


def extent(shape: Geometry) -> float:
    left, top, right, bottom = shapely.bounds(shape)
    return float(max(right - left, bottom - top))


def segments(lines: Iterable[Points]) -> Points:
    """Shaped (segment, end, coordinate)."""
    return np.concatenate([np.empty((0, 2, 2)), *(np.stack([p[:-1], p[1:]], axis=1) for p in lines)])


def as_lines(edges: Points) -> NDArray[np.object_]:
    return np.asarray(shapely.linestrings(edges))


def lengths(vectors: Points) -> Points:
    return np.hypot(vectors[..., 0], vectors[..., 1])


def cross(first: Points, second: Points) -> Points:
    return first[..., 0] * second[..., 1] - first[..., 1] * second[..., 0]


def turned(vector: Points) -> Points:
    """By a right angle."""
    return np.stack([vector[..., 1], -vector[..., 0]], axis=-1)
