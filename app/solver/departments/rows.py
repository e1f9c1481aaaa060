"""Trials that take up a row of departments and lay it again, so that departments of unequal sizes can change
places.

A row is the clinics that lie on the way from one room to another of its floor. That needs nothing but
distances, so it follows a corridor round corners, into branches and through rings. The trials here take
the clinics up, and queue them to be laid.
"""

import numpy as np

from app.solver.compiled import inlined_step, step
from app.solver.departments.board import (
    Board,
    any_room_of,
    chance,
    index,
    is_at_fault,
    new_stamp,
    pick,
    release,
)
from app.solver.departments.site import FREE, Site

MOST_LACK = 2.5
"""A trial that leaves a clinic more rooms short than this is given up."""
_LONGEST_ROW = 24
_WHOLE_SHARE = 0.03
_LOOK_HEAT = 1.3
"""A first look, which cannot know whose heat will count, allows for this much."""


@step
def _find_row(site: Site, board: Board, side: int, room: int, longest: int, is_whole: bool) -> None:
    """List the clinics and rooms from this room's clinic on, in a random direction. A whole row instead
    runs from one end of the room's floor to the other."""
    end = site.nearest[room, site.floor_size[room] - 1 - int(site.floor_size[room] * chance(board) ** 2)]
    if chance(board) < 0.5:
        end = site.nearest[end, site.floor_size[room] - 1]
    if is_whole:
        room = index(site.nearest[room, site.floor_size[room] - 1])
        end = site.nearest[room, site.floor_size[room] - 1]
    start, first = room, board.holder[room]
    for place in range(0 if first == FREE else board.size[first]):
        if site.metres[end, board.rooms[first, place]] > site.metres[end, start]:
            start = index(board.rooms[first, place])
    stamp, clinics, seeds = new_stamp(board), 0, 0
    for turn in range(site.floor_size[start]):
        here = site.nearest[start, turn]
        board.work += 5
        if site.metres[start, here] + site.metres[end, here] > site.metres[start, end] + site.detour[here]:
            continue
        holder = board.holder[here]
        if holder != FREE and board.seen[holder] != stamp:
            if clinics == longest:
                break
            board.seen[holder] = stamp
            if site.pin_count[holder] == 0 and not board.is_changed[holder]:
                board.row[side, clinics] = holder
                clinics += 1
        board.seeds[side, seeds] = here
        seeds += 1
    board.row_count[side], board.seed_count[side] = clinics, seeds


@inlined_step
def _few(board: Board, usual: float) -> int:
    """One or more, and now and then many."""
    return min(1 + int(usual * (1 / np.sqrt(1 - chance(board)) - 1)), _LONGEST_ROW)


@inlined_step
def _enqueue(board: Board, clinic: int, side: int) -> None:
    board.queue[board.queue_count, 0], board.queue[board.queue_count, 1] = clinic, side
    board.queue_count += 1


@step
def try_reordering(site: Site, board: Board, clinic: int) -> bool:
    """Turn a row round, move one of its ends to the other, exchange its ends, or just close its gaps."""
    room = any_room_of(board, clinic)
    if chance(board) < 0.3:  # It may then start with free rooms.
        room = index(site.nearest[room, pick(board, min(site.floor_size[room], 3 * board.size[clinic]))])
    is_whole = chance(board) < _WHOLE_SHARE
    longest = _LONGEST_ROW if is_whole else _few(board, 3.0) + int(chance(board) < 0.8)
    _find_row(site, board, index(0), room, longest, is_whole)
    count, way = board.row_count[0], chance(board)
    if count == 0 or _moves_too_many(board, count):
        return False
    shift = 1 if way < 0.45 else count - 1 if way < 0.6 else pick(board, count) if way < 0.7 else 0
    for turn in range(count):
        is_turned = way < 0.25 or (way > 0.85 and turn in (0, count - 1))
        laid = index(board.row[0, count - 1 - turn if is_turned else (turn + shift) % count])
        release(board, laid)
        _enqueue(board, laid, index(0))
    return True


@inlined_step
def _moves_too_many(board: Board, more: int) -> bool:
    return board.moves + more > 2 * board.move_limit + 2


