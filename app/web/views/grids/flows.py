"""The flows of one kind, and the closeness ratings, as from-to tables."""

import re

from app.files.cells.paste import parse_amounts
from app.model.edits import changed, named
from app.model.errors import InputError
from app.model.parts import RATING_POINTS, FlowKind
from app.model.project import Project
from app.model.wording import number
from app.web.views.grids.columns import Cells
from app.web.views.grids.entry import Entry
from app.web.views.grids.pairs import Cell, PairGrid, PairTable, heat, pair_grid


def flow_kind(project: Project, name: str) -> FlowKind:
    """The first kind, unless one is named."""
    return named(project.flows, name, "kind of flow") if name else project.flows[0]


def flow_table(project: Project, kind: FlowKind) -> PairTable:
    names = [clinic.name for clinic in project.clinics]
    return PairTable("clinic", names, kind.trips, _read_trips)


def flow_grid(table: PairTable, row: int, column: int) -> PairGrid:
    largest = table.largest

    def cell(start: str, end: str) -> Cell:
        trips = table.get(start, end)
        # The square root keeps one huge flow from washing out the rest.
        return Cell() if trips is None else Cell(number(trips, 3), heat(trips**0.5, largest**0.5))

    return pair_grid(table.names, cell, row, column)


def enter_flows(project: Project, kind_name: str, entry: Entry) -> Project:
    kind = flow_kind(project, kind_name)
    return project.replace(
        flows=changed(project.flows, kind.name, trips=flow_table(project, kind).enter(entry))
    )


def rating_table(project: Project) -> PairTable:
    return PairTable("clinic", [clinic.name for clinic in project.clinics], project.ratings, _read_ratings)


def rating_grid(table: PairTable, row: int, column: int) -> PairGrid:
    def cell(start: str, end: str) -> Cell:
        rating = table.get(start, end) or table.get(end, start)
        return Cell(rating, max(RATING_POINTS[rating], 0)) if rating else Cell()

    return pair_grid(table.names, cell, row, column)


def enter_ratings(project: Project, entry: Entry) -> Project:
    """A rating belongs to the pair, so it is always mirrored."""
    return project.replace(ratings=rating_table(project).enter(entry.model_copy(update={"mirror": True})))


def _read_trips(cells: Cells) -> list[float | None]:
    """Fractions of a trip are rare, so a point that may be a thousands mark is asked about."""
    trips = parse_amounts(cells, unit="trips")
    pointed = [(place, text, value) for (place, text), value in zip(cells, trips, strict=True) if "." in text]
    if all(re.fullmatch(r"[1-9]\d{0,2}\.\d{3}", text) and value == float(text) for _, text, value in pointed):
        for place, text, _ in pointed:
            whole = text.replace(".", "")
            cause = f'"{text}" could be {whole} trips, or a fraction.'
            raise InputError(place, cause, f"Type {whole}, or {text}0 for the fraction.")
    return trips


def _read_ratings(cells: Cells) -> list[str | None]:
    for place, text in cells:
        if text.upper() not in (*RATING_POINTS, "", "-"):
            raise InputError(place, f'"{text}" is not a closeness rating.', "Type A, E, I, O, U or X.")
    return [text.upper().strip("-") or None for _, text in cells]
