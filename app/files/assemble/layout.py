"""Where each clinic is now."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable

from app.files.assemble.draft import Draft, referred
from app.files.assemble.near_misses import near_miss
from app.files.assemble.roster import Roster
from app.files.cells.sheet import text_of
from app.files.parse.records import Record, Records
from app.files.vocabulary import words
from app.model.errors import InputError
from app.model.names import clean_name
from app.model.validation import explained
from app.model.wording import quoted

_NO_ROOM = {"new", "tbc", "tbd", "unassigned"}


def add_current_rooms(draft: Draft, clinics: list[Records], rooms: list[Records]) -> None:
    records = [record for each in clinics if each.has("current room") for record in each.rows]
    texts = [list(_room_texts(draft.room_names, record)) for record in records]
    cells = [
        (record, "current room", text) for record, each in zip(records, texts, strict=True) for text in each
    ]
    room_names = referred(draft.room_names, cells, strict=bool(draft.room_names.names))
    holders: dict[str, str] = {}
    for record, each in zip(records, texts, strict=True):
        clinic = draft.clinic_names.get(record.name("clinic"))
        held = list(dict.fromkeys(room for text in each if (room := room_names[text])))
        for room in held:
            if holders.setdefault(room, clinic or "") != (clinic or ""):
                cause = f'Room "{room}" is given to both "{holders[room]}" and "{clinic}".'
                raise InputError(
                    record.place("current room"),
                    cause,
                    "A room holds one clinic: change or clear one of them.",
                )
        if clinic and (held or not draft.merge):
            _house(draft, clinic, held, counted=not record.is_blank("rooms needed"))
    for schedule in [] if any(texts) else rooms:
        if schedule.has("occupant"):
            _add_occupants(draft, schedule)


def _room_texts(roster: Roster, record: Record) -> Iterable[str]:
    whole = clean_name(text_of(record.cell("current room")))
    if not record.source.table.exact:
        if roster.get(whole):
            return [whole]
        if record.is_blank("current room") or words(whole) in _NO_ROOM:
            return []
        for joint in (r"\s*(?:[+&/]|\band\b)\s*", " "):
            if all(map(roster.get, pieces := re.split(joint, whole))):
                return pieces
    return record.items("current room")


def _house(draft: Draft, name: str, rooms: list[str], *, counted: bool) -> None:
    clinic = draft.clinic(name)
    with explained(f'Clinic "{name}"'):
        if not counted and not clinic.is_by_area and len(rooms) > clinic.fewest_rooms:
            clinic = clinic.replace(rooms_needed=len(rooms))
            draft.report.warn(f'"{name}" has {len(rooms)} rooms now, so it was taken to need {len(rooms)}.')
        draft.clinics[name] = clinic.replace(current_rooms=rooms)


def _add_occupants(draft: Draft, records: Records) -> None:
    """A room schedule may say who is in each room."""
    report, column = records.table.report, records.header.describe(records.header.columns["occupant"])
    rows = [record for record in records.rows if not record.is_blank("occupant")]
    roster, texts = draft.clinic_names, [record.name("occupant") for record in rows]
    if records.header.ranks.get("occupant") and not _is_layout(draft, texts):
        if any(map(roster.get, texts)):
            report.warn(f"No current layout was taken from {column}: it does not give each clinic its room.")
        if not records.table.sheet.known:
            report.skip(column, "not needed")
        return
    # A store or an office is no clinic, but a near miss of a clinic that has no room is a question.
    homeless = sorted(set(roster.names) - set(map(roster.get, texts)))
    named = [
        (record, "occupant", text)
        for record, text in zip(rows, texts, strict=True)
        if not roster.names or roster.get(text) or near_miss(text, homeless)
    ]
    clinics, held = referred(roster, named, strict=bool(roster.names)), defaultdict(list)
    for record, _, text in named:
        if (clinic := clinics[text]) and (room := draft.room_names.get(record.name("room"))):
            held[clinic].append(room)
    for clinic, rooms in held.items():
        _house(draft, clinic, rooms, counted=False)
    report.warn(f"The current layout was taken from {column}.")
    if others := [text for text in dict.fromkeys(texts) if not clinics.get(text)]:
        report.warn(f"Not among the clinics, so their rooms count as spare: {quoted(others)}.")
    if unhoused := [name for name in roster.names if not draft.clinic(name).current_rooms]:
        report.warn(f"It gives no room to {quoted(unhoused)}.")


def _is_layout(draft: Draft, texts: list[str]) -> bool:
    """A "department" column more often groups many rooms than says where each clinic is."""
    rooms, names = Counter(map(draft.clinic_names.get, texts)), draft.clinic_names.names
    clinics = [draft.clinic(name) for name in names]
    housed = [
        rooms[each.name] > 0 if each.is_by_area else rooms[each.name] == each.rooms_needed for each in clinics
    ]
    return sum(housed) > 0.6 * len(names)
