"""The lists of clinics, rooms, floors and kinds of flow."""

from collections.abc import Callable, Iterable
from typing import Any

from app.model import edits
from app.model.edits import Named
from app.model.errors import InputError
from app.model.floors import level_of
from app.model.names import Names
from app.model.parts import BY_AREA, MAX_NAME_LENGTH, Clinic, Floor, FlowKind, Room, RoomKind, RouteKind
from app.model.project import Project
from app.model.validation import explained
from app.web.views.grids.columns import (
    choice_column,
    list_column,
    number_column,
    or_word,
    split_list,
    text_column,
    yes_no_column,
)
from app.web.views.grids.records import RecordTable, Updates

_ROOM_KINDS = Names("kind of place", RoomKind)


def _updated(parts: Iterable[Named], updates: Updates, new: Callable[..., Named]) -> list[Named]:
    by_name = {part.name: part for part in parts}
    for name, fields in updates.items():
        with explained(name if len(name) <= MAX_NAME_LENGTH else name[:40]):
            by_name[name] = (by_name.get(name) or new(name=name)).replace(**fields)
    return list(by_name.values())


def _update_clinics(project: Project, updates: Updates) -> Project:
    rooms, names = list(project.rooms), Names("room", (room.name for room in project.clinic_rooms))
    # Clinics come first, so a current room may be new. Once there are distances, it is more likely a slip.
    may_add_rooms = not (project.distances or project.corridors or project.floors)

    def room_called(text: str, place: str) -> str:
        nonlocal names
        if may_add_rooms and names.get(text) is None:
            rooms.append(Room(name=text))
            names = Names("room", (room.name for room in rooms))
        return names.find(text, place)

    for clinic, fields in updates.items():
        if (text := fields.get("current_rooms")) is not None:
            typed = [text] if names.get(text) else split_list(text)
            fields["current_rooms"] = tuple(room_called(name, f"{clinic}, Current room") for name in typed)
    edited = project.replace(clinics=_updated(project.clinics, updates, Clinic), rooms=rooms)
    return (
        edits.rename_rooms(edited, dict.fromkeys(_mistyped_rooms(project, edited)))
        if may_add_rooms
        else edited
    )


def _mistyped_rooms(before: Project, after: Project) -> list[str]:
    """Rooms that were typed only as a clinic's current room, and have now been typed over."""
    held_before, held = ({r for clinic in p.clinics for r in clinic.current_rooms} for p in (before, after))
    in_use = held | {rule.room for rule in after.rules}
    in_use |= {room for scenario in after.scenarios for rooms in scenario.layout.values() for room in rooms}
    # With spare rooms listed, the planner keeps the list, and only a near miss is taken for a slip.
    has_own_list = any(room.name not in held_before for room in before.rooms)
    newly_held = Names("room", held - held_before)
    return [
        room.name
        for room in before.rooms
        if room.name in held_before - in_use
        and room == Room(name=room.name)
        and (not has_own_list or newly_held.suggest(room.name))
    ]


def _update_rooms(project: Project, updates: Updates) -> Project:
    floors, existing = list(project.floors), {room.name for room in project.rooms}
    for name, fields in updates.items():
        if "kind" in fields:
            fields["kind"] = _room_kind(fields["kind"], f"{name}, Kind")
            if name in existing and edits.named(project.rooms, name, "room").kind is not fields["kind"]:
                project = edits.change_room_kind(project, name, fields["kind"])
        if text := fields.get("floor"):
            if (floor := edits.match_floor(floors, text)) is None:
                _refuse_misspelt_floor(floors, text, f"{name}, Floor")
                floors.append(floor := edits.new_floor(floors, text))
            fields["floor"] = floor.name
        elif "floor" in fields:
            fields["floor"] = None
    rooms = _updated(project.rooms, updates, Room)
    # A floor that was only a slip of the finger goes when its last room leaves.
    vacated = {room.floor for room in project.rooms} - {room.floor for room in rooms}
    vacated -= {rule.floor for rule in project.rules}
    floors = [f for f in floors if f.name not in vacated or f.picture or f.shapes or f.elevation is not None]
    return project.replace(rooms=rooms, floors=floors)


