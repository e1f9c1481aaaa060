"""Prices a trial, and keeps the books when it is accepted.

A demand that is broken costs its weight times its breach, so that a walk can cross from one valid layout to
another that no single trial leads to. Demands are numbered: each clinic's own, then the limits on moving,
then the pair rules.
"""

from typing import NamedTuple

import numpy as np

from app.solver.compiled import inlined_step, step
from app.solver.departments.board import Board, end_trial, has_moved, index, is_at_home, lack
from app.solver.departments.shaping import pieces
from app.solver.departments.site import TOUCHING, Site, Tables
from app.solver.problem import Floats
from app.solver.rulebook import overspent


class Demands(NamedTuple):
    weights: Floats
    breaches: Floats
    """[pair rule]"""


@inlined_step
def excess(site: Site, board: Board, moves: int, price: float) -> float:
    """Over the limits on moving, roughly in moves."""
    return max(moves - board.move_limit, 0) + overspent(price, board.budget, site.usual_price)


@inlined_step
def is_valid(site: Site, board: Board) -> bool:
    return board.broken == 0 and excess(site, board, board.moves, board.price) == 0


@inlined_step
def settle(site: Site, tables: Tables, board: Board, demands: Demands, allowance: float) -> bool:
    """Keep the trial if, with its penalties, it adds less than the allowance. The dear parts come last."""
    change, penalty, relief, moves, price = 0.0, 0.0, 0.0, board.moves, board.price
    for turn in range(board.changed_count):
        clinic = index(board.changed[turn])
        more = int(has_moved(site, board, clinic)) - int(board.moved[clinic])
        moves, price = moves + more, price + more * site.move_prices[clinic]
        change += more * site.move_costs[clinic] - board.strays[clinic] * site.stray_costs[clinic]
        change += _mean_price(board, clinic) - board.own_price[clinic]
        penalty += demands.weights[clinic] * (lack(site, board, clinic) - board.lack[clinic])
        for link in range(tables.first_link[clinic], tables.first_link[clinic + 1] if board.broken else 0):
            relief += (
                demands.weights[site.clinic_count + 1 + tables.links[link]]
                * demands.breaches[tables.links[link]]
            )
    more_excess = excess(site, board, moves, price) - excess(site, board, board.moves, board.price)
    penalty += demands.weights[site.clinic_count] * more_excess
    _list_shares(board)
    change += _joint_change(tables, board)
    if change + penalty - relief >= allowance:
        return False
    for turn in range(board.changed_count):
        clinic = index(board.changed[turn])
        board.new_strays[clinic] = _strays(site, board, clinic)
        change += board.new_strays[clinic] * site.stray_costs[clinic]
    for is_kept in range(2):
        penalty += _pair_penalty(site, tables, board, demands, is_kept)
        if not is_kept and change + penalty >= allowance:
            return False
    board.moves, board.price, board.rank = moves, price if moves else 0.0, board.rank + change
    _keep(site, tables, board)
    return True


@step
def _mean_price(board: Board, clinic: int) -> float:
    total = 0.0
    for place in range(board.size[clinic]):
        total += board.prices[clinic, board.rooms[clinic, place]]
    board.work += 25 + 2 * board.size[clinic]
    return float(total / max(board.size[clinic], 1))


@inlined_step
def _strays(site: Site, board: Board, clinic: int) -> int:
    if board.size[clinic] < 2 or is_at_home(site, board, clinic):
        return 0
    return pieces(site, board, clinic, index(TOUCHING))[0] - 1


@step
def _list_shares(board: Board) -> None:
    """For each changed clinic, the rooms whose share of its trips changes, and by how much."""
    count = 0
    for turn in range(board.changed_count):
        clinic, board.first_share[turn] = board.changed[turn], count
        new, old = 1 / max(board.size[clinic], 1), 1 / max(board.old_size[clinic], 1)
        board.stamp += 1
        for place in range(board.old_size[clinic]):
            room = board.old_rooms[clinic, place]
            share = (board.holder[room] == clinic) * new - old
            board.share_rooms[count], board.shares[count], board.seen[room] = room, share, board.stamp
            count += share != 0
        for place in range(board.size[clinic]):
            room = board.rooms[clinic, place]
            board.share_rooms[count], board.shares[count] = room, new
            count += board.seen[room] != board.stamp
        board.work += 10 + 4 * board.size[clinic]
    board.first_share[board.changed_count] = count


