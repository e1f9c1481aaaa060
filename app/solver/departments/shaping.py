"""Gives a clinic its shape: grows it room by room, keeps it in one piece, and trims what it can spare."""

import numpy as np

from app.solver.compiled import inlined_step, step
from app.solver.departments.board import (
    Board,
    add,
    chance,
    index,
    is_at_home,
    lack,
    new_stamp,
    release,
    vacate,
)
from app.solver.departments.site import FREE, TOUCHING, Site
from app.solver.problem import MOST_ROOMS_BY_AREA

_APART_STEPS = 3.0
"""A room that joins the clinic without touching it seems this much further away."""
_EVICTION_STEPS = 1.5
"""So does one whose holder the trial has not disturbed yet."""


@step
def _flood(site: Site, board: Board, clinic: int, way: int, start: int, stamp: int) -> int:
    """Stamp the clinic's rooms that `start` leads to, and count them. Stamped rooms are not entered."""
    board.seen[start], board.listed[0] = stamp, start
    reached, done = 1, 0
    while done < reached:
        here = board.listed[done]
        done += 1
        for place in range(site.joined_count[way, here]):
            room = site.joined[way, here, place]
            if (board.holder[room] == clinic) & (board.seen[room] != stamp):
                board.seen[room], board.listed[reached] = stamp, room
                reached += 1
        board.work += 8 + 3 * site.joined_count[way, here]
    return reached


@step
def pieces(site: Site, board: Board, clinic: int, way: int) -> tuple[int, int]:
    """How many there are, and a room of the largest."""
    stamp, count, most, largest = new_stamp(board), 0, 0, FREE
    for place in range(board.size[clinic]):
        room = index(board.rooms[clinic, place])
        if board.seen[room] != stamp:
            size = _flood(site, board, clinic, way, room, stamp)
            count += 1
            size += board.size[clinic] * (site.pinned_to[room] == clinic)
            if size > most:
                most, largest = size, room
    return count, largest


@step
def mend(site: Site, board: Board, clinic: int) -> None:
    """After it has lost or gained rooms: keep its largest piece, and make that the right size if possible."""
    board.is_placed[clinic] = True
    if board.size[clinic] == 0 or (site.can_stay[clinic] and is_at_home(site, board, clinic)):
        return
    way = index(site.by_area[clinic])
    count, anchor = pieces(site, board, clinic, way)
    if count > 1:
        stamp = new_stamp(board)
        _flood(site, board, clinic, way, anchor, stamp)
        for place in range(board.size[clinic] - 1, -1, -1):
            if board.seen[board.rooms[clinic, place]] != stamp:
                vacate(site, board, index(board.rooms[clinic, place]))
    grow(site, board, clinic, anchor, np.bool_(False))


@inlined_step
def _wants_more(site: Site, board: Board, clinic: int) -> bool:
    if not site.by_area[clinic]:
        return bool(board.size[clinic] < site.fewest_rooms[clinic])
    is_short = (board.area[clinic] < site.clinic_areas[clinic]) | (
        board.pins_held[clinic] < site.pin_count[clinic]
    )
    return bool(is_short & (board.size[clinic] < MOST_ROOMS_BY_AREA))


@step
def grow(site: Site, board: Board, clinic: int, anchor: int, evicts: np.bool_) -> None:
    """From the rooms that it has, until it is large enough or hemmed in.

    It takes the room that is nearest to `anchor`, which packs it against its neighbours. The board's
    `roundness` draws it to its own first room instead, `thrift` makes it shun a last room that is larger
    than it needs, and `blur` adds chance.
    """
    stamp, way, first = new_stamp(board), site.by_area[clinic], board.rooms[clinic, 0]
    waiting = done = 0
    while _wants_more(site, board, clinic):
        while done < board.size[clinic]:
            here = board.rooms[clinic, done]
            done += 1
            for place in range(site.joined_count[TOUCHING, here]):
                board.touches[site.joined[TOUCHING, here, place]] = stamp
            for place in range(site.joined_count[way, here]):
                room = site.joined[way, here, place]
                holder = board.holder[room]
                is_open = holder == FREE or (evicts and holder != clinic and not board.is_placed[holder])
                if is_open and board.seen[room] != stamp and site.allowed[clinic, room]:
                    board.seen[room], board.listed[waiting] = stamp, room
                    far = site.metres[anchor, room]
                    far += board.roundness * (site.metres[first, room] - far)
                    board.noise[room] = far + board.blur * chance(board)
                    waiting += 1
            board.work += 25 + 4 * site.joined_count[way, here] + 4 * waiting
        if waiting == 0:
            break
        place = _best_waiting(site, board, clinic, waiting, stamp)
        chosen = index(board.listed[place])
        waiting -= 1
        board.listed[place] = board.listed[waiting]
        if evicts:
            vacate(site, board, chosen)
        add(site, board, clinic, chosen)
    if site.by_area[clinic] and not is_at_home(site, board, clinic):
        _trim(site, board, clinic, anchor)


