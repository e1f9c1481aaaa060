"""Rooms, stairs and lifts put on the plan, and changed there."""

import math
from collections.abc import Iterable
from typing import Any, Literal

from app.model.building.geometry import TOUCHING, Point, placed_on, position
from app.model.building.naming import Namer
from app.model.building.outlines import area_of
from app.model.building.pictures import floor_to_draw_on
from app.model.building.shafts import SHAFT_KINDS, link_to_stops_in_line, with_wait
from app.model.building.sizes import drawn_area, redrawn
from app.model.building.spaces import remove_spaces, spaces_named
from app.model.building.tracing import set_into_corridors
from app.model.edits import changed, named, rename_rooms
from app.model.errors import InputError
from app.model.parts import Room, RoomKind
from app.model.project import Project
from app.model.wording import count, listed

Detail = Literal["name", "x", "y", "width", "depth", "area", "wait"]


def put_place(
    project: Project,
    floor: str,
    kind: RoomKind,
    at: Point,
    size: Point | None = None,
    name: str | None = None,
) -> Project:
    """A new place, last in the list of rooms. With `name`, one from the table that had no position."""
    on = floor_to_draw_on(project, floor)
    sized = {"width": size[0], "depth": size[1]} if size else {}
    if name is None:
        new = Room(name=Namer(project).new(kind, on), kind=kind, floor=on.name).replace(**sized)
        name, project = new.name, _with_new_place(project, new.replace(area=drawn_area(new)), at)
    place = named(project.rooms, name, "room")
    project = redraw_place(project, place.name, floor=on.name, x=at[0], y=at[1], **sized)
    return link_to_stops_in_line(project, place.name) if place.kind in SHAFT_KINDS else project


def _with_new_place(project: Project, new: Room, at: Point) -> Project:
    """Stairs or a lift put on a junction take its place, and its corridors."""
    for name, point in placed_on(project.rooms, new.floor or "").items():
        on_it = new.kind in SHAFT_KINDS and math.dist(point, at) <= TOUCHING
        if on_it and named(project.rooms, name, "room").kind is RoomKind.JUNCTION:
            project = rename_rooms(project, {name: new.name})
            break
    return project.replace(rooms=[*(room for room in project.rooms if room.name != new.name), new])


def redraw_place(project: Project, name: str, /, **changes: Any) -> Project:
    """A junction, stairs or a lift that lands on a corridor joins it, as it looks to have done."""
    old = named(project.rooms, name, "room")
    if old.spaces:
        raise InputError(f'"{old.name}"', "It has an outline of its own.", "Drag it, or its corners.")
    new = redrawn(old, **changes)
    project = project.replace(rooms=[new if room is old else room for room in project.rooms])
    if new.kind is RoomKind.ROOM or new.floor is None or position(new) is None:
        return project
    return set_into_corridors(project, named(project.floors, new.floor, "floor"), new.name)


def set_detail(project: Project, name: str, detail: Detail, typed: str) -> Project:
    place = named(project.rooms, name, "room")
    match detail:
        case "name":
            return rename_rooms(project, {place.name: typed})
        case "wait":
            return with_wait(project, place, typed or 0)
        case "area":
            area = typed or _area_as_drawn(project, place)
            return project.replace(rooms=changed(project.rooms, place.name, area=area))
        case _:
            return redraw_place(project, place.name, **{detail: typed})


def _area_as_drawn(project: Project, room: Room) -> float | None:
    if not (room.spaces and room.floor):
        return drawn_area(room)
    return area_of(spaces_named(named(project.floors, room.floor, "floor"), room.spaces))


def remove_places(project: Project, floor: str, rooms: Iterable[str], spaces: Iterable[str] = ()) -> Project:
    """A room takes its outline with it."""
    places = [named(project.rooms, name, "room") for name in rooms]
    project = rename_rooms(project, {place.name: None for place in places})
    drawn = [*spaces, *(space for place in places for space in place.spaces)]
    return remove_spaces(project, floor, drawn) if drawn else project


def remove_place(project: Project, name: str) -> Project:
    place = named(project.rooms, name, "room")
    return remove_places(project, place.floor or "", [place.name])


def lost_with(project: Project, names: set[str]) -> str:
    """What goes with these places and cannot be seen on the plan, in words. Empty when nothing does."""
    clinics = [clinic.name for clinic in project.clinics if names.intersection(clinic.current_rooms)]
    rules = sum(rule.room in names for rule in project.rules)
    measured = sum(
        len(row if start in names else names & row.keys()) for start, row in project.distances.items()
    )
    losses = [
        clinics and f"the current room of {listed(clinics, most=3)}",
        rules and count(rules, "rule"),
        measured and count(measured, "measured distance"),
    ]
    return listed(str(loss) for loss in losses if loss)
