"""Stairs and lifts that a drawing leaves unlinked, and the one action that links them."""

from dataclasses import dataclass
from itertools import pairwise

import shapely
from shapely.geometry.base import BaseGeometry

from app.drawings.naming import UniqueNames
from app.model.building.shafts import SHAFT_KINDS, is_shaft, next_floors
from app.model.building.spaces import room_of, shapes_of, with_spaces
from app.model.edits import named
from app.model.errors import InputError
from app.model.parts import Corridor, Floor, Room, RoomKind
from app.model.project import Project
from app.model.routes.polygons import polygon_of
from app.model.shapes import Space, SpaceUse
from app.model.wording import quoted

_LEAST_OVERLAP = 0.3
_LANDING_RADIUS = 1.5
_FURTHEST_LOBBY = 4.0
"""Metres from a lift to where it can be boarded on a floor that does not draw it."""


@dataclass(frozen=True)
class Stack:
    """Stops that stand above each other, from the lowest up."""

    kind: RoomKind
    stops: tuple[Room, ...]
    is_drawn: bool
    """Every stop is in the project already. Otherwise linking adds some, which is a guess."""

    @property
    def name(self) -> str:
        """Of its first stop that has a space."""
        return next((stop for stop in self.stops if stop.spaces), self.stops[0]).name

    @property
    def sentence(self) -> str:
        floors = quoted(stop.floor or "" for stop in self.stops)
        noun = "The lift" if self.kind is RoomKind.LIFT else "The stairs"
        if self.is_drawn:
            return f"{noun} {quoted(stop.name for stop in self.stops)} could link {floors}."
        return f'{noun} "{self.name}" could link {floors}, though only one floor shows a stop.'


def unlinked_stacks(project: Project) -> list[Stack]:
    """Stops above each other that lack a link, and stairs or lifts that are drawn on one floor only."""
    places = {room.name: room for room in project.rooms}
    leads_to = {
        (here, places[there].floor)
        for corridor in project.corridors
        if is_shaft(places[corridor.start], places[corridor.end])
        for here, there in [(corridor.start, corridor.end), (corridor.end, corridor.start)]
    }
    linked, stacks = {stop for stop, _ in leads_to}, []
    for column in _columns(project):
        if any(_lacks_link(below, above, leads_to) for below, above in pairwise(column)):
            stacks.append(Stack(column[0].kind, tuple(column), is_drawn=True))
        elif project.floors[1:] and len(column) == 1 and column[0].spaces and column[0].name not in linked:
            stops = _continued(project, column[0])
            stacks += [Stack(column[0].kind, stops, is_drawn=False)] if len(stops) > 1 else []
    return stacks


def link_stack(project: Project, name: str) -> Project:
    """Link the stack that has the stop or space `name`."""
    for stack in unlinked_stacks(project):
        if any(name in (stop.name, *stop.spaces) for stop in stack.stops):
            return _linked(project, stack)
    cause = "No unlinked stairs or lift stands above or below it."
    raise InputError(f'"{name}"', cause, "Link it by hand to its stop on the other floor.")


def link_drawn_stacks(project: Project) -> tuple[Project, list[Stack]]:
    """Link the stacks that need no guess, and say which they were."""
    stacks = [stack for stack in unlinked_stacks(project) if stack.is_drawn]
    for stack in stacks:
        project = _linked(project, stack)
    return project, stacks


def _lacks_link(below: Room, above: Room, leads_to: set[tuple[str, str | None]]) -> bool:
    if not (below.spaces or above.spaces):
        return False  # Landings are made with their links, and the next flight may start right above.
    return not {(below.name, above.floor), (above.name, below.floor)} <= leads_to


def _linked(project: Project, stack: Stack) -> Project:
    known = {room.name for room in project.rooms}
    new = [stop for stop in stack.stops if stop.name not in known]
    for stop in (stop for stop in new if stop.spaces):
        floor = named(project.floors, stop.floor or "", "floor")
        shaft = next(space for space in shapes_of(floor).spaces if space.name in stop.spaces)
        project = with_spaces(project, floor, [shaft.replace(use=stop.kind.value, use_by_hand=True)])
    joined = {frozenset((corridor.start, corridor.end)) for corridor in project.corridors}
    pairs = [(a.name, b.name) for a, b in pairwise(stack.stops) if frozenset((a.name, b.name)) not in joined]
    links = [Corridor(start=start, end=end) for start, end in pairs]
    return project.replace(rooms=(*project.rooms, *new), corridors=(*project.corridors, *links))


