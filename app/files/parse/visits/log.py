"""Puts a visit log's rows in order, as journeys."""

from collections.abc import Callable
from datetime import date

import numpy as np

from app.files.cells.sheet import shown
from app.files.cells.units import PERIODS
from app.files.detect.table import Table
from app.files.parse.pairs import Indexes, indexes
from app.files.parse.visits.columns import log_header
from app.files.parse.visits.journeys import Journeys, returns_to_first, switch
from app.files.parse.visits.stops import Stops, read_stops
from app.files.parse.visits.times import DAY, ordinal
from app.model.errors import InputError
from app.model.wording import count, number

_DATE_ORDERS = {"day-first": "Day first", "month-first": "Month first"}


def read_log(table: Table) -> Journeys:
    header = log_header(table)
    stops = read_stops(table, header)
    if not stops.places:
        raise InputError(
            table.report.place, "No row has a patient, a place and a time.", "Check its columns."
        )
    if not {"time", "date"} & set(header.columns):
        table.report.warn("No column holds a time, so each patient's rows were taken in the file's order.")
    daily = switch(table, "daily", "Start a new journey each day", table.options.daily_journeys)
    scaled = switch(table, "scale", "Scale to a year", table.options.scale_to_year)
    returns, people = returns_to_first(table), _people(table, stops)

    def differ(one: Indexes, other: Indexes) -> bool:
        return scaled or not np.array_equal(_order(stops, people, one), _order(stops, people, other))

    days = _days(table, stops, differ)
    if (daily or scaled) and not days.all():
        cause = "Its times have no dates, so they cannot be split by day or scaled to a year."
        raise InputError(table.report.place, cause, "Add the dates, or switch those options off.")
    order = _order(stops, people, days)
    people, days = people[order], days[order]
    is_new = (people[1:] != people[:-1]) | (daily & (days[1:] != days[:-1]))
    journeys = np.concatenate([[0], np.cumsum(is_new)])
    table.shape = f"{count(len(order), 'row')} in {count(int(journeys[-1]) + 1, 'journey')}"
    weights = np.broadcast_to(_factor(table, days, scaled), len(order))
    return Journeys(table, stops.labels.found, journeys, np.asarray(stops.places)[order], weights, returns)


def _people(table: Table, stops: Stops) -> Indexes:
    """Each visit is a journey of its own, unless every row has a new visit number."""
    patients = np.asarray(stops.patients, np.intp)
    if not stops.visits:
        return patients
    visits: Indexes = patients * len(patients) + np.asarray(stops.visits)
    if len(np.unique(visits)) < len(visits):
        table.report.warn("Each visit of a patient was taken as a journey of its own.")
        return visits
    table.report.facts.append("Every row has its own visit number, so journeys follow the patient.")
    return patients


def _order(stops: Stops, people: Indexes, days: Indexes) -> Indexes:
    """A stable sort, so that equal times keep the file's order."""
    moments = (days - days.min()) * float(DAY) + np.asarray(stops.seconds)
    order: Indexes = np.lexsort((moments.round(6), people))
    return order


def _days(table: Table, stops: Stops, differ: Callable[[Indexes, Indexes], bool]) -> Indexes:
    """Each row's day. `differ` says whether two readings of the dates give different trips."""
    if 0 in stops.day_places and len(stops.day_places) > 1:
        raise InputError(stops.day_places[0], "This time has no date, though others have.", "Add its date.")
    texts = [day for day in stops.day_places if isinstance(day, str)]
    example = next(
        (text for text in texts if ordinal(text, "day-first") != ordinal(text, "month-first")), None
    )
    if example is None:
        return _days_as(stops, "day-first")
    if len(texts) < len(stops.day_places):
        table.report.warn("Only some dates are text. Check that no spreadsheet has swapped days and months.")
    possible = [order for order in _DATE_ORDERS if all(ordinal(text, order) for text in texts)]
    guess: str | None = table.options.date_order
    if guess is None and (len(possible) < 2 or "." in example):  # Dates with dots have the day first.
        guess = next(iter(possible), "day-first")
    elif guess is None and not differ(_days_as(stops, "day-first"), _days_as(stops, "month-first")):
        table.report.warn(f"{shown(example)} could be day or month first. The trips are the same either way.")
        guess = "day-first"
    cause = f"{shown(example)} could have the day or the month first, and no other date settles it."
    doubt = InputError(
        stops.day_places[example], cause, "Set the date order option to day-first or month-first."
    )
    return _days_as(
        stops,
        table.report.ask("dates", f"Order of dates such as {shown(example)}", _DATE_ORDERS, guess, doubt),
    )


def _days_as(stops: Stops, order: str) -> Indexes:
    ordinals = []
    for day, place in stops.day_places.items():
        if (found := ordinal(day, order) if isinstance(day, str) else day) is None:
            cure = "Write all dates alike, or change the date order option."
            raise InputError(place, f"{shown(str(day))} is not a {order} date.", cure)
        ordinals.append(found)
    days: Indexes = indexes(ordinals)[np.asarray(stops.days)]
    return days


def _factor(table: Table, days: Indexes, scaled: bool) -> float:
    first, last = int(days.min()), int(days.max())
    span = last - first + 1
    if first:
        ends = map(date.fromordinal, dict.fromkeys((first, last)))
        table.report.facts.append(f"Dates: {' to '.join(f'{day.day} {day:%B %Y}' for day in ends)}.")
    factor = PERIODS["day"] / span if scaled else PERIODS[table.options.period or "year"]
    if factor != 1:
        table.report.warn(f"The counts were multiplied by {number(factor, 3)} to give trips a year.")
    elif first and not 330 < span < 400:
        table.period = f"in {count(span, 'day')}, taken as a year's"
        table.report.warn(
            f"The log covers {count(span, 'day')}, and its counts stand as a year's. "
            "For true yearly figures, choose to scale it to a year."
        )
    return factor
