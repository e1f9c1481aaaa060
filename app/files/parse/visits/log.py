"""Puts a visit log's rows in order, as journeys."""

from collections.abc import Collection

import numpy as np

from app.files.cells.times import HOUR
from app.files.detect.columns.visit_sample import Sample
from app.files.detect.columns.visit_words import WARD
from app.files.detect.columns.visits import Reading
from app.files.detect.table import Table
from app.files.parse.pairs import Indexes, Labels
from app.files.parse.visits.breaks import Steps, asked_breaks, follows_visits, time_breaks
from app.files.parse.visits.columns import choose_columns
from app.files.parse.visits.filters import apply_filter, kind_column, kinds_in, wanted_filters
from app.files.parse.visits.journeys import Journeys, proposes
from app.files.parse.visits.period import chosen_dates, chosen_period
from app.files.parse.visits.privacy import identifies_people
from app.files.parse.visits.selection import (
    NO_PLACE,
    Selection,
    drop_completions,
    drop_unattended,
    numbered_places,
    row_statuses,
)
from app.files.parse.visits.stops import Identifiers, Stops, Values
from app.files.parse.visits.timeline import Clocks, Mask, Stamp, Timeline, untimed
from app.files.vocabulary import words
from app.model.errors import InputError
from app.model.wording import count


def read_log(table: Table, clinics: Collection[str] = ()) -> Journeys:
    """`clinics` are the name keys of those already known."""
    sample, reading = choose_columns(table, clinics)
    if identifies_people(place := reading.roles["place"], reading):
        raise InputError(table.report.place, f"The {place} names people.", "Choose the column of places.")
    log = _Log(table, sample, reading)
    log.select_rows()
    return log.journeys()


def _no_stops(table: Table) -> InputError:
    cause = " ".join(["No row has a patient, a place and a time.", *table.report.omissions])
    return InputError(table.report.place, cause, "Check its columns.")


