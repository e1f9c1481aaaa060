"""Puts back what an exported workbook holds outside its tables."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import Any

from app.files.assemble.draft import Draft
from app.files.detect.table import Table
from app.files.open.details import Detail, part_name
from app.files.open.project_sheets import PARTS, WHOLE_PROJECT
from app.files.open.sources import Source
from app.files.parse.pairs import PairTable
from app.files.vocabulary import Kind
from app.model.project import Project
from app.model.validation import explained
from app.model.wording import count, quoted


def wanted_details(sources: Sequence[Source], tables: Sequence[Table]) -> Iterator[Detail]:
    """Those of the tables that are imported. A source describes flows, and so goes only with them."""
    for source in sources:
        kinds = {table.kind for table in tables if table.sheet in source.sheets}
        for detail in source.details:
            kind = Kind.SETTINGS if detail.parts == WHOLE_PROJECT else PARTS[detail.parts].table
            if kind in kinds:
                yield detail


def note_periods(flows: Sequence[PairTable], details: Sequence[Detail]) -> None:
    """So that the preview does not call a month's exported trips a year's."""
    days = {each.name: each.value for each in details if each.path == ("source", "days")}
    for table in {pairs.table for pairs in flows if pairs.table.exact}:
        covered = [days.get(pairs.flow_kind or "") for pairs in flows if pairs.table is table]
        if any(each != covered[0] for each in covered):
            table.period = "over unlike periods"
        elif isinstance(covered[0], int | float):
            table.period = f"in {count(covered[0], 'day')}"


def add_details(draft: Draft, details: Sequence[Detail]) -> None:
    owners: dict[str, dict[str, list[Detail]]] = defaultdict(lambda: defaultdict(list))
    for detail in details:
        owners[detail.parts][detail.name].append(detail)
    for own in owners.pop(WHOLE_PROJECT, {}).values():
        with explained(own[0].place):
            fields = _fields(own)
            Project.model_validate(fields)
            draft.changes |= fields
    for parts, by_name in owners.items():
        restored = []
        for part in draft.parts(parts):
            own = by_name.pop(part_name(parts, part), [])
            with explained(own[0].place if own else ""):
                restored.append(part.replace(**_fields(own)) if own else part)
        draft.changes[parts] = restored
        if by_name:
            sheets = quoted(dict.fromkeys(detail.sheet for own in by_name.values() for detail in own))
            draft.report.warn(
                f"Left out: what sheet {sheets} says of {quoted(by_name)}, which is not among the {parts}. "
                "If you renamed it, rename it there too."
            )


def _fields(details: Sequence[Detail]) -> dict[str, Any]:
    fields: dict[str, Any] = {}
    for detail in details:
        field, *inner = detail.path
        if inner and not isinstance(fields.get(field), dict):
            fields[field] = {}
        (fields[field] if inner else fields)[detail.path[-1]] = detail.value
    return fields


def unlink_lost_spaces(draft: Draft) -> None:
    """A room keeps its figures when its floor's shapes did not come with it."""
    drawn = {
        (floor.name, space.name)
        for floor in draft.parts("floors")
        for space in (floor.shapes.spaces if floor.shapes else ())
    }
    rooms = draft.parts("rooms")
    if lost := [
        room.name for room in rooms if any((room.floor, space) not in drawn for space in room.spaces)
    ]:
        draft.changes["rooms"] = [room.replace(spaces=()) if room.name in lost else room for room in rooms]
        draft.report.warn(f"No longer on a floor plan, as their floor has no such space: {quoted(lost)}.")
