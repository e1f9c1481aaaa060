"""Floors, from a table of their own or from the way that rooms name them."""

import re
from collections.abc import Mapping

from app.files.assemble.draft import Draft
from app.files.assemble.near_misses import near_miss
from app.files.cells.numbers import is_number
from app.files.cells.units import folded
from app.files.detect.grid import plain_number
from app.files.parse.records import Record, Records
from app.model.edits import match_floor, new_floor
from app.model.errors import InputError
from app.model.floors import level_of
from app.model.names import Names, clean_name, name_key
from app.model.parts import Floor, FloorPicture
from app.model.validation import explained
from app.model.wording import listed, number

_GROUND_ABROAD = re.compile("erdgeschoss|rez.de.chaussee|planta baja|begane grond|piano terra|terreo")
_STOREY = "(?:stock|obergeschoss|etage|niveau|piso|planta|piano|verdieping|andar)"
_NUMBERED_ABROAD = re.compile(rf"(\d\d?)\D{{0,4}} {_STOREY}|{_STOREY} (-?\d\d?)")


def add_floor_tables(draft: Draft, tables: list[Records]) -> None:
    for records in tables:
        floors = {name_key(floor.name): floor for floor in draft.floors}
        for record in records.rows:
            name = record.name("floor")
            with explained(record.place()):
                floor = floors.get(name_key(name)) or new_floor(floors.values(), name)
                given = {
                    field: record.number(field)
                    for field in ("level", "elevation")
                    if not record.is_blank(field)
                }
                picture = (
                    {}
                    if record.is_blank("picture")
                    else {"picture": FloorPicture.model_validate_json(str(record.cell("picture")))}
                )
                floors[name_key(name)] = floor.replace(**given, **picture)
        draft.floors = list(floors.values())
        records.table.totals.append(listed((record.name("floor") for record in records.rows), 12))


def _tidy(text: str) -> str:
    """A floor that a spreadsheet has written as 1.0 is floor 1."""
    value = plain_number(text.replace(",", ".")) if is_number(text) else None
    return clean_name(text) if value is None or re.fullmatch(r"-?[0-9]+", text) else number(value, 3)


def _level(text: str) -> float | None:
    """Architects write "01 - First floor" and "Level 2 (Theatres)"."""
    parts = [text, *re.split(r"\s+[-–:]\s+|[_(),]|(?<=\d)\s+(?=[^\W\d]{4})", text)]
    if _GROUND_ABROAD.fullmatch(folded(text)):
        return 0
    if numbered := _NUMBERED_ABROAD.fullmatch(folded(text)):
        return float(numbered[1] or numbered[2])
    return next((level for part in parts if (level := level_of(part)) is not None), None)


def floors_for(draft: Draft, places: Mapping[str, str], *, exact: bool) -> dict[str, str]:
    """The floor of each text in `places`, adding new ones. A name that gives no level goes on top."""
    found = {}
    for text, place in sorted(places.items(), key=lambda item: _level(_tidy(item[0])) is None):
        listed_name = Names("floor", (floor.name for floor in draft.floors)).get(text)
        name = listed_name or (text if exact else _tidy(text))
        floor = match_floor(draft.floors, name)
        if floor is None and (floor := _floor_meant(draft, name, place)) is None:
            floor = _new_floor(draft, name)
            draft.floors.append(floor)
        elif level_of(name) is not None and name_key(floor.name) != name_key(name):
            draft.report.warn(
                f'Floor "{name}" is the same level as "{floor.name}", and was taken as that floor.'
            )
        found[text] = floor.name
    if new := [floor for floor in draft.floors if floor not in draft.base.floors]:
        kept = [floor for floor in draft.floors if floor not in new]
        draft.floors = draft.floors if exact else [*kept, *sorted(new, key=lambda floor: floor.level)]
    return found


def _floor_meant(draft: Draft, name: str, place: str) -> Floor | None:
    """A name that gives no level, and is nearly one that does, is a question."""
    floors = {floor.name: floor for floor in draft.floors if _level(floor.name) is not None}
    if _level(name) is not None or (near := near_miss(name, list(floors))) is None:
        return None
    cure = f'Did you mean "{near}"? If not, list it in a table of floors.'
    doubt = InputError(place, f'"{name}" is not a floor.', cure)
    options = {"same": f"Same as {near}", "own": "A floor of its own"}
    pick = draft.report.ask(f"near-floor-{name_key(name)}", f'Floor "{name}"', options, None, doubt)
    return floors[near] if pick == "same" else None


def _new_floor(draft: Draft, name: str) -> Floor:
    with explained(f'Floor "{name}"'):
        stated = _level(name)
        floor = new_floor(draft.floors, name) if stated is None else Floor(name=name, level=stated)
    levels = sorted({*range(-4, 21), floor.level}, reverse=True)
    options = {f"{level:g}": f"Level {level:g}" + (" (ground)" if level == 0 else "") for level in levels}
    key = f"floor-{name_key(name)}"
    level = draft.report.choose(key, name, options, f"{floor.level:g}", "floor")
    if stated is None and not draft.report.answer(key):
        draft.report.warn(
            f'The name "{name}" does not say how high that floor is, so it was put at level {floor.level:g}. '
            "A table of floors can give its level."
        )
    return floor.replace(level=float(level or 0))


def find_floor(draft: Draft, record: Record, field: str) -> str:
    text, names = record.name(field), Names("floor", (floor.name for floor in draft.floors))
    if not draft.floors:
        raise InputError(
            record.place(field),
            "The rule names a floor, but no room has one.",
            "Give the rooms their floors.",
        )
    floor = None if names.get(text) else match_floor(draft.floors, _tidy(text))
    return floor.name if floor else names.find(text, record.place(field))
