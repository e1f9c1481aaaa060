"""Rooms and spaces that are drawn over each other, which counts their floor area twice."""

from dataclasses import dataclass

import numpy as np
import shapely

from app.model.building.geometry import position
from app.model.building.outlines import outline_of, rings_of
from app.model.building.spaces import shapes_of
from app.model.parts import Floor
from app.model.project import Project
from app.model.routes.polygons import pieces_of, polygon_of
from app.model.shapes import Area, SpaceUse

_LEAST_AREA, _LEAST_SHARE = 0.25, 0.03
"""Less than either is the slip of a hand along a shared wall."""


@dataclass(frozen=True)
class Overlap:
    """The names are those of spaces, or of rooms that are plain rectangles."""

    first: str
    second: str
    area: float
    pieces: tuple[Area, ...]


def overlaps_on(project: Project, floor: Floor) -> list[Overlap]:
    """The largest first. Stairs often stand in a hall, so only a pair with a room in it counts."""
    drawn = [
        (space.name, space.use is SpaceUse.ROOM, polygon_of(space))
        for space in shapes_of(floor).spaces
        if space.use is not SpaceUse.IGNORED
    ]
    plain = (r for r in project.clinic_rooms if r.floor == floor.name and not r.spaces and position(r))
    outlines = [*drawn, *((room.name, True, outline_of(room, floor)) for room in plain)]
    if len(outlines) < 2:
        return []
    names, is_room, polygons = (np.array(column) for column in zip(*outlines, strict=True))
    first, second = shapely.STRtree(polygons).query(polygons)
    # Neighbours' boxes touch, and comparing those first spares most of the intersections.
    boxes = shapely.bounds(polygons)
    shared_size = np.minimum(boxes[first, 2:], boxes[second, 2:]) - np.maximum(
        boxes[first, :2], boxes[second, :2]
    )
    likely = (first < second) & (is_room[first] | is_room[second]) & (shared_size.prod(axis=1) > _LEAST_AREA)
    first, second = first[likely], second[likely]
    shared, areas = shapely.intersection(polygons[first], polygons[second]), shapely.area(polygons)
    overlaps = [
        Overlap(str(names[a]), str(names[b]), both.area, tuple(Area(**rings_of(p)) for p in pieces_of(both)))
        for a, b, both in zip(first, second, shared, strict=True)
        if both.area > max(_LEAST_AREA, _LEAST_SHARE * min(areas[a], areas[b]))
    ]
    return sorted(overlaps, key=lambda overlap: -overlap.area)
