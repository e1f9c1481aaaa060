"""Flows of each kind, and closeness ratings."""

from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from app.files.assemble.draft import Draft
from app.files.assemble.journeys import layers_of, matched
from app.files.assemble.kinds import listed_kinds
from app.files.assemble.layers import Layer, as_a_year, combined, file_of, joined_sources
from app.files.assemble.log_places import LogPlaces
from app.files.assemble.pairs import (
    matched_names,
    overlaid,
    placed,
    positions,
    refuse_conflicts,
    warn_of_overwrites,
)
from app.files.cells.units import PERIODS
from app.files.detect.columns.visit_words import is_on_wheels
from app.files.detect.table import Table
from app.files.parse.contents import Contents
from app.files.parse.pairs import PairTable
from app.files.parse.visits.journeys import proposes
from app.files.vocabulary import Kind
from app.model import flow_sources
from app.model.names import Names, name_key
from app.model.parts import MAX_CLINICS, FlowKind, RouteKind
from app.model.provenance import FlowSource, checksum_of
from app.model.validation import explained
from app.model.wording import count, listed

_ROUTES = {
    RouteKind.STEP_FREE.value: "Step-free: never by the stairs",
    RouteKind.ANY.value: "Any, stairs too",
}


def add_flows(draft: Draft, contents: Contents) -> None:
    roster = draft.clinic_names
    roster.recall(draft.clinics.values())
    listed_names = roster.names
    names = [matched_names(pairs, roster, listed_names) for pairs in contents.flows]
    places = LogPlaces(draft, contents.journeys) if contents.journeys else None
    logs = [matched(draft, log, places) for log in contents.journeys] if places else []
    kinds = listed_kinds(draft, contents.lists[Kind.KINDS])
    earlier, layers = set(kinds), defaultdict[str, list[Layer]](list)
    for pairs, each in zip(contents.flows, names, strict=True):
        layers[_kind_key(kinds, pairs.flow_kind)].append(_layer(draft, pairs, each))
    for log in logs:
        for name, layer in layers_of(draft, log):
            layers[_kind_key(kinds, name)].append(layer)
    _summarise(layers, kinds)
    left_out = tuple(places.left_out.values())[-2000:] if places else ()
    for key, stack in layers.items():
        with explained(stack[0].table.report.place):
            kinds[key] = _with_trips(draft, kinds[key], combined(stack), left_out)
    _choose_routes(kinds, {key: stack[0].table for key, stack in layers.items()}, earlier)
    if layers and not contents.lists[Kind.KINDS] and draft.base.flows == (FlowKind(),):
        kinds = {key: kind for key, kind in kinds.items() if key in layers}
    if layers and not any(stack[0].table.exact for stack in layers.values()):
        _report_other_kinds(draft, kinds, set(layers), bool(logs))
    draft.changes["flows"] = list(kinds.values())


def _layer(draft: Draft, pairs: PairTable, names: Sequence[str | None]) -> Layer:
    size, table = len(draft.clinic_names.names), pairs.table
    pairs, cells = placed(pairs, positions(names, draft.clinic_names, MAX_CLINICS), size)
    sums, entries = (
        np.bincount(cells, weights, size * size).reshape(size, size) for weights in (pairs.values, None)
    )
    unit = table.report.choices.get("unit-flows")
    scaled_by = PERIODS.get(unit.value or "", 1) if unit else 1
    source = FlowSource(
        files=file_of(table),
        days=pairs.days or None,
        per=pairs.per if scaled_by == 1 else None,
        scaled_by=scaled_by,
    )
    return Layer(table, sums.astype(float), entries > 0, source)