class _Log:
    """Every array has an entry for each row of the file."""

    def __init__(self, table: Table, sample: Sample, reading: Reading) -> None:
        self.table, self.reading, roles = table, reading, reading.roles
        stops = self.stops = Stops(table.sheet, sample.first_row)
        ends = {role: stops.want(Values, roles[role]) for role in ("from", "place") if role in roles}
        who = reading.who and stops.want(Identifiers, reading.who)
        self.visits = (
            stops.want(Identifiers, roles["visit"]) if roles.keys() >= {"patient", "visit"} else None
        )
        self.start = Stamp(stops, roles["time"], roles.get("date")) if "time" in roles else None
        self.end = (
            Stamp(stops, roles["end"], reading.end_date or roles.get("date")) if "end" in roles else None
        )
        self.statuses = [(each, stops.want(Values, each)) for each in reading.statuses]
        self.filters = [(each, stops.want(Values, each.column)) for each in wanted_filters(table, sample)]
        column = kind_column(table, sample, reading)
        self.kinds = (column, stops.want(Values, column)) if column else None
        table.value_columns.update(
            each.at for each in [column, *(one.column for one, _ in self.filters)] if each
        )
        stops.read()
        self.labels, self.notes = Labels(), [table.report.columns_used]
        places = {role: numbered_places(table, stops, self.labels, roles[role], ends[role]) for role in ends}
        self.places, self.origins = places["place"], places.get("from")
        self.people = who.codes if who else np.arange(len(self.places), dtype=np.int32)
        self.rows = Selection(table, self.places >= NO_PLACE)
        self.times, self.dates = untimed(len(self.places)), range(0)

    def select_rows(self) -> None:
        table, rows = self.table, self.rows
        nowhere = self.places < 0 if self.origins is None else (self.places < 0) & (self.origins < 0)
        rows.kept &= ~(nowhere & (self.people < 0))  # An empty line.
        statuses = row_statuses(self.statuses)
        drop_unattended(rows, statuses, self.labels, self.places)
        rows.drop(nowhere, "no place")
        if self.origins is None:
            rows.drop(self.people < 0, "no patient")
        if self.start and rows.kept.any():
            self.times = Clocks(table, self.stops, self.start, self.end, rows.kept).timeline(self.people)
            rows.drop(np.isnan(self.times.starts), "no time")
        elif not self.start:
            table.report.warn(
                "No column holds a time, so each patient's rows were taken in the file's order."
            )
        for each in statuses:
            drop_completions(rows, each, self.people, self.places, self.times)
        if not rows.kept.any():
            raise _no_stops(table)
        self._select_dates()
        self.notes += filter(None, [apply_filter(rows, *each) for each in self.filters])
        if not rows.kept.any():
            raise InputError(table.report.place, "Every row is left out.", "Choose some rows.")

    def _select_dates(self) -> None:
        options, days = self.table.options, self.times.days
        if days[self.rows.kept].all():
            self.dates = chosen_dates(self.table, days[self.rows.kept], proposes(self.table))
            self.rows.drop((days < self.dates[0]) | (days > self.dates[-1]), "outside the dates")
            return
        scaled = options.scale_to_year or options.working_days
        if scaled or options.daily_journeys or options.first_day or options.last_day:
            cause = "Its times have no dates, so they cannot be split by day, filtered or scaled to a year."
            raise InputError(self.table.report.place, cause, "Add the dates, or switch those options off.")
        if options.journey_gap and not self._has_clock:
            cause = "It has no times of day, so no gap between its rows can be measured."
            raise InputError(self.table.report.place, cause, "Add the times, or leave the journey gap out.")

    @property
    def _has_clock(self) -> bool:
        time = self.reading.roles.get("time")
        return time is not None and time.form != "date" and not time.is_sequence

    def journeys(self) -> Journeys:
        table, kept = self.table, np.flatnonzero(self.rows.kept)
        period = chosen_period(table, self.dates, self.times.days[kept], proposes(table))
        rows, places, breaks = (
            self._stays(kept) if self.origins is None else self._transfers(kept, self.origins)
        )
        journeys = np.r_[0, np.cumsum(breaks)]
        table.shape = f"{count(len(kept), 'row')} in {count(int(journeys[-1]) + 1, 'journey')}"
        used, places = np.unique(places, return_inverse=True)
        names, kinds = list[str](), np.full(len(rows), -1)
        if self.kinds:
            names, kinds = kinds_in(self.rows, *self.kinds)
            kinds = _filled_along(kinds[rows], journeys)
            self.notes.append(f"The kinds of flow come from {self.kinds[0]}.")
        clock = self.times.clock[rows]
        has_hours = self._has_clock and clock.any() and clock.max() < 25 * HOUR
        return Journeys(
            table,
            [self.labels[at] for at in used],
            journeys,
            places,
            np.broadcast_to(1.0, len(rows)),
            kinds + 1,
            [None, *names],
            period,
            (clock // HOUR % 24).astype(np.intp) if has_hours else None,
            dict(self.rows.left_out),
            self.notes,
        )

    def _in_order(self, rows: Indexes, people: Indexes) -> Indexes:
        """A stable sort, so that equal times keep the file's order."""
        rows = rows[np.argsort(people[rows], kind="stable")]
        starts, ends = self.times.starts[rows], self.times.ends[rows]
        if not ((np.diff(people[rows]) == 0) & (np.diff(starts) <= 0)).any():
            return rows  # Most exports are in order of time already.
        keys = (starts, people[rows]) if np.isnan(ends).all() else (ends, starts, people[rows])
        ordered: Indexes = rows[np.lexsort(keys)]
        return ordered

    def _steps(self, rows: Indexes, people: Indexes) -> Steps:
        times = Timeline(**{name: each[rows] for name, each in vars(self.times).items()})
        return Steps(times, (np.diff(people[rows]) == 0) & (np.diff(self.places[rows]) != 0))

    def _stays(self, kept: Indexes) -> tuple[Indexes, Indexes, Mask]:
        """Each stop's row and place, and whether a journey ends before the next."""
        people, by_visit = self.people.astype(np.intp), "patient" not in self.reading.roles
        rows = self._in_order(kept, people)
        if self.visits and follows_visits(self.table, self.visits.codes[rows], self._steps(rows, people)):
            people, by_visit = people * (len(people) + 1) + self.visits.codes, True
            rows = self._in_order(kept, people)
        is_ward = np.array([bool(WARD.search(words(label.text))) for label in self.labels])
        on_wards = is_ward[self.places[rows]].mean() > 0.4 or WARD.search(
            words(self.reading.roles["place"].title)
        )
        cuts, rule = time_breaks(
            self.table, self._steps(rows, people), on_wards=bool(on_wards), by_visit=by_visit
        )
        self.notes.append(rule)
        return rows, self.places[rows], (np.diff(people[rows]) != 0) | cuts

    def _transfers(self, kept: Indexes, origins: Indexes) -> tuple[Indexes, Indexes, Mask]:
        """Each row is one trip. It goes on with a journey only if it starts where the row before ended."""
        self.notes.append("Each row is one trip.")
        people = self.people.astype(np.intp)
        rows = self._in_order(kept, people)
        steps, starts, ends = self._steps(rows, people), origins[rows], self.places[rows]
        same = (np.diff(people[rows]) == 0) & (people[rows][1:] >= 0)
        goes_on = np.r_[
            False, same & (starts[1:] == ends[:-1]) & (starts[1:] >= 0) & ~asked_breaks(self.table, steps)
        ]
        stands = np.column_stack([~goes_on & (starts >= 0), ends >= 0]).ravel()
        journeys = np.repeat(np.cumsum(~goes_on), 2)[stands]
        return (
            np.repeat(rows, 2)[stands],
            np.column_stack([starts, ends]).ravel()[stands],
            np.diff(journeys) != 0,
        )


def _filled_along(kinds: Indexes, journeys: Indexes) -> Indexes:
    """A stop with no kind takes that of the stop before it on its journey."""
    is_given = (kinds >= 0) | np.r_[True, np.diff(journeys) != 0]
    filled: Indexes = kinds[np.maximum.accumulate(np.where(is_given, np.arange(len(kinds)), 0))]
    return filled
