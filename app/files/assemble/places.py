"""Clinics and rooms from their lists."""

import re
from collections.abc import Callable
from typing import Any, TypeVar

from app.files.assemble.draft import Draft
from app.files.assemble.floors import floors_for
from app.files.assemble.money import amount_of_money
from app.files.assemble.roster import Roster
from app.files.cells.numbers import is_blank
from app.files.cells.sheet import Formatted, refuse_error, text_of
from app.files.detect.frame import MAX_LABELS, label_key
from app.files.parse.pairs import Label
from app.files.parse.records import Record, Records
from app.files.vocabulary import words
from app.model.edits import rename_clinics, rename_rooms
from app.model.errors import InputError
from app.model.floors import level_of
from app.model.names import clean_name
from app.model.parts import BY_AREA, MAX_ROOMS, Clinic, Room, RoomKind
from app.model.validation import explained
from app.model.wording import count, quoted

Listed = TypeVar("Listed", Clinic, Room)

_BY_AREA = re.compile("(by |per |from )?area|nach flache|selon (la )?surface|por (area|superficie)|按面积")
_FROM_THE_PLAN = ("floor", "x", "y", "width", "depth", "kind", "spaces")
_WAYPOINTS = {
    RoomKind.JUNCTION: "junction|corridor|waypoint|node|intersection|crossing",
    RoomKind.STAIRS: "stairs?|staircase|stairwell|stairway",
    RoomKind.LIFT: "lifts?|elevators?",
}


def add_clinics(draft: Draft, tables: list[Records]) -> None:
    if not tables:
        return

    def fields(record: Record) -> dict[str, Any]:
        return {
            "area": record.number("area"),
            "rooms needed": _rooms_needed(record),
            "needs": None if record.is_blank("needs") else tuple(record.items("needs")),
            "move cost": record.number("move cost"),
            "move price": amount_of_money(draft, record, "move price"),
            "also called": None if record.is_blank("also called") else tuple(record.items("also called")),
        }

    clinics = _listed(draft, tables, draft.clinic_names, draft.clinics, Clinic, fields)
    if gone := [] if draft.merge else [name for name in draft.clinics if name not in clinics]:
        draft.base = rename_clinics(draft.base, dict.fromkeys(gone))
        draft.report.warn(f"Not in the new list, so removed with their flows and rules: {quoted(gone)}.")
    draft.clinics = (draft.clinics if draft.merge else {}) | clinics
    draft.clinic_names.relist(draft.clinics)


def _rooms_needed(record: Record) -> float | str | None:
    if _BY_AREA.fullmatch(words(text_of(record.cell("rooms needed")))):
        return BY_AREA
    try:
        return record.number("rooms needed")
    except InputError as error:
        raise InputError(error.place, error.cause, f'Type a number of rooms, or "{BY_AREA}".') from None


def add_rooms(draft: Draft, tables: list[Records], *, brings_shapes: bool = False) -> None:
    """`brings_shapes` says that the floor plans come with these tables, as in an exported workbook."""
    if not tables:
        return
    texts = {
        record.line: _floor_text(record, len(tables) > 1) for records in tables for record in records.rows
    }
    places: dict[str, str] = {}
    for record in (record for records in tables for record in records.rows if texts[record.line]):
        places.setdefault(texts[record.line], record.place("floor"))
    known_floors = {floor.name for floor in draft.floors}
    floors = floors_for(draft, places, exact=tables[0].table.exact)

    def fields(record: Record) -> dict[str, Any]:
        return {
            "floor": floors.get(texts[record.line]),
            **{name: record.number(name) for name in ("area", "x", "y", "wait")},
            **{name: record.number(name) or None for name in ("width", "depth")},
            "offers": None if record.is_blank("offers") else tuple(record.items("offers")),
            "kind": _room_kind(record),
            "closed": None if record.cell("closed") == "" else record.flag("closed"),
            "drawn spaces": tuple(record.items("drawn spaces")) or None,
        }

    rooms = _listed(draft, tables, draft.room_names, draft.rooms, Room, fields)
    if not brings_shapes:
        rooms = _as_drawn(draft, rooms)
    added_floors = {floor.name for floor in draft.floors} - known_floors
    unused = added_floors - {room.floor for room in rooms.values()}
    draft.floors = [floor for floor in draft.floors if floor.name not in unused]
    if draft.merge:
        draft.rooms |= rooms
    else:
        # An architect's schedule may list the stairs, but it knows nothing of the corridors drawn here.
        has_kinds = any(records.header.ranks.get("kind") == 0 for records in tables)
        lists_waypoints = has_kinds and any(
            room.kind is not RoomKind.ROOM and not room.spaces for room in rooms.values()
        )
        _replace_rooms(draft, rooms, keep_waypoints=not lists_waypoints)
    draft.room_names.relist(draft.rooms)


def _as_drawn(draft: Draft, rooms: dict[str, Room]) -> dict[str, Room]:
    """A table may describe a room that is drawn on a floor plan, but it can neither move nor remove it."""
    drawn = {name: room for name, room in draft.rooms.items() if room.spaces}
    kept = {
        name: rooms.get(name, room).replace(**{field: getattr(room, field) for field in _FROM_THE_PLAN})
        for name, room in drawn.items()
    }
    kept |= {name: room.replace(area=drawn[name].area) for name, room in kept.items() if room.area is None}
    moved = [
        name
        for name in kept
        for field in ("floor", "x", "y", "kind")
        if name in rooms and getattr(rooms[name], field) not in (None, getattr(kept[name], field))
    ]
    if moved:
        draft.report.warn(
            f"The floor plan decides the floor, place and kind of {quoted(dict.fromkeys(moved))}, "
            "so the table's were not used."
        )
    unlisted = [name for name, room in kept.items() if name not in rooms and room.kind is RoomKind.ROOM]
    if unlisted and not draft.merge:
        draft.report.warn(f"Not in the new list, but kept, as they are on a floor plan: {quoted(unlisted)}.")
    return rooms | kept


