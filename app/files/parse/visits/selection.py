"""Which rows of a log are stops. Every row that is left out is counted under a reason."""

from collections import Counter
from collections.abc import Sequence

import numpy as np

from app.files.cells.numbers import is_blank
from app.files.detect.columns.visit_sample import Column, is_missing
from app.files.detect.columns.visit_words import REMOTE_PLACE, Status, status_of
from app.files.detect.table import Table
from app.files.parse.pairs import Indexes, Labels, indexes
from app.files.parse.visits.journeys import MAX_PLACES
from app.files.parse.visits.stops import Codes, Stops, Values
from app.files.parse.visits.timeline import Mask, Timeline
from app.files.vocabulary import is_total, words
from app.model.errors import InputError
from app.model.names import name_key
from app.model.wording import count

NO_PLACE, _HEADER = -1, -2
_REASONS = {
    Status.CANCELLED: "cancelled",
    Status.MISSED: "did not attend",
    Status.REMOTE: "by telephone, by video or at home",
    Status.PLANNED: "only booked",
}


class Selection:
    def __init__(self, table: Table, kept: Mask) -> None:
        self.table, self.kept, self.left_out = table, kept, Counter[str]()

    def drop(self, rows: Mask, reason: str) -> None:
        if dropped := int((self.kept & rows).sum()):
            self.left_out[reason] += dropped
            self.kept &= ~rows
            self.table.report.skip(count(dropped, "row"), reason)


def numbered_places(table: Table, stops: Stops, labels: Labels, column: Column, read: Values) -> Indexes:
    """Each row's position among the `labels`, or less than 0."""
    if len(read.values) > MAX_PLACES:
        cause = f"There are more than {MAX_PLACES:,} places in {column}."
        raise InputError(table.report.place, cause, "Check that it is the column of places.")
    found = []
    for text, first in zip(read.values, np.unique(read.codes, return_index=True)[1], strict=True):
        row = stops.first_row + int(first)
        name = table.name_in(text, row, column.at)
        if name and name_key(name) == name_key(column.title):
            found.append(_HEADER)
        elif (name not in ("NA", "X", "x") and is_blank(name)) or is_missing(name) or is_total(name):
            found.append(NO_PLACE)
        else:
            found.append(labels.index(name, table.sheet.place(row, column.at)))
    places: Indexes = indexes(found)[read.codes]
    return places


def row_statuses(columns: Sequence[tuple[Column, Values]]) -> list[Indexes]:
    """A booking is known not to have happened only where its column says that others did."""
    found = []
    for column, read in columns:
        statuses = indexes(status_of(column.title, text) for text in read.values)
        if not np.isin(statuses, [Status.ATTENDED, Status.STARTED, Status.COMPLETED]).any():
            statuses[statuses == Status.PLANNED] = Status.UNKNOWN
        found.append(statuses[read.codes])
    return found


def drop_unattended(rows: Selection, statuses: list[Indexes], labels: Labels, places: Indexes) -> None:
    is_remote = [bool(REMOTE_PLACE.search(words(label.text))) for label in labels]
    remote = np.array([*is_remote, False, False])[places] * Status.REMOTE
    worst = np.max([remote, *statuses], axis=0)
    if not (absent := int((rows.kept & (worst >= Status.PLANNED)).sum())):
        return
    options = {"no": f"Leave out these {count(absent, 'row')}", "yes": "Count them as stops"}
    guess = "yes" if rows.table.options.count_unattended else "no"
    if (
        rows.table.report.choose("unattended", "Cancelled, missed or by telephone", options, guess, "journey")
        == "no"
    ):
        for status, reason in _REASONS.items():
            rows.drop(worst == status, reason)


def drop_completions(
    rows: Selection, statuses: Indexes, people: Codes, places: Indexes, times: Timeline
) -> None:
    """A stop may have one row for its start and one for its completion. The second only gives its end."""
    at = np.flatnonzero(rows.kept & np.isin(statuses, [Status.STARTED, Status.COMPLETED]))
    starts = int((statuses[at] == Status.STARTED).sum())
    if not 0 < starts < len(at):
        return
    at = at[np.lexsort((statuses[at], times.starts[at], places[at], people[at]))]
    begins = statuses[at] == Status.STARTED
    is_first = np.r_[True, (np.diff(people[at]) != 0) | (np.diff(places[at]) != 0)]
    # Starts less completions so far. Each person and place begins lower than any before, so a
    # completion that sets a new low had no start of its own.
    balance = np.cumsum(np.where(begins, 1, -1) - is_first * (2 * len(at)))
    before = balance - np.where(begins, 1, -1)
    closes = ~begins & (balance >= np.minimum.accumulate(before))
    if closes.sum() < max(0.5 * starts, 0.25 * (len(at) - starts)):
        return  # They are the statuses of separate appointments.
    times.ends[at[~begins]] = times.starts[at[~begins]]
    times.ends[at[np.flatnonzero(closes) - 1]] = times.starts[at[closes]]
    completions = np.zeros(len(statuses), bool)
    completions[at[closes]] = True
    rows.drop(completions, "the end of a stop already counted")
