"""What the import preview shows: a corner of each sheet, and the project before and after."""

from dataclasses import dataclass

from app.files.assemble.log_places import ACCEPT_ALL as ACCEPT_ALL
from app.files.cells.numbers import is_number
from app.files.cells.sheet import column_name, text_of
from app.files.detect.columns.visit_header import is_headed_as_log
from app.files.detect.columns.visit_sample import time_form
from app.files.detect.columns.visit_words import names_people
from app.files.detect.grid import Grid, Line
from app.files.detect.header import MAX_COLUMNS
from app.files.detect.table import Table
from app.files.preview import Preview
from app.files.report import Choice, Question, Report, Topic
from app.files.vocabulary import Kind
from app.model.errors import InputError
from app.model.project import Project
from app.web.responses.steps import has_plans, next_page
from app.web.views.flow_chart import FlowChart, flow_chart

_FIRST_LINES, _LAST_LINES = 6, 2
_FIRST_COLUMNS, _LAST_COLUMNS = 4, 1
_JOURNEY_ORDER = ["ends", "scale", "entrance", "return", "unattended", "first", "last", "filter", "kinds"]
_TRIPS = (Kind.FLOWS, Kind.VISITS, Kind.PATHWAYS, Kind.COMPACT)
_STEPS = {Kind.VISITS: "flows", Kind.PATHWAYS: "flows", Kind.COMPACT: "flows", Kind.FLOORS: "rooms"}


@dataclass(frozen=True)
class ShownCell:
    text: str
    role: str


@dataclass(frozen=True)
class ShownColumn:
    """A list's column has a `choice` of what it holds. A log's only says its `role`."""

    letter: str
    choice: Choice | None
    role: str


@dataclass(frozen=True)
class Excerpt:
    """None stands for the rows or columns that are passed over."""

    columns: list[ShownColumn | None]
    rows: list[tuple[int, list[ShownCell | None]] | None]


def excerpt(table: Table) -> Excerpt:
    choices = {
        int(name.rpartition("-")[2]): each
        for name, each in table.report.choices.items()
        if each.topic == "column" and table.kind is not Kind.VISITS
    }
    roles = {each.value: each.label for each in choices_on(table.report, "column") if not choices}
    lines, used = table.grid.lines, table.grid.columns
    columns: list[int | None] = [*used[:MAX_COLUMNS]]
    if not (choices or roles) and len(used) > _FIRST_COLUMNS + _LAST_COLUMNS + 1:
        columns = [*used[:_FIRST_COLUMNS], None, *used[-_LAST_COLUMNS:]]
    shown: list[Line | None] = [*lines]
    # A log that is read as something else still holds patients.
    is_log = table.kind is Kind.VISITS or is_headed_as_log(Grid(table.sheet, lines[:60]))
    if len(lines) > _FIRST_LINES + _LAST_LINES + 1:
        shown = [
            *lines[:_FIRST_LINES],
            None,
            *(lines[-_LAST_LINES:] if table.kind is not Kind.VISITS else []),
        ]
    return Excerpt(
        [
            None if at is None else ShownColumn(column_name(at), choices.get(at), roles.get(str(at), ""))
            for at in columns
        ],
        [
            (
                line.row + 1,
                [
                    None if at is None else _cell(table, line, at, roles.get(str(at), ""), is_log)
                    for at in columns
                ],
            )
            if line
            else None
            for line in shown
        ],
    )


def _cell(table: Table, line: Line, column: int, role: str, is_log: bool) -> ShownCell:
    cell = line.cells[column]
    text = f"{cell:.10g}" if isinstance(cell, float) else text_of(cell)[:80]
    is_used = column in table.value_columns | table.name_columns and line.row not in table.skipped_rows
    if line.row in table.header_rows:
        return ShownCell(text, "heading" if is_used else "skipped")
    is_beside_pathway = table.kind is Kind.PATHWAYS and column not in table.value_columns
    if text and (is_beside_pathway or (is_log and _may_identify(table, line, column, role))):
        return ShownCell("•••", "masked")
    if table.kind is Kind.VISITS and not is_used:
        return ShownCell(text, "masked")
    if not is_used and table.shape:
        return ShownCell(text, "skipped")
    return ShownCell(text, "name" if column in table.name_columns else "figure" if is_number(cell) else "")


def _may_identify(table: Table, line: Line, column: int, role: str) -> bool:
    """A log shows only the times that it uses, and values that many people share."""
    cell, titles = (
        line.cells[column],
        [each for each in table.grid.lines[:40] if each.row in table.header_rows],
    )
    if role in ("Time", "Date", "End time"):
        is_personal = any(names_people(text_of(each.cells[column])) for each in titles)
        return (
            is_personal or time_form(cell) is None or (time_form(cell) == "number" and len(text_of(cell)) > 3)
        )
    return text_of(cell) not in table.shown_values.get(column, ())


def journey_choices(report: Report) -> list[Choice]:
    """The guided step, with the choices that matter most first."""
    return [report.choices[name] for name in _JOURNEY_ORDER if name in report.choices] + choices_on(
        report, "route"
    )


def names(report: Report) -> list[Choice]:
    """Those with a suggestion first."""
    return sorted(choices_on(report, "name"), key=lambda each: each.suggestion is None)


def suggested(report: Report) -> list[Choice]:
    return [each for each in report.choices.values() if each.suggestion]


def chart(reading: Preview) -> FlowChart | None:
    has_trips = any(table.kind in _TRIPS and not table.left_out for table in reading.tables)
    if reading.project is None or reading.problems or not has_trips:
        return None
    return flow_chart(reading.project.flows, (clinic.name for clinic in reading.project.clinics))


def choices_on(report: Report, topic: Topic) -> list[Choice]:
    """Those that are settled. An open one stands with its question."""
    return [each for each in report.choices.values() if each.topic == topic and each.value is not None]


def choice_for(problem: InputError) -> Choice | None:
    return problem.choice if isinstance(problem, Question) else None


def totals(project: Project) -> dict[str, float]:
    measured = {frozenset((start, end)) for start, row in project.distances.items() for end in row}
    # In a drawn building the corridors that are stored are only the links between floors.
    corridors = 0 if project.has_shapes else len(project.corridors)
    return {
        "Clinics": len(project.clinics),
        "Rooms": len(project.clinic_rooms),
        f"Trips {project.period}": round(project.trips),
        "Distances": len(measured) + corridors,
        "Rules": len(project.rules),
    }


def page_after(reading: Preview, project: Project) -> str:
    """The step that one table belongs to; for several, or a log among plans, the next step to take."""
    steps = {
        _STEPS.get(table.kind, table.kind.value)
        for table in reading.tables
        if table.kind and not table.left_out
    }
    goes_on = has_plans(project) and any(table.kind is Kind.VISITS for table in reading.tables)
    if len(steps) == 1 and not goes_on and steps < {"clinics", "rooms", "flows", "distances", "rules"}:
        return steps.pop()
    return next_page(project)
