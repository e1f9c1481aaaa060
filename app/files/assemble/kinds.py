"""Kinds of flow, from their table."""

import re
from typing import Any

from app.files.assemble.draft import Draft
from app.files.assemble.money import amount_of_money
from app.files.cells.sheet import shown
from app.files.parse.records import Record, Records
from app.files.vocabulary import words
from app.model.errors import InputError
from app.model.names import name_key
from app.model.parts import FlowKind, RouteKind
from app.model.validation import explained
from app.model.wording import count, quoted

_ROUTES = {
    RouteKind.ANY: "any( route)?|all|stairs( allowed)?|beliebig|alle|tous?|cualquiera|qualquer|任意",
    RouteKind.STEP_FREE: "step ?free|no (stairs|steps)|(lifts?|elevators?)( only)?|accessible|wheelchair"
    "|barrierefrei|stufenlos|sans (marches?|escaliers?)|sin escaleras|accesible|sem escadas|acessivel|无障碍",
}


def listed_kinds(draft: Draft, tables: list[Records]) -> dict[str, FlowKind]:
    """By the keys of their names. A table of kinds drops only the kinds that have no flows."""
    old = {name_key(kind.name): kind for kind in draft.base.flows}
    kinds = {key: kind for key, kind in old.items() if kind.trips or not tables}
    if draft.merge and draft.base.flows != (FlowKind(),):
        kinds = dict(old)
    for records in tables:
        rows: dict[str, Record] = {}
        for record in records.rows:
            name = record.name("kind")
            first = rows.setdefault(key := name_key(name), record)
            if first.line.cells != record.line.cells:
                cause = f'"{name}" is listed twice, differently: see also {first.place()}.'
                raise InputError(record.place(), cause, "Keep one row.")
            with explained(record.place()):
                kind = kinds.get(key) or old.get(key) or FlowKind(name=name)
                kinds[key] = kind.replace(**_changes(draft, record))
        records.table.totals.append(count(len(rows), "kind of flow", "kinds of flow"))
    return kinds


def _changes(draft: Draft, record: Record) -> dict[str, Any]:
    """A blank cell puts the default back, unless merging. A blank weight always keeps the old one."""
    cells = {
        "weight": record.number("weight"),
        "route": _route(record),
        "speed": record.number("speed"),
        "cost per hour": amount_of_money(draft, record, "cost per hour"),
    }
    changes = {}
    for column, value in cells.items():
        field = column.replace(" ", "_")
        if value is not None:
            changes[field] = value
        elif record.source.has(column) and not draft.merge and field != "weight":
            changes[field] = FlowKind.model_fields[field].default
    return changes


def _route(record: Record) -> RouteKind | None:
    if not record.is_blank("step free"):
        return RouteKind.STEP_FREE if record.flag("step free") else RouteKind.ANY
    if record.is_blank("route"):
        return None
    for route, pattern in _ROUTES.items():
        if re.fullmatch(pattern, words(record.name("route"))):
            return route
    cause = f"{shown(record.cell('route'))} is not a route."
    raise InputError(record.place("route"), cause, 'Type "any" or "step-free".')


def warn_of_unmatched_kinds(draft: Draft, tables: list[Records]) -> None:
    """A kind that is spelt one way in its table and another in the flows would silently take the defaults."""
    rows = [record for records in tables if not records.table.exact for record in records.rows]
    listed, kinds = {name_key(record.name("kind")) for record in rows}, draft.parts("flows")
    idle = [kind.name for kind in kinds if name_key(kind.name) in listed and not kind.trips]
    unlisted = [kind.name for kind in kinds if name_key(kind.name) not in listed and kind.trips]
    if idle and any(kind.trips for kind in kinds):
        others = f" The flows of {quoted(unlisted)} are not in this table." if unlisted else ""
        tables[0].table.report.warn(f"No flows are of the kind {quoted(idle)}.{others}")