def _update_junctions(project: Project, updates: Updates) -> Project:
    for name in updates.keys() - {room.name for room in project.rooms}:
        updates[name]["kind"] = updates[name].get("kind") or RoomKind.JUNCTION
    return _update_rooms(project, updates)


def _refuse_misspelt_floor(floors: Iterable[Floor], text: str, place: str) -> None:
    near = Names("floor", (floor.name for floor in floors)).suggest(text)
    if near and level_of(text) is None and level_of(near) is not None:
        cure = f'Did you mean "{near}"? If it is another floor, add it under Floors first.'
        raise InputError(place, f'"{text}" is not a floor.', cure)


def _room_kind(text: str, place: str) -> RoomKind:
    if (kind := _ROOM_KINDS.get(text or RoomKind.ROOM)) is None:
        raise InputError(place, f'"{text}" is not a kind of place.', "Type room, junction, stairs or lift.")
    return RoomKind(kind)


def _update_floors(project: Project, updates: Updates) -> Project:
    floors = list(project.floors)
    for name, fields in updates.items():
        given: dict[str, Any] = {f: value for f, value in fields.items() if f != "level" or value is not None}
        floors = _updated(floors, {name: given}, lambda name, floors=floors: edits.new_floor(floors, name))
    return project.replace(floors=floors)


CLINICS = RecordTable(
    "clinic",
    "clinics",
    [
        text_column("name", "Clinic", "name"),
        text_column("current_rooms", "Current room", suggestions="room-names"),
        number_column("area", "Area, m²", "area"),
        or_word(number_column("rooms_needed", "Rooms needed", default=1), BY_AREA),
        list_column("needs", "Needs"),
        number_column("move_cost", "Move cost", default=0),
        number_column("move_price", "Move price"),
    ],
    edits.rename_clinics,
    _update_clinics,
)

ROOMS = RecordTable(
    "room",
    "rooms",
    [
        text_column("name", "Room", "name"),
        text_column("floor", "Floor", "short", suggestions="floor-names"),
        number_column("area", "Area, m²", "area"),
        list_column("offers", "Offers"),
        number_column("x", "x", "metres", signed=True),
        number_column("y", "y", "metres", signed=True),
        text_column("kind", "Kind", "short", suggestions="room-kinds"),
        yes_no_column("closed", "Closed"),
        number_column("width", "Width", "metres"),
        number_column("depth", "Depth", "metres"),
        number_column("wait", "Lift wait", "metres", default=0),
    ],
    edits.rename_rooms,
    _update_rooms,
    lambda room: room.kind is not RoomKind.JUNCTION,
)

JUNCTIONS = RecordTable(
    "junction",
    "rooms",
    [
        text_column("name", "Junction", "name"),
        *(column for column in ROOMS.columns if column.field in ("floor", "x", "y", "kind")),
    ],
    edits.rename_rooms,
    _update_junctions,
    lambda room: room.kind is RoomKind.JUNCTION,
)

FLOORS = RecordTable(
    "floor",
    "floors",
    [
        text_column("name", "Floor", "name"),
        number_column("level", "Level", signed=True),
        number_column("elevation", "Elevation, m", "metres", signed=True),
    ],
    edits.rename_floors,
    _update_floors,
)

FLOW_KINDS = RecordTable(
    "kind of flow",
    "flows",
    [
        text_column("name", "Kind of flow", "name"),
        number_column("weight", "Weight", default=1),
        choice_column("route", "Route", RouteKind, suggestions="routes"),
        number_column("speed", "Speed, m/s"),
        number_column("cost_per_hour", "Cost per hour"),
    ],
    edits.rename_flow_kinds,
    lambda project, updates: project.replace(flows=_updated(project.flows, updates, FlowKind)),
)
