"""What the cells of a from-to table or list mean: trips a year, metres, or ratings."""

import re
from collections.abc import Sequence
from dataclasses import replace
from itertools import chain

import numpy as np

from app.files.cells.numbers import is_filler, is_no_route, read_number
from app.files.cells.sheet import Cell, Formatted, refuse_error, shown, text_of
from app.files.cells.units import PERIODS, Measure, folded
from app.files.detect.frame import RATING
from app.files.detect.grid import is_nothing, plain_number
from app.files.open.project_sheets import FLOWS_CORNER
from app.files.parse.pairs import PairTable
from app.files.parse.walking_times import times_as_metres
from app.files.vocabulary import flow_kind_named
from app.model.errors import InputError
from app.model.wording import count, number, quoted

_OTHER_PERIOD = re.compile(r"\bper (hour|shift|session|fortnight|half|\d+ \w+)")
_THOUSANDS = re.compile(r"\bin thousands|\((thousands|'?000'?s?|x ?1,?000)\)")
_STAND_INS = {999, 9999, 99_999, 999_999}


def _numbers(pairs: PairTable, measure: Measure, factor: float, whole: Sequence[PairTable] = ()) -> PairTable:
    """Without the blank cells. No route is infinity."""
    cells, table = pairs.values.tolist(), pairs.table
    texts = [cell for cell in dict.fromkeys(cells) if type(cell) is not float]
    stored = [cell for cell in cells if type(cell) is float]
    all_cells = chain(*(part.values for part in whole or [pairs])) if texts else ()
    mark = table.decimal_mark(all_cells, counts=measure == "trips")
    read: dict[Cell, float] = {}
    # Of the numbers that are stored as numbers, only the extremes can be out of range.
    for cell in [*texts, min(stored, default=0.0), max(stored, default=0.0)]:
        try:
            value = read_number(cell, measure, mark, factor)
        except InputError as error:
            raise error.at(pairs.place(cells.index(cell))) from None
        read[cell] = value if value is not None else np.inf if is_no_route(cell) else np.nan
    if units := {cell.unit for cell in texts if isinstance(cell, Formatted)} - {"", "m"}:
        table.report.warn(f"Its cells are shown in {quoted(sorted(units))}, and were converted from that.")
    if marks := [text for text in texts if text != "" and np.isnan(read[text])]:
        table.report.facts.append(f"Cells that hold {quoted(marks, 4)} were read as empty.")
    values = np.array([cell * factor if type(cell) is float else read[cell] for cell in cells], float)
    return replace(pairs, values=values).only(~np.isnan(values))


def _as_headed(pairs: PairTable) -> tuple[PairTable, float]:
    """What the headings say about the flows, beyond the periods that are known, and a factor for that."""
    text, report = folded(" ; ".join([pairs.heading, *pairs.table.titles])), pairs.table.report
    if period := _OTHER_PERIOD.search(text):
        report.warn(f'Its headings say "{period[0]}", which cannot be scaled to a year.')
        pairs = pairs if pairs.table.options.period else replace(pairs, per=period[0][:60])
    if _THOUSANDS.search(text):
        report.warn("Its headings say that the figures are thousands, so they were multiplied by 1,000.")
        return pairs, 1000
    return pairs, 1


def read_flows(pairs: PairTable, whole: Sequence[PairTable] = ()) -> PairTable:
    """`whole` is all of the table, where `pairs` is one kind of flow in it."""
    table, report = pairs.table, pairs.table.report
    factor = 1.0
    if corner := FLOWS_CORNER.match(pairs.heading):
        pairs = replace(pairs, flow_kind=corner["kind"], heading="Trips a year")
        days = plain_number((corner["days"] or "").replace(",", ""))
        if days and not table.exact and not table.options.period:  # Its source was left behind.
            factor = PERIODS["day"] / days
            report.warn(f"The trips of {count(days, 'day')} were multiplied by {number(factor)}, for a year.")
    kind = pairs.flow_kind or flow_kind_named(
        [pairs.heading, table.names[0], *table.titles[:1], table.names[1]], table.flow_kinds
    )
    factor *= table.factor("trips", pairs.heading, "Flows", table.options.period)
    pairs, scale = _as_headed(pairs)
    pairs = _numbers(pairs, "trips", factor * scale, whole)
    pairs = replace(pairs, flow_kind=kind, values=pairs.values * pairs.share)
    if table.exact:
        return pairs
    inward = pairs.starts == pairs.ends
    if own := pairs.values[inward].sum():
        report.warn(
            f"{count(own, 'trip')} from a clinic to itself (the diagonal) cost nothing, and were left out."
        )
    pairs = pairs.only(~inward)
    if repeats := len(pairs.values) - len(np.unique(pairs.starts * len(pairs.labels) + pairs.ends)):
        report.warn(
            f"{count(repeats, 'entry', 'entries')} repeated an earlier pair, and the trips were added up."
        )
    return _with_direction(pairs)


