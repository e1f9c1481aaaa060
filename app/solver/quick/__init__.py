"""A good layout at once, in plain numpy, for while the full search is still being compiled."""

import time

import numpy as np

from app.solver.check import keeps_rules, objective
from app.solver.problem import Placement, Problem
from app.solver.quick.exchanges import exchange_sites
from app.solver.quick.growing import exchange_neighbours, starting_sites
from app.solver.rulebook import pins_fit
from app.solver.sites import sites_from

_ROUNDS = 4


def quick_layout(problem: Problem, seconds: float, seed: int) -> Placement | None:
    """It keeps every rule. None proves nothing."""
    best = problem.current if keeps_rules(problem, problem.current) else None
    chance, deadline = np.random.default_rng(seed), time.perf_counter() + seconds
    has_departments = bool((problem.by_area | (problem.rooms_needed > 1)).any())
    share = seconds / (2 * _ROUNDS) if has_departments else seconds
    while pins_fit(problem) and time.perf_counter() < deadline:
        start = best or problem.current
        if (rooms := starting_sites(problem, start, chance)) is None:
            continue
        found = exchange_sites(
            problem, sites_from(problem, rooms), start, time.perf_counter() + share, chance
        )
        if (
            found
            and keeps_rules(problem, found)
            and (not best or objective(problem, found) < objective(problem, best))
        ):
            best = found
        if best and has_departments:
            best = exchange_neighbours(problem, best, min(time.perf_counter() + 2 * share, deadline), chance)
    return best
