"""COBie, the workbook in which builders hand over a building's data. Its rooms are on the Space sheet."""

import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise
from statistics import median

from app.files.cells.numbers import is_blank
from app.files.cells.sheet import Cell, KnownList, Sheet, text_of
from app.files.cells.units import LENGTHS, folded, stated_units
from app.files.vocabulary import Kind
from app.model.errors import InputError
from app.model.names import clean_name, name_key
from app.model.wording import count

Row = dict[str, Cell]
"""By its column's header, in lower case."""

_AREAS = {"netarea": "NetArea", "grossarea": "GrossArea"}
_DERIVED_TITLES = {
    "offers": "from the Zone sheet",
    "occupant": "from the occupancy zones",
    "kind": "from Category and Description",
}
_STOREY_METRES = (2, 12)
_WAYPOINTS = {
    "junction": r"(corridor|hallway|circulation)( spaces?)?|(primary|secondary) circulation spaces",
    "stairs": "(egress )?(stairs?|stairways?|stairwells?|staircases?)",
    "lift": "(passenger )?(lifts?|elevators?)( shafts?| cabs?)?",
}


def with_cobie_read(sheets: Sequence[Sheet]) -> list[Sheet]:
    """The Space and Floor sheets as lists of rooms and floors, and any sheet that is not COBie's."""
    spaces = next(
        (sheet for sheet in sheets if {"name", "createdby", "floorname"} <= set(_titles(sheet))), None
    )
    if spaces is None:
        return list(sheets)
    named = {name_key(sheet.name or ""): sheet for sheet in sheets}
    facility = next(filter(None, _rows(named.get("facility"))), {})
    tables = [_rooms(spaces, _rows(named.get("zone")), _text(facility, "areaunits"))]
    if floors := _floors(named.get("floor"), _rows(spaces), _text(facility, "linearunits")):
        tables.append(floors)
    return tables + [sheet for sheet in sheets if not _is_cobie(sheet)]


def _is_cobie(sheet: Sheet) -> bool:
    is_guide = name_key(sheet.name or "") in ("instruction", "instructions", "picklists", "picklist")
    return is_guide or "createdby" in _titles(sheet)


def _titles(sheet: Sheet) -> list[str]:
    try:
        return [name_key(text_of(cell)) for cell in next(sheet.rows(), ())]
    except InputError:  # It is reported when the sheet is read.
        return []


def _rows(sheet: Sheet | None) -> list[Row]:
    """One for each row below the header. A row with no name is empty."""
    if sheet is None:
        return []
    titles, (_, *body) = _titles(sheet), [*sheet.rows()] or [[]]
    rows = (dict(zip(titles, cells, strict=False)) for cells in body)
    return [row if _text(row, "name") else {} for row in rows]


def _text(row: Row, title: str) -> str:
    text = clean_name(text_of(row.get(title, "")))
    return "" if text.casefold() == "n/a" else text


def _with_columns(
    sheet: Sheet, known: KnownList, titles: dict[str, str], added: list[list[Cell] | None], caution: str
) -> Sheet:
    """Every cell stays in its place, so that a message can point to it. A row given as None is left out."""
    header, *body = sheet.rows()
    rows = [[titles.get(name_key(text_of(cell)), cell) for cell in header]]
    rows[0] += [title for key, title in titles.items() if key not in _titles(sheet)]
    for cells, more in zip(body, added, strict=True):
        rows.append([] if more is None else [*[*cells, *[""] * len(header)][: len(header)], *more])
    return replace(sheet, rows=rows.__iter__, known=known, caution=caution, hidden=False)


