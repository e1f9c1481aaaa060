"""Counts the trips of journeys, once their places have been matched to clinics."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from app.files.assemble.draft import Draft
from app.files.assemble.layers import Layer, as_notes, file_of
from app.files.assemble.log_places import LogPlaces
from app.files.assemble.pairs import positions
from app.files.assemble.roster import SAME, Roster
from app.files.parse.visits.journeys import Journeys, proposes
from app.files.vocabulary import Kind
from app.model.errors import InputError
from app.model.parts import MAX_CLINICS
from app.model.provenance import FlowSource
from app.model.wording import count, number

_NONE, _NEW_ENTRANCE = "none", "Main entrance"


@dataclass(frozen=True)
class Matched:
    """`clinics` has each of the log's places as a clinic, or None if it is left out."""

    log: Journeys
    clinics: list[str | None]
    entrance: str | None
    returns: bool


def matched(draft: Draft, log: Journeys, places: LogPlaces) -> Matched:
    table, entrance = log.table, _entrance(draft, log, places)
    guess, label = "yes" if table.options.return_to_first else "no", "Return to the first clinic at the end"
    returns = not entrance and table.report.choose(
        "return", label, {"no": "No", "yes": "Yes"}, guess, "journey"
    )
    return Matched(log, places.clinics_of(log), entrance, returns == "yes")


def _entrance(draft: Draft, log: Journeys, places: LogPlaces) -> str | None:
    roster, report, entrance = draft.clinic_names, log.table.report, log.table.options.entrance
    options = {_NONE: "Its own first and last stop"}
    if not (roster.is_listed or roster.get(_NEW_ENTRANCE)):
        options[SAME + _NEW_ENTRANCE] = f"{_NEW_ENTRANCE} (new)"
    options |= {SAME + name: name for name in roster.names}
    pick = report.choose(
        "entrance", "A journey starts and ends at", options, SAME + entrance if entrance else _NONE, "journey"
    )
    if pick is None or pick == _NONE:
        return None
    name = places.clinic_called(pick.removeprefix(SAME), "Entrance")
    if name in roster.added:
        report.warn(f'"{name}" needs a room like any clinic. Pin it there with a rule, so that it stays.')
    return name


def layers_of(draft: Draft, matched: Matched) -> Iterator[tuple[str | None, Layer]]:
    """For each kind of flow that has trips, the largest first."""
    log, roster, period = matched.log, draft.clinic_names, matched.log.period
    size = len(roster.names)
    trips = log.trips(
        positions(matched.clinics, roster, MAX_CLINICS), _position(matched.entrance, roster), matched.returns
    )
    if not len(trips.stops) and not draft.report.problems:
        cure = "Check its columns. If each visit has one stop, start and end the journeys at an entrance."
        report = log.table.report
        report.problems.append(InputError(report.place, "Nobody in it goes from one place to another.", cure))
    _report_period(log)
    sizes = np.bincount(log.kinds[trips.stops])
    for position in np.argsort(-sizes, kind="stable")[: np.count_nonzero(sizes)]:
        own = log.kinds[trips.stops] == position
        stops, pairs = trips.stops[own], trips.starts[own] * size + trips.ends[own]
        sums = np.bincount(pairs, log.weights[stops], size * size).reshape(size, size) * period.factor
        hours = None if log.hours is None else np.bincount(log.hours[stops], minlength=24)
        source = _source(matched, int(position))
        yield (
            log.kind_names[position],
            Layer(log.table, sums.astype(np.float64), sums > 0, source, period, hours),
        )


def _position(name: str | None, roster: Roster) -> int | None:
    return None if name is None else roster.names.index(name)


def _report_period(log: Journeys) -> None:
    table, period = log.table, log.period
    if period.factor != 1 and period.follows_dates and proposes(table):
        return  # The page shows the factor where it is chosen.
    if period.factor != 1 and table.kind is Kind.VISITS:
        table.report.warn(f"The counts were multiplied by {number(period.factor, 3)} to give trips a year.")
    elif period.days:
        table.period = f"in {count(period.days, 'day')}"
        table.report.warn(
            f"The log covers {count(period.days, 'day')}, so every figure is for that time. "
            "For yearly figures, choose to scale it to a year."
        )


def _source(matched: Matched, kind: int) -> FlowSource:
    log, notes = matched.log, list(matched.log.notes)
    if matched.returns:
        notes.append("Every journey returns to its first clinic.")
    own = np.flatnonzero(log.kinds == kind)
    firsts = own[np.r_[True, np.diff(log.journeys[own]) != 0]]
    first_day, last_day = log.period.ends
    return FlowSource(
        files=file_of(log.table),
        first_day=first_day,
        last_day=last_day,
        days=log.period.days,
        scaled_by=log.period.factor,
        journeys=min(round(float(log.weights[firsts].sum())), 10**12),
        entrance=matched.entrance,
        rows_left_out=log.rows_left_out,
        notes=tuple(as_notes(notes)),
    )
