"""A floor's corridors, cut from wall to wall into stretches of a few doors each."""

import numpy as np
import shapely
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra
from shapely import Polygon
from shapely.geometry.base import BaseGeometry

from app.model.routes.ground import CLEARANCE, ground_of
from app.model.routes.polygons import mended, offset, pieces_of, shared_sides
from app.model.routes.remembered import per_drawing
from app.model.shapes import FloorShapes

STRETCH_LENGTH = 7
"""Metres, roughly."""

_SIDE = 1.5
_LEAST_AREA = 1.5


@per_drawing
def stretches_of(shapes: FloorShapes) -> list[BaseGeometry]:
    ground = ground_of(shapes)
    corridors = ground.corridors if ground.walls.is_empty else ground.corridors - ground.walls
    # Shrinking and growing again drops the slivers that lie between rooms and walls.
    wide = offset(corridors, -CLEARANCE, CLEARANCE)
    halls = [hall for hall in pieces_of(mended(wide.simplify(0.02))) if hall.area >= _LEAST_AREA]
    return [stretch for hall in halls for stretch in _cut(hall)]


def _cut(hall: Polygon) -> list[BaseGeometry]:
    """Every side of a triangle runs from wall to wall, so any run of triangles is as wide as the corridor."""
    side = max(_SIDE, hall.length / 5000)
    try:
        triangles = shapely.get_parts(shapely.constrained_delaunay_triangles(hall.segmentize(side)))
    except shapely.errors.GEOSException:
        return [hall]
    middles = shapely.get_coordinates(shapely.centroid(triangles))
    here, there = shared_sides(triangles)[1].astype(np.int32).T
    graph = csr_array((np.hypot(*(middles[here] - middles[there]).T), (here, there)), (len(triangles),) * 2)
    seeds, covered = [], np.zeros(len(triangles), dtype=bool)
    for triangle in np.argsort(-shapely.area(triangles).round(2), kind="stable").tolist():
        if not covered[triangle]:
            seeds.append(triangle)
            covered |= np.isfinite(dijkstra(graph, directed=False, indices=triangle, limit=STRETCH_LENGTH))
    nearest = dijkstra(graph, directed=False, indices=seeds, min_only=True, return_predecessors=True)[2]
    return [shapely.union_all(triangles[nearest == seed]).simplify(0.01) for seed in seeds]
