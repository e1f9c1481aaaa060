"""Rooms that the drawing outlines itself."""

from collections.abc import Collection
from dataclasses import dataclass

import shapely
from shapely import Geometry, Polygon, STRtree

from app.drawings.linework.geometry import fits_circle, polygons, union
from app.drawings.linework.labels import Labels, Tag, is_room_number
from app.drawings.linework.roles import Role, role_of
from app.drawings.linework.sheet import Sheet, Stroke

_SMALLEST_ROOM = 0.8


@dataclass(frozen=True)
class Outline:
    shape: Polygon
    layer: str


def room_outlines(sheet: Sheet, layers: Collection[str]) -> list[Outline]:
    """Without repeats, and without a line round several rooms. A room within another is a hole in it."""
    drawn = [
        Outline(shape, name)
        for name in sheet.by_layer
        if name in layers
        for shape in _closed(sheet.by_layer[name])
    ]
    drawn.sort(key=lambda outline: outline.shape.area)
    tree, kept = STRtree([outline.shape for outline in drawn]), dict[int, Outline]()
    for number, outline in enumerate(drawn):
        smaller = [kept[i].shape for i in tree.query(outline.shape, "intersects").tolist() if i in kept]
        held = union(s for s in smaller if s.intersection(outline.shape).area > 0.9 * s.area)
        if shapely.area(held) < (0.4 if len(polygons(held)) > 2 else 0.6) * outline.shape.area:
            rest = polygons(shapely.difference(outline.shape, held))
            kept[number] = Outline(max(rest, key=lambda part: part.area), outline.layer)
    return list(kept.values())


def _closed(strokes: list[Stroke]) -> list[Polygon]:
    shapes = [part for stroke in strokes if stroke.size > 0.8 for part in polygons(stroke.inside)]
    if not shapes and role_of(strokes[0].layer) is not Role.STAIRS:
        shapes = polygons(shapely.polygonize([shapely.union_all([s.line for s in strokes], grid_size=0.001)]))
    return [shape for shape in shapes if shape.area >= _SMALLEST_ROOM and fits_circle(shape, 0.6)]


def guess_room_layers(sheet: Sheet, solid: Geometry, walls: Collection[str]) -> list[str]:
    """A layer with a telling name needs only closed shapes. Any other must follow the walls or hold names."""
    labels, layers = Labels(sheet.texts), []
    shapely.prepare(solid)

    def looks_like_room(shape: Polygon) -> bool:
        if shapely.is_empty(solid):
            return shape.area > 4 or labels.tag_in(shape) != Tag()
        rim = shapely.points(shapely.get_coordinates(shapely.segmentize(shape.exterior, shape.length / 24)))
        along_walls = shapely.dwithin(solid, rim, 0.3).mean()
        return bool(shape.area > 2 and along_walls > (0.6 if labels.tag_in(shape) == Tag() else 0.3))

    for name, strokes in sheet.by_layer.items():
        role = role_of(name)
        if name in walls or role not in (Role.ROOMS, Role.STAIRS, Role.UNKNOWN):
            continue
        closed = [stroke for stroke in strokes if stroke.is_closed]
        shapes = _closed(closed) if closed else []
        if not shapes:
            continue
        if (
            role is not Role.UNKNOWN
            or (len(shapes) == 1 and is_room_number(name) and name != "0")
            or (
                sum(map(looks_like_room, shapes)) >= 0.5 * len(shapes)
                and (
                    sum(shape.length for shape in shapes)
                    > 0.4 * sum(stroke.line.length for stroke in strokes)
                )
            )
        ):
            layers.append(name)
    return layers
