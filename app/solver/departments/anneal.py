"""Simulated annealing by departments. Its one kernel also mends a layout that breaks rules."""

import math
from typing import NamedTuple

import numpy as np

from app.solver.compiled import in_place_kernel, inlined_step, step
from app.solver.departments.board import Board, any_room_of, chance, index, pick, release, take, take_back
from app.solver.departments.ledger import Demands, excess, is_valid, settle
from app.solver.departments.records import Shorts
from app.solver.departments.rows import MOST_LACK, try_exchange, try_reordering
from app.solver.departments.shaping import lay
from app.solver.departments.site import FREE, Site, Tables
from app.solver.departments.trials import rehouse_others, try_going_home, try_jump, try_room
from app.solver.problem import Floats

_HEAVIEST = 1e4
"""A weight, in units of the site's scale."""
_JUMP_SHARE, _REORDERING_SHARE = 0.06, 0.09
"""Of the trials that move whole departments. Most of the rest are exchanges."""


class Climate(NamedTuple):
    temperature: float
    """For trials that move whole departments."""
    room_temperature: float
    room_share: float
    """Of the trials, those that move single rooms."""
    least_weight: float
    rise: float
    fall: float
    """A broken demand's weight rises by the one factor, and a kept demand's falls by the other."""
    reweigh_work: float


@in_place_kernel
def anneal(
    site: Site,
    tables: Tables,
    board: Board,
    demands: Demands,
    climate: Climate,
    start: Shorts,
    best: Shorts,
    best_rank: Floats,
    until_work: float,
) -> None:
    """Go on from the board, or from `start` if that is not empty. Both it and `best` give each room's clinic.

    A board that allows homeless clinics is only being mended, which ends at the first valid layout.
    """
    is_loading, reweigh_at = len(start) > 0, board.work
    while is_loading or board.work < until_work:
        if is_loading:
            for clinic in range(site.clinic_count):
                release(board, clinic)
            for room in range(site.room_count):
                if start[room] != FREE:
                    take(site, board, index(start[room]), room)
            is_loading, allowance = False, np.inf
        else:
            if board.work >= reweigh_at:
                _reweigh(site, board, demands, climate)
                reweigh_at = board.work + climate.reweigh_work
            allowance = _try_something(site, board, _any_clinic(site, tables, board, demands), climate)
        if allowance == -np.inf or not settle(site, tables, board, demands, allowance):
            take_back(site, board)
        elif board.rank < best_rank[0] and is_valid(site, board):
            best_rank[0] = board.rank
            for room in range(site.room_count):
                best[room] = board.holder[room]
            if board.allows_homeless:
                return


@inlined_step
def _reweigh(site: Site, board: Board, demands: Demands, climate: Climate) -> None:
    clinics = site.clinic_count
    for demand in range(len(demands.weights)):
        if demand == clinics:
            breach = excess(site, board, board.moves, board.price)
        else:
            breach = board.lack[demand] if demand < clinics else demands.breaches[demand - clinics - 1]
        weight = demands.weights[demand] * (climate.rise if breach > 0 else climate.fall)
        demands.weights[demand] = min(max(weight, climate.least_weight), _HEAVIEST * site.scale)
    board.work += 3 * len(demands.weights)


@inlined_step
def _any_clinic(site: Site, tables: Tables, board: Board, demands: Demands) -> int:
    """Often one that is at fault, or one of the few that have moved."""
    clinic, way = pick(board, site.clinic_count), chance(board)
    if board.broken and way < (0.7 if board.allows_homeless else 0.25):
        count = site.clinic_count + len(demands.breaches)
        demand = pick(board, count)
        while not (
            board.lack[demand] if demand < site.clinic_count else demands.breaches[demand - site.clinic_count]
        ):
            demand = demand + 1 if demand + 1 < count else 0
            board.work += 1
        if demand < site.clinic_count:
            return demand
        return index(tables.pairs[demand - site.clinic_count, 1 + pick(board, 2)])
    if way > 0.5 and board.moves and board.move_limit < site.clinic_count:
        while not board.moved[clinic]:
            clinic = pick(board, site.clinic_count)
            board.work += 3
    return clinic


@step
def _try_something(site: Site, board: Board, clinic: int, climate: Climate) -> float:
    """Returns the most that the trial may add, or minus infinity if it came to nothing."""
    size, temperature = board.size[clinic], climate.temperature
    is_small = size > 0 and chance(board) < (
        max(climate.room_share, 0.7) if size == 1 else climate.room_share
    )
    if is_small:  # The only room of a clinic is the whole of it.
        temperature = climate.room_temperature + (temperature - climate.room_temperature) / size**2
    board.allowance = -math.log(1 - chance(board)) * temperature
    board.blur = site.usual_step * (0.01 + 2 * chance(board) ** 4)
    board.roundness = chance(board) ** 2
    board.thrift = site.usual_step / site.usual_area * 6 * chance(board) ** 2
    board.work += 70
    target, way = _any_target(site, board, clinic), chance(board)
    home_share = 0.15 if board.move_limit < site.clinic_count or site.moving_costs else 0.01
    homing = jumping = 0.0
    if is_small:
        is_made = try_room(site, board, clinic, target)
    elif way < home_share and board.moved[clinic] and site.can_stay[clinic]:
        is_made = try_going_home(site, board, clinic)
        homing, jumping = 1.0 if chance(board) < 0.5 else 0.3, 0.1
    elif way < home_share + _JUMP_SHARE or size == 0 or (site.pin_count[clinic] and way < 0.5):
        is_made, homing, jumping = try_jump(site, board, clinic, target), 0.1, 0.2
    elif way < home_share + _JUMP_SHARE + _REORDERING_SHARE:
        is_made = try_reordering(site, board, clinic)
    else:
        is_made = try_exchange(site, board, clinic, target)
    for turn in range(board.queue_count):
        laid, side = index(board.queue[turn, 0]), index(board.queue[turn, 1])
        is_made = is_made and lay(site, board, laid, side, index(board.seeds[side, 0])) <= MOST_LACK
    if is_made and board.queue_count == 0:
        is_made = rehouse_others(site, board, homing, jumping)
    heat = 0.0
    for turn in range(board.changed_count):
        heat = max(heat, site.heat[board.changed[turn]])
    return float(board.allowance * heat) if is_made else -np.inf


@inlined_step
def _any_target(site: Site, board: Board, clinic: int) -> int:
    """A room near the clinic, or else the cheapest of a few anywhere."""
    way = chance(board)
    if way < 0.2 and (board.size[clinic] or site.home_count[clinic]):
        near = any_room_of(board, clinic) if board.size[clinic] else site.homes[clinic, 0]
        return index(site.nearest[near, int(site.floor_size[near] * chance(board) ** 2)])
    target = pick(board, site.room_count)
    for _ in range(int(4 * way * way)):
        other = pick(board, site.room_count)
        is_cheaper = board.prices[clinic, other] < board.prices[clinic, target]
        if site.allowed[clinic, other] and (is_cheaper or not site.allowed[clinic, target]):
            target = other
    return target
