"""Outlines as polygons: their area, and the way back to what is stored."""

from collections.abc import Callable, Iterable, Sequence
from typing import Any, TypeVar

import shapely
from shapely import Polygon
from shapely.geometry.base import BaseGeometry

from app.model.building.geometry import TOUCHING, Point, Segment, corners_of, point_along
from app.model.errors import InputError
from app.model.parts import Floor, Room
from app.model.routes.polygons import polygon_of
from app.model.shapes import Area, Door

AnyArea = TypeVar("AnyArea", bound=Area)
Move = Callable[[Point], Point]

SMALLEST_AREA = 0.1
_DEEPEST_DOOR = 20


def rings_of(polygon: Polygon) -> dict[str, Any]:
    """The fields of an `Area`, to a tenth of a millimetre."""
    outline, *holes = (
        tuple((round(x, 4), round(y, 4)) for x, y in ring.coords[:-1])
        for ring in (polygon.exterior, *polygon.interiors)
    )
    return {"outline": outline, "holes": tuple(holes)}


def outline_of(room: Room, floor: Floor | None = None) -> BaseGeometry:
    """Its spaces, or its rectangle, or else only its position."""
    if room.spaces and floor and floor.shapes:
        return shapely.union_all([polygon_of(s) for s in floor.shapes.spaces if s.name in room.spaces])
    return Polygon(corners_of(room)) if room.width and room.depth else shapely.Point(room.x or 0, room.y or 0)


def enters(segment: Segment, room: Room, floor: Floor | None = None) -> bool:
    """True when the segment goes inside the room's walls."""
    return bool(outline_of(room, floor).buffer(-TOUCHING).intersects(shapely.LineString(segment)))


def opens_into(door: Door, shape: BaseGeometry) -> bool:
    return bool(shape.dwithin(shapely.Point(point_along(0.5, (door.start, door.end))), door.depth / 2))


def carried(area: AnyArea, move: Move) -> AnyArea:
    return area.replace(outline=_moved(area.outline, move), holes=[_moved(hole, move) for hole in area.holes])


def carried_door(door: Door, move: Move, scale: float = 1) -> Door:
    start, end = _moved([door.start, door.end], move)
    return door.replace(start=start, end=end, depth=min(door.depth * scale, _DEEPEST_DOOR))


def _moved(points: Iterable[Point], move: Move) -> list[Point]:
    return [(round(x, 4), round(y, 4)) for x, y in map(move, points)]


def drawn_polygon(corners: Sequence[Point]) -> Polygon:
    """An outline from a planner's hand, which is refused rather than repaired."""
    distinct = [corner for index, corner in enumerate(corners) if corner != corners[index - 1]]
    if len(distinct) < 3 or (polygon := Polygon(distinct)).convex_hull.area < SMALLEST_AREA:
        raise InputError(
            "Outline", "It encloses next to nothing.", "Give it three corners or more, further apart."
        )
    if not polygon.is_valid:
        raise InputError("Outline", "It crosses itself.", "Go round the room's corners in order.")
    return polygon


def area_of(areas: Sequence[Area]) -> float:
    return round(sum(polygon_of(area).area for area in areas), 2)
