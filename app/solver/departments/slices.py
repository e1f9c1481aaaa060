"""The department search's slices: pure functions, which may run on any thread or machine."""

import time
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from app.solver.check import count_moves, objective, price
from app.solver.departments.anneal import Climate
from app.solver.departments.records import Shorts
from app.solver.departments.site import site_of
from app.solver.departments.walk import Limits, Walk, from_holders, no_weights, to_holders
from app.solver.problem import Floats, Placement, Problem
from app.solver.rulebook import limits_on_moving, rulebook_of
from app.solver.search.effort import Budget

Ranked = tuple[float, Shorts]
"""A valid layout, after its score with the charges for strays."""

_HOTTEST, _WARM, _COLDEST = 0.115, 0.05, 0.03
"""In units of the site's scale. Floors settle near the first, and the order within them near the last."""
_FEW_CLINICS_HEAT = 3.5
_WEIGHT_RISE = 1.2
_QUENCH_FROM = 0.95
_CALLS_AN_ANNEAL = 60
_LONGEST_CALL = 1e7
_SHORTEST_CALL = 5e4
_SURE_WORK_A_SECOND = 2e8


@dataclass(frozen=True, eq=False)
class Island:
    """One annealing under way: the state that passes from slice to slice."""

    score: float
    """That of `best`, without the charges."""
    holders: Shorts
    weights: Floats
    best: Ranked | None
    limits: Limits
    hottest: float
    is_quenching: bool = False
    work: float = 0.0
    """Done by the last slice."""

    def layouts(self) -> list[Ranked]:
        return [self.best] if self.best else []

    def leader(self) -> Ranked | None:
        return self.best and (self.score, self.best[1])

    def visited_by(self, layout: Ranked) -> "Island":
        return self if self.best else replace(self, holders=layout[1])


def short_epoch(problem: Problem) -> float:
    """The least work in which an annealing can settle."""
    return _settling_work(problem, rulebook_of(problem).max_moves)


def _settling_work(problem: Problem, most_moves: int) -> float:
    movers = min(problem.clinic_count, 2 * most_moves + 2)
    return max(2e6, 2e4 * problem.clinic_count * movers)


def new_island(
    problem: Problem,
    starts: Sequence[Placement],
    epoch: float,
    move_limit: int | None,
    seeded: bool,
    budget: float | None = None,
) -> Island:
    """The first start keeps the rules, apart from these limits. The heat soon makes it matter little."""
    limits = limits_on_moving(problem, move_limit, budget)
    # A few clinics freeze at once, unless they are hotter.
    hottest = max(_HOTTEST, _FEW_CLINICS_HEAT / problem.clinic_count)
    return Island(np.inf, to_holders(problem, starts[0]), no_weights(problem), None, limits, hottest)


def _climate(problem: Problem, hottest: float, progress: float) -> Climate:
    """Whole departments move at first, and single rooms more and more. Ever fewer rules may be broken."""
    cooled = min(progress / _QUENCH_FROM, 1)
    temperature = site_of(problem).scale * hottest * (_COLDEST / hottest) ** cooled
    weight = 3.5 * temperature
    if cooled == 1:
        left = max(1 - progress, 0) / (1 - _QUENCH_FROM)
        temperature, weight = temperature * (left**2 + 1e-12), 3 * weight
    demands = 1 + int((problem.by_area | (problem.rooms_needed > 1)).sum()) + len(rulebook_of(problem).pairs)
    # A weight holds steady when its demand is broken for about this share of the time.
    broken_share = min((2 - 1.5 * cooled) / demands, 0.1)
    return Climate(
        temperature=temperature,
        room_temperature=0.3 * temperature,
        room_share=0.15 + 0.6 * cooled**2,
        least_weight=weight,
        rise=_WEIGHT_RISE,
        fall=_WEIGHT_RISE**-broken_share,
        reweigh_work=1e5,
    )


def advance(problem: Problem, island: Island, budget: Budget, seed: int) -> Island:
    deadline = time.perf_counter() + (np.inf if budget.seconds is None else budget.seconds)
    walk, best, is_quenching = (
        Walk(problem, island.limits, island.weights, seed),
        island.best,
        island.is_quenching,
    )
    walk.go_to(island.holders)
    while (done := walk.board.work) < budget.work and (seconds := deadline - time.perf_counter()) > 0:
        progress = (budget.spent + done) / budget.epoch
        if progress >= _QUENCH_FROM and not is_quenching and (best := _better(best, walk)):
            walk.go_to(best[1])
            is_quenching = True
        work = min(_LONGEST_CALL, budget.epoch / _CALLS_AN_ANNEAL, seconds * _SURE_WORK_A_SECOND)
        walk.run(
            _climate(problem, island.hottest, progress), min(max(work, _SHORTEST_CALL), budget.work - done)
        )
    best = _better(best, walk)
    is_new = best is not None and best is not island.best
    score = objective(problem, from_holders(problem, best[1])) if best and is_new else island.score
    return replace(
        island,
        score=score,
        best=best,
        work=walk.board.work,
        holders=walk.holders,
        weights=walk.demands.weights,
        is_quenching=is_quenching,
    )


def _better(best: Ranked | None, walk: Walk) -> Ranked | None:
    return (walk.best_rank, walk.best.copy()) if walk.best_rank < (best[0] if best else np.inf) else best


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
    if budget.epoch < _settling_work(problem, most):  # There is no time to find the floors afresh.
        island = replace(island, hottest=_WARM)
    best = advance(problem, island, budget, seed).best
    return best and from_holders(problem, best[1])


def tidied(problem: Problem, placement: Placement, work: float) -> Placement:
    """After trials that only ever gain. The placement must keep the rules."""
    walk, scale = Walk(problem, limits_on_moving(problem), no_weights(problem), 0), site_of(problem).scale
    walk.go_to(to_holders(problem, placement))
    walk.run(Climate(1e-14 * scale, 1e-14 * scale, 0.7, 1e3 * scale, 1, 1, work), work)
    return from_holders(problem, walk.best) if walk.best_rank < np.inf else placement
