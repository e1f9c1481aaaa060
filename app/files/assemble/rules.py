"""Rules, scenarios and settings."""

import json
import re
from typing import Any

from app.files.assemble.draft import Draft, referred
from app.files.assemble.floors import find_floor
from app.files.assemble.money import amount_of_money
from app.files.cells.sheet import shown, text_of
from app.files.open.project_sheets import SETTINGS
from app.files.parse.records import Record, Records
from app.files.parse.row_words import rule_named, rule_words, setting_named
from app.files.vocabulary import words
from app.model.errors import InputError
from app.model.names import Names, name_key
from app.model.parts import Rule, RuleKind, Scenario
from app.model.project import Project
from app.model.validation import explained
from app.model.wording import count, listed

_COLUMNS = {
    "room": ("room", "other", "value"),
    "floor": ("floor", "value", "other"),
    "other": ("other",),
    "metres": ("value",),
}
_NOUNS = {"room": "a room", "floor": "a floor", "other": "a second clinic", "metres": "a distance in metres"}


def add_rules(draft: Draft, tables: list[Records]) -> None:
    if not tables:
        return
    rows = [
        (record, kind := _rule_kind(record), _columns(record, kind))
        for each in tables
        for record in each.rows
    ]
    named = [(record, "clinic") for record, _, _ in rows] + [
        (record, at["other"]) for record, _, at in rows if "other" in at
    ]
    clinics = referred(draft.clinic_names, [(record, at, record.name(at)) for record, at in named])
    rooms = referred(
        draft.room_names,
        [(record, at["room"], record.name(at["room"])) for record, _, at in rows if "room" in at],
    )
    rules = []
    for record, kind, columns in rows:
        values: dict[str, Any] = {"clinic": clinics[record.name("clinic")]}
        for field, at in columns.items():
            if field in ("room", "other"):
                values[field] = (rooms if field == "room" else clinics)[record.name(at)]
            else:
                values[field] = find_floor(draft, record, at) if field == "floor" else record.number(at)
        if columns.get("metres") and values["metres"] is None:
            raise _incomplete(record, kind, "metres")
        if None not in values.values():
            rules.append(Rule(kind=kind, **values))
    old = [rule for rule in draft.base.rules if draft.merge and rule not in rules]
    draft.changes["rules"] = [*old, *rules]
    for each in tables:
        each.table.totals.append(count(len(each.rows), "rule"))


def _rule_kind(record: Record) -> RuleKind:
    if kind := rule_named(record.name("rule")):
        return kind
    text = rule_words(record.name("rule"))
    if not text:
        raise InputError(record.place("rule"), "The rule is missing.", f"The rules are {listed(RuleKind)}.")
    near = Names("rule", RuleKind).suggest(text)
    cure = f'Did you mean "{near}"?' if near else f"The rules are {listed(RuleKind)}."
    raise InputError(record.place("rule"), f"{shown(record.cell('rule'))} is not a rule.", cure)


def _columns(record: Record, kind: RuleKind) -> dict[str, str]:
    """The column that holds each thing that this rule takes."""
    columns = {}
    for field in kind.takes:
        filled = [at for at in _COLUMNS[field] if record.cell(at) != ""]
        if not filled:
            raise _incomplete(record, kind, field)
        columns[field] = next((at for at in filled if not record.is_blank(at)), filled[0])
    return columns


def _incomplete(record: Record, kind: RuleKind, field: str) -> InputError:
    column = "value" if field in ("floor", "metres") else "other"
    return InputError(
        record.place(column), f'The rule "{kind}" needs {_NOUNS[field]}.', f'Put it in the column "{column}".'
    )


def add_scenarios(draft: Draft, tables: list[Records]) -> None:
    if not tables:
        return
    records = [record for each in tables for record in each.rows]
    clinics = referred(
        draft.clinic_names,
        [(record, "clinic", name) for record in records if (name := record.name("clinic"))],
    )
    rooms = referred(
        draft.room_names, [(record, "room", name) for record in records for name in record.items("room")]
    )
    layouts: dict[str, tuple[str, dict[str, list[str]]]] = {}
    for record in records:
        _, layout = layouts.setdefault(name_key(record.name("scenario")), (record.name("scenario"), {}))
        if clinic := clinics.get(record.name("clinic")):
            layout.setdefault(clinic, []).extend(filter(None, map(rooms.get, record.items("room"))))
    old = [each for each in draft.base.scenarios if draft.merge and name_key(each.name) not in layouts]
    with explained(records[0].source.table.report.place):
        draft.changes["scenarios"] = [
            *old,
            *(Scenario.model_validate({"name": name, "layout": layout}) for name, layout in layouts.values()),
        ]
    tables[0].table.totals.append(count(len(layouts), "scenario"))


def add_settings(draft: Draft, tables: list[Records]) -> None:
    for records in tables:
        taken = []
        for record in records.rows:
            field = setting_named(record.name("setting"))
            if field is None and words(record.name("setting")) != "format":
                records.table.skip(record.line, "not a setting")
            elif field and record.cell("value") != "":
                with explained(record.place("value")):
                    draft.changes[field] = getattr(
                        Project.model_validate({field: _setting(draft, record, field)}), field
                    )
                taken.append(SETTINGS[field])
        records.table.totals.append(listed(taken).capitalize())


def _setting(draft: Draft, record: Record, field: str) -> object:
    if field == "budget":
        return amount_of_money(draft, record, "value")
    if field in ("notes", "currency"):
        return notes_from(text_of(record.cell("value")))
    if field in ("name", "current_label"):
        return record.name("value")
    if field == "distances_include_floors":
        return record.flag("value")
    if field not in ("floor_height", "next_door"):
        return record.number("value", "plain")
    value = record.number("value", "metres")
    factor = record.source.table.factor("metres", record.name("setting"), f'The "{SETTINGS[field]}" figures')
    return value and value * (factor if re.fullmatch(r"[\d.,]+", text_of(record.cell("value"))) else 1)


def notes_as_cell(notes: str) -> str:
    """A cell does not keep outer spaces or control characters, so such notes are written as a JSON string."""
    is_plain = notes == notes.strip() and not notes.startswith('"') and notes.replace("\n", "").isprintable()
    return notes if is_plain else json.dumps(notes)


def notes_from(cell: str) -> str:
    try:
        return str(json.loads(cell)) if cell.startswith('"') else cell
    except ValueError:
        return cell
