"""From-to figures as matrices over a project's names, and back as the model holds them."""

import re
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from app.files.assemble.roster import Roster
from app.files.detect.frame import label_key
from app.files.parse.pairs import Indexes, PairTable, indexes
from app.files.report import Report
from app.files.vocabulary import Kind
from app.model.errors import InputError
from app.model.parts import Pairs
from app.model.wording import count, number, quoted


def matched_names(pairs: PairTable, roster: Roster, listed: Sequence[str]) -> Sequence[str | None]:
    """Each label's name. `listed` are the names that a table without any would have, in order."""
    report, labels = pairs.table.report, pairs.labels
    known = sum(roster.get(label.text) is not None for label in labels)
    may_stand_in = listed and not pairs.table.exact and (pairs.nameless or not known)
    if may_stand_in and (names := _in_order(pairs, listed)):
        if names != [label.text for label in labels]:
            report.warn(f"It does not name the {roster.noun}s, so its rows were taken as {quoted(names, 4)}.")
        return names
    if pairs.nameless and listed and known < len(labels):
        cause = f"It has no names and {len(labels)} rows, but there are {count(len(listed), roster.noun)}."
        raise InputError(report.place, cause, "Put the names along the top and down the left.")
    if known:
        report.facts.append(f"{known} of its {count(len(labels), 'name')} match the {roster.noun}s.")
    elif pairs.nameless:
        report.warn(f"It has no names, so the {roster.noun}s are numbered from 1 to {len(labels)}.")
    return roster.match(labels)


def _in_order(pairs: PairTable, names: Sequence[str]) -> list[str] | None:
    """Numbers stand for the names that hold them, as 7 does for "Room 7", or else for places in the list."""
    numbers = [int(key) for label in pairs.labels if (key := label_key(label.text)).isdecimal()]
    is_complete = len(pairs.labels) == len(names)
    if len(numbers) < len(pairs.labels):
        return list(names) if pairs.table.kind is Kind.COMPACT and is_complete else None
    by_number = {int(digits[0]): name for name in names if len(digits := re.findall(r"\d+", name)) == 1}
    if not pairs.nameless and len(by_number) == len(names) and by_number.keys() >= set(numbers):
        return [by_number[number] for number in numbers]
    first = min(*numbers, 1)
    if max(numbers) - first < len(names) and (is_complete or not pairs.orders):
        return [names[number - first] for number in numbers]
    return None


def positions(names: Sequence[str | None], roster: Roster, most: int) -> Indexes:
    """Each name's place in the roster, or -1."""
    index = {name: position for position, name in enumerate(roster.names)}
    if len(index) > most:
        cause = f"The tables name {count(len(index), roster.noun)}, and a project holds at most {most:,}."
        raise InputError(f"{roster.noun.capitalize()}s", cause, "Plan one building or department at a time.")
    return indexes(-1 if name is None else index[name] for name in names)


def placed(pairs: PairTable, at: Indexes, size: int) -> tuple[PairTable, Indexes]:
    """The entries between two kept names, and each one's position in a flattened matrix."""
    starts, ends = at[pairs.starts], at[pairs.ends]
    kept = (starts >= 0) & (ends >= 0) & ((starts != ends) | pairs.table.exact)
    return pairs.only(kept), (starts * size + ends)[kept]


def refuse_conflicts(entries: Sequence[tuple[PairTable, Indexes]], names: Sequence[str], noun: str) -> None:
    """A pair may be given twice, but only alike."""
    cells = np.concatenate([cells for _, cells in entries])
    values = np.concatenate([pairs.values for pairs, _ in entries])
    order = np.argsort(cells, kind="stable")
    clashes = np.flatnonzero(
        (cells[order][1:] == cells[order][:-1]) & (values[order][1:] != values[order][:-1])
    )
    if not len(clashes):
        return
    owners = [(pairs, entry) for pairs, _ in entries for entry in range(len(pairs.values))]
    first, second = order[clashes[0]], order[clashes[0] + 1]
    start, end = (names[position] for position in divmod(int(cells[first]), len(names)))
    here, there = (
        f"{values[at]:g}" if isinstance(values[at], float) else values[at] for at in (second, first)
    )
    places = [pairs.place(entry) for pairs, entry in (owners[first], owners[second])]
    cause = f'The {noun} from "{start}" to "{end}" conflicts: it is {here} here, but {there} at {places[0]}.'
    raise InputError(places[1], cause, "Keep one of them.")


def warn_of_overwrites(report: Report, old: Pairs, new: Pairs, noun: str) -> None:
    changed = [
        (a, b) for a, row in old.items() for b, value in row.items() if _value(new, a, b, noun) != value
    ]
    if changed:
        start, end = changed[0]
        before, after = (number(_value(pairs, start, end, noun)) for pairs in (old, new))
        report.warn(
            f"Merging overwrites and does not add. It changes {count(len(changed), noun)}, "
            f'such as "{start}" to "{end}", from {before} to {after}.'
        )


def _value(pairs: Pairs, start: str, end: str, noun: str) -> float:
    back = pairs.get(end, {}).get(start, 0) if noun == "distance" else 0
    return pairs.get(start, {}).get(end, back)


def overlaid(
    old: Mapping[str, Mapping[str, Any]],
    names: Sequence[str],
    values: NDArray[Any],
    written: NDArray[np.bool_],
    cleared: NDArray[np.bool_],
) -> dict[str, dict[str, Any]]:
    """`old` without its `cleared` pairs, and with those that are `written`."""
    labels, rows = np.array(names, object), {start: dict(row) for start, row in old.items()}
    for position, start in enumerate(names):
        row = rows.setdefault(start, {})
        for end in labels[cleared[position]] if row else ():
            row.pop(end, None)
        row.update(
            zip(labels[written[position]].tolist(), values[position, written[position]].tolist(), strict=True)
        )
    return {start: row for start, row in rows.items() if row}
