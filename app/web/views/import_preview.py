"""What the import preview shows: a corner of each sheet, and the project before and after."""

from dataclasses import dataclass

from app.files.cells.numbers import is_number
from app.files.cells.sheet import column_name, text_of
from app.files.detect.grid import Line
from app.files.detect.header import MAX_COLUMNS
from app.files.detect.table import Table
from app.files.preview import Preview
from app.files.report import Choice, Question, Report, Topic
from app.files.vocabulary import Kind
from app.model.errors import InputError
from app.model.project import Project
from app.model.readiness import gaps

_FIRST_LINES, _LAST_LINES = 6, 2
_FIRST_COLUMNS, _LAST_COLUMNS = 4, 1
_STEPS = {Kind.VISITS: "flows", Kind.PATHWAYS: "flows", Kind.COMPACT: "flows", Kind.FLOORS: "rooms"}


@dataclass(frozen=True)
class ShownCell:
    text: str
    role: str


@dataclass(frozen=True)
class Excerpt:
    """None stands for the rows or columns that are passed over."""

    columns: list[tuple[str, Choice | None] | None]
    rows: list[tuple[int, list[ShownCell | None]] | None]


def excerpt(table: Table) -> Excerpt:
    choices = {
        int(name.rpartition("-")[2]): each
        for name, each in table.report.choices.items()
        if each.topic == "column"
    }
    lines, used = table.grid.lines, table.grid.columns
    columns: list[int | None] = [*used[:MAX_COLUMNS]]
    if not choices and len(used) > _FIRST_COLUMNS + _LAST_COLUMNS + 1:
        columns = [*used[:_FIRST_COLUMNS], None, *used[-_LAST_COLUMNS:]]
    shown: list[Line | None] = [*lines]
    if len(lines) > _FIRST_LINES + _LAST_LINES + 1:
        shown = [
            *lines[:_FIRST_LINES],
            None,
            *(lines[-_LAST_LINES:] if table.kind is not Kind.VISITS else []),
        ]
    return Excerpt(
        [None if at is None else (column_name(at), choices.get(at)) for at in columns],
        [
            (
                line.row + 1,
                [None if at is None else _cell(table, line, at, choices.get(at)) for at in columns],
            )
            if line
            else None
            for line in shown
        ],
    )


def _cell(table: Table, line: Line, column: int, choice: Choice | None) -> ShownCell:
    cell = line.cells[column]
    text = f"{cell:.10g}" if isinstance(cell, float) else text_of(cell)[:80]
    is_used = column in table.value_columns | table.name_columns and line.row not in table.skipped_rows
    if line.row in table.header_rows:
        return ShownCell(text, "heading" if is_used else "skipped")
    if (
        table.kind is Kind.VISITS
        and text
        and not (choice and choice.value in ("place", "time", "date") and is_used)
    ):
        return ShownCell("•••", "masked")  # Any other column could identify a patient.
    if not is_used and table.shape:
        return ShownCell(text, "skipped")
    return ShownCell(text, "name" if column in table.name_columns else "figure" if is_number(cell) else "")


def choices_on(report: Report, topic: Topic) -> list[Choice]:
    """Those that are settled. An open one stands with its question."""
    return [each for each in report.choices.values() if each.topic == topic and each.value is not None]


def choice_for(problem: InputError) -> Choice | None:
    return problem.choice if isinstance(problem, Question) else None


def totals(project: Project) -> dict[str, float]:
    measured = {frozenset((start, end)) for start, row in project.distances.items() for end in row}
    return {
        "Clinics": len(project.clinics),
        "Rooms": len(project.clinic_rooms),
        "Trips a year": round(project.trips),
        "Distances": len(measured) + len(project.corridors),
        "Rules": len(project.rules),
    }


def page_after(found: Preview, project: Project) -> str:
    """The step that one table belongs to; for several, the first step that lacks something."""
    steps = {
        _STEPS.get(table.kind, table.kind.value)
        for table in found.tables
        if table.kind and not table.left_out
    }
    if len(steps) == 1 and steps < {"clinics", "rooms", "flows", "distances", "rules"}:
        return steps.pop()
    return next((gap.step for gap in gaps(project)), "solve")
