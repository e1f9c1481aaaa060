"""Measured distances and corridors."""

import re

import numpy as np
from numpy.typing import NDArray

from app.files.assemble.draft import Draft, referred
from app.files.assemble.pairs import (
    matched_names,
    overlaid,
    placed,
    positions,
    refuse_conflicts,
    warn_of_overwrites,
)
from app.files.detect.frame import MAX_LABELS
from app.files.parse.pairs import Indexes, PairTable
from app.files.parse.records import Records
from app.model.parts import Corridor
from app.model.validation import explained
from app.model.wording import count, number, quoted

_WAYPOINT = re.compile(r"\b(junction|stairs?|lift|elevator|corridor)\b", re.IGNORECASE)


def add_distances(draft: Draft, tables: list[PairTable]) -> None:
    if not tables:
        return
    roster = draft.room_names
    listed, proper = roster.names, draft.rooms_proper
    names = [
        matched_names(pairs, roster, listed if len(pairs.labels) == len(listed) else proper)
        for pairs in tables
    ]
    size = len(roster.names)
    entries = [
        placed(pairs, positions(each, roster, MAX_LABELS), size)
        for pairs, each in zip(tables, names, strict=True)
    ]
    entries = [_without_false_zeros(draft, pairs, cells) for pairs, cells in entries]
    refuse_conflicts(entries, roster.names, "distance")
    metres = np.full((size, size), np.nan)
    for pairs, cells in entries:
        metres.flat[cells] = pairs.values
        if len(finite := pairs.values[np.isfinite(pairs.values)]):
            rooms = count(len(np.union1d(pairs.starts, pairs.ends)), "room")
            ends = np.sort([pairs.starts, pairs.ends], axis=0)[:, np.isfinite(pairs.values)]
            measured = len(np.unique(ends[0] * len(pairs.labels) + ends[1]))
            span = f"from {number(finite.min())} to {number(finite.max())} m"
            pairs.table.totals.append(f"{count(measured, 'distance')} between {rooms}, {span}")
    one_way = np.isfinite(metres) & np.isinf(metres.T)
    _add_one_way(draft, metres, one_way)
    old, mentioned = draft.base.distances if draft.merge else {}, ~np.isnan(metres)
    draft.changes["distances"] = overlaid(
        old, roster.names, metres, np.isfinite(metres) & ~one_way, mentioned | mentioned.T
    )
    warn_of_overwrites(draft.report, old, draft.changes["distances"], "distance")
    if waypoints := [name for name in roster.added if _WAYPOINT.search(name)]:
        draft.report.warn(
            f"A clinic may be put in {quoted(waypoints)}, unless a rooms table gives another kind."
        )


def _without_false_zeros(draft: Draft, pairs: PairTable, cells: Indexes) -> tuple[PairTable, Indexes]:
    """A room can be straight above another. On one floor, 0 more often means "not measured"."""
    report, names = pairs.table.report, draft.room_names.names
    if pairs.table.exact or not (pairs.values == 0).any():
        return pairs, cells
    floors = np.array([draft.rooms[name].floor or "" if name in draft.rooms else "" for name in names])
    starts, ends = np.divmod(cells, len(names))
    odd = (pairs.values == 0) & (floors[starts] == floors[ends])
    if not odd.any():
        report.facts.append(
            f"{count(int((pairs.values == 0).sum()), 'distance')} of 0 m join rooms on different floors."
        )
        return pairs, cells
    options = {"zero": "No distance at all", "blank": "Not measured"}
    if report.choose("zeros", "A distance of 0 means", options, "zero") == "blank":
        return pairs.only(~odd), cells[~odd]
    first = int(np.argmax(odd))
    report.warn(
        f'{count(int(odd.sum()), "distance")} between different rooms, such as "{names[starts[first]]}" to '
        f'"{names[ends[first]]}", taken as 0 m, as typed. If 0 means "not measured", leave the cell blank.'
    )
    return pairs, cells


def _add_one_way(draft: Draft, metres: NDArray[np.float64], one_way: NDArray[np.bool_]) -> None:
    """A distance holds both ways, so one with "no route" back has to be a one-way corridor."""
    names = draft.room_names.names
    corridors = [
        Corridor(start=names[start], end=names[end], metres=metres[start, end], one_way=True)
        for start, end in np.argwhere(one_way).tolist()
    ]
    if corridors:
        _lay(draft, corridors, draft.changes.get("corridors", draft.base.corridors))
        draft.report.warn(f"{count(len(corridors), 'distance')} with no route back became one-way corridors.")


def _lay(draft: Draft, corridors: list[Corridor], old: tuple[Corridor, ...] | list[Corridor]) -> None:
    joined = {frozenset((corridor.start, corridor.end)) for corridor in corridors}
    draft.changes["corridors"] = [
        *(each for each in old if frozenset((each.start, each.end)) not in joined),
        *corridors,
    ]


def add_corridors(draft: Draft, tables: list[Records]) -> None:
    if not tables:
        return
    records = [record for each in tables for record in each.rows]
    cells = [(record, end, record.name(end)) for record in records for end in ("from", "to")]
    rooms = referred(draft.room_names, cells, strict=False)
    corridors = []
    for record in records:
        start, end = rooms[record.name("from")], rooms[record.name("to")]
        if start and end:
            with explained(record.place()):
                corridors.append(
                    Corridor(
                        start=start, end=end, metres=record.number("metres"), one_way=record.flag("one way")
                    )
                )
    _lay(draft, corridors, draft.base.corridors if draft.merge else ())
    for each in tables:
        each.table.totals.append(count(len(each.rows), "corridor"))