@inlined_step
def _best_waiting(site: Site, board: Board, clinic: int, waiting: int, stamp: int) -> int:
    pin, missing = FREE, site.clinic_areas[clinic] - board.area[clinic]
    for place in range(site.pin_count[clinic]):
        pin = site.pins[clinic, place] if board.holder[site.pins[clinic, place]] != clinic else pin
    # By area, a room can be too large. With a fixed number of rooms, it can be too small.
    sign = 1.0 if site.by_area[clinic] else -1.0
    wanted = missing if site.by_area[clinic] else missing / (site.fewest_rooms[clinic] - board.size[clinic])
    best, least = 0, np.inf
    for place in range(waiting):
        room = board.listed[place]
        far = board.noise[room] + board.thrift * max(sign * (site.room_areas[room] - wanted), 0.0)
        far += _APART_STEPS * site.usual_step * (board.touches[room] != stamp)
        if board.holder[room] != FREE and not board.is_changed[board.holder[room]]:
            far += _EVICTION_STEPS * site.usual_step
        if pin != FREE:
            far = site.metres[pin, room] + board.blur * chance(board) * (room != pin)
        if far < least:
            best, least = place, far
    return best


@inlined_step
def _trim(site: Site, board: Board, clinic: int, anchor: int) -> None:
    """Give up every room that it can do without, the farthest from `anchor` first."""
    needed = new_stamp(board)
    while board.size[clinic] > 1:
        spare, farthest, most = board.area[clinic] - site.clinic_areas[clinic], FREE, -1.0
        for place in range(board.size[clinic]):
            room = index(board.rooms[clinic, place])
            if site.room_areas[room] <= spare and site.pinned_to[room] != clinic:
                far = site.metres[anchor, room] + board.blur * chance(board)
                if far > most and board.touches[room] != needed:
                    farthest, most = room, far
        board.work += 2 * board.size[clinic]
        if farthest == FREE:
            return
        stamp, other = new_stamp(board), board.rooms[clinic, int(board.rooms[clinic, 0] == farthest)]
        board.seen[farthest] = stamp
        if (
            _flood(site, board, clinic, index(site.by_area[clinic]), index(other), stamp)
            == board.size[clinic] - 1
        ):
            vacate(site, board, farthest)
            needed = new_stamp(board)
        else:
            board.touches[farthest] = needed


@step
def lay(site: Site, board: Board, clinic: int, side: int, anchor: int) -> float:
    """Put a clinic that has no rooms at the first of the side's seeds where it fits, or else where it lacks
    least. Returns what it lacks. A pinned clinic starts from its pin."""
    tried, best, least = new_stamp(board), FREE, np.inf
    count = 0 if site.pin_count[clinic] else board.seed_count[side]
    if site.pin_count[clinic]:
        best = index(site.pins[clinic, 0])
    board.is_placed[clinic] = True
    for turn in range(count + 1):
        seed = index(board.seeds[side, turn]) if turn < count else best
        is_last = turn == count
        if seed == FREE or board.holder[seed] != FREE or not site.allowed[clinic, seed]:
            continue
        if board.tried[seed] == tried and not is_last:
            continue
        add(site, board, clinic, seed)
        grow(site, board, clinic, seed if anchor == FREE else anchor, np.bool_(False))
        lacking = lack(site, board, clinic)
        board.work += 40 + 2 * turn
        if lacking == 0 or is_last:
            return lacking
        if lacking < least:
            best, least = seed, lacking
        for place in range(board.size[clinic]):
            board.tried[board.rooms[clinic, place]] = tried
        release(board, clinic)
    return np.inf
