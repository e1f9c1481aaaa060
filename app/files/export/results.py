"""A run's result as a workbook for a meeting, and as CSV."""

import csv
import io
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import datetime
from typing import Any

from app.analysis.comparison import Comparison
from app.analysis.proof_status import ProofStatus
from app.files.export.sheets import Book, Value
from app.files.parse.records import joined
from app.model.evaluate import Evaluation
from app.model.outcome import RunOptions
from app.model.wording import moment, number

_LAYOUT = ("clinic", "current room", "current floor", "proposed room", "proposed floor", "moved")
_MOVES = ("Clinic", "From room", "From floor", "To room", "To floor")
_FLOWS = {
    "Between": "text",
    "And": "text",
    "Trips {period}": "whole",
    "Metres a trip, before": "tenths",
    "Metres a trip, after": "tenths",
    "Metres {period}, before": "whole",
    "Metres {period}, after": "whole",
    "Change": "whole change",
}


@dataclass(frozen=True)
class RunResults:
    """One layout of a run. `proof` is None unless it is the run's best."""

    comparison: Comparison
    title: str
    number: int
    created_at: datetime
    options: RunOptions
    proof: ProofStatus | None
    out_of_date: bool


def results_workbook(run: RunResults) -> bytes:
    book, comparison = Book(), run.comparison
    _summary(book, run)
    book.table(
        "Layout", [title.capitalize() for title in _LAYOUT], _layout(comparison), ["text"] * len(_LAYOUT)
    )
    moves = [
        (m.clinic, joined(m.from_rooms), m.from_floor, joined(m.to_rooms), m.to_floor)
        for m in comparison.moves
    ]
    book.table("Moves", _MOVES, moves, ["text"] * len(_MOVES))
    flows = [
        (
            *(flow.first, flow.second, flow.trips),
            *(flow.metres_before, flow.metres_after, flow.cost_before, flow.cost_after),
            flow.change if comparison.current else None,
        )
        for flow in comparison.flows()
    ]
    titles = [title.format(period=comparison.project.period) for title in _FLOWS]
    sheet = book.table("Flows", titles, flows, list(_FLOWS.values()))
    sheet.autofilter(0, 0, len(flows), len(_FLOWS) - 1)
    return book.finish()


def results_csv(comparison: Comparison) -> bytes:
    text = io.StringIO()
    csv.writer(text).writerows([_LAYOUT, *(map(_as_text, row) for row in _layout(comparison))])
    return text.getvalue().encode("utf-8-sig")  # Excel needs the byte-order mark to read it as UTF-8.


def _as_text(name: str) -> str:
    """An apostrophe stops a spreadsheet from running a name as a formula. Floor -1 needs none."""
    return f"'{name}" if name.startswith(("=", "+", "-", "@")) and not name[1:].isdecimal() else name


def _layout(comparison: Comparison) -> Iterator[Sequence[str]]:
    moved = {move.clinic for move in comparison.moves}

    def where(rooms: Sequence[str]) -> tuple[str, str]:
        return joined(rooms), (comparison.floors[rooms[0]] or "") if rooms else ""

    for clinic in comparison.project.clinics:
        status = "yes" if clinic.name in moved else "no" if clinic.current_rooms else ""
        yield clinic.name, *where(clinic.current_rooms), *where(comparison.after[clinic.name]), status


def _summary(book: Book, run: RunResults) -> None:
    sheet, comparison, project = book.sheet("Summary"), run.comparison, run.comparison.project
    sheet.hide_gridlines(2)
    sheet.set_column(0, 0, 38)
    sheet.set_column(1, 3, 22)
    book.write(sheet, 0, 0, project.name, "title")
    book.write(sheet, 1, 0, f"Run {run.number}, {moment(run.created_at)}")
    sides = [(project.current_label, comparison.current), (run.title, comparison.proposed)]
    row = _figures(book, sheet, 3, [(title, side) for title, side in sides if side], project.period)
    if comparison.saving_share is not None:
        book.write(sheet, row, 0, "Saving", "bold")
        book.write(sheet, row, 2, comparison.saving_share, "percent")
        book.write(sheet, row + 1, 0, "Clinics that move", "bold")
        book.write(sheet, row + 1, 2, len(comparison.moves), "whole")
        row += 2
    for offset, (label, text) in enumerate(_basis(run), row + 1):
        book.write(sheet, offset, 0, label, "label")
        sheet.merge_range(offset, 1, offset, 3, "", book.styles["wrapped"])
        book.write(sheet, offset, 1, text, "wrapped")
        sheet.set_row(offset, 15 * sum(len(line) // 68 + 1 for line in text.split("\n")) + 2)


def _measures(side: Evaluation, period: str) -> Iterator[tuple[str, float, str]]:
    yield f"Metres walked {period}", side.cost, "whole"
    for kind, cost in side.cost_by_kind.items() if len(side.cost_by_kind) > 1 else ():
        yield f"    of which {kind}", cost, "whole"
    yield f"Trips {period}", side.trips, "whole"
    yield "Metres for the average trip", side.average_trip, "tenths"
    if side.floor_change_trips is not None:
        yield f"Trips {period} that change floor", side.floor_change_trips, "whole"
    yield "Rules broken", len(side.broken_rules), "whole"


def _figures(book: Book, sheet: Any, top: int, sides: Sequence[tuple[str, Evaluation]], period: str) -> int:
    """Writes the layouts' figures side by side, and gives the next free row."""
    titles: list[Value] = ["Measure", *(title for title, _ in sides), *(["Change"] if len(sides) > 1 else [])]
    for column, title in enumerate(titles):
        book.write(sheet, top, column, title, "column" if column else "header")
    row = top
    for row, measures in enumerate(
        zip(*(_measures(side, period) for _, side in sides), strict=True), top + 1
    ):
        book.write(sheet, row, 0, measures[0][0])
        for column, (_, value, style) in enumerate(measures, 1):
            book.write(sheet, row, column, value, style)
        if len(measures) > 1:
            book.write(sheet, row, 3, measures[1][1] - measures[0][1], f"{measures[0][2]} change")
    return row + 1


def _basis(run: RunResults) -> Iterator[tuple[str, str]]:
    project = run.comparison.project
    if run.proof:
        yield run.proof.headline, run.proof.explanation
    if run.out_of_date:
        yield (
            "Out of date",
            "The project has changed since this run. These figures use the inputs as they were.",
        )
    yield "Method", f"{run.options.method}, seed {run.options.seed}"
    if project.floors and not project.distances_include_floors:
        height, multiplier = number(project.floor_height), number(project.floor_multiplier)
        yield "Floor changes", f"Floor height {height} m. Each metre up or down counts as {multiplier} m."
    if project.notes:
        yield "Notes", project.notes
