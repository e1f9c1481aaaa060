"""The department search's slices: pure functions, which may run on any thread or machine."""

import time
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from app.solver.check import count_moves, objective, price
from app.solver.departments.anneal import Climate
from app.solver.departments.cooling import WARM, climate_at, settling_work
from app.solver.departments.island import Island, Member, new_island
from app.solver.departments.site import site_of
from app.solver.departments.walk import Walk, from_holders, to_holders
from app.solver.problem import Placement, Problem
from app.solver.rulebook import limits_on_moving
from app.solver.search.effort import Budget

_LONGEST_CALL = 3e6
_SHORTEST_CALL = 5e4
_SURE_WORK_A_SECOND = 2e8
"""Even on a busy machine. A call is sized by it, so as not to outlast the slice."""


def advance(problem: Problem, given: Island, budget: Budget, seed: int) -> Island:
    deadline = time.perf_counter() + (np.inf if budget.seconds is None else budget.seconds)
    island, loaded = given, None
    walk = Walk(problem, island.limits, seed)
    while loaded is None or (walk.board.work < budget.work and time.perf_counter() < deadline):
        done = walk.board.work
        progress = (budget.spent + done) / budget.epoch
        island = island.at(progress)
        member = island.member
        if member.holders is not loaded:
            walk.go_to(member.holders)
            walk.demands.weights[:] = member.weights
        in_time = (deadline - time.perf_counter()) * _SURE_WORK_A_SECOND
        work = max(min(_LONGEST_CALL, budget.epoch / island.turns / 3, in_time), _SHORTEST_CALL)
        walk.run(climate_at(problem, island.hottest, progress), min(work, budget.work - done))
        loaded, rank_sum = walk.holders, member.rank_sum + walk.board.rank
        island = island.with_member(Member(loaded, walk.demands.weights.copy(), rank_sum, member.samples + 1))
        if walk.best_rank < (island.best[0] if island.best else np.inf):
            island = replace(island, best=(walk.best_rank, walk.best.copy()))
    if island.best and island.best is not given.best:
        island = replace(island, score=objective(problem, from_holders(problem, island.best[1])))
    return replace(island, work=walk.board.work)


def best_within(
    problem: Problem,
    starts: Sequence[Placement],
    move_limit: int | None,
    budget: Budget,
    seed: int,
    price_limit: float | None = None,
) -> Placement | None:
    """A whole short search for the best layout with at most that many moves, and at most that price."""
    most, money = limits_on_moving(problem, move_limit, price_limit)
    # From far beyond the limits, all the work would go on getting within them.
    near = [
        start
        for start in starts
        if count_moves(problem, start) <= most + 1 and (money is None or price(problem, start) <= 1.2 * money)
    ] or [starts[0]]
    island = new_island(problem, [near[seed % len(near)]], budget.epoch, move_limit, True, price_limit)
    if budget.epoch < settling_work(problem, most):  # There is no time to find the floors afresh.
        island = replace(island, hottest=WARM)
    best = advance(problem, island, budget, seed).best
    return best and from_holders(problem, best[1])


def tidied(problem: Problem, placement: Placement, work: float) -> Placement:
    """After trials that only ever gain. The placement must keep the rules."""
    walk, scale = Walk(problem, limits_on_moving(problem), 0), site_of(problem).scale
    walk.go_to(to_holders(problem, placement))
    walk.run(Climate(1e-14 * scale, 1e-14 * scale, 0.7, 1e3 * scale, 1, 1, work), work)
    return from_holders(problem, walk.best) if walk.best_rank < np.inf else placement
