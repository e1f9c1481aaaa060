"""Flows of each kind, and closeness ratings."""

from collections import defaultdict
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from app.files.assemble.draft import Draft
from app.files.assemble.kinds import listed_kinds
from app.files.assemble.pairs import (
    matched_names,
    overlaid,
    placed,
    positions,
    refuse_conflicts,
    warn_of_overwrites,
)
from app.files.detect.table import Table
from app.files.parse.contents import Contents
from app.files.parse.pairs import PairTable
from app.files.vocabulary import Kind
from app.model.errors import InputError
from app.model.names import name_key
from app.model.parts import MAX_CLINICS, FlowKind
from app.model.validation import explained
from app.model.wording import count, listed

_COUNTED = (Kind.VISITS, Kind.PATHWAYS)


@dataclass(frozen=True)
class _Layer:
    """One table's trips, from clinic to clinic."""

    table: Table
    trips: NDArray[np.float64]
    given: NDArray[np.bool_]


def add_flows(draft: Draft, contents: Contents) -> None:
    roster = draft.clinic_names
    listed_names = roster.names
    names = [matched_names(pairs, roster, listed_names) for pairs in contents.flows]
    stops = [roster.match(journeys.labels, editable=True) for journeys in contents.journeys]
    kinds = listed_kinds(draft, contents.lists[Kind.KINDS])
    size, layers = len(roster.names), defaultdict[str, list[_Layer]](list)
    for pairs, each in zip(contents.flows, names, strict=True):
        pairs, cells = placed(pairs, positions(each, roster, MAX_CLINICS), size)
        sums, entries = (
            np.bincount(cells, weights, size * size).reshape(size, size) for weights in (pairs.values, None)
        )
        layers[_kind_key(kinds, pairs.flow_kind)].append(_Layer(pairs.table, sums.astype(float), entries > 0))
    for journeys, each in zip(contents.journeys, stops, strict=True):
        trips = journeys.trips(positions(each, roster, MAX_CLINICS), size)
        if not trips.any() and not draft.report.problems:
            raise InputError(
                journeys.table.report.place,
                "Nobody in it goes from one place to another.",
                "Check its columns.",
            )
        layers[_kind_key(kinds, journeys.flow_kind)].append(_Layer(journeys.table, trips, trips > 0))
    _summarise(layers, kinds)
    for key, stack in layers.items():
        trips, given = _combined(stack)
        old = kinds[key].trips if draft.merge else {}
        kept = given if stack[0].table.exact else trips > 0
        with explained(stack[0].table.report.place):
            kinds[key] = kinds[key].replace(trips=overlaid(old, roster.names, trips, kept, given))
        warn_of_overwrites(draft.report, old, kinds[key].trips, "flow")
    if layers and not contents.lists[Kind.KINDS] and draft.base.flows == (FlowKind(),):
        kinds = {key: kind for key, kind in kinds.items() if key in layers}
    if others := [kind.name for key, kind in kinds.items() if layers and key not in layers and kind.trips]:
        draft.report.facts.append(f"The flows of {listed(others)} stay as they are.")
    draft.changes["flows"] = list(kinds.values())


def _kind_key(kinds: dict[str, FlowKind], name: str | None) -> str:
    """Flows of no stated kind are the patients', or else the first kind's."""
    if name is None:
        return "patients" if "patients" in kinds else next(iter(kinds))
    key = name_key(name)
    key = "patients" if key == "patient" and key not in kinds else key
    if key not in kinds:
        kinds[key] = FlowKind(name=name)
    return key


def _summarise(layers: dict[str, list[_Layer]], kinds: dict[str, FlowKind]) -> None:
    for key, stack in layers.items():
        for layer in stack:
            clinics = int((layer.given.any(axis=0) | layer.given.any(axis=1)).sum())
            of_kind = f" ({kinds[key].name})" if len(layers) > 1 or key != "patients" else ""
            trips = count(round(layer.trips.sum(), 1), "trip")
            layer.table.totals.append(
                f"{trips}{of_kind} between {count(clinics, 'clinic')} {layer.table.period}"
            )


def _combined(stack: list[_Layer]) -> tuple[NDArray[np.float64], NDArray[np.bool_]]:
    """Logs add up. Two tables of the same flows are more often two years, or two drafts."""
    trips, given = stack[0].trips, stack[0].given
    for layer in stack[1:]:
        table, first = layer.table, stack[0].table
        action = "add"
        if ((trips > 0) & (layer.trips > 0)).any():
            options = {
                "add": "Add the two together",
                "first": "Keep the earlier one only",
                "this": "Keep this one only",
            }
            cure = 'Pick one sheet, as in file.xlsx:Sheet, or put both in one list with a "kind" column.'
            doubt = InputError(
                table.report.place, f"It gives flows that {first.report.place} also gives.", cure
            )
            adds = (table.kind in _COUNTED and first.kind in _COUNTED) or (
                table.only and first.only and table.sheet.file != first.sheet.file
            )
            action = table.report.ask(
                "overlap",
                f"{first.report.place} has these flows too",
                options,
                "add" if adds else None,
                doubt,
            )
            if action == "add":
                table.report.warn(f"Its trips were added to those of {first.report.place}.")
        if action != "first":
            trips, given = (
                (layer.trips, layer.given) if action == "this" else (trips + layer.trips, given | layer.given)
            )
    return trips, given


def add_ratings(draft: Draft, tables: list[PairTable]) -> None:
    if not tables:
        return
    roster = draft.clinic_names
    names = [matched_names(pairs, roster, roster.names) for pairs in tables]
    size = len(roster.names)
    entries = [
        placed(pairs, positions(each, roster, MAX_CLINICS), size)
        for pairs, each in zip(tables, names, strict=True)
    ]
    refuse_conflicts(entries, roster.names, "rating")
    letters = np.full((size, size), "", object)
    for pairs, cells in entries:
        letters.flat[cells] = pairs.values
        pairs.table.totals.append(count(len(cells), "rating"))
    given = letters != ""
    old = draft.base.ratings if draft.merge else {}
    draft.changes["ratings"] = overlaid(old, roster.names, letters, given, given.T)
