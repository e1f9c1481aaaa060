"""The measured distances, and the distances that result from them, as from-to tables."""

import math
from functools import partial

import numpy as np

from app.files.cells.paste import parse_amounts
from app.model.distances import distances_of
from app.model.project import Project
from app.model.wording import number
from app.web.views.grids.entry import Entry
from app.web.views.grids.pairs import Cell, PairGrid, PairTable, heat, pair_grid


def distance_table(project: Project) -> PairTable:
    """Rooms first, so that a pasted room-by-room block lines up whatever waypoints there are."""
    rooms = [room.name for room in project.clinic_rooms]
    names = list(dict.fromkeys([*rooms, *(room.name for room in project.rooms)]))
    return PairTable("room", names, project.distances, partial(parse_amounts, unit="metres"))


def measured_grid(table: PairTable, row: int, column: int) -> PairGrid:
    largest = table.largest

    def cell(start: str, end: str) -> Cell:
        if (metres := table.get(start, end)) is not None:
            return Cell(number(metres, 3), heat(metres, largest))
        back = table.get(end, start)
        return Cell() if back is None else Cell(implied=number(back, 3))

    return pair_grid(table.names, cell, row, column)


def resulting_grid(project: Project, row: int, column: int) -> PairGrid:
    """A measured distance is the cell's text, and a derived one is implied."""
    distances = distances_of(project)
    largest = float(distances.known_metres.max(initial=0, where=np.isfinite(distances.known_metres)))

    def cell(start: str, end: str) -> Cell:
        if not math.isfinite(metres := distances.between(start, end)):
            return Cell()
        if distances.measured[distances.index[start], distances.index[end]]:
            return Cell(number(metres, 1), heat(metres, largest))
        return Cell("", heat(metres, largest), number(metres, 1))

    return pair_grid(list(distances.index), cell, row, column)


def enter_distances(project: Project, entry: Entry) -> Project:
    return project.replace(distances=distance_table(project).enter(entry))
