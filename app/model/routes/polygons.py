"""Drawn areas as Shapely geometry."""

from collections.abc import Sequence
from functools import lru_cache

import numpy as np
import shapely
from numpy.typing import NDArray
from shapely import Polygon
from shapely.geometry.base import BaseGeometry
from shapely.ops import polylabel

from app.model.shapes import MAX_SPACES, Area, Door, Point, Ring

Points = NDArray[np.float64]
Indices = NDArray[np.intp]

_OFF_THE_WALL = 0.3
"""A centre that is closer to a wall would be no place to stand."""


def polygon_of(area: Area) -> BaseGeometry:
    """Always valid. An outline that crosses itself may come in several pieces, and a flat one is empty."""
    return _polygon(area.outline, area.holes)


@lru_cache(maxsize=2 * MAX_SPACES)
def _polygon(outline: Ring, holes: tuple[Ring, ...]) -> BaseGeometry:
    return mended(Polygon(outline, holes))


def union_of(areas: Sequence[Area]) -> BaseGeometry:
    """Remembered, since most edits leave a floor's walls and slabs as they were."""
    return _union(tuple((area.outline, area.holes) for area in areas)) if areas else Polygon()


@lru_cache(maxsize=32)
def _union(rings: tuple[tuple[Ring, tuple[Ring, ...]], ...]) -> BaseGeometry:
    return shapely.union_all([mended(Polygon(outline, holes)) for outline, holes in rings])


def mended(shape: BaseGeometry) -> BaseGeometry:
    return shape if shape.is_valid else shapely.make_valid(shape, method="structure", keep_collapsed=False)


def offset(shape: BaseGeometry, *distances: float) -> BaseGeometry:
    """Grown or shrunk by each distance in turn, with sharp corners. Shapely's own result may be invalid."""
    for distance in distances:
        shape = mended(shape.buffer(distance, join_style="mitre"))
    return shape


def pieces_of(shape: BaseGeometry) -> list[Polygon]:
    """The largest first."""
    parts = shapely.get_parts(shapely.get_parts(shape))
    areas = shapely.area(parts)
    return [parts[index] for index in np.argsort(-areas, kind="stable") if areas[index]]


@lru_cache(maxsize=4 * MAX_SPACES)
def doorway_of(door: Door, least_width: float = 0) -> Polygon:
    start, end = np.array(door.start), np.array(door.end)
    width = float(np.hypot(*(end - start)))
    if not width:
        return Polygon()
    middle, along = (start + end) / 2, (end - start) / width
    side, deep = along * max(width, least_width) / 2, np.array([-along[1], along[0]]) * door.depth / 2
    return Polygon([middle - side - deep, middle + side - deep, middle + side + deep, middle - side + deep])


def centre_of(areas: Sequence[Area]) -> Point:
    """The centre of gravity. Where nobody could stand there, the middle of the nearest of the areas."""
    if not (pieces := [piece for area in areas for piece in pieces_of(polygon_of(area))]):
        return areas[0].outline[0]
    centre = shapely.GeometryCollection(pieces).centroid
    nearest = min(pieces, key=centre.distance)
    for point in (centre, nearest.centroid):
        if nearest.contains(point) and nearest.boundary.distance(point) >= _OFF_THE_WALL:
            break
    else:
        point = polylabel(nearest, tolerance=0.05)
    return round(point.x, 4), round(point.y, 4)


def nearest_inside(shape: BaseGeometry, point: shapely.Point) -> Point:
    if shape.contains(point):
        return point.x, point.y
    inner = shape.buffer(-_OFF_THE_WALL)
    if inner.is_empty:
        point = shape.representative_point()
        return point.x, point.y
    x, y = shapely.shortest_line(inner, point).coords[0]
    return x, y


def sides_of(shape: BaseGeometry) -> tuple[Points, Points]:
    """Each side's start and end, running so that the inside is on the side of (-dy, dx)."""
    rings = shapely.get_rings(shapely.orient_polygons(np.array(pieces_of(shape), dtype=object)))
    points, ring = shapely.get_coordinates(rings, return_index=True)
    real = (ring[:-1] == ring[1:]) & (points[:-1] != points[1:]).any(axis=1)
    return points[:-1][real], points[1:][real]


def along_outline(shape: BaseGeometry, spacing: float) -> tuple[Points, Points, Indices, Points]:
    """Points along the outline, the outward direction at each, its side, and the metres it stands for."""
    starts, ends = sides_of(shape.simplify(0.01))
    steps = ends - starts
    lengths = np.hypot(*steps.T)
    counts = np.clip(np.round(lengths / spacing), 1, 500).astype(np.intp)
    side = np.repeat(np.arange(len(counts)), counts)
    shares = (np.arange(len(side)) - (np.cumsum(counts) - counts)[side] + 0.5) / counts[side]
    outward = np.column_stack([steps[:, 1], -steps[:, 0]]) / lengths[:, None]
    return starts[side] + shares[:, None] * steps[side], outward[side], side, (lengths / counts)[side]


def lines_between(starts: Points, ends: Points) -> NDArray[np.object_]:
    return np.asarray(shapely.linestrings(np.stack([starts, ends], axis=1)), dtype=object)


def shared_sides(polygons: np.ndarray) -> tuple[Points, Indices]:
    """The two ends of each side that two of the polygons share, and those two."""
    rings, owner_of_ring = shapely.get_rings(polygons, return_index=True)
    points, ring = shapely.get_coordinates(rings, return_index=True)
    real = ring[:-1] == ring[1:]
    ends = np.stack([points[:-1], points[1:]], axis=1)[real]
    owner = owner_of_ring[ring[:-1][real]]
    # Both have the same two ends, in opposite order, and a sum does not mind the order.
    keys = np.column_stack([ends.sum(axis=1), np.abs(ends[:, 0] - ends[:, 1])])
    order = np.lexsort(keys.T)
    twin = np.flatnonzero((keys[order[1:]] == keys[order[:-1]]).all(axis=1))
    return ends[order[twin]], np.column_stack([owner[order[twin]], owner[order[twin + 1]]])
