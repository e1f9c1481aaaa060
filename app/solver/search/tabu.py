"""Tabu search, for problems whose rules only say which unit may take which room.

Each step makes the best swap, even if it is uphill, and then bars that pair for a while. The change that
every swap would make is kept in a triangle, which one vectorised pass updates and searches.
"""

from typing import NamedTuple

import numpy as np

from app.solver.compiled import inlined_step, step
from app.solver.search.lanes import (
    LANES,
    Indices,
    Singles,
    aligned,
    first_at_most,
    gather,
    infinite_above,
    load,
    lower,
    lowest,
    minus,
    multiply_add,
    plus,
    spread,
    store,
)
from app.solver.search.tables import Tables
from app.solver.search.walk import Walk, chance, copy, pick, signed, swap, swap_change

_CALENDAR = 1024
_SHORTEST_BAR = 0.06
_BAR_RANGE = 15.0
"""Each search draws its usual bar, in steps for each unit, from the shortest up to this many times that."""


class Tabu(NamedTuple):
    changes: Singles
    """[v // LANES, u, v % LANES]: what swapping u and v would add. Infinite while they are barred."""
    barred_until: Singles
    """[unit, unit]: a step number. Infinite for units that are alike."""
    releases: Indices
    """[step % _CALENDAR]: the pair whose bar ends then, or (0, 0)."""
    row_offsets: Indices
    line: Singles