def _replace_rooms(draft: Draft, rooms: dict[str, Room], *, keep_waypoints: bool) -> None:
    unlisted = {name: room for name, room in draft.rooms.items() if name not in rooms}
    kept = {
        name: room for name, room in unlisted.items() if keep_waypoints and room.kind is not RoomKind.ROOM
    }
    draft.rooms = rooms | kept
    if gone := [name for name in unlisted if name not in kept]:
        draft.base = rename_rooms(draft.base, dict.fromkeys(gone))
        draft.clinics = {clinic.name: clinic for clinic in draft.base.clinics}
        draft.report.warn(f"Not in the new list, so removed with their distances and rules: {quoted(gone)}.")


def _floor_text(record: Record, is_one_of_several: bool) -> str:
    table = record.source.table
    if table.exact:
        return clean_name(record.floor)
    refuse_error(record.floor, record.place("floor"))
    if record.floor or record.source.has("floor"):
        return "" if is_blank(record.floor) else record.floor
    named = [*table.titles[-1:], *(table.names if is_one_of_several else [])]
    return next((text for text in named if level_of(text) is not None), "")


def _room_kind(record: Record) -> RoomKind | None:
    text = words(text_of(record.cell("kind")))
    kind = next((kind for kind, pattern in _WAYPOINTS.items() if re.fullmatch(pattern, text)), None)
    if kind is None and text not in ("", "room") and record.source.header.ranks.get("kind") == 0:
        record.source.table.report.warn(
            f'"{text}" is not junction, stairs or lift, so it was taken as a room.'
        )
    return kind or (RoomKind.ROOM if text else None)


def _listed(
    draft: Draft,
    tables: list[Records],
    roster: Roster,
    existing: dict[str, Listed],
    part: type[Listed],
    fields: Callable[[Record], dict[str, Any]],
) -> dict[str, Listed]:
    """A column that is absent leaves a value as it was. So does a blank cell, when merging."""
    noun, records = roster.noun, [record for each in tables for record in each.rows]
    if len(records) > 2 * MAX_LABELS:
        cause = f"There are {len(records):,} {noun}s, and a project holds at most {MAX_ROOMS:,}."
        raise InputError(tables[0].table.report.place, cause, "Plan one building or department at a time.")
    labels = [Label(record.name(noun), record.place(noun)) for record in records]
    names = roster.match(labels) if existing and not tables[0].table.exact else roster.take(labels)
    parts: dict[str, Listed] = {}
    seen: dict[str, tuple[Record, dict[str, Any]]] = {}
    for record, name in zip(records, names, strict=True):
        cells = fields(record)
        values = {field: value for field, value in cells.items() if value is not None}
        if name is None or (name in seen and not _adds_to(name, record, values, *seen[name])):
            continue
        cleared = [] if draft.merge or name in seen else filter(record.source.has, cells)
        changes = {field: part.model_fields[field].default for field in map(_attribute, cleared)}
        changes |= {_attribute(field): value for field, value in values.items()}
        seen[name] = (record, values)
        with explained(record.place()):
            parts[name] = (parts.get(name) or existing.get(name) or part(name=name)).replace(**changes)
    for each in tables:
        each.table.totals.append(count(len(each.rows), noun))
        _add_aliases(roster, each, noun)
    return parts


def _attribute(field: str) -> str:
    return field.removeprefix("drawn ").replace(" ", "_")


def _adds_to(
    name: str, record: Record, values: dict[str, Any], first: Record, earlier: dict[str, Any]
) -> bool:
    """Two tables may each describe a name. Within one, a repeat must say the same, and is skipped."""
    is_repeat = record.source is first.source
    moved = len({record.name("current room"), first.name("current room")} - {None if is_repeat else ""}) > 1
    if moved or (values != earlier if is_repeat else earlier | values != values | earlier):
        cause = f'"{name}" is listed twice, differently: see also {first.place()}.'
        cure = 'Put its rooms in one cell, as "R1; R2".' if moved else "Keep one row."
        raise InputError(record.place(), cause, f"{cure} If they are two, give each its own name.")
    if is_repeat:
        record.source.table.skip(record.line, "a repeat of an earlier row")
    return not is_repeat


def _add_aliases(roster: Roster, records: Records, noun: str) -> None:
    """Other tables may use a room's name where this one goes by its number."""
    for record in records.rows:  # Elsewhere, 007 may have lost its zeros.
        if isinstance(cell := record.cell(noun), Formatted) and (name := roster.get(cell.text)):
            roster.aliases.setdefault(label_key(float(cell)), name)
    for column in records.header.candidates.get(noun, []):
        keys = [label_key(record.line.cells[column]) for record in records.rows]
        if column not in records.header.columns.values() and len(set(keys)) == len(keys):
            for key, record in zip(keys, records.rows, strict=True):
                if key and (name := roster.get(record.name(noun))):
                    roster.aliases.setdefault(key, name)