def _with_trips(draft: Draft, kind: FlowKind, layer: Layer, left_out: tuple[str, ...]) -> FlowKind:
    is_exact, names = layer.table.exact, draft.clinic_names.names
    survives = draft.merge and bool(overlaid(kind.trips, names, layer.trips, layer.trips < 0, layer.given))
    if survives and not is_exact and kind.days != layer.source.days:
        if kind.days:
            draft.report.warn(
                f"The {kind.name} flows of {count(kind.days, 'day')} were scaled to a year, to merge."
            )
        kind, layer = flow_sources.as_a_year(kind), as_a_year(layer)
    old = kind.trips if draft.merge else {}
    trips = overlaid(old, names, layer.trips, layer.given if is_exact else layer.trips > 0, layer.given)
    warn_of_overwrites(draft.report, old, trips, "flow")
    if is_exact:  # An export brings its own source.
        return kind.replace(trips=trips, source=kind.source if survives else None)
    source = layer.source
    if survives:
        before = kind.source or FlowSource(notes=("Some of them were there before, with no source.",))
        merged = before.replace(notes=("A later file overwrote some of them.", *before.notes[:10]))
        source = joined_sources([merged, source])
    elif layer.hours is not None:
        source = source.replace(busiest_hour_share=float(layer.hours.max() / layer.hours.sum()))
    if source.journeys is not None or survives:
        source = source.replace(places_left_out=left_out or (kind.source or source).places_left_out)
    return kind.replace(trips=trips, source=source.replace(checksum=checksum_of(trips)))


def _kind_key(kinds: dict[str, FlowKind], name: str | None) -> str:
    """Flows of no stated kind are the patients', or else the first kind's."""
    if name is None:
        return "patients" if "patients" in kinds else next(iter(kinds))
    key = name_key(name)
    key = "patients" if key == "patient" and key not in kinds else key
    if key not in kinds:
        kinds[key] = FlowKind(name=name)
    return key


def _choose_routes(kinds: dict[str, FlowKind], tables: dict[str, Table], earlier: set[str]) -> None:
    """A kind that the project or a table of kinds already has keeps its route."""
    if not tables:
        return
    names, options = (
        Names("kind of flow", (kind.name for kind in kinds.values())),
        next(iter(tables.values())).options,
    )
    for text in filter(str.strip, (options.step_free or "").split(";")):
        key = name_key(names.find(text.strip(), "Step-free"))
        kinds[key] = kinds[key].replace(route=RouteKind.STEP_FREE)
    for key, table in tables.items():
        kind = kinds[key]
        if key in earlier or table.exact or kind.route is RouteKind.STEP_FREE or not is_on_wheels(kind.name):
            continue
        guess = RouteKind.STEP_FREE if proposes(table) else RouteKind.ANY
        route = table.report.choose(f"route-{key}", f"Route for {kind.name}", _ROUTES, guess.value, "route")
        kinds[key] = kind.replace(route=route)
        if not proposes(table):
            table.report.warn(
                f'"{kind.name}" may use the stairs. The step-free option keeps it to the lifts.'
            )


def _summarise(layers: dict[str, list[Layer]], kinds: dict[str, FlowKind]) -> None:
    for key, stack in layers.items():
        for layer in stack:
            clinics = int((layer.given.any(axis=0) | layer.given.any(axis=1)).sum())
            of_kind = f" ({kinds[key].name})" if len(layers) > 1 or key != "patients" else ""
            total = float(layer.trips.sum())
            trips = count(round(total, 1 if total < 1000 else 0), "trip")
            layer.table.totals.append(
                f"{trips}{of_kind} between {count(clinics, 'clinic')} {layer.table.period}"
            )


def _report_other_kinds(draft: Draft, kinds: dict[str, FlowKind], imported: set[str], has_log: bool) -> None:
    others = [kind for key, kind in kinds.items() if key not in imported and kind.trips]
    if others:
        text = f"The flows of {listed(kind.name for kind in others)} stay as they are."
        if has_log and any(
            kind.name == FlowKind().name or (kind.source and kind.source.journeys) for kind in others
        ):
            draft.report.warn(f"{text} If they are the same people, remove them under Kinds afterwards.")
        else:
            draft.report.facts.append(text)
    if len({kind.days for kind in kinds.values() if kind.trips}) > 1:
        spans = (
            f"{k.name}: {count(k.days, 'day') if k.days else 'a year'}" for k in kinds.values() if k.trips
        )
        draft.report.warn(
            f"The kinds of flow cover unlike periods ({'; '.join(spans)}), "
            "so the shorter count for too little. Scale them to a year."
        )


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
