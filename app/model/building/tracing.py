"""Corridors traced by position: junctions appear at corners, and wherever two corridors meet."""

import heapq
import math
from itertools import pairwise

import shapely

from app.model.building.geometry import (
    TOUCHING,
    Point,
    Segment,
    crossing,
    lies_on,
    nearest_on,
    placed_on,
    share_along,
)
from app.model.building.naming import Namer
from app.model.building.outlines import enters, opens_into, outline_of
from app.model.building.pictures import floor_to_draw_on
from app.model.building.spaces import shapes_of
from app.model.edits import named
from app.model.errors import InputError
from app.model.parts import Corridor, Floor, Room, RoomKind
from app.model.project import Project
from app.model.routes.polygons import polygon_of
from app.model.shapes import SpaceUse

_DOORS_TRIED = 12
_LONGEST_APPROACH = 8
"""Metres from a room's wall. A longer way would be a guess, and would cut through walls."""


def trace(project: Project, floor: str, segment: Segment) -> Project:
    """A straight corridor that joins all that it touches. What is already there is left as it is."""
    if math.dist(*segment) <= 2 * TOUCHING:
        raise InputError("Corridor", "It starts and ends at the same place.", "Click somewhere further on.")
    network = _Network(project, floor_to_draw_on(project, floor))
    crossings = [point for other in network.segments.values() if (point := crossing(segment, other))]
    for point in [*segment, *crossings]:
        network.place_at(point)
    passed = [name for name, point in network.points.items() if lies_on(point, segment)]
    passed.sort(key=lambda name: share_along(network.points[name], segment))
    for start, end in pairwise(passed):
        network.join(start, end)
    return network.project()


def set_into_corridors(project: Project, floor: Floor, name: str) -> Project:
    """Make the corridors that run under a new place run through it."""
    network = _Network(project, floor)
    network.split_at(name)
    return network.project()


def unjoined(project: Project, floor: str) -> list[Room]:
    """Rooms, stairs and lifts on this floor's plan that no corridor on it, and no door, leads to."""
    placed = placed_on(project.rooms, floor)
    joined = {
        end for c in project.corridors if c.start in placed and c.end in placed for end in (c.start, c.end)
    }
    unconnected, on = placed.keys() - joined, named(project.floors, floor, "floor")
    places = [
        room for room in project.rooms if room.name in unconnected and room.kind is not RoomKind.JUNCTION
    ]
    return [place for place in places if not (on.shapes and _has_own_way_in(place, on))]


def _has_own_way_in(place: Room, floor: Floor) -> bool:
    shapes = shapes_of(floor)
    if any(space.name in place.spaces and not space.outline_by_hand for space in shapes.spaces):
        return True
    if place.spaces:
        outline = outline_of(place, floor)
        return any(opens_into(door, outline) for door in shapes.doors)
    halls = [*shapes.slabs, *(space for space in shapes.spaces if space.use is SpaceUse.CIRCULATION)]
    return any(shapely.contains_xy(polygon_of(hall), place.x or 0, place.y or 0) for hall in halls)


def join_to_corridors(project: Project, floor: str) -> Project:
    """Give each unjoined place the shortest way to a corridor that passes through no other room."""
    network = _Network(project, floor_to_draw_on(project, floor))
    corridors, unconnected = list(network.segments.values()), unjoined(project, network.floor.name)
    rooms = [room for room in project.clinic_rooms if room.name in network.points]
    boxes = shapely.STRtree([outline_of(room, network.floor) for room in rooms])
    for place in unconnected:
        centre, outline = network.points[place.name], outline_of(place, network.floor)
        ways = [(centre, nearest_on(centre, corridor)) for corridor in corridors]
        for way in heapq.nsmallest(_DOORS_TRIED, ways, key=lambda way: math.dist(*way)):
            near = outline.distance(shapely.Point(way[1])) <= _LONGEST_APPROACH
            passed = (rooms[n] for n in boxes.query(shapely.LineString(way)) if rooms[n] is not place)
            if near and not any(enters(way, room, network.floor) for room in passed):
                network.join(place.name, network.place_at(way[1]))
                break
    joined = network.project()
    if unconnected and joined == project:
        cause = f"No corridor is within {_LONGEST_APPROACH} m of them in a straight line."
        raise InputError("Unjoined rooms", cause, "Trace a corridor that passes their doors.")
    return joined


class _Network:
    """One floor's places and corridors, while they are being changed."""

    def __init__(self, project: Project, floor: Floor) -> None:
        self.floor = floor
        self.points = placed_on(project.rooms, floor.name)
        self.segments: dict[tuple[str, str], Segment] = {}
        self._project = project
        self._namer = Namer(project)
        self._junctions: list[Room] = []
        self._corridors: dict[tuple[str, str], Corridor] = {}
        for corridor in project.corridors:
            self._add(corridor)

    def project(self) -> Project:
        rooms = (*self._project.rooms, *self._junctions)
        return self._project.replace(rooms=rooms, corridors=tuple(self._corridors.values()))

    def place_at(self, point: Point) -> str:
        """The place at this point, or a new junction. Corridors that pass over it are split there."""
        name = next((name for name, at in self.points.items() if math.dist(at, point) <= TOUCHING), None)
        if name is None:
            name = self._namer.new(RoomKind.JUNCTION, self.floor)
            x, y = self.points[name] = round(point[0], 2), round(point[1], 2)
            self._junctions.append(Room(name=name, floor=self.floor.name, kind=RoomKind.JUNCTION, x=x, y=y))
        self.split_at(name)
        return name

    def split_at(self, name: str) -> None:
        point = self.points[name]
        for ends in [
            ends for ends, line in self.segments.items() if name not in ends and lies_on(point, line)
        ]:
            whole, share = self._corridors.pop(ends), share_along(point, self.segments.pop(ends))
            # A measured length is shared out, so that the two parts still add up to it.
            first = None if whole.metres is None else round(whole.metres * share, 2)
            second = None if whole.metres is None or first is None else max(0, round(whole.metres - first, 9))
            self._add(whole.replace(end=name, metres=first))
            self._add(whole.replace(start=name, metres=second))

    def join(self, start: str, end: str) -> None:
        if start != end:
            self._add(Corridor(start=start, end=end))

    def _add(self, corridor: Corridor) -> None:
        start, end = corridor.start, corridor.end
        opposite = self._corridors.get((end, start))
        if (start, end) in self._corridors or (opposite and not (opposite.one_way and corridor.one_way)):
            return
        self._corridors[start, end] = corridor
        if start in self.points and end in self.points:
            self.segments[start, end] = self.points[start], self.points[end]
