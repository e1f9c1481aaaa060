"""Floors, from a table of their own or from the way that rooms name them."""

import re
from collections.abc import Collection, Mapping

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

_GERMAN = re.compile(r"\b(eg|og|dg)\b|geschoss")
_CHINESE = re.compile("[层層楼樓]")


def add_floor_tables(draft: Draft, tables: list[Records]) -> None:
    for records in tables:
        floors = {name_key(floor.name): floor for floor in draft.floors}
        by_height = not records.has("level") and records.has("elevation")
        for record in sorted(records.rows, key=lambda row: (by_height and row.number("elevation")) or 0):
            name = record.name("floor")
            with explained(record.place()):
                floor = floors.get(name_key(name)) or _floor_called(floors.values(), name)
                heights = {
                    field: record.number(field)
                    for field in ("level", "elevation")
                    if not record.is_blank(field)
                }
                picture = (
                    {}
                    if record.is_blank("picture")
                    else {"picture": FloorPicture.model_validate_json(str(record.cell("picture")))}
                )
                floors[name_key(name)] = floor.replace(**heights, **picture)
        draft.floors = list(floors.values())
        records.table.totals.append(listed((record.name("floor") for record in records.rows), 12))


def _floor_called(floors: Collection[Floor], name: str) -> Floor:
    level = _level(name)
    return new_floor(floors, name) if level is None else Floor(name=name, level=level)


def _tidy(text: str) -> str:
    """A floor that a spreadsheet has written as 1.0 is floor 1."""
    value = plain_number(text.replace(",", ".")) if is_number(text) else None
    return clean_name(text) if value is None or re.fullmatch(r"-?[0-9]+", text) else number(value, 3)


def _level(text: str) -> float | None:
    """Architects write "01 - First floor" and "Level 2 (Theatres)"."""
    parts = [text, *re.split(r"\s+[-–:]\s+|[_(),]|(?<=\d)[\s-]+(?=[^\W\d]{4})", text)]
    return next((level for part in parts if (level := level_of(part)) is not None), None)


def floors_for(draft: Draft, places: Mapping[str, str], *, exact: bool) -> dict[str, str]:
    """The floor of each text in `places`, adding new ones. A name that gives no level goes on top."""
    names, levels = {}, _levels_in_context([_tidy(text) for text in places], draft.floors)
    for text, place in sorted(places.items(), key=lambda item: levels[_tidy(item[0])] is None):
        listed_name = Names("floor", (floor.name for floor in draft.floors)).get(text)
        name = listed_name or (text if exact else _tidy(text))
        is_shifted = not listed_name and levels.get(name, _level(name)) != _level(name)
        floor = match_floor(draft.floors, name if not is_shifted else f"{levels[name]:g}")
        if floor is None and (floor := _floor_meant(draft, name, place)) is None:
            floor = _new_floor(draft, name, levels.get(name, _level(name)))
            draft.floors.append(floor)
        elif level_of(name) is not None and name_key(floor.name) != name_key(name):
            draft.report.warn(
                f'Floor "{name}" is the same level as "{floor.name}", and was taken as that floor.'
            )
        names[text] = floor.name
    if new := [floor for floor in draft.floors if floor not in draft.base.floors]:
        kept = [floor for floor in draft.floors if floor not in new]
        draft.floors = draft.floors if exact else [*kept, *sorted(new, key=lambda floor: floor.level)]
    return names


def _levels_in_context(names: list[str], floors: list[Floor]) -> dict[str, float | None]:
    """Beside EG and OG, "UG" is a basement. Chinese has no floor 0, so B1 lies one storey below floor 1."""
    levels = {name: _level(name) for name in names}
    spellings = folded(" ; ".join([*names, *(floor.name for floor in floors)]))
    if _GERMAN.search(spellings):
        levels |= {name: -1.0 for name in names if folded(name) == "ug"}
    if _CHINESE.search(spellings) and not floors and 0 not in levels.values():
        levels |= {name: level + 1 for name, level in levels.items() if level is not None and level < 0}
    return levels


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


def _new_floor(draft: Draft, name: str, stated: float | None) -> Floor:
    with explained(f'Floor "{name}"'):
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