def _rooms(sheet: Sheet, zone_rows: list[Row], area_unit: str) -> Sheet:
    titles, rows = _titles(sheet), _rows(sheet)
    zones: dict[str, dict[str, str]] = defaultdict(dict)
    for zone in zone_rows:
        spaces = _text(zone, "spacenames")
        for space in {spaces, *spaces.split(",")}:
            zones[name_key(space)][_text(zone, "name")] = _text(zone, "category").casefold()
    kinds = [_waypoint(row) for row in rows]
    own_zones = [zones[name_key(_text(row, "name"))] if row else {} for row in rows]
    derived = {
        "offers": ["; ".join('"' + zone.replace('"', '""') + '"' for zone in own) for own in own_zones],
        "occupant": ["" if kind else _occupant(own) for own, kind in zip(own_zones, kinds, strict=True)],
        "kind": kinds,
    }
    derived = {field: cells for field, cells in derived.items() if any(cells)}
    added: list[list[Cell] | None] = [
        [cells[at] for cells in derived.values()] if row else None for at, row in enumerate(rows)
    ]
    columns = {"room": titles.index("name"), "floor": titles.index("floorname")}
    columns |= {field: at for at, field in enumerate(derived, len(titles))}
    new_titles = {f"+{field}": _DERIVED_TITLES[field] for field in derived}
    areas = [title for title in _AREAS if any(_has_figure(row, title) for row in rows)]
    for title in areas[:1]:
        columns["area"] = titles.index(title)
        unit = stated_units([re.sub("(?i)^square ?", "square ", area_unit)], "area")
        new_titles[title] = _AREAS[title] + (f" ({unit[0]})" if unit else "")
    caution = "It is COBie, so only its spaces, floors and zones were read."
    if waypoints := sum(map(bool, kinds)):
        caution += f" {count(waypoints, 'space')} for corridors, stairs and lifts will take no clinic."
    return _with_columns(sheet, KnownList(Kind.ROOMS, columns), new_titles, added, caution)


def _occupant(categories: dict[str, str]) -> str:
    """A department is an occupancy zone. `categories` has each of a space's zones."""
    zones = [zone for zone, category in categories.items() if "occupancy" in category]
    return zones[0] if len(zones) == 1 else ""


def _has_figure(row: Row, title: str) -> bool:
    return not is_blank(row.get(title, "")) and re.search("[1-9]", _text(row, title)) is not None


def _waypoint(row: Row) -> str:
    """A category is a code and a title, such as "13-25 11 11: Corridor"."""
    texts = [re.sub(r"\b\w*\d\w*|[\W_]", " ", _text(row, title)) for title in ("description", "category")]
    uses = [folded(text) for text in texts]
    return next((kind for use in uses for kind, words in _WAYPOINTS.items() if re.fullmatch(words, use)), "")


def _floors(sheet: Sheet | None, spaces: list[Row], length_unit: str) -> Sheet | None:
    """Only those that hold a space, and only if their elevations make sense."""
    in_use = {name_key(_text(space, "floorname")) for space in spaces if space} - {""}
    rows = [row if name_key(_text(row, "name")) in in_use else {} for row in _rows(sheet)]
    try:
        elevations = sorted({float(_text(row, "elevation")) for row in rows if row})
    except ValueError:
        return None
    if sheet is None or len(elevations) < 2 or sum(map(bool, rows)) != len(in_use):
        return None
    # Exporters often state one unit and write another, so the storeys' height has the last word.
    storey = median(above - below for below, above in pairwise(elevations))
    stated = stated_units([length_unit], "metres")[:1]
    units = (unit for unit in [*stated, "m", "mm", "ft"] if _is_storey(storey * LENGTHS[unit]))
    if (unit := next(units, None)) is None:
        return None
    caution = (
        "" if [unit] == stated else f"The elevations were read in {unit}, which the storeys' heights suggest."
    )
    titles = _titles(sheet)
    known = KnownList(Kind.FLOORS, {"floor": titles.index("name"), "elevation": titles.index("elevation")})
    kept: list[list[Cell] | None] = [[] if row else None for row in rows]
    return _with_columns(sheet, known, {"elevation": f"Elevation ({unit})"}, kept, caution)


def _is_storey(metres: float) -> bool:
    return _STOREY_METRES[0] <= metres <= _STOREY_METRES[1]