@step
def try_exchange(site: Site, board: Board, clinic: int, target: int) -> bool:
    """Two rows exchange their heads, of about the same area. Their tails make way, or close up."""
    own, other = index(0), index(1)
    own_heads, most = _few(board, 0.7), _LOOK_HEAT * board.allowance
    if is_at_fault(board, clinic):
        most = np.inf
    is_whole = chance(board) < _WHOLE_SHARE
    if is_whole:  # Wings, or whole floors, change places.
        own_heads = _LONGEST_ROW if chance(board) < 0.25 else 2 + pick(board, 6)
    elif board.holder[target] == clinic:
        return False
    if own_heads == 1 and _glance(site, board, clinic, target) > most:
        return False
    _find_row(site, board, own, any_room_of(board, clinic), index(_LONGEST_ROW), is_whole)
    own_heads, own_bulk = min(own_heads, board.row_count[own]), 0.0
    for turn in range(own_heads):
        own_bulk += site.bulk[board.row[own, turn]]
        board.is_changed[board.row[own, turn]] = True  # So that the other row leaves them out.
    _find_row(site, board, other, target, index(_LONGEST_ROW), is_whole)
    for turn in range(own_heads):
        board.is_changed[board.row[own, turn]] = False
    wanted = own_bulk * (0.6 + 0.8 * chance(board)) * (chance(board) if board.holder[target] == FREE else 1)
    other_heads, other_bulk = _heads_of_about(site, board, own_bulk if is_whole else wanted)
    if own_heads == 0 or _moves_too_many(board, own_heads + other_heads):
        return False
    change = _first_look(site, board, own, own_heads) + _first_look(site, board, other, other_heads)
    if min(own_heads, other_heads) <= 1 and change > most:
        return False
    for side in range(2):
        for turn in range(other_heads if side else own_heads):
            release(board, index(board.row[side, turn]))
    first = other if own_bulk > other_bulk else own  # The fuller side is the likelier to fail.
    for side in (first, 1 - first):
        heads, coming = (other_heads, own_heads) if side else (own_heads, other_heads)
        is_turned = chance(board) < 0.5
        for place in range(coming):
            _enqueue(board, index(board.row[1 - side, coming - 1 - place if is_turned else place]), side)
        if not _make_way(site, board, side, heads, own_bulk if side else other_bulk):
            return False
    return True


@inlined_step
def _heads_of_about(site: Site, board: Board, wanted: float) -> tuple[int, float]:
    """How many of the second row's first clinics take up about that area, and what they do take up."""
    heads, total = 0, 0.0
    while heads < board.row_count[1]:
        bulk = site.bulk[board.row[1, heads]]
        if total + bulk * chance(board) > wanted:
            break
        heads, total = heads + 1, total + bulk
    return heads, total


@inlined_step
def _glance(site: Site, board: Board, clinic: int, target: int) -> float:
    """What the exchange adds, very roughly, before any row is looked for."""
    change, other = _going(site, board, clinic, target), index(board.holder[target])
    if other != FREE:
        change += _going(site, board, other, any_room_of(board, clinic))
    return change


@inlined_step
def _going(site: Site, board: Board, clinic: int, room: int) -> float:
    refund = board.moved[clinic] * site.move_costs[clinic] + board.strays[clinic] * site.stray_costs[clinic]
    return float(board.prices[clinic, room] - board.own_price[clinic] - refund)


@step
def _first_look(site: Site, board: Board, side: int, heads: int) -> float:
    """Roughly what this side's heads add by going to the other side."""
    change, rooms = 0.0, 0
    for turn in range(heads):
        rooms += board.size[board.row[side, turn]]
    middle = index(board.seeds[1 - side, min(rooms // 2, board.seed_count[1 - side] - 1)])
    for turn in range(heads):
        change += _going(site, board, index(board.row[side, turn]), middle)
    return change


@step
def _make_way(site: Site, board: Board, side: int, heads: int, coming: float) -> bool:
    """Take up as many of the row as must shift for that much area, or some that may close up behind it.

    False if there is not nearly enough space.
    """
    space, gaps, shifting = -coming, 0.0, board.row_count[side] - heads
    is_limited = board.move_limit < site.clinic_count
    closes_up, margin = chance(board) < (0.2 if is_limited else 0.7), site.usual_area * (chance(board) - 0.5)
    if is_limited:
        shifting = min(shifting, int(2 * chance(board) ** 3) + (board.move_limit - board.moves) // 2)
    for turn in range(heads):
        for place in range(board.old_size[board.row[side, turn]]):
            space += site.room_areas[board.old_rooms[board.row[side, turn], place]]
    emptied = new_stamp(board)
    for turn in range(board.changed_count):
        _stamp_old_rooms(board, index(board.changed[turn]), emptied)
    for turn in range(board.seed_count[side]):
        room = board.seeds[side, turn]
        holder = index(board.holder[room])
        board.work += 4
        if holder == FREE and board.tried[room] != emptied:
            gaps += site.room_areas[room]
        elif holder != FREE and site.pin_count[holder] == 0:
            has_hole = closes_up and gaps == 0 and space > site.usual_area / 2
            if (space + gaps >= margin and not has_hole) or shifting <= 0:
                board.seed_count[side] = max(turn, 1)
                break
            release(board, holder)
            _enqueue(board, holder, side)
            _stamp_old_rooms(board, holder, emptied)
            shifting -= 1
    return space + gaps > -(MOST_LACK + 0.5) * site.usual_area


@inlined_step
def _stamp_old_rooms(board: Board, clinic: int, stamp: int) -> None:
    for place in range(board.old_size[clinic]):
        board.tried[board.old_rooms[clinic, place]] = stamp
