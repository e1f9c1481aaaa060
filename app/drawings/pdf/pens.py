"""Which pens draw the walls, and which of their lines are the sheet's and not the building's."""

import numpy as np
import shapely
from shapely import Geometry, STRtree

from app.drawings.linework.geometry import (
    as_lines,
    cross,
    fits_circle,
    grown,
    lengths,
    polygons,
    segments,
    turned,
    union,
    without_holes,
)
from app.drawings.linework.openings import count_door_gaps
from app.drawings.linework.roles import Role, role_of
from app.drawings.linework.sheet import Points, Sheet, Stroke
from app.drawings.linework.walls import SKIN

_THINNEST_WALL, _THICKEST_WALL = 0.05, 0.55
_SAMPLES = 400


def guess_wall_pens(sheet: Sheet, widths: dict[str, float]) -> list[str]:
    """Layers named so, or else the heaviest pen that draws lines in pairs, and fills of thin shapes."""
    if any(role_of(layer) is Role.WALLS for layer in sheet.by_layer):
        return [layer for layer in sheet.by_layer if role_of(layer) in (Role.WALLS, Role.WINDOWS)]
    usable = {
        pen: strokes
        for pen, strokes in sheet.by_layer.items()
        if role_of(pen) is Role.UNKNOWN and not pen.endswith("dashed")
    }
    edges = {pen: _long_edges([s for s in strokes if not s.filled]) for pen, strokes in usable.items()}
    drawn = {pen: float(lengths(own[:, 1] - own[:, 0]).sum()) for pen, own in edges.items()}
    paired = {pen: drawn[pen] * share for pen, own in edges.items() if (share := _paired_share(own)) > 0.35}
    filled = {pen: _thin_fill_length([s for s in strokes if s.filled]) for pen, strokes in usable.items()}
    enough = max(20, 0.2 * max([0, *paired.values(), *filled.values()]))
    fills = [pen for pen, metres in filled.items() if metres > enough]
    pens = [pen for pen, metres in paired.items() if metres > enough]
    if not pens and not fills:
        pens = [pen for pen, metres in drawn.items() if metres > 0.15 * max(drawn.values())]
    return [*sorted(pens, key=lambda pen: -widths[pen])[:1], *fills]


def _long_edges(strokes: list[Stroke]) -> Points:
    edges = segments(stroke.points for stroke in strokes)
    return edges[lengths(edges[:, 1] - edges[:, 0]) > 0.5]


def _paired_share(edges: Points) -> float:
    """By length, the lines with a parallel partner on just one side. Tiles and treads have one on both."""
    if not len(edges):
        return 0
    steps = edges[:, 1] - edges[:, 0]
    sizes = lengths(steps)
    along = steps / sizes[:, None]
    picked = np.searchsorted(np.cumsum(sizes), np.linspace(0.001, 0.999, _SAMPLES) * sizes.sum())
    tree, partners = STRtree(as_lines(edges)), np.zeros(_SAMPLES, dtype=int)
    middles, across = edges[picked].mean(axis=1), turned(along[picked])
    for side in (across, -across):
        probes = np.stack([middles + _THINNEST_WALL * side, middles + _THICKEST_WALL * side], axis=1)
        probe, met = tree.query(as_lines(probes), "intersects")
        partners[np.unique(probe[np.abs(cross(along[picked][probe], along[met])) < 0.03])] += 1
    return float(np.mean(partners == 1))


def _thin_fill_length(strokes: list[Stroke]) -> float:
    parts = polygons(union(stroke.inside for stroke in strokes if stroke.size > 0.3))
    thin = [part for part in parts if part.length > 2.5 and not fits_circle(part, 1.5)]
    return sum(part.length for part in thin if part.area > _THINNEST_WALL * part.length / 2)


def without_lone_lines(solid: Geometry) -> Geometry:
    """Where walls are drawn with two faces, a single line in the same pen is a leader or a dimension."""
    thick = shapely.intersection(solid, grown(grown(solid, -2 * SKIN), 3 * SKIN))
    return union([thick]) if shapely.length(thick) > 0.8 * shapely.length(solid) else solid


def without_sheet_furniture(solid: Geometry, page: Points) -> Geometry:
    """Drops the border, and the tables and title block: they stand apart from the plan, and have no doors."""

    def is_border(part: shapely.Polygon) -> bool:
        left, top, right, bottom = part.bounds
        return bool(right - left > 0.85 * page[0] and bottom - top > 0.85 * page[1])

    parts = polygons(solid)
    if sum(part.length for part in parts if not is_border(part)) > 0.3 * shapely.length(solid):
        parts = [part for part in parts if not is_border(part)]
    tree = STRtree(parts)
    islands = polygons(without_holes(union(shapely.buffer(part, 1.5, quad_segs=2) for part in parts)))
    groups = [shapely.MultiPolygon([parts[i] for i in tree.query(island, "contains")]) for island in islands]
    plans = [group for group in groups if count_door_gaps(group) >= 3]
    return union(plans or sorted(groups, key=lambda group: group.area)[-1:])
