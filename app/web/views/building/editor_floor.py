"""One floor as the editor draws it. Every length is in metres, and the browser does the zooming."""

import math
from collections.abc import Collection
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from app.model.building.geometry import Point, heading, placed_on, point_along, position
from app.model.building.pictures import on_plan, shown_scale
from app.model.building.shafts import SHAFT_KINDS, next_floors
from app.model.parts import Corridor, Floor, Room, RoomKind
from app.model.project import Project
from app.web.views.building.drawn_floor import fabric_of
from app.web.views.drawing.labels import text_width


class Box(NamedTuple):
    x: float
    y: float
    width: float
    height: float


_BLANK_FLOOR = Box(0, 0, 48, 30)
_USUAL_SIDE = 5.0


@dataclass(frozen=True)
class Place:
    """The two type sizes are the largest at which the room's name and its clinic fit inside it."""

    room: Room
    box: Box
    clinic: str
    name_size: float
    clinic_size: float
    unreachable: bool
    leads: set[str]
    """Where its links to other plans go: "up", "down" or "across"."""


@dataclass(frozen=True)
class Line:
    corridor: Corridor
    start: Point
    end: Point

    @property
    def arrow(self) -> tuple[float, float, float]:
        """The middle, and the heading in degrees."""
        return *point_along(0.5, (self.start, self.end)), heading(self.start, self.end)


@dataclass(frozen=True)
class EditorFloor:
    floor: Floor
    picture: Box | None
    rooms: list[Place]
    """Plain rectangles. The browser draws the rooms that have spaces."""
    waypoints: list[Place]
    lines: list[Line]
    ghosts: list[Room]
    """Stairs and lifts on the next floors, for new ones to line up with."""
    unplaced: list[Room]

    @property
    def needs_scale(self) -> bool:
        return self.floor.picture is not None and self.floor.picture.metres_per_pixel is None

    @property
    def is_drawn(self) -> bool:
        return bool(self.rooms or self.waypoints or self.floor.shapes)

    @property
    def bounds(self) -> Box:
        corners = list(fabric_of(self.floor.shapes).extent if self.floor.shapes else ())
        if picture := self.floor.picture:
            corners += [on_plan(picture, (x, y)) for x in (0, picture.width) for y in (0, picture.height)]
        boxes = [place.box for place in self.rooms + self.waypoints] + [Box(x, y, 0, 0) for x, y in corners]
        if not (self.rooms or corners):
            boxes += [_BLANK_FLOOR, *(Box(ghost.x or 0, ghost.y or 0, 0, 0) for ghost in self.ghosts)]
        left, top = min(box.x for box in boxes), min(box.y for box in boxes)
        right, bottom = max(box.x + box.width for box in boxes), max(box.y + box.height for box in boxes)
        return Box(left, top, right - left, bottom - top)


def editor_floor(project: Project, floor: Floor, unreachable: Collection[str]) -> EditorFloor:
    points = placed_on(project.rooms, floor.name)
    here = [room for room in project.rooms if room.name in points]
    here = [room for room in here if not room.spaces or room.kind is not RoomKind.ROOM]
    clinics = {room: clinic.name for clinic in project.clinics for room in clinic.current_rooms}
    side, leads = _unsized_side(here), _leads(project, floor)
    places = []
    for room in here:
        (x, y), clinic = points[room.name], clinics.get(room.name, "closed" if room.closed else "")
        width, depth = _size(room, side)
        box = Box(x - width / 2, y - depth / 2, width, depth)
        sizes = _type_size(room.name, box), _type_size(clinic, box)
        places.append(Place(room, box, clinic, *sizes, room.name in unreachable, leads.get(room.name, set())))
    near = {other.name for other in next_floors(project, floor)}
    return EditorFloor(
        floor=floor,
        picture=_picture_box(floor),
        rooms=[place for place in places if place.room.kind is RoomKind.ROOM],
        waypoints=[place for place in places if place.room.kind is not RoomKind.ROOM],
        lines=[
            Line(corridor, points[corridor.start], points[corridor.end])
            for corridor in project.corridors
            if corridor.start in points and corridor.end in points
        ],
        ghosts=[r for r in project.rooms if r.kind in SHAFT_KINDS and r.floor in near and position(r)],
        unplaced=[r for r in project.rooms if r.floor in (floor.name, None) and r.name not in points],
    )


def _picture_box(floor: Floor) -> Box | None:
    if not (picture := floor.picture):
        return None
    scale = shown_scale(picture)
    return Box(picture.x, picture.y, picture.width * scale, picture.height * scale)


def _size(room: Room, side: float) -> Point:
    if room.kind is not RoomKind.ROOM:
        return 0, 0
    side = min(side, math.sqrt(room.area)) if room.area else side
    return room.width or side, room.depth or side


def _unsized_side(places: list[Room]) -> float:
    """For rooms with a position but no size: a square that keeps clear of the next room."""
    rooms = [room for room in places if room.kind is RoomKind.ROOM]
    if len(rooms) < 2 or all(room.width and room.depth for room in rooms):
        return _USUAL_SIDE
    points = np.array([position(room) for room in rooms])
    apart = np.abs(points[:, None] - points[None, :]).max(axis=2)
    return float(min(0.8 * apart[apart > 0].min(initial=np.inf), max(_USUAL_SIDE, apart.max() / 5)))


def _type_size(text: str, box: Box) -> float:
    return min(box.height / 2.8, 0.88 * box.width / text_width(text or " ", 1))


def _leads(project: Project, floor: Floor) -> dict[str, set[str]]:
    heights = {other.name: project.elevation(other) for other in project.floors}
    floors = {room.name: room.floor or floor.name for room in project.rooms}
    leads: dict[str, set[str]] = {}
    for corridor in project.corridors:
        for near, far in [(corridor.start, corridor.end), (corridor.end, corridor.start)]:
            if floors[near] == floor.name != floors[far]:
                rise = heights[floors[far]] - heights[floor.name]
                leads.setdefault(near, set()).add("up" if rise > 0 else "down" if rise < 0 else "across")
    return leads
