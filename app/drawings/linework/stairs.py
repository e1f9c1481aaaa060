"""Flights of stairs, known by their layer or by their treads."""

import numpy as np
import shapely
from shapely import Geometry, STRtree

from app.drawings.linework.geometry import as_lines, cross, grown, lengths, segments, turned, union
from app.drawings.linework.roles import Role, role_of
from app.drawings.linework.sheet import Sheet, Stroke

_GOING = (0.2, 0.38)
"""Metres from one tread to the next."""


def flights_on(sheet: Sheet) -> Geometry:
    treads: list[Geometry] = [s.line for s in sheet.strokes if role_of(s.layer) is Role.STAIRS]
    if not treads:
        for layer, strokes in sheet.by_layer.items():
            treads += _treads(strokes) if role_of(layer) is Role.UNKNOWN else []
    return grown(union(grown(tread, 0.35) for tread in treads), -0.35)


def _treads(strokes: list[Stroke]) -> list[Geometry]:
    """Equal lines, a step apart, five or more in a row. Tiles are told by the lines that cross them."""
    edges = segments(stroke.points for stroke in strokes if stroke.size > 0.5 and not stroke.filled)
    sizes = lengths(edges[:, 1] - edges[:, 0])
    edges, sizes = edges[sizes > 0.5], sizes[sizes > 0.5]
    along, middles = (edges[:, 1] - edges[:, 0]) / sizes[:, None], edges.mean(axis=1)
    lines = as_lines(edges)
    tree, treads = STRtree(lines), set()
    for edge in np.flatnonzero((sizes > 0.75) & (sizes < 3.5)):
        reach = 2.2 * _GOING[1] * turned(along[edge])
        near = tree.query(shapely.LineString([middles[edge] - reach, middles[edge] + reach]), "intersects")
        near = near[np.abs(cross(along[near], along[edge])) < 0.02]
        if len(near) < 5 or np.ptp(sizes[near]) > 0.15 * sizes[edge]:
            continue
        steps = np.diff(np.sort((middles[near] - middles[edge]) @ turned(along[edge])))
        steps = steps[steps > 0.06]
        is_even = len(steps) >= 4 and _GOING[0] < steps.min() and steps.max() < _GOING[1]
        inner = shapely.LineString(middles[edge] + np.outer([-0.4, 0.4], along[edge]) * sizes[edge])
        crossing = tree.query(inner, "crosses")
        if is_even and (np.abs(along[crossing] @ along[edge]) < 0.1).sum() < 2:
            treads.update(near.tolist())
    return [lines[edge] for edge in sorted(treads)]
