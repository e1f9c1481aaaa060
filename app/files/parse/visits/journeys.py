"""Journeys as arrays of numbered places, and the trips that they add up to."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from app.files.detect.table import Table
from app.files.parse.pairs import Indexes, Label
from app.model.wording import count

MAX_PLACES = 2000


@dataclass(frozen=True)
class Journeys:
    """Stops in the order walked: stop k is at `labels[places[k]]`, on journey `journeys[k]`.

    Each stop stands for `weights[k]` people a year. Nothing here identifies a patient.
    """

    table: Table
    labels: list[Label]
    journeys: Indexes
    places: Indexes
    weights: NDArray[np.float64]
    returns: bool
    flow_kind: str | None = None

    def trips(self, clinics: Indexes, size: int) -> NDArray[np.float64]:
        """From clinic to clinic. `clinics` gives each label's clinic, or -1 for a place to leave out."""
        report, stops = self.table.report, clinics[self.places]
        kept = stops >= 0
        if dropped := int((~kept).sum()):
            report.skip(count(dropped, "stop"), "at a place that is left out")
        journeys, stops, weights = self.journeys[kept], stops[kept], self.weights[kept]
        goes_on = journeys[1:] == journeys[:-1]
        moves = goes_on & (stops[1:] != stops[:-1])
        if repeats := int(goes_on.sum() - moves.sum()):
            report.skip(count(repeats, "stop"), "a repeat of the place before")
        pairs, amounts = stops[:-1][moves] * size + stops[1:][moves], weights[1:][moves]
        if self.returns and len(stops):
            firsts, lasts = np.flatnonzero(np.r_[True, ~goes_on]), np.flatnonzero(np.r_[~goes_on, True])
            away = stops[firsts] != stops[lasts]
            pairs = np.concatenate([pairs, (stops[lasts] * size + stops[firsts])[away]])
            amounts = np.concatenate([amounts, weights[lasts][away]])
        return np.bincount(pairs, amounts, size * size).reshape(size, size).astype(np.float64)


def switch(table: Table, name: str, label: str, default: bool) -> bool:
    return table.report.choose(name, label, {"no": "No", "yes": "Yes"}, "yes" if default else "no") == "yes"


def returns_to_first(table: Table) -> bool:
    return switch(table, "return", "Return to the first clinic at the end", table.options.return_to_first)
