"""Outlines drawn, changed, moved, turned and split by hand."""

import math
from collections.abc import Collection, Iterable, Sequence

import shapely
from shapely import LineString, Polygon
from shapely.geometry.base import BaseGeometry
from shapely.ops import split

from app.model.building.geometry import TOUCHING, Point, Segment, corners_of, point_along, position, turned
from app.model.building.naming import Namer, floor_code
from app.model.building.outlines import (
    SMALLEST_AREA,
    Move,
    carried,
    carried_door,
    drawn_polygon,
    opens_into,
    rings_of,
)
from app.model.building.pictures import floor_to_draw_on
from app.model.building.spaces import (
    ROOM_KINDS,
    following,
    room_of,
    rooms_by_space,
    shapes_of,
    spaces_named,
    with_shapes,
    with_spaces,
)
from app.model.building.suites import with_parts
from app.model.edits import changed, named
from app.model.errors import InputError
from app.model.parts import RoomKind
from app.model.project import Project
from app.model.routes.polygons import pieces_of, polygon_of
from app.model.shapes import Space, SpaceUse


def draw_space(
    project: Project, floor: str, corners: Sequence[Point], use: SpaceUse = SpaceUse.ROOM, room: str = ""
) -> Project:
    """A new space, last on its floor. With `room`, it is the outline of one that is in the table already."""
    on, namer, rings = floor_to_draw_on(project, floor), Namer(project), rings_of(drawn_polygon(corners))
    old = named(project.rooms, room, "room") if room else None
    if old and (old.spaces or old.kind is RoomKind.JUNCTION):
        raise InputError(f'"{old.name}"', "It cannot take a new outline.", "Draw a new room instead.")
    if old:
        name, use = Namer(project, rooms=False).like(old.name), SpaceUse(old.kind)
    elif use in ROOM_KINDS:
        name = namer.new(ROOM_KINDS[use], on)
    else:
        name = namer.like(f"{'Corridor' if use is SpaceUse.CIRCULATION else 'Space'} {floor_code(on)}")
    space = Space(name=name, use=use, use_by_hand=True, outline_by_hand=True, **rings)
    project, new = with_spaces(project, on, [space]), room_of([space], on.name)
    if old:
        drawn = {"floor": on.name, "x": new.x, "y": new.y, "width": None, "depth": None, "spaces": new.spaces}
        return project.replace(rooms=changed(project.rooms, old.name, **drawn))
    return project.replace(rooms=(*project.rooms, new)) if use in ROOM_KINDS else project


def outlined(project: Project, rooms: Iterable[str]) -> tuple[Project, list[str]]:
    """These rooms' spaces. A plain rectangle gets one, and keeps its centre and its corridors."""
    spaces: list[str] = []
    for name in rooms:
        room = named(project.rooms, name, "room")
        if not room.spaces and room.kind is RoomKind.ROOM:
            if not (room.floor and position(room) and room.width and room.depth):
                raise InputError(
                    f'Room "{room.name}"', "It has no size.", "Give it a width and a depth first."
                )
            project = draw_space(project, room.floor, corners_of(room), room=room.name)
        spaces += named(project.rooms, name, "room").spaces
    return project, spaces


def reshape_space(project: Project, floor: str, name: str, corners: Sequence[Point]) -> Project:
    on, polygon = named(project.floors, floor, "floor"), drawn_polygon(corners)
    (space,) = spaces_named(on, [name])
    holes = [hole for hole in space.holes if polygon.contains(Polygon(hole))]
    outline = rings_of(polygon)["outline"]
    return with_spaces(project, on, [space.replace(outline=outline, holes=holes, outline_by_hand=True)])


def move_spaces(
    project: Project, floor: str, names: Sequence[str], by: Point, places: Collection[str] = ()
) -> Project:
    return _carried(project, floor, names, places, lambda point: (point[0] + by[0], point[1] + by[1]))