def _with_direction(pairs: PairTable) -> PairTable:
    report, trips = pairs.table.report, pairs.matrix()
    if not trips.any():
        return pairs
    if np.array_equal(trips, trips.T):
        options = {"both": "Count both ways, as typed", "once": "Count each pair once"}
        guess = "once" if pairs.table.options.count_pairs_once else "both"
        if report.choose("mirrored", "The table is exactly mirrored", options, guess) == "once":
            report.facts.append("The table is exactly mirrored, and each pair was counted once.")
            return replace(pairs, values=pairs.values / 2)
        report.warn(
            "The flows are exactly mirrored, and count both ways. "
            "If each figure is the total for its pair, choose to count pairs once."
        )
        return pairs
    size = len(pairs.labels)
    each_pair_once = len(pairs.values) == size * (size - 1) // 2 and not _given_both_ways(pairs)
    is_triangle = bool(pairs.orders) and (pairs.is_one_sided() or each_pair_once)
    if not is_triangle and not pairs.only(pairs.values > 0).is_one_sided():
        return pairs
    options = {"totals": "Totals for each pair, half each way", "typed": "One way only, from row to column"}
    if report.choose("triangle", "The figures are", options, "totals" if is_triangle else "typed") == "typed":
        report.facts.append("One side of the diagonal has no trips, so every trip runs one way, as typed.")
        return pairs
    pairs.table.shape = "Triangle"
    report.facts.append("A triangle holds totals for each pair: half of each counts in each direction.")
    pairs = pairs.only(pairs.values > 0) if not is_triangle else pairs
    return replace(
        pairs,
        starts=np.concatenate([pairs.starts, pairs.ends]),
        ends=np.concatenate([pairs.ends, pairs.starts]),
        rows=np.tile(pairs.rows, 2),
        columns=np.tile(pairs.columns, 2),
        values=np.tile(pairs.values / 2, 2),
    )


def _given_both_ways(pairs: PairTable) -> bool:
    filled = replace(pairs, values=np.ones(len(pairs.values))).matrix() > 0
    return bool((filled & filled.T).any())


def read_distances(pairs: PairTable) -> PairTable:
    table, report = pairs.table, pairs.table.report
    pairs, factor = times_as_metres(pairs)
    factor = factor or table.factor("metres", pairs.heading, "Distances", table.options.length_unit)
    pairs = _numbers(pairs, "metres", factor)
    if table.exact:
        return pairs
    inward = pairs.starts == pairs.ends
    if own := int(np.count_nonzero(np.nan_to_num(pairs.values[inward], posinf=0))):
        report.warn(
            f"{count(own, 'distance')} from a room to itself (the diagonal) left out: it is always 0."
        )
    pairs = _without_padding(pairs.only(~inward))
    if len(pairs.values) > 1 and pairs.is_one_sided():
        table.shape = "Triangle"
        report.facts.append("Each distance is given one way, and holds in both.")
    longest = np.unique(pairs.values[np.isfinite(pairs.values)])[-2:]
    if len(longest) == 2 and longest[1] in _STAND_INS and longest[1] > 3 * longest[0]:
        report.warn(f'{number(longest[1])} was taken as a distance. If it means "no route", type ∞ instead.')
    if uneven := _differing_by_direction(pairs):
        report.facts.append(
            f"For {count(uneven, 'pair')}, the two directions differ, and each holds as typed."
        )
    if closed := int(np.isinf(pairs.values).sum()):
        report.facts.append(f"{count(closed, 'cell')} say that there is no direct route.")
    return pairs


def _differing_by_direction(pairs: PairTable) -> int:
    metres = np.full((len(pairs.labels),) * 2, np.nan)
    metres[pairs.starts, pairs.ends] = pairs.values
    return int((metres > metres.T).sum())


def _without_padding(pairs: PairTable) -> PairTable:
    """A triangle's other half is often filled with 0 or ∞."""
    padding = (pairs.values == 0) | np.isinf(pairs.values)
    for order in pairs.orders if not padding.all() else ():
        for side in (pairs.above(order), ~pairs.above(order)):
            if side.any() and padding[side].all():
                filler = number(pairs.values[side][0]).replace("inf", "∞")
                pairs.table.report.warn(
                    f"One side of the diagonal holds only {filler}, so it was read as empty."
                )
                return pairs.only(~side)
    return pairs


def read_ratings(pairs: PairTable) -> PairTable:
    cells = pairs.values.tolist()
    letters = {}
    for cell in dict.fromkeys(cells):
        if rating := RATING.fullmatch(text_of(cell)):
            letters[cell] = rating[1].upper()
        elif is_filler(cell) or is_nothing(cell):
            letters[cell] = ""
        else:
            place = pairs.place(cells.index(cell))
            refuse_error(cell, place)
            raise InputError(place, f"{shown(cell)} is not a closeness rating.", "Use A, E, I, O, U or X.")
    values = np.array([letters[cell] for cell in cells], object)
    return replace(pairs, values=values).only(
        (values != "") & ((pairs.starts != pairs.ends) | pairs.table.exact)
    )


def compact_halves(pairs: PairTable) -> tuple[PairTable, PairTable]:
    """The flows and the distances of a table that holds one on each side of its diagonal."""
    table = pairs.table
    if not pairs.orders:
        cause = "It is not a square table, so it cannot hold flows and distances on two sides of a diagonal."
        raise InputError(table.report.place, cause, "Give the flows and the distances as two tables.")
    options = {
        "below": "Below the diagonal, with distances above",
        "above": "Above the diagonal, with distances below",
    }
    guess = "above" if _says_flows_above(" ".join([pairs.heading, *table.titles])) else "below"
    side = table.report.choose("compact", "The flows are", options, guess) or guess
    table.report.warn(f"Read as one table of both: the flows are {options[side].lower()}.")
    pairs = pairs.only(pairs.starts != pairs.ends)
    is_flow = pairs.above(pairs.orders[0]) == (side == "above")
    return pairs.only(is_flow), replace(pairs.only(~is_flow), labels=pairs.other_labels or pairs.labels)


def _says_flows_above(title: str) -> bool:
    """Each telling word becomes a letter: "flows above, distances below" is "fadb"."""
    words = re.finditer(
        r"\b(?:(flow|trip)|(distance|metre|meter)|(above|upper)|(below|lower))", folded(title)
    )
    letters = re.sub(r"(.)\1+", r"\1", "".join("fdab"[(word.lastindex or 1) - 1] for word in words))
    return letters.endswith(("fadb", "dbfa", "afbd", "bdaf")) or letters in ("fa", "af", "db", "bd")
