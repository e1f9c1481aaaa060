"""The sheets of a workbook that Wardwalk exports, which the writer and the reader must agree on."""

import re
from collections.abc import Iterable
from typing import NamedTuple

from app.files.cells.sheet import Cell, Sheet, text_of
from app.files.open.document import FORMAT, VERSION, check_version
from app.files.vocabulary import Kind
from app.model.parts import FlowKind
from app.model.wording import count

HEADERS: dict[Kind, tuple[str, ...]] = {
    Kind.CLINICS: (
        "clinic", "current room", "area", "rooms needed", "needs", "move cost", "move price", "also called",
    ),
    Kind.ROOMS: (
        "room", "floor", "area", "offers", "x", "y", "kind", "closed", "width", "depth", "wait",
        "drawn spaces",
    ),
    Kind.FLOWS: ("from", "to", "trips", "kind"),
    Kind.DISTANCES: ("from", "to", "metres"),
    Kind.RULES: ("clinic", "rule", "other", "value"),
    Kind.FLOORS: ("floor", "level", "elevation", "picture"),
    Kind.CORRIDORS: ("from", "to", "metres", "one way"),
    Kind.KINDS: ("kind", "weight", "route", "speed", "cost per hour"),
    Kind.RATINGS: ("from", "to", "rating"),
    Kind.SCENARIOS: ("scenario", "clinic", "room"),
    Kind.SETTINGS: ("setting", "value"),
}  # fmt: skip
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
    "budget": "budget",
    "currency": "currency",
}
"""A project's field → its row on the Settings sheet."""


class Written(NamedTuple):
    """The table that lists one sort of part, and the fields that its columns hold."""

    table: Kind
    fields: tuple[str, ...]


PARTS = {
    "clinics": Written(
        Kind.CLINICS,
        ("name", "current_rooms", "area", "rooms_needed", "needs", "move_cost", "move_price", "also_called"),
    ),
    "rooms": Written(
        Kind.ROOMS,
        ("name", "floor", "area", "offers", "x", "y", "kind", "closed", "width", "depth", "wait", "spaces"),
    ),
    "floors": Written(Kind.FLOORS, ("name", "level", "elevation", "picture")),
    "flows": Written(Kind.FLOWS, ("name", "weight", "trips", "route", "speed", "cost_per_hour")),
    "corridors": Written(Kind.CORRIDORS, ("start", "end", "metres", "one_way")),
    "rules": Written(Kind.RULES, ("clinic", "kind", "room", "floor", "other", "metres")),
    "scenarios": Written(Kind.SCENARIOS, ("name", "layout")),
}
"""Every other field is a detail: see `details`."""

WHOLE_PROJECT = "project"
DETAIL_SHEETS = {("flows", "source"): "Sources", ("floors", "shapes"): "Shapes"}
OTHER_DETAILS = "Details"

FORMAT_ROW = ("format", f"{FORMAT} {VERSION}")
FLOWS_CORNER = re.compile(r"Trips (?:a year|in (?P<days>[\d,.]+) days?) from row to column: (?P<kind>.*)")
DISTANCES_CORNER = "Metres from row to column"


def flows_corner(kind: FlowKind) -> str:
    period = "a year" if kind.days is None else f"in {count(kind.days, 'day')}"
    return f"Trips {period} from row to column: {kind.name}"


def is_exported(sheets: Iterable[Sheet]) -> bool:
    for sheet in sheets:
        for row in sheet.head if sheet.name == Kind.SETTINGS.label else ():
            if stated := re.fullmatch(rf"format {FORMAT} (\d+)", " ".join(map(text_of, row[:2]))):
                check_version(sheet.place(), int(stated[1]))
                return True
    return False


def exported_kind(sheet: Sheet) -> Kind | None:
    """None for a sheet that the planner has added or rearranged."""
    corner: Cell = sheet.head[0][0] if sheet.head and sheet.head[0] else ""
    if FLOWS_CORNER.match(text_of(corner)):
        return Kind.FLOWS
    if corner == DISTANCES_CORNER:
        return Kind.DISTANCES
    return next((kind for kind in HEADERS if (sheet.name, corner) == (kind.label, HEADERS[kind][0])), None)
