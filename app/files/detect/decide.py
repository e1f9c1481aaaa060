"""Settles each table's kind, and records it as a choice that the planner may change."""

from collections.abc import Sequence

from app.files.detect.candidates import PAIRS, SKIP, Candidate, serving, tables_on
from app.files.detect.declared import keep_to_declared, spot_shared_chart, take_as_declared
from app.files.detect.infer import (
    infer_compact,
    infer_from_names,
    infer_from_what_is_lacking,
    lacking,
    leave_out_lesser,
    share_flow_kinds,
)
from app.files.detect.pair_kind import Guess
from app.files.detect.table import Table
from app.files.open.sources import Source
from app.files.report import Question
from app.files.request import Request
from app.files.vocabulary import Kind, kinds_named
from app.model.errors import InputError

_UNSAID = "does not say whether it holds flows or distances"
_SAY_WHICH = (
    'Call its sheet or file "flows" or "distances". '
    "If it has flows below the diagonal and distances above, give it as both."
)


def detect_tables(sources: Sequence[Source], request: Request) -> list[Table]:
    candidates: list[Candidate] = []
    declared: list[tuple[list[Candidate], Kind]] = []
    for number, source in enumerate(sources):
        own = [
            each
            for position, sheet in enumerate(source.sheets)
            for each in tables_on(sheet, source, f"t{number}-{position}", request)
        ]
        group = [each for each in own if not each.table.left_out]
        if source.wanted:
            declared.append((group, source.wanted))
            take_as_declared(*declared[-1])
        elif len(group) == 1 and group[0].guess == Guess() and not group[0].answer:
            group[0].table.kind = request.hint
        candidates += own
    share_flow_kinds(candidates, request.base)
    if request.hint is None:
        infer_compact(candidates, request.base)
    infer_from_names(candidates, request.base)
    infer_from_what_is_lacking(candidates, request.hint)
    for group, wanted in declared:
        keep_to_declared(group, wanted)
    leave_out_lesser(candidates)
    spot_shared_chart(candidates)
    is_complete = not lacking(candidates)
    for each in candidates:
        if each.table.fault:
            sought = each.source.wanted or request.hint
            is_served = sought is not None and any(
                other.table.kind in serving(sought) for other in candidates
            )
            _settle_fault(
                each.table, each.table.fault, is_complete or (is_served and len(each.source.sheets) > 1)
            )
        elif each.table.grid.lines:
            _settle(each, is_complete)
    return [each.table for each in candidates]


def _settle_fault(table: Table, fault: InputError, is_complete: bool) -> None:
    """A sheet that cannot be read stops the import, unless it is plainly not needed."""
    report, may_be_needed = table.report, not is_complete or kinds_named(table.names[0])
    if report.choose("kind", "Read as", {SKIP: "Leave it out"}, None if may_be_needed else SKIP, "kind"):
        report.warn(f"Left out. {fault.cause}")
    else:
        report.problems.append(Question(fault, report.choices["kind"]))


def _settle(each: Candidate, is_complete: bool) -> None:
    table, report = each.table, each.table.report
    options = {kind.value: kind.label for kind in Kind} | {SKIP: "Leave it out"}
    guess = None if each.is_open and not is_complete else table.kind or SKIP
    if report.choose("kind", "Read as", options, guess, "kind") is None:
        doubt = InputError(report.place, f"It {_UNSAID}.", _SAY_WHICH)
        report.problems.append(Question(doubt, report.choices["kind"]))
    elif table.kind is None:
        each.leave_out(table.left_out or (f"it {_UNSAID}" if each.guess.pairs else "no table was recognised"))
        could_serve = table.only in PAIRS and each.guess.pairs and not each.guess.named
        if could_serve or (not table.only and (each.guess != Guess() or not table.sheet.name)):
            report.warn(f"Left out: {table.left_out}.")
    elif table.sheet.caution:
        report.warn(table.sheet.caution)