@inlined_step
def _joint_change(tables: Tables, board: Board) -> float:
    """The prices took every other clinic to stay put."""
    change, first = 0.0, board.first_share
    for layer in range(len(tables.flows)):
        for one in range(board.changed_count):
            for two in range(one):
                trips, metres = tables.flows[layer, board.changed[one], board.changed[two]], 0.0
                if trips == 0:
                    continue
                for far in range(first[two], first[two + 1]):
                    there, part = np.uint16(board.share_rooms[far]), 0.0
                    for near in range(np.uint32(first[one]), np.uint32(first[one + 1])):
                        part += (
                            board.shares[near]
                            * tables.metres[layer, there, np.uint16(board.share_rooms[near])]
                        )
                    metres += board.shares[far] * part
                change += trips * metres
                board.work += (first[two + 1] - first[two]) * (4 + first[one + 1] - first[one])
    return change


@inlined_step
def _pair_penalty(site: Site, tables: Tables, board: Board, demands: Demands, is_kept: int) -> float:
    penalty = 0.0
    for turn in range(board.changed_count):
        clinic = board.changed[turn]
        for link in range(tables.first_link[clinic], tables.first_link[clinic + 1]):
            rule = tables.links[link]
            tie, first, second = tables.pairs[rule, 0], tables.pairs[rule, 1], tables.pairs[rule, 2]
            if clinic == second and board.is_changed[first]:
                continue
            least, most = np.inf, -np.inf
            for one in range(board.size[first]):
                for two in range(board.size[second]):
                    span = tables.spans[tie, board.rooms[first, one], board.rooms[second, two]]
                    least, most = min(least, span), max(most, span)
            board.work += 15 + 2 * board.size[first] * board.size[second]
            miss = (most if tables.needs_every[tie] else least) - tables.limits[rule]
            breach = 1 + miss / (4 * site.usual_step) if 0 < miss < np.inf else 0.0
            penalty += demands.weights[site.clinic_count + 1 + rule] * (breach - demands.breaches[rule])
            if is_kept:
                more = int(breach > 0) - int(demands.breaches[rule] > 0)
                board.broken += more
                board.broken_pairs[first] += more
                board.broken_pairs[second] += more
                demands.breaches[rule] = breach
    return penalty


@inlined_step
def _keep(site: Site, tables: Tables, board: Board) -> None:
    rooms = np.uint32(site.room_count)
    for turn in range(board.changed_count):
        clinic = index(board.changed[turn])
        lacking = lack(site, board, clinic)
        board.broken += int(lacking > 0) - int(board.lack[clinic] > 0)
        board.lack[clinic], board.strays[clinic] = lacking, board.new_strays[clinic]
        board.moved[clinic] = has_moved(site, board, clinic)
        first, last = board.first_share[turn], board.first_share[turn + 1]
        for layer in range(len(tables.flows) if last > first else 0):
            for room in range(rooms):
                board.shift[room] = 0
            for place in range(first, last):
                share, metres = board.shares[place], tables.metres[layer, board.share_rooms[place]]
                for room in range(rooms):
                    board.shift[room] += share * metres[room]
            board.work += (1 + last - first) * (10 + rooms / 4) + 2 * site.clinic_count
            for other in range(site.clinic_count):
                trips, prices = tables.flows[layer, other, clinic], board.prices[other]
                if trips != 0:
                    for room in range(rooms):
                        prices[room] += trips * board.shift[room]
                    board.own_price[other] = _mean_price(board, other)
                    board.work += rooms / 4
    for turn in range(board.changed_count):
        board.own_price[board.changed[turn]] = _mean_price(board, index(board.changed[turn]))
    end_trial(board)
