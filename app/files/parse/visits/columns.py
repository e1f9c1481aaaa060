"""Settles a visit log's columns: what the planner named, what the evidence says, and what must be asked."""

import csv
import re
from collections.abc import Collection

from app.files.cells.sheet import column_name
from app.files.detect.columns.visit_header import log_header
from app.files.detect.columns.visit_sample import Column, Sample
from app.files.detect.columns.visit_words import LOOSE
from app.files.detect.columns.visits import Reading, weigh
from app.files.detect.header import Header, titles_of, with_units_line
from app.files.detect.table import TITLE, Table
from app.files.parse.visits.journeys import proposes
from app.files.parse.visits.privacy import safe_values
from app.files.report import Question
from app.files.vocabulary import Kind
from app.model.errors import InputError
from app.model.names import Names, name_key
from app.model.wording import listed, quoted

ROLES = {
    "place": "Place",
    "patient": "Patient",
    "visit": "Visit number",
    "time": "Time",
    "date": "Date",
    "end": "End time",
    "from": "Came from",
}
NONE = "none"

_WRITE_THEM = "Write them as PATIENT,PLACE,TIME, or one by one, as place=Unit."
_NAME_THEM = "Name them in the visit columns option, as PATIENT,PLACE,TIME."
_ONE_ROLE = re.compile(rf"({'|'.join(ROLES)}) *= *(.*)", re.IGNORECASE)


def choose_columns(table: Table, clinics: Collection[str]) -> tuple[Sample, Reading]:
    named = _named(table.options.visit_columns or "")
    header = _header_with(table, set(map(name_key, named.values()))) or log_header(table.grid)
    for line in table.grid.lines[: table.grid.lines.index(header.lines[0])] if header.lines else ():
        table.skip(line, TITLE)
    sample = Sample(table.grid, header)
    settled = _settled(table, sample, named)
    reading = weigh(sample, settled, clinics)
    if {"patient", "place", "time"} <= named.keys() and (visits := reading.doubts.pop("visit", None)):
        reading.roles |= {"visit": visits[0]} if visits[0] else {}
    table.shown_values = safe_values(sample, reading, weigh(sample, {}, clinics) if settled else reading)
    _show(table, header, sample, reading)
    for role in filter(reading.doubts.__contains__, ROLES):
        _ask(table, role, reading.doubts[role])
    roles = reading.roles
    for role, is_there in [("place", "place" in roles), ("patient", reading.who or "from" in roles)]:
        if not is_there:
            tried = listed(map(str, sample.columns), 12)
            cause = f'No "{role}" column was found among {tried}.'
            raise InputError(table.report.place, cause, _NAME_THEM)
    return sample, reading


def _named(text: str) -> dict[str, str]:
    parts = next(csv.reader([" ".join(text.splitlines())], skipinitialspace=True), [])
    by_role = {match[1].lower(): match[2] for part in parts if (match := _ONE_ROLE.fullmatch(part.strip()))}
    in_order = [part.strip() for part in parts if not _ONE_ROLE.fullmatch(part.strip())]
    if in_order and (len(in_order) != 3 or not all(in_order)):
        raise InputError("Visit columns", f'"{text}" does not name three columns.', _WRITE_THEM)
    return dict(zip(("patient", "place", "time"), in_order, strict=False)) | by_role


def _settled(table: Table, sample: Sample, named: dict[str, str]) -> dict[str, Column | None]:
    if "+" in named.get("time", "") and not any(
        name_key(each.title) == name_key(named["time"]) for each in sample.columns
    ):
        named["date"], named["time"] = named["time"].split("+", 1)
    settled = {role: find_column(table, sample, text) if text else None for role, text in named.items()}
    used = [column for column in settled.values() if column]
    if len(set(used)) < len(used):
        raise InputError(
            "Visit columns", f'"{table.options.visit_columns}" names one column twice.', _WRITE_THEM
        )
    options = {NONE: None} | {str(each.at): each for each in sample.columns}
    for role in ROLES:
        answer = table.report.answer(f"role-{role}") or ""
        if answer in options and (
            options[answer] not in settled.values() if options[answer] else role != "place"
        ):
            settled[role] = options[answer]
    return settled


def _header_with(table: Table, keys: set[str]) -> Header | None:
    for line in table.grid.lines[:40]:
        if len(keys.intersection(map(name_key, titles_of(line).values()))) > 1 and not line.has_numbers:
            return with_units_line(Header(Kind.VISITS, [line], titles_of(line)), table.grid)
    return None


def find_column(table: Table, sample: Sample, text: str) -> Column:
    """By its header, its letter or its number."""
    for way in range(3):
        for each in sample.columns:
            if name_key((each.title, column_name(each.at), str(each.at + 1))[way]) == name_key(text):
                return each
    titles = [each.title for each in sample.columns if each.title]
    cure = f"Use a column's letter, or one of {quoted(titles)}." if titles else "Use its letter."
    if near := Names("column", titles).suggest(text):
        cure = f'Did you mean "{near}"?'
    raise InputError(table.report.place, f'It has no column "{text}".', cure)


def column_label(table: Table, column: Column) -> str:
    """With a few of its values, where they are safe to show."""
    values = table.shown_values.get(column.at, [])
    examples = (
        f" ({', '.join(value[:24] for value in values[:3])}{', …' * (len(values) > 3)})" if values else ""
    )
    return f"{column_name(column.at)}{': ' * bool(column.title)}{column.title[:40]}{examples}"


def _show(table: Table, header: Header, sample: Sample, reading: Reading) -> None:
    roles, report = reading.roles, table.report
    columns = {str(each.at): column_label(table, each) for each in sample.columns}
    for role, label in ROLES.items():
        options = columns if role == "place" and role in roles else {NONE: "None"} | columns
        report.show(f"role-{role}", label, options, str(roles[role].at) if role in roles else NONE)
    uses = [(role, roles[role]) for role in ROLES if role in roles]
    uses += [("status", each) for each in reading.statuses if each.statuses]
    table.mark(
        "List", header.lines, [roles["place"].at] if "place" in roles else [], (each.at for _, each in uses)
    )
    guessed = [
        (role, each)
        for role, each in uses
        if role in ("patient", "place") and each.points(role) <= 0 and each.points("to") <= 0
        if not (table.options.visit_columns or report.answer(f"role-{role}") or role in reading.doubts)
    ]
    for role, each in guessed:
        report.warn(f"No header names the {role}, so it was taken from {each}.")
    said = listed((f"{role} in {each}" for role, each in sorted(uses, key=lambda use: use[1].at)), 20)
    is_plain = proposes(table) and "place" in roles and roles["place"].points("place") >= LOOSE
    report.used(f"Columns used: {said or 'none'}.", is_obvious=is_plain)


def _ask(table: Table, role: str, contenders: list[Column | None]) -> None:
    columns = [each for each in contenders if each]
    options = {str(each.at): column_label(table, each) for each in columns}
    cause = f"The {role} could be in {' or '.join(map(str, columns[:6]))}, and the trips would differ."
    cure = f"Name it in the visit columns option, as {role}={column_name(columns[0].at)}."
    if None in contenders:
        options[NONE] = "It is not a visit number"
        cause = f"The {columns[0]} could be a visit number, which would end a journey when it changes."
        cure += f' If it is not, give "{role}=".'
    table.report.choose(f"role-{role}", ROLES[role], options, None, "column")
    raise Question(InputError(table.report.place, cause, cure), table.report.choices[f"role-{role}"])
