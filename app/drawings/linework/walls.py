"""Solid walls from the lines that draw them, and the ground that they enclose."""

import numpy as np
import shapely
from shapely import Geometry, Polygon, STRtree

from app.drawings.linework.geometry import extent, fits_circle, grown, polygons, union, without_holes
from app.drawings.linework.sheet import Stroke, Text
from app.drawings.linework.swings import Swing

SKIN = 0.01
"""Every line is thickened by this on each side, so that a single line is a wall and near misses meet."""
_THICKEST_PAIR = 0.44
_WIDEST_CAVITY = 0.65
_WIDEST_ENTRANCE = 6.0


def solid_walls(strokes: list[Stroke]) -> Geometry:
    """Fills the space between a wall's two faces."""
    lines = [stroke.line.simplify(SKIN / 2) for stroke in strokes if not stroke.filled]
    # A fill's edge may run across a door and back, so only what it covers counts. A broad one shades a room.
    fills = [grown(s.inside, -1e-3) for s in strokes if s.filled]
    drawn = union(grown(shape, SKIN) for shape in [*lines, *(f for f in fills if not fits_circle(f, 1.5))])
    solid = union([drawn, grown(grown(drawn, _THICKEST_PAIR / 2), -_THICKEST_PAIR / 2)])
    filled = union(
        Polygon(part.exterior, [h for h in part.interiors if fits_circle(Polygon(h), _WIDEST_CAVITY)])
        for part in polygons(solid)
    )
    return shapely.simplify(filled, SKIN / 2)


def without_symbols(strokes: list[Stroke], swings: list[Swing], texts: list[Text]) -> list[Stroke]:
    """Doors and the boxes round room numbers often share the walls' layer or pen."""
    if not strokes:
        return []
    tree = STRtree([stroke.line for stroke in strokes])
    symbols = {stroke for stroke in strokes if stroke.door is not None}
    on_these = set(strokes)
    for swing in swings:
        if swing.stroke in on_these and swing.has_leaf and swing.stroke.size < 2.2 * swing.radius:
            symbols.add(swing.stroke)
            for end in swing.ends:
                leaf = grown(shapely.LineString([swing.hinge, end]), 0.07)
                symbols |= {strokes[i] for i in tree.query(leaf, "contains") if strokes[i].size > 0.4}
    for text in texts:
        reach = text.height * (len(text.words) / 2 + 3)
        near = tree.query(
            shapely.box(text.x - reach, text.y - reach, text.x + reach, text.y + reach), "contains"
        )
        symbols |= _box_round(text, [strokes[i] for i in near if len(strokes[i].points) < 100])
    return [stroke for stroke in strokes if stroke not in symbols]


def _box_round(text: Text, near: list[Stroke]) -> set[Stroke]:
    """The box or bubble that fits closely round a text, with the lines inside it."""
    middle = shapely.Point(text.x, text.y)
    if not any(stroke.line.dwithin(middle, 3.5 * text.height) for stroke in near):
        return set()
    lines = [grown(stroke.line, SKIN) for stroke in near]
    # A box may lie across a wall, so it is also sought among the strokes that are centred on the text.
    offsets = [stroke.points - (text.x, text.y) for stroke in near]
    centred = [
        line
        for line, offset in zip(lines, offsets, strict=True)
        if np.abs(offset.min(axis=0) + offset.max(axis=0)).min() < text.height
        and np.abs(offset[:, 1]).max() < 1.2 * text.height
    ]
    for shape in [*lines, union(centred), union(lines)]:
        for box in (Polygon(hole) for part in polygons(shape) for hole in part.interiors):
            is_round = box.length**2 < 13.5 * box.area
            widest = min(7 * text.height, 2.0) if is_round else min(2.2 * text.height, 1.0)
            is_centred = is_round or box.centroid.distance(middle) < text.height
            if box.contains(middle) and is_centred and not fits_circle(box, widest):
                within = grown(box if is_round else box.exterior, 3 * SKIN)
                return {stroke for stroke in near if shapely.covers(within, stroke.line)}
    return set()


def footprint(solid: Geometry) -> Geometry:
    """The ground within the outer walls, taken across entrances and open ends."""
    reach = _WIDEST_ENTRANCE / 2
    spread = without_holes(union(part.buffer(reach, quad_segs=4) for part in polygons(without_holes(solid))))
    return without_holes(union([solid, grown(spread, -reach)]))


def without_frames(solid: Geometry) -> Geometry:
    """Drops a sheet's border: a bare rectangle that stands well clear of the plan inside it."""
    parts = polygons(solid)
    tree = STRtree(parts)

    def is_frame(part: Polygon) -> bool:
        if not part.interiors or extent(part) < 10 or Polygon(part.exterior).area < 0.99 * part.envelope.area:
            return False
        room = max(map(Polygon, part.interiors), key=lambda hole: hole.area)
        held = [parts[i] for i in tree.query(room, "contains")]
        return (
            room.area > 0.7 * part.envelope.area
            and sum(inner.length for inner in held) > part.length / 2
            and bool(np.min(shapely.distance([max(held, key=extent)], part)) > 4)
        )

    return shapely.MultiPolygon([part for part in parts if not is_frame(part)])
