"""Guesses whether a table of pairs holds flows, distances, both, or ratings."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from app.files.cells.numbers import is_blank, is_number, unit_of
from app.files.cells.sheet import Cell, text_of
from app.files.cells.units import cell_factor, folded, stated_units, units_in_titles
from app.files.detect.columns.ends import VALUE_FIELDS
from app.files.detect.frame import RATING, Frame, find_frame
from app.files.detect.grid import Grid, rough_number
from app.files.detect.header import UNRANKED, Header, find_header
from app.files.open.project_sheets import FLOWS_CORNER
from app.files.vocabulary import Kind, flow_kind_named, kinds_named

SAMPLE = 60
"""Lines, or cells of a line, that are enough to tell what a table is."""


@dataclass(frozen=True)
class Guess:
    """`named`: the file says so in words. `pairs`: it has the shape of flows or distances."""

    kind: Kind | None = None
    named: bool = False
    pairs: bool = False


@dataclass(frozen=True)
class Evidence:
    """`names` are the sheet's and the file's. `titles` start with the one nearest the table."""

    figures: Sequence[Cell]
    names: Sequence[str]
    titles: Sequence[str]
    heading: str = ""
    notes: Sequence[str] = ()


def guess_chart(grid: Grid, frame: Frame, names: list[str]) -> Guess:
    corner = text_of(frame.corner)
    if FLOWS_CORNER.match(corner):
        return Guess(Kind.FLOWS, named=True, pairs=True)
    top = min(frame.header.row, frame.body[0].row)
    titles = [line.text for line in reversed(grid.lines) if line.row < top]
    notes = [line.text for line in grid.lines[-4:] if line.filled == 1 and len(line.text) > 25]
    figures = [cell for line in frame.body[:SAMPLE] for cell in line.cells[frame.label_column + 1 : SAMPLE]]
    return guess_pairs(Evidence(figures, names, titles, corner, notes))


def guess_pair_list(grid: Grid, header: Header, names: list[str]) -> Guess:
    if (corridors := find_header(grid, Kind.CORRIDORS)) and "one way" in corridors.columns:
        return Guess(Kind.CORRIDORS, named=True)
    ranks = {
        kind: Header(kind, [], header.titles).ranks.get(name, UNRANKED) for kind, name in VALUE_FIELDS.items()
    }
    if len(worded := [kind for kind, rank in ranks.items() if rank < 2]) == 1:
        return Guess(worded[0], named=True, pairs=True)
    body, ends = header.body(grid), (header.columns["from"], header.columns["to"])
    figures = [cell for line in body for at, cell in enumerate(line.cells[:SAMPLE]) if at not in ends]
    titles = [line.text for line in reversed(grid.lines) if header.lines and line.row < header.lines[0].row]
    guess = guess_pairs(Evidence(figures, names, titles))
    return Guess(Kind.FLOWS, named=True, pairs=True) if not guess.named and ranks[Kind.FLOWS] < 3 else guess


def guess_pairs(evidence: Evidence) -> Guess:
    if kind := _stated_kind(evidence):
        return Guess(kind, named=True, pairs=True)
    has_period = units_in_titles([evidence.heading, *evidence.titles], "trips")
    has_flow_kind = flow_kind_named([evidence.heading, evidence.names[0], *evidence.titles[-1:]])
    return Guess(Kind.FLOWS if has_period or has_flow_kind else None, pairs=True)


def _stated_kind(evidence: Evidence) -> Kind | None:
    cells = [cell for cell in evidence.figures if not is_blank(cell)]
    letters = sum(RATING.fullmatch(text_of(cell)) is not None for cell in cells)
    if letters > sum(map(is_number, cells)) + len(cells) / 4:
        return Kind.RATINGS
    prose = folded(" ".join([evidence.heading, *evidence.titles, *evidence.notes]))
    speaks_of_halves = re.search(r"\b(above|upper)\b", prose) and re.search(r"\b(below|lower)\b", prose)
    if (speaks_of_halves and len(_spoken_of(prose)) == 2) or is_called_compact(evidence.names):
        return Kind.COMPACT
    has_lengths = (
        _in_lengths(cells)
        or stated_units([evidence.heading], "metres")
        or units_in_titles(evidence.titles, "metres")
    )
    # "Patient flow study" may head every sheet, so a sheet's name and a stated unit outrank a title.
    said = [
        *map(_spoken_of, [evidence.heading, evidence.names[0]]),
        [Kind.DISTANCES] if has_lengths else [],
        *map(_spoken_of, [*evidence.titles, evidence.names[1], *evidence.notes]),
    ]
    return next((kinds[0] for kinds in said if len(kinds) == 1), None)


def _spoken_of(text: str) -> list[Kind]:
    return [kind for kind in kinds_named(text) if kind in (Kind.FLOWS, Kind.DISTANCES)]


def _in_lengths(cells: list[Cell]) -> bool:
    return any(unit and cell_factor(unit, "metres") for unit in set(map(unit_of, cells)))


def is_called_compact(names: Sequence[str]) -> bool:
    return "compact" in folded(" ".join(names))


def looks_compact(grid: Grid, *, surely: bool = True) -> bool:
    """Whether each side of the diagonal holds something else. One table's sides rise and fall together."""
    lines = [line for line in grid.lines if sum(map(is_number, line.cells)) > 1]
    if frame := find_frame(grid):
        lines = [line for line in lines if line.row > frame.header.row]
        columns = [at for at in grid.columns if at > frame.label_column]
    else:
        columns = [
            at for at in grid.columns if sum(is_number(line.cells[at]) for line in lines) > len(lines) / 3
        ]
    if (size := min(len(lines), len(columns))) < 3:
        return False
    values = np.array([[rough_number(line.cells[at]) for at in columns[:size]] for line in lines[:size]])
    above, below = values[np.triu_indices(size, 1)], values.T[np.triu_indices(size, 1)]
    if not above.any() or not below.any() or np.array_equal(above, below):
        return False
    could_be_sure = size > 4 and above.all() and above.std() and below.std()
    return not surely or bool(could_be_sure and np.corrcoef(above, below)[0, 1] < 0.3)
