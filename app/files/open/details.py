"""The fields of a project that have no column in its workbook, such as a floor's shapes.

Each is a row of its own, whatever the field, so one that is added to the model is carried without more work.
"""

import json
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import islice
from typing import Any

from app.files.cells.sheet import Cell, Sheet, text_of
from app.files.open.project_sheets import DETAIL_SHEETS, OTHER_DETAILS, PARTS, SETTINGS, WHOLE_PROJECT
from app.model.base import Part
from app.model.errors import InputError
from app.model.project import Project

HEADER = ("part", "name", "field", "value")

_CELL_CHARACTERS = 30_000
"""Excel holds 32,767 in a cell. A longer value runs on into the cells to its right."""

_WITHIN = ": "


@dataclass(frozen=True)
class Detail:
    """`path` is a field of the part that is called `name`, and then perhaps a field within that one."""

    parts: str
    name: str
    path: tuple[str, ...]
    value: Any
    place: str = ""

    @property
    def sheet(self) -> str:
        return DETAIL_SHEETS.get((self.parts, self.path[0]), OTHER_DETAILS)

    @property
    def row(self) -> list[Cell]:
        field = _WITHIN.join(self.path).replace("_", " ")
        return [self.parts, self.name, field, *_as_cells(self.value)]


def part_name(parts: str, part: Part) -> str:
    """A rule or a corridor has no name, so it goes by what its columns say."""
    values = dict(part)
    return str(values.get("name") or _compact([values[field] for field in PARTS[parts].fields]))


def details_of(project: Project) -> Iterator[Detail]:
    yield from _details(WHOLE_PROJECT, "", project, {*SETTINGS, *PARTS, "distances", "ratings"})
    for parts, sheet in PARTS.items():
        for part in getattr(project, parts):
            yield from _details(parts, part_name(parts, part), part, sheet.fields)


def _details(parts: str, name: str, part: Part, written: Iterable[str]) -> Iterator[Detail]:
    for field, value in part.model_dump(mode="json", exclude=set(written), exclude_defaults=True).items():
        if value and isinstance(getattr(part, field), Part):
            yield from (Detail(parts, name, (field, inner), each) for inner, each in value.items())
        elif field == "variants":  # With their defaults, since one of those says what kind a change is.
            yield Detail(parts, name, (field,), part.model_dump(mode="json", include={field})[field])
        else:
            yield Detail(parts, name, (field,), value)


def read_details(sheets: Iterable[Sheet]) -> Iterator[Detail]:
    for sheet in sheets:
        if sheet.fault:
            raise sheet.fault
        for row, cells in islice(enumerate(sheet.rows()), 1, None):
            parts, name, field = map(text_of, [*cells, "", "", ""][:3])
            if text := "".join(map(text_of, cells[3:])):
                if parts not in (*PARTS, WHOLE_PROJECT):
                    cause = f'"{parts}" is no part of a project.'
                    raise InputError(
                        sheet.place(row, 0), cause, "Delete the row, or export the project again."
                    )
                path = tuple(step.replace(" ", "_") for step in field.split(_WITHIN, 1))
                yield Detail(parts, name, path, _from_text(text), sheet.place(row))


def holds_details(sheet: Sheet) -> bool:
    return sheet.name in (*DETAIL_SHEETS.values(), OTHER_DETAILS) and (
        sheet.fault is not None or any(tuple(row[:4]) == HEADER for row in islice(sheet.rows(), 1))
    )


def _compact(value: object, *, ascii_only: bool = False) -> str:
    return json.dumps(value, ensure_ascii=ascii_only, separators=(",", ":"))


def _as_cells(value: object) -> list[Cell]:
    """Numbers and plain text as they are, and anything else as JSON."""
    if isinstance(value, int | float) and not isinstance(value, bool):
        return [float(value)]
    is_plain = isinstance(value, str) and value == value.strip() != "" and _from_text(value) == value
    text = str(value) if is_plain else _compact(value)
    if len(text) <= _CELL_CHARACTERS and text.isprintable():
        return [text]
    # A cut must not fall beside a space, which a cell may lose.
    text = _compact(value, ascii_only=True).replace(" ", "\\u0020")
    return [text[start : start + _CELL_CHARACTERS] for start in range(0, len(text), _CELL_CHARACTERS)]


def _from_text(text: str) -> Any:
    try:
        return json.loads(text)
    except (ValueError, RecursionError):
        return text