def new_tabu(tables: Tables) -> Tabu:
    width, rooms = len(tables.alone), tables.room_count
    barred_until = aligned(rooms, width, fill=np.inf)
    barred_until[:, :rooms][tables.kinds[:, None] != tables.kinds] = 0
    return Tabu(
        changes=aligned(width // LANES, width, LANES, fill=np.inf),
        barred_until=barred_until,
        releases=np.zeros((_CALENDAR, 2), dtype=np.uint32),
        row_offsets=np.arange(width, dtype=np.uint32) * np.uint32(width),
        line=aligned(width),
    )


@inlined_step
def _rows(tables: Tables, block: int) -> int:
    """Two blank units never swap, so only real units need rows."""
    return min((block + 1) * LANES, tables.unit_count)


@inlined_step
def _renew(tables: Tables, walk: Walk, tabu: Tabu, unit: int, now: int) -> tuple[float, int]:
    """Work out every swap of this unit from the prices. Returns the lowest change, and with whom."""
    room, line, least = walk.rooms[unit], tabu.line, spread(np.inf)
    own, home = spread(walk.own[unit]), unit // LANES
    for at in range(0, len(line), LANES):
        going = minus(gather(walk.prices, (unit, 0), walk.rooms, at), own)
        coming = minus(gather(walk.prices, (0, room), tabu.row_offsets, at), load(walk.own, (at,)))
        trips = load(tables.flows, (0, unit, at))
        metres = gather(tables.distances, (0, room, 0), walk.rooms, at)
        change = multiply_add(plus(trips, trips), metres, plus(going, coming))
        for route in range(1, tables.route_count):
            trips = load(tables.flows, (route, unit, at))
            metres = gather(tables.distances, (route, room, 0), walk.rooms, at)
            change = multiply_add(plus(trips, trips), metres, change)
        change = infinite_above(change, load(tabu.barred_until, (unit, at)), spread(now))
        store(line, (at,), change)
        least = lower(change, least)
    for block in range(home, len(tabu.changes)):
        store(tabu.changes, (block, unit, 0), load(line, (block * LANES,)))
    column = tabu.changes[home]
    for other in range(_rows(tables, home)):
        column[other, unit % LANES] = line[other]
    best = lowest(least)
    for at in range(0, len(line), LANES):
        lane = first_at_most(load(line, (at,)), spread(best))
        if lane < LANES:
            return best, at + lane
    return best, 0


@inlined_step
def _update(tables: Tables, walk: Walk, tabu: Tabu, layer: int) -> tuple[float, int, int]:
    """Carry the last swap into the triangle. Returns the lowest change, and its pair."""
    pull, shift, changes = walk.pull[layer], tabu.line, tabu.changes
    for at in range(0, len(shift), LANES):
        store(shift, (at,), gather(walk.shift, (layer, 0), walk.rooms, at))
    best, best_block, best_lane = np.float32(np.inf), 0, 0
    for block in range(len(changes)):
        pulls, shifts = load(pull, (block * LANES,)), load(shift, (block * LANES,))
        least = other_least = spread(np.inf)
        for unit in range(_rows(tables, block)):
            change = multiply_add(
                minus(pulls, spread(pull[unit])),
                minus(spread(shift[unit]), shifts),
                load(changes, (block, unit, 0)),
            )
            store(changes, (block, unit, 0), change)
            # Two running minima in turn, so that neither waits for the one before.
            least, other_least = other_least, lower(change, least)
        least = lower(least, other_least)
        low = lowest(least)
        if low < best:
            best, best_block, best_lane = low, block, first_at_most(least, spread(low))
    column = changes[best_block]
    for unit in range(_rows(tables, best_block)):
        if column[unit, best_lane] == best:
            return float(best), unit, best_block * LANES + best_lane
    return np.inf, 0, 0


@inlined_step
def _bar(tabu: Tabu, first: int, second: int, until: int) -> None:
    while tabu.releases[until % _CALENDAR, 1]:
        until += 1
    pair = tabu.releases[until % _CALENDAR]
    pair[0], pair[1] = min(first, second), max(first, second)
    tabu.barred_until[first, second] = tabu.barred_until[second, first] = until


@inlined_step
def _release(tabu: Tabu, day: int) -> tuple[int, int]:
    first, second = signed(tabu.releases[day, 0]), signed(tabu.releases[day, 1])
    if second:
        tabu.barred_until[first, second] = tabu.barred_until[second, first] = 0
        tabu.releases[day, 1] = 0
    return first, second


@step
def tabu_search(
    tables: Tables, walk: Walk, tabu: Tabu, best_rooms: Indices, lead: float, until_work: float
) -> None:
    """Search until the work counter reaches `until_work`.

    `best_rooms` is `lead` better than the walk's layout, in scaled score, and is replaced when beaten.
    """
    width, units = len(walk.rooms), tables.unit_count
    tenure = min(2 + int(units * _SHORTEST_BAR * _BAR_RANGE ** chance(walk.dice)), _CALENDAR // 4)
    for day in range(_CALENDAR):
        _release(tabu, day)
    now, first, second, stale = 0, 0, 0, units
    change, next_first, next_second = np.inf, 0, 0
    while walk.work[0] < until_work:
        for index in range(stale):
            unit = index if now == 0 else second if index else first
            low, partner = _renew(tables, walk, tabu, unit, now)
            if low < change:
                change, next_first, next_second = low, unit, partner
        walk.work[0] += 60 + stale * (15 + 1.3 * width) + len(tables.flows) * units * width / 28
        freed, partner = _release(tabu, now % _CALENDAR)
        if partner:
            low = swap_change(tables, walk, freed, partner)
            tabu.changes[partner // LANES, freed, partner % LANES] = low
            tabu.changes[freed // LANES, partner, freed % LANES] = low
            if low < change:
                change, next_first, next_second = low, freed, partner
        now, stale = now + 1, 0
        if change == np.inf:
            continue  # Every swap is barred. Wait for a release.
        first, second, stale = next_first, next_second, 2
        lead += swap_change(tables, walk, first, second)
        swap(tables, walk, first, second)
        if lead < 0:
            lead = 0.0
            copy(walk.rooms, best_rooms, tables.room_count)
        _bar(tabu, first, second, now + 1 + tenure // 4 + pick(walk.dice, tenure))
        for layer in range(len(tables.flows)):
            # The formula does not hold for the two that moved. As NaN, they drop out until they are renewed.
            walk.pull[layer, first] = walk.pull[layer, second] = np.nan
            change, next_first, next_second = _update(tables, walk, tabu, layer)
