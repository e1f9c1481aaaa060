"""Stairs and lifts: one stop on each floor, linked to the stops above and below."""

import math

from app.model.building.geometry import position
from app.model.building.naming import Namer
from app.model.edits import named
from app.model.errors import InputError
from app.model.parts import Corridor, Floor, Room, RoomKind
from app.model.project import Project

SHAFT_KINDS = (RoomKind.STAIRS, RoomKind.LIFT)
_SAME_SPOT = 2.0


def is_shaft(start: Room, end: Room) -> bool:
    return start.kind is end.kind and start.kind in SHAFT_KINDS and start.floor != end.floor


def next_floors(project: Project, floor: Floor) -> list[Floor]:
    """The floors just above and just below. Two buildings may each have one at that height."""
    heights, own = {project.elevation(other) for other in project.floors}, project.elevation(floor)
    above = min((height for height in heights if height > own), default=None)
    below = max((height for height in heights if height < own), default=None)
    return [other for other in reversed(project.floors_upward) if project.elevation(other) in (above, below)]


def stops_of(project: Project, stop: Room) -> list[Room]:
    """Every stop of these stairs or this lift."""
    places = {room.name: room for room in project.rooms}
    links = [{c.start, c.end} for c in project.corridors if is_shaft(places[c.start], places[c.end])]
    reached = [stop.name]
    for name in reached:
        reached += sorted({end for link in links if name in link for end in link} - set(reached))
    return [places[name] for name in reached]


def link_to_stops_in_line(project: Project, name: str) -> Project:
    """Link a new stop to those at the same spot on the next floors. It takes their wait."""
    stop = named(project.rooms, name, "room")
    for floor in next_floors(project, named(project.floors, stop.floor or "", "floor")):
        if other := stop_in_line(project, stop, floor):
            project = _linked(project, other, stop)
    return project


def stop_in_line(project: Project, stop: Room, floor: Floor) -> Room | None:
    here = position(stop)
    apart = {
        room: math.dist(here, there)
        for room in project.rooms
        if here and room.kind is stop.kind and room.floor == floor.name and (there := position(room))
    }
    nearest = min(apart, key=apart.__getitem__, default=None)
    return nearest if nearest and apart[nearest] <= _SAME_SPOT else None


def continue_shaft(project: Project, name: str, floor: str, other: str | None = None) -> Project:
    """Link a stop to `other`, or else to a new stop at the same spot on `floor`."""
    stop, target = named(project.rooms, name, "room"), named(project.floors, floor, "floor")
    if other:
        far = named(project.rooms, other, "room")
    else:
        far = stop.replace(name=Namer(project).new(stop.kind, target), floor=target.name, spaces=())
        project = project.replace(rooms=(*project.rooms, far))
    if not is_shaft(stop, far):
        cause = "Stairs link to stairs, and a lift to a lift, on another floor."
        raise InputError(f'"{stop.name}"', cause, "To join anything else, add a link with its length.")
    return _linked(project, stop, far)


def with_wait(project: Project, stop: Room, wait: float | str) -> Project:
    """The same wait at every stop of one lift."""
    stops = set(stops_of(project, stop))
    return project.replace(rooms=[r.replace(wait=wait) if r in stops else r for r in project.rooms])


def _linked(project: Project, old: Room, new: Room) -> Project:
    if any({corridor.start, corridor.end} == {old.name, new.name} for corridor in project.corridors):
        return project
    rooms = [r.replace(wait=r.wait or old.wait) if r.name == new.name else r for r in project.rooms]
    return project.replace(
        rooms=rooms, corridors=(*project.corridors, Corridor(start=old.name, end=new.name))
    )
