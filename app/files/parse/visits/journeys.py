"""Journeys as arrays of numbered places, and the trips that they add up to."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from app.files.detect.table import Table
from app.files.options import PROPOSE
from app.files.parse.pairs import Indexes, Label
from app.files.parse.visits.period import Period
from app.model.wording import count

MAX_PLACES = 2000


@dataclass(frozen=True)
class Trips:
    """Trip k runs from clinic `starts[k]` to `ends[k]`. Its weight, kind and hour are `stops[k]`'s."""

    starts: Indexes
    ends: Indexes
    stops: Indexes


@dataclass(frozen=True)
class Journeys:
    """Stops in the order walked: stop k is at `labels[places[k]]`, on journey `journeys[k]`.

    Each stop stands for `weights[k]` people, before any scaling by `period`. It is of the kind
    `kind_names[kinds[k]]`, where None is the usual kind. Nothing here identifies a patient.
    """

    table: Table
    labels: list[Label]
    journeys: Indexes
    places: Indexes
    weights: NDArray[np.float64]
    kinds: Indexes
    kind_names: Sequence[str | None]
    period: Period
    hours: Indexes | None = None
    rows_left_out: dict[str, int] = field(default_factory=dict)
    notes: Sequence[str] = ()

    def trips_by_place(self) -> list[float]:
        """In and out together, with every place kept apart."""
        moves = np.flatnonzero((np.diff(self.journeys) == 0) & (np.diff(self.places) != 0))
        ends = np.concatenate([moves, moves + 1])
        found: list[float] = np.bincount(self.places[ends], self.weights[ends], len(self.labels)).tolist()
        return found

    def trips(self, clinics: Indexes, entrance: int | None, returns: bool) -> Trips:
        """`clinics` gives each label's clinic, or -1 for a place to leave out."""
        report, stops = self.table.report, np.flatnonzero(clinics[self.places] >= 0)
        if dropped := len(self.places) - len(stops):
            report.skip(count(dropped, "stop"), "at a place that is left out")
        places, goes_on = clinics[self.places[stops]], np.diff(self.journeys[stops]) == 0
        if repeats := int((goes_on & (np.diff(places) == 0)).sum()):
            report.skip(count(repeats, "stop"), "a repeat of the place before")
        legs = [(places[:-1][goes_on], places[1:][goes_on], stops[1:][goes_on])]
        if len(stops):
            firsts, lasts = np.r_[True, ~goes_on], np.r_[~goes_on, True]
            if entrance is not None:
                doors = np.full(int(firsts.sum()), entrance)
                legs += [(doors, places[firsts], stops[firsts]), (places[lasts], doors, stops[lasts])]
            elif returns:
                legs.append((places[lasts], places[firsts], stops[lasts]))
        starts, ends, stops = map(np.concatenate, zip(*legs, strict=True))
        moves = starts != ends
        return Trips(starts[moves], ends[moves], stops[moves])


def proposes(table: Table) -> bool:
    return PROPOSE in table.report.answers
