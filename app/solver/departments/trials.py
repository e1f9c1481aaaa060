"""Trials that start from one clinic: it takes one room, goes somewhere else, or goes home.

The clinic takes its rooms, and `rehouse_others` sees to the rest.
"""

import numpy as np

from app.solver.compiled import inlined_step, step
from app.solver.departments.board import (
    Board,
    any_room_of,
    chance,
    index,
    is_at_fault,
    lack,
    pick,
    release,
    take,
    vacate,
)
from app.solver.departments.rows import MOST_LACK
from app.solver.departments.shaping import grow, lay, mend
from app.solver.departments.site import FREE, Site

_SPARE_SEEDS = 3
_MOST_DISPLACED = 16


@step
def try_room(site: Site, board: Board, clinic: int, anywhere: int) -> bool:
    """Take a room next to it, usually for one of its own. A clinic of one room takes the room `anywhere`."""
    way, room, given = site.by_area[clinic], anywhere, any_room_of(board, clinic)
    if board.size[clinic] > 1 or (way and chance(board) < 0.3):
        for _ in range(4):
            beside = any_room_of(board, clinic)
            if site.joined_count[way, beside]:
                room = index(site.joined[way, beside, pick(board, site.joined_count[way, beside])])
            if board.holder[room] != clinic:
                break
    other = index(board.holder[room])
    board.work += 50
    if other == clinic or not site.allowed[clinic, room]:
        return False
    is_short = board.size[clinic] < site.fewest_rooms[clinic]
    gives = site.pinned_to[given] != clinic and not is_short and (not way or chance(board) < 0.8)
    if not (gives or way or is_short):
        return False
    if gives and other != FREE and board.size[other] > 1:
        given = _room_beside(site, board, clinic, other, given)
    is_troubled = is_at_fault(board, clinic) or (other != FREE and is_at_fault(board, other))
    if gives and not is_troubled and _first_look(site, board, clinic, given, other, room) > board.allowance:
        return False
    take(site, board, clinic, room)
    if gives:
        vacate(site, board, given)
        if other != FREE and site.allowed[other, given]:
            take(site, board, other, given)
    return True


@inlined_step
def _room_beside(site: Site, board: Board, clinic: int, other: int, fallback: int) -> int:
    """One of the clinic's that joins the other clinic, if a few tries find one."""
    way = site.by_area[other]
    for _ in range(4):
        room = any_room_of(board, clinic)
        for place in range(site.joined_count[way, room]):
            if board.holder[site.joined[way, room, place]] == other and site.pinned_to[room] != clinic:
                return room
        board.work += 15
    return fallback


@inlined_step
def _first_look(site: Site, board: Board, clinic: int, given: int, other: int, room: int) -> float:
    """About the least that exchanging the two rooms adds, for each unit of heat."""
    change, heat = 0.0, 0.0
    for side in range(1 if other == FREE else 2):
        who, old, new = (other, room, given) if side else (clinic, given, room)
        change += (board.prices[who, new] - board.prices[who, old]) / board.size[who]
        change -= board.strays[who] * site.stray_costs[who] + board.moved[who] * site.move_costs[who]
        heat = max(heat, site.heat[who])
    return change / heat


@step
def try_jump(site: Site, board: Board, clinic: int, target: int) -> bool:
    """Grow afresh from the target, over whoever is there."""
    seed = index(site.pins[clinic, 0]) if site.pin_count[clinic] else target
    holder = board.holder[seed]
    if not site.allowed[clinic, seed] or (holder != FREE and board.is_placed[holder]):
        return False
    release(board, clinic)
    take(site, board, clinic, seed)
    board.is_placed[clinic] = True
    grow(site, board, clinic, target, np.bool_(True))
    return True


@step
def try_going_home(site: Site, board: Board, clinic: int) -> bool:
    """It must be able to stay there."""
    for place in range(site.home_count[clinic]):
        holder = board.holder[site.homes[clinic, place]]
        if holder != FREE and board.is_placed[holder]:
            return False
    release(board, clinic)
    for place in range(site.home_count[clinic]):
        take(site, board, clinic, index(site.homes[clinic, place]))
    board.is_placed[clinic] = True
    return True


@step
def rehouse_others(site: Site, board: Board, homing: float, jumping: float) -> bool:
    """Find rooms for all that the trial has disturbed. The two shares go home, or turn out yet others."""
    if not board.is_placed[board.changed[0]]:
        mend(site, board, index(board.changed[0]))
    turn = 1
    while turn < board.changed_count:
        clinic, way = index(board.changed[turn]), chance(board)
        turn += 1
        if (
            way < homing
            and board.moved[clinic]
            and site.can_stay[clinic]
            and try_going_home(site, board, clinic)
        ):
            continue
        if way > 1 - jumping and turn < 4:
            try_jump(site, board, clinic, pick(board, site.room_count))
    if turn > _MOST_DISPLACED and homing < 1:
        return False
    is_cleared, first = jumping > 0 and chance(board) < 0.5, pick(board, turn)
    for place in range(turn):
        clinic = index(board.changed[place])
        if is_cleared and not board.is_placed[clinic] and 2 * board.size[clinic] <= board.old_size[clinic]:
            release(board, clinic)
    for place in range(turn):
        clinic = index(board.changed[(first + place) % turn])
        if not board.is_placed[clinic] and not _rehouse(site, board, clinic):
            return False
    return True


@inlined_step
def _rehouse(site: Site, board: Board, clinic: int) -> bool:
    """Where it is, or else in the rooms that the trial has emptied, or else in some spare ones."""
    mend(site, board, clinic)
    if board.size[clinic] and lack(site, board, clinic) <= MOST_LACK * chance(board) ** 2:
        return True
    release(board, clinic)
    count, is_turned = 0, chance(board) < 0.5
    for turn in range(board.changed_count):
        left = board.changed[turn]
        for place in range(board.old_size[left]):
            room = board.old_rooms[left, board.old_size[left] - 1 - place if is_turned else place]
            board.seeds[0, count] = room
            count += board.holder[room] == FREE
    for _ in range(_SPARE_SEEDS):
        board.seeds[0, count] = pick(board, site.room_count)
        count += 1
    board.seed_count[0] = count
    return lay(site, board, clinic, index(0), index(FREE)) <= MOST_LACK or board.allows_homeless