def rotate_spaces(
    project: Project, floor: str, names: Sequence[str], degrees: float, places: Collection[str] = ()
) -> Project:
    """Clockwise, about the middle of the box that holds them all. `places` without spaces go with them."""
    spaces = spaces_named(named(project.floors, floor, "floor"), names)
    if not spaces:
        raise InputError("Turn", "Nothing that is chosen has an outline.", "Choose a room first.")
    left, top, right, bottom = shapely.total_bounds([polygon_of(space) for space in spaces]).tolist()
    middle = (left + right) / 2, (top + bottom) / 2
    return _carried(project, floor, names, places, lambda point: turned(point, middle, degrees))


def split_among(project: Project, floor: str, names: Sequence[str], cut: Segment) -> Project:
    """Split the one of these spaces that has most of the cut in it."""
    if not (spaces := spaces_named(named(project.floors, floor, "floor"), names)):
        raise InputError("Split", "The line crosses no room.", "Draw it across the room to divide.")
    crossed = max(spaces, key=lambda space: polygon_of(space).intersection(LineString(cut)).length)
    return split_space(project, floor, crossed.name, cut)


def split_space(project: Project, floor: str, name: str, cut: Segment) -> Project:
    """The cut runs on to the walls. The largest part keeps the name, and all go to the same clinic."""
    on, namer = named(project.floors, floor, "floor"), Namer(project)
    (space,) = spaces_named(on, [name])
    pieces = _cut_up(polygon_of(space), cut)
    if len(pieces) < 2 or pieces[-1].area < SMALLEST_AREA:
        raise InputError(f'"{name}"', "That line does not divide it.", "Draw the line across the room.")
    whole = space.replace(**rings_of(pieces[0]), outline_by_hand=True)
    parts = [whole.replace(name=namer.another(name), **rings_of(piece)) for piece in pieces[1:]]
    room, after = rooms_by_space(project).get(name), with_spaces(project, on, [whole, *parts])
    if room is None:
        return after
    if len(room.spaces) == 1:
        return with_parts(after, room, [part.name for part in parts])
    on, names = named(after.floors, floor, "floor"), [*room.spaces, *(part.name for part in parts)]
    suite = following(room, spaces_named(on, names), spaces_named(on, names))
    return after.replace(rooms=[suite if other.name == room.name else other for other in after.rooms])


def _cut_up(polygon: BaseGeometry, cut: Segment) -> list[Polygon]:
    """Only where the drawn line touches, so that cutting one arm of a U spares the other."""
    if (length := math.dist(*cut)) <= TOUCHING:
        return []
    drawn = LineString(cut)
    far = (polygon.length + polygon.distance(drawn)) / length
    chords = shapely.get_parts(
        LineString([point_along(s, cut) for s in (-far, 1 + far)]).intersection(polygon)
    )
    knives = [
        LineString([point_along(s, ends) for s in (-0.001, 1.001)])
        for chord in chords
        if chord.length and chord.distance(drawn) <= TOUCHING
        for ends in [(chord.coords[0], chord.coords[-1])]
    ]
    return pieces_of(split(polygon, shapely.MultiLineString(knives))) if knives else []


def _carried(
    project: Project, floor: str, names: Sequence[str], places: Collection[str], move: Move
) -> Project:
    """Doors that were added to these rooms by hand go with them."""
    points = {
        r.name: move(at) for r in project.rooms if r.name in places and not r.spaces and (at := position(r))
    }
    rooms = [
        room.replace(x=round(at[0], 4), y=round(at[1], 4)) if (at := points.get(room.name)) else room
        for room in project.rooms
    ]
    project, on = project.replace(rooms=rooms), named(project.floors, floor, "floor")
    shapes, spaces = shapes_of(on), spaces_named(on, names)
    moved = {space.name: carried(space, move).replace(outline_by_hand=True) for space in spaces}
    walled = shapely.union_all([polygon_of(s) for s in spaces if s.use is not SpaceUse.CIRCULATION])
    doors = [
        carried_door(door, move) if door.by_hand and opens_into(door, walled) else door
        for door in shapes.doors
    ]
    kept = [moved.get(space.name, space) for space in shapes.spaces]
    return with_shapes(project, on.name, shapes.replace(spaces=kept, doors=doors))
