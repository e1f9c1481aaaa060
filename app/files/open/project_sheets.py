"""The sheets of a workbook that Wardwalk exports, which the writer and the reader must agree on."""

import re
from collections.abc import Iterable

from app.files.cells.sheet import Cell, Sheet, text_of
from app.files.open.document import FORMAT, VERSION, check_version
from app.files.vocabulary import Kind

HEADERS: dict[Kind, tuple[str, ...]] = {
    Kind.CLINICS: ("clinic", "current room", "area", "rooms needed", "needs", "move cost"),
    Kind.ROOMS: ("room", "floor", "area", "offers", "x", "y", "kind", "closed", "width", "depth", "wait"),
    Kind.FLOWS: ("from", "to", "trips", "kind"),
    Kind.DISTANCES: ("from", "to", "metres"),
    Kind.RULES: ("clinic", "rule", "other", "value"),
    Kind.FLOORS: ("floor", "level", "elevation", "picture"),
    Kind.CORRIDORS: ("from", "to", "metres", "one way"),
    Kind.KINDS: ("kind", "weight"),
    Kind.RATINGS: ("from", "to", "rating"),
    Kind.SCENARIOS: ("scenario", "clinic", "room"),
    Kind.SETTINGS: ("setting", "value"),
}
SETTINGS = {
    "name": "name",
    "notes": "notes",
    "current_label": "current layout label",
    "floor_height": "floor height",
    "floor_multiplier": "floor multiplier",
    "distances_include_floors": "distances include floors",
    "next_door": "next door",
    "max_moves": "max moves",
    "rating_weight": "rating weight",
}
"""A project's field → its row on the Settings sheet."""

FORMAT_ROW = ("format", f"{FORMAT} {VERSION}")
FLOWS_CORNER = "Trips a year from row to column: "
"""Followed by the kind of flow."""
DISTANCES_CORNER = "Metres from row to column"


def is_exported(sheets: Iterable[Sheet]) -> bool:
    for sheet in sheets:
        for row in sheet.head if sheet.name == Kind.SETTINGS.label else ():
            if found := re.fullmatch(rf"format {FORMAT} (\d+)", " ".join(map(text_of, row[:2]))):
                check_version(sheet.place(), int(found[1]))
                return True
    return False


def exported_kind(sheet: Sheet) -> Kind | None:
    """None for a sheet that the planner has added or rearranged."""
    corner: Cell = sheet.head[0][0] if sheet.head and sheet.head[0] else ""
    if text_of(corner).startswith(FLOWS_CORNER):
        return Kind.FLOWS
    if corner == DISTANCES_CORNER:
        return Kind.DISTANCES
    return next((kind for kind in HEADERS if (sheet.name, corner) == (kind.label, HEADERS[kind][0])), None)
