"""A run's result as a workbook for a meeting, and as CSV."""

import csv
import io
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import datetime
from typing import Any

from app.analysis.benefit import Benefit
from app.analysis.cautions import cautions
from app.analysis.comparison import Comparison
from app.analysis.proof_status import ProofStatus
from app.analysis.recommendation import Recommendation
from app.analysis.who_loses import WhoLoses
from app.files.export import result_sheets
from app.files.export.sheets import Book, Value
from app.files.parse.records import joined
from app.model.evaluate import Evaluation
from app.model.flow_sources import describe_sources
from app.model.outcome import RunOptions
from app.model.wording import moment, number

_Measure = tuple[str, float, str]
"""A label, a figure and its style."""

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
    recommendation: Recommendation


def results_workbook(run: RunResults) -> bytes:
    book, comparison = Book(), run.comparison
    benefit, losers = Benefit(comparison), WhoLoses(comparison)
    _summary(book, run, benefit, losers)
    result_sheets.options(book, run.recommendation)
    walks = {walk.name: (walk.before, walk.after) for walk in losers.clinics}
    book.table(
        "Layout",
        [*(title.capitalize() for title in _LAYOUT), "Metres a trip, before", "Metres a trip, after"],
        [(*row, *walks.get(row[0], ())) for row in _layout(comparison)],
        [*["text"] * len(_LAYOUT), "tenths", "tenths"],
    )
    prices = ["Price"] if benefit.price else []
    moves = [
        (
            m.clinic,
            joined(m.from_rooms),
            m.from_floor,
            joined(m.to_rooms),
            m.to_floor,
            benefit.move_prices[m.clinic],
        )
        for m in comparison.moves
    ]
    book.table("Moves", [*_MOVES, *prices], moves, [*["text"] * len(_MOVES), "whole"])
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
    result_sheets.busiest_hour(book, comparison)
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


def _summary(book: Book, run: RunResults, benefit: Benefit, losers: WhoLoses) -> None:
    sheet, comparison, project = book.sheet("Summary"), run.comparison, run.comparison.project
    sheet.hide_gridlines(2)
    sheet.set_column(0, 0, 38)
    sheet.set_column(1, 3, 22)
    book.write(sheet, 0, 0, project.name, "title")
    book.write(sheet, 1, 0, f"Run {run.number}, {moment(run.created_at)}")
    sides = [(project.current_label, comparison.current), (run.title, comparison.proposed)]
    columns = [
        (title, list(_measures(side, benefit, side is comparison.proposed))) for title, side in sides if side
    ]
    row = _figures(book, sheet, 3, columns)
    for label, value, style in _totals(benefit, losers) if comparison.current else ():
        if value is not None:
            book.write(sheet, row, 0, label, "bold")
            book.write(sheet, row, 2, value, style)
            row += 1
    for offset, (label, text) in enumerate(_basis(run, benefit), row + 1):
        book.write(sheet, offset, 0, label, "label")
        sheet.merge_range(offset, 1, offset, 3, "", book.styles["wrapped"])
        book.write(sheet, offset, 1, text, "wrapped")
        sheet.set_row(offset, 15 * sum(len(line) // 68 + 1 for line in text.split("\n")) + 2)


def _totals(benefit: Benefit, losers: WhoLoses) -> Iterator[tuple[str, float | None, str]]:
    comparison, project = benefit.comparison, benefit.comparison.project
    currency = f" ({project.currency})" if project.currency else ""
    yield "Saving", comparison.saving_share, "percent"
    yield "Clinics that move", len(comparison.moves), "whole"
    yield f"Hours freed {project.period}", benefit.hours_saved, "tenths"
    yield f"Worth of that time, a year{currency}", benefit.money_saved, "whole"
    yield f"Price of the moves{currency}", benefit.price, "whole"
    yield f"Budget{currency}", project.budget, "whole"
    yield "Payback, in years", benefit.payback_years, "tenths"
    yield "Trips that get longer", losers.longer_share, "percent"
    yield "Clinics whose average trip grows", len(losers.losing_clinics), "whole"
    yield "Metres of the longest walk, before", losers.longest_before, "tenths"
    for walk in losers.longest(1):
        yield "Metres of the longest walk, after", walk.after, "tenths"


def _measures(side: Evaluation, benefit: Benefit, is_after: bool) -> Iterator[_Measure]:
    period = benefit.comparison.project.period
    yield f"Metres walked {period}", side.cost, "whole"
    for kind, cost in side.cost_by_kind.items() if len(side.cost_by_kind) > 1 else ():
        yield f"    of which {kind}", cost, "whole"
    yield f"Trips {period}", side.trips, "whole"
    yield "Metres for the average trip", side.average_trip, "tenths"
    if side.floor_change_trips is not None:
        yield f"Trips {period} that change floor", side.floor_change_trips, "whole"
    yield "Rules broken", len(side.broken_rules), "whole"
    for one in benefit.kinds:
        name, walked = one.kind.name, one.before if one.before and not is_after else one.after
        yield f"Metres a trip: {name}", walked.metres_a_trip, "tenths"
        yield f"Minutes {one.each}: {name}", walked.minutes, "tenths"
        yield f"Hours {period}: {name}", walked.hours, "tenths"
        if walked.money is not None:
            yield f"Worth of the time, a year: {name}", walked.money, "whole"


def _figures(book: Book, sheet: Any, top: int, sides: Sequence[tuple[str, list[_Measure]]]) -> int:
    """Writes the layouts' figures side by side, and gives the next free row."""
    titles: list[Value] = ["Measure", *(title for title, _ in sides), *(["Change"] if len(sides) > 1 else [])]
    for column, title in enumerate(titles):
        book.write(sheet, top, column, title, "column" if column else "header")
    row = top
    for row, measures in enumerate(zip(*(side for _, side in sides), strict=True), top + 1):
        book.write(sheet, row, 0, measures[0][0])
        for column, (_, value, style) in enumerate(measures, 1):
            book.write(sheet, row, column, value, style)
        if len(measures) > 1:
            book.write(sheet, row, 3, measures[1][1] - measures[0][1], f"{measures[0][2]} change")
    return row + 1


def _basis(run: RunResults, benefit: Benefit) -> Iterator[tuple[str, str]]:
    project, advised = run.comparison.project, run.recommendation
    for caution in cautions(project, run.comparison.after):
        yield "Caution", caution
    if run.comparison.current:
        advice = "Keep the current layout" if advised.keep_current else advised.chosen.title
        yield "Recommended", f"{advice}. {advised.why}"
    not_cash = [] if benefit.money_saved is None else ["Time saved is not cash."]
    yield "Time and money", " ".join([*benefit.basis, *not_cash])
    for source in describe_sources(project):
        yield "Source of the flows", source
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