def _columns(project: Project) -> list[list[Room]]:
    """Each stop joins the column that it overlaps most, among those that reach the floor below."""
    columns: list[list[Room]] = []
    outlines: dict[str, BaseGeometry] = {}
    for floor in (floor for floor in project.floors_upward if floor.shapes):
        stops = [r for r in project.rooms if r.floor == floor.name and r.kind in SHAFT_KINDS]
        outlines |= {stop.name: _outline(floor, stop) for stop in stops}
        height = project.elevation(floor)
        lower = [f for f in project.floors if project.elevation(f) < height]
        below = {f.name for f in next_floors(project, floor) if f in lower}
        # A lift may pass a floor without stopping, and stairs cannot.
        reaches = {RoomKind.STAIRS: below, RoomKind.LIFT: {f.name for f in lower}}
        fits = [
            (_overlap(outlines[column[-1].name], outlines[stop.name]), column, stop)
            for column in columns
            for stop in stops
            if column[-1].kind is stop.kind and column[-1].floor in reaches[stop.kind]
        ]
        for overlap, column, stop in sorted(fits, key=lambda fit: -fit[0]):
            if overlap >= _LEAST_OVERLAP and stop in stops and column[-1].floor != floor.name:
                column.append(stop)
                stops.remove(stop)
        columns += [[stop] for stop in stops]
    return columns


def _outline(floor: Floor, stop: Room) -> BaseGeometry:
    if stop.spaces or stop.x is None or stop.y is None:
        return shapely.union_all([polygon_of(s) for s in shapes_of(floor).spaces if s.name in stop.spaces])
    return shapely.Point(stop.x, stop.y).buffer(_LANDING_RADIUS)


def _overlap(one: BaseGeometry, other: BaseGeometry) -> float:
    return (
        one.intersection(other).area / min(one.area, other.area)
        if one.intersects(other) and one.area and other.area
        else 0
    )


def _continued(project: Project, stop: Room) -> tuple[Room, ...]:
    """The stop, and one above or below it on each other floor that has somewhere to stand there."""
    own = named(project.floors, stop.floor or "", "floor")
    outline = _outline(own, stop)
    spaces = [space.name for floor in project.floors for space in shapes_of(floor).spaces]
    names = UniqueNames([*spaces, *(room.name for room in project.rooms)])
    taken = {name for room in project.rooms for name in (room.name, *room.spaces)}
    floors = project.floors_upward if stop.kind is RoomKind.LIFT else [own, *next_floors(project, own)]
    stops = []
    for floor in sorted(floors, key=project.elevation):
        drawn = shapes_of(floor).spaces
        if floor.name == own.name:
            stops.append(stop)
        elif project.elevation(floor) == project.elevation(own):
            continue
        elif shaft := _shaft_with_door(floor, [s for s in drawn if s.name not in taken], outline):
            stops.append(room_of([shaft.replace(use=stop.kind.value)], floor.name))
        elif spot := _spot_in_lobby(drawn, outline):
            name = names.claim(stop.name, floor.name)
            stops.append(Room(name=name, floor=floor.name, kind=stop.kind, x=spot[0], y=spot[1]))
    return tuple(stops)


def _shaft_with_door(floor: Floor, spaces: list[Space], outline: BaseGeometry) -> Space | None:
    for space in spaces:
        shaft = polygon_of(space)
        if shaft.intersection(outline).area > 0.6 * max(shaft.area, outline.area):
            doors = (shapely.LineString([door.start, door.end]) for door in shapes_of(floor).doors)
            return space if any(shaft.distance(door.centroid) < 0.3 for door in doors) else None
    return None


def _spot_in_lobby(spaces: tuple[Space, ...], outline: BaseGeometry) -> tuple[float, float] | None:
    lobbies = [polygon_of(s) for s in spaces if s.use is SpaceUse.CIRCULATION]
    near = shapely.union_all([p.buffer(-0.4) for p in lobbies if p.distance(outline) <= _FURTHEST_LOBBY])
    if near.is_empty:
        return None
    x, y = shapely.shortest_line(near, outline.centroid).coords[0]
    return round(x, 3), round(y, 3)
