"""Each table's trips with their source, and how several of one kind add up."""

from dataclasses import dataclass, replace
from datetime import date

import numpy as np
from numpy.typing import NDArray

from app.files.detect.table import Table
from app.files.parse.visits.period import Period, joined
from app.files.vocabulary import Kind
from app.model.errors import InputError
from app.model.flow_sources import date_range
from app.model.names import clean_name
from app.model.parts import MAX_NAME_LENGTH
from app.model.provenance import DAYS_A_YEAR, MAX_NOTE_LENGTH, MAX_NOTES, FlowSource
from app.model.wording import count, number

_COUNTED = (Kind.VISITS, Kind.PATHWAYS)


@dataclass(frozen=True)
class Layer:
    """One table's trips of one kind, from clinic to clinic. `hours` counts them by the hour of the day."""

    table: Table
    trips: NDArray[np.float64]
    given: NDArray[np.bool_]
    source: FlowSource
    period: Period | None = None
    hours: NDArray[np.intp] | None = None


def file_of(table: Table) -> tuple[str, ...]:
    return tuple(filter(None, [clean_name(clean_name(table.sheet.file)[:MAX_NAME_LENGTH])]))


def as_notes(sentences: list[str]) -> list[str]:
    notes = (clean_name(text) for text in sentences if text)
    cut = (text if len(text) <= MAX_NOTE_LENGTH else text[: MAX_NOTE_LENGTH - 1] + "…" for text in notes)
    return list(dict.fromkeys(cut))[:MAX_NOTES]


def combined(stack: list[Layer]) -> Layer:
    """Logs add up. Two tables of the same flows are more often two years, or two drafts."""
    kept = stack[:1]
    for layer in stack[1:]:
        overlaps = any(((each.trips > 0) & (layer.trips > 0)).any() for each in kept)
        action = _overlap_action(layer.table, stack[0].table) if overlaps else "add"
        kept = {"add": [*kept, layer], "first": kept, "this": [layer]}[action]
    return kept[0] if len(kept) == 1 else _added(_over_one_period(kept))


def _overlap_action(table: Table, first: Table) -> str:
    options = {
        "add": "Add the two together",
        "first": "Keep the earlier one only",
        "this": "Keep this one only",
    }
    cure = 'Pick one sheet, as in file.xlsx:Sheet, or put both in one list with a "kind" column.'
    doubt = InputError(table.report.place, f"It gives flows that {first.report.place} also gives.", cure)
    adds = (table.kind in _COUNTED and first.kind in _COUNTED) or (
        table.only and first.only and table.sheet.file != first.sheet.file
    )
    label = f"{first.report.place} has these flows too"
    action = table.report.ask("overlap", label, options, "add" if adds else None, doubt)
    if action == "add":
        table.report.warn(f"Its trips were added to those of {first.report.place}.")
    return action


def _over_one_period(layers: list[Layer]) -> list[Layer]:
    """Logs are scaled together, by all the days that any of them covers."""
    dated = {at: each.period for at, each in enumerate(layers) if each.period and each.period.follows_dates}
    layers = list(layers)
    if len(dated) > 1:
        period = joined(dated.values())
        layers[max(dated)].table.report.warn(f"Together, the logs cover {count(len(period.dates), 'day')}.")
        for at, own in dated.items():
            layers[at] = _scaled(layers[at], period.factor / own.factor, period.days)
    return layers if len({each.source.days for each in layers}) == 1 else list(map(as_a_year, layers))


def as_a_year(layer: Layer) -> Layer:
    if (days := layer.source.days) is None:
        return layer
    layer.table.report.warn(
        f"Its {count(days, 'day')} go with flows of another period, so they were multiplied by "
        f"{number(DAYS_A_YEAR / days, 3)} to give a year's."
    )
    return _scaled(layer, DAYS_A_YEAR / days, None)


def _scaled(layer: Layer, factor: float, days: int | None) -> Layer:
    source = layer.source.replace(days=days, scaled_by=layer.source.scaled_by * factor)
    return replace(layer, trips=layer.trips * factor, source=source)


def _added(layers: list[Layer]) -> Layer:
    hours = [each.hours for each in layers if each.hours is not None]
    return Layer(
        layers[0].table,
        np.sum([each.trips for each in layers], axis=0),
        np.logical_or.reduce([each.given for each in layers]),
        joined_sources([each.source for each in layers]),
        hours=np.sum(hours, axis=0) if hours else None,
    )


def joined_sources(sources: list[FlowSource]) -> FlowSource:
    """They must cover the same number of days. What is true of only some is said in a note."""
    days: list[date] = [day for each in sources for day in (each.first_day, each.last_day) if day]
    notes = [note for each in sources for note in each.notes]
    reasons = dict.fromkeys(reason for each in sources for reason in each.rows_left_out)
    is_alike = len({round(each.scaled_by, 9) for each in sources}) == 1
    is_counted = all(each.journeys is not None for each in sources)
    for each in sources:
        files = " and ".join(each.files[:3])
        if not is_counted and each.journeys is not None:
            dates = f", dated {date_range(each.first_day, each.last_day)}" if each.first_day else ""
            notes.append(f"Those of {files} come from {count(each.journeys, 'journey')}{dates}.")
        if not is_alike and each.scaled_by != 1:
            notes.append(f"The counts in {files} were multiplied by {number(each.scaled_by, 3)}.")
    return FlowSource(
        files=tuple(dict.fromkeys(file for each in sources for file in each.files))[-40:],
        first_day=min(days, default=None),
        last_day=max(days, default=None),
        days=sources[0].days,
        per=next((each.per for each in sources if each.per), None),
        scaled_by=sources[0].scaled_by if is_alike else 1,
        journeys=sum(each.journeys or 0 for each in sources) if is_counted else None,
        rows_left_out={
            why: sum(each.rows_left_out.get(why, 0) for each in sources) for why in list(reasons)[:40]
        },
        entrance=next((each.entrance for each in sources if each.entrance), None),
        notes=tuple(as_notes(notes)),
    )
