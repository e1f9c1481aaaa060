"""The tables on each sheet, with a first guess at what they are."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property

from app.files.cells.sheet import Sheet
from app.files.detect.frame import label_key
from app.files.detect.grid import Grid, grid_of, is_words
from app.files.detect.header import find_header
from app.files.detect.pair_kind import Guess
from app.files.detect.recognise import guess_kind
from app.files.detect.regions import regions
from app.files.detect.table import Table
from app.files.open.project_sheets import exported_kind
from app.files.open.sources import Source
from app.files.report import Report
from app.files.request import Request
from app.files.vocabulary import Kind
from app.model.errors import InputError

SKIP = "skip"
PAIRS = (Kind.FLOWS, Kind.DISTANCES)
TRIPS = {Kind.FLOWS, Kind.VISITS, Kind.PATHWAYS}


def serving(wanted: Kind) -> set[Kind]:
    """The kinds of table that will do where this one is asked for."""
    return {
        Kind.FLOWS: {*TRIPS, Kind.COMPACT, Kind.RATINGS},
        Kind.DISTANCES: {Kind.DISTANCES, Kind.COMPACT, Kind.CORRIDORS},
        Kind.VISITS: {Kind.VISITS, Kind.PATHWAYS},
    }.get(wanted, {wanted})


@dataclass(eq=False)
class Candidate:
    """A table whose `kind` is still being decided."""

    table: Table
    guess: Guess
    source: Source

    @property
    def answer(self) -> str | None:
        answer = self.table.report.answer("kind")
        return answer if answer in {*Kind, SKIP} else None

    @property
    def is_open(self) -> bool:
        """It holds flows or distances, but nothing has shown which."""
        return self.guess.pairs and not (self.table.kind or self.table.left_out or self.answer)

    @cached_property
    def keys(self) -> set[str]:
        """The names near its top."""
        lines = [line for line in self.table.grid.lines[:600] if line.filled > 1] or self.table.grid.lines
        return {label_key(cell) for line in lines for cell in line.cells[:6] if is_words(cell)}

    def leave_out(self, reason: str) -> None:
        self.table.kind, self.table.left_out = None, reason


def names_in(candidates: Iterable[Candidate], *kinds: Kind) -> set[str]:
    return {key for each in candidates if each.table.kind in kinds for key in each.keys}


def tables_on(sheet: Sheet, source: Source, key: str, request: Request) -> list[Candidate]:
    def candidate_on(number: int, grid: Grid, place: str, guess: Guess) -> Candidate:
        report = Report(f"{key}-{number}", place, request.answers)
        table = Table(grid, report, request.options, exact=exported is not None, only=source.wanted)
        return _with_first_kind(Candidate(table, guess, source))

    exported = exported_kind(sheet) if source.exact else None
    # A file's name cannot speak for each of several sheets.
    names = [sheet.name or "", sheet.stem if len(source.sheets) == 1 else ""]
    try:
        if sheet.fault:
            raise sheet.fault
        if kind := exported or (sheet.known and Kind(sheet.known.kind)):
            whole = grid_of(sheet, enumerate(sheet.rows()))
            return [candidate_on(0, whole, sheet.place(), Guess(kind, named=True))]
        head = grid_of(sheet, enumerate(sheet.head))
        top = candidate_on(0, head, sheet.place(), guess_kind(head, names))
        if _is_log(top, request.hint):  # A log is never held as cells.
            top.table.grid = _with_merges_filled(head)
            return [top]
        grids = regions(grid_of(sheet, enumerate(sheet.rows())))
    except InputError as error:
        broken = candidate_on(0, Grid(sheet, []), sheet.place(), Guess())
        broken.table.fault = error
        return [broken]
    places = [f"{sheet.place()}, {grid.extent}" if len(grids) > 1 else sheet.place() for grid in grids]
    return [candidate_on(at, grid, places[at], guess_kind(grid, names)) for at, grid in enumerate(grids)]


def _with_merges_filled(head: Grid) -> Grid:
    if not head.sheet.merges:
        return head
    header = find_header(head, Kind.VISITS)
    sheet = head.sheet.filled_down(header.lines[-1].row if header else -1)
    return grid_of(sheet, enumerate(sheet.head))


def _is_log(top: Candidate, hint: Kind | None) -> bool:
    if top.answer and top.answer != SKIP:
        return top.answer == Kind.VISITS
    if top.guess.kind is Kind.PATHWAYS:
        return False
    return bool(top.table.grid.lines) and Kind.VISITS in (top.source.wanted, top.guess.kind or hint)


def _with_first_kind(candidate: Candidate) -> Candidate:
    table = candidate.table
    if not table.grid.lines:
        candidate.leave_out("it is empty")
    elif candidate.answer == SKIP:
        candidate.leave_out("as you chose")
    elif table.sheet.hidden and not candidate.answer:
        candidate.leave_out("the sheet is hidden")
    else:
        table.kind = Kind(candidate.answer) if candidate.answer else candidate.guess.kind
    return candidate
