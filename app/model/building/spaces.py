"""Spaces, and the rooms that stand for them in a solve. Every edit here keeps the two in step."""

import math
from collections.abc import Collection, Iterable, Sequence

from app.model.building.naming import Namer
from app.model.building.outlines import area_of
from app.model.edits import changed, named, rename_rooms
from app.model.errors import InputError
from app.model.names import name_key
from app.model.parts import MAX_ROOMS, MAX_WAYPOINTS, Floor, Room, RoomKind
from app.model.project import Project
from app.model.routes.polygons import centre_of
from app.model.shapes import MAX_SPACES, FloorShapes, Space, SpaceUse

ROOM_KINDS = {SpaceUse.ROOM: RoomKind.ROOM, SpaceUse.STAIRS: RoomKind.STAIRS, SpaceUse.LIFT: RoomKind.LIFT}
"""The uses that take a row in the table of rooms."""


def shapes_of(floor: Floor) -> FloorShapes:
    return floor.shapes or FloorShapes()


def spaces_named(floor: Floor, names: Iterable[str]) -> list[Space]:
    drawn = {space.name: space for space in shapes_of(floor).spaces}
    try:
        return [drawn[name] for name in dict.fromkeys(names)]
    except KeyError as error:
        cause = f"It is not drawn on {floor.name}."
        raise InputError(f'Space "{error.args[0]}"', cause, "Reload the page.") from None


def rooms_by_space(project: Project) -> dict[str, Room]:
    return {space: room for room in project.rooms for space in room.spaces}


def room_of(spaces: Sequence[Space], floor: str, name: str | None = None) -> Room:
    """The room, stairs or lift that these spaces make. By default it is named after the first."""
    (x, y), kind = centre_of(spaces), ROOM_KINDS.get(spaces[0].use, RoomKind.ROOM)
    area = area_of(spaces) if kind is RoomKind.ROOM else None
    names = tuple(space.name for space in spaces)
    return Room(name=name or names[0], floor=floor, kind=kind, area=area, x=x, y=y, spaces=names)


def waiting_spaces(project: Project) -> list[tuple[Floor, Space]]:
    """Spaces used as rooms, stairs or lifts that take no part in a solve, mostly because too many do."""
    listed = rooms_by_space(project)
    return [
        (floor, space)
        for floor in project.floors
        for space in shapes_of(floor).spaces
        if space.use in ROOM_KINDS and space.name not in listed
    ]


def take_in(project: Project, only: Collection[str] | None = None) -> Project:
    """Give each waiting space a room of its own, for as long as the project can hold more."""
    rooms = len(project.clinic_rooms)
    free = {True: MAX_ROOMS - rooms, False: MAX_WAYPOINTS - (len(project.rooms) - rooms)}
    namer, taken, new = Namer(project), {name_key(room.name) for room in project.rooms}, []
    for floor, space in waiting_spaces(project):
        proper = space.use is SpaceUse.ROOM
        if free[proper] and (only is None or space.name in only):
            free[proper] -= 1
            name = namer.another(space.name) if name_key(space.name) in taken else space.name
            new.append(room_of([space], floor.name, name))
    return project.replace(rooms=(*project.rooms, *new)) if new else project


def with_shapes(project: Project, floor: str, shapes: FloorShapes) -> Project:
    """A floor drawn anew. Rooms follow their spaces, and go when the last is gone or has another use.

    New spaces get no room: `take_in` does that.
    """
    old = {space.name: space for space in shapes_of(named(project.floors, floor, "floor")).spaces}
    new = {space.name: space for space in shapes.spaces}
    followed: dict[str, Room | None] = {}
    for room in project.rooms:
        if room.floor == floor and any(new.get(name) is not old[name] for name in room.spaces):
            kept = [new[n] for n in room.spaces if n in new and ROOM_KINDS.get(new[n].use) is room.kind]
            followed[room.name] = following(room, [old[n] for n in room.spaces], kept) if kept else None
    if gone := {name: None for name, room in followed.items() if room is None}:
        project = rename_rooms(project, gone)
    return project.replace(
        floors=changed(project.floors, floor, shapes=None if shapes == FloorShapes() else shapes),
        rooms=[followed.get(room.name) or room for room in project.rooms],
    )


def with_spaces(project: Project, floor: Floor, spaces: Iterable[Space]) -> Project:
    """These take the place of the spaces with their names. The others among them are added."""
    shapes = shapes_of(floor)
    merged = {space.name: space for space in (*shapes.spaces, *spaces)}
    return with_shapes(project, floor.name, shapes.replace(spaces=tuple(merged.values())))


def following(room: Room, before: Sequence[Space], after: Sequence[Space]) -> Room:
    """Its area follows the drawing for as long as the two agree, so a typed or blank one stays."""
    x, y = centre_of(after)
    follows = room.area is not None and math.isclose(room.area, area_of(before), abs_tol=0.011)
    area = area_of(after) if follows else room.area
    return room.replace(x=x, y=y, area=area, spaces=tuple(space.name for space in after))


def set_use(project: Project, floor: str, names: Iterable[str], use: SpaceUse) -> Project:
    on = named(project.floors, floor, "floor")
    spaces = [space.replace(use=use, use_by_hand=True) for space in spaces_named(on, names)]
    return take_in(with_spaces(project, on, spaces), {space.name for space in spaces})


def set_label(project: Project, floor: str, name: str, label: str) -> Project:
    on = named(project.floors, floor, "floor")
    return with_spaces(project, on, [spaces_named(on, [name])[0].replace(label=label.strip() or None)])


def remove_spaces(project: Project, floor: str, names: Iterable[str]) -> Project:
    on = named(project.floors, floor, "floor")
    gone, shapes = {space.name: space for space in spaces_named(on, names)}, shapes_of(on)
    kept = [space for space in shapes.spaces if space.name not in gone]
    is_imported = shapes.walls or not all(space.outline_by_hand for space in kept)
    deleted = [*shapes.deleted_spaces, *gone.values()][-MAX_SPACES:] if is_imported else []
    return with_shapes(project, on.name, shapes.replace(spaces=kept, deleted_spaces=deleted))
