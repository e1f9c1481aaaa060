"""The search's slices: pure functions, which may run on any thread or machine, and be run again."""

import time
from collections.abc import Sequence

import numpy as np

from app.solver.problem import Placement, Problem
from app.solver.rulebook import limits_on_moving
from app.solver.search.anneal import new_furnace
from app.solver.search.audit import new_audit
from app.solver.search.effort import Budget, children
from app.solver.search.encoding import from_rooms, to_rooms
from app.solver.search.evolve import Population, evolve
from app.solver.search.island import Island, new_island
from app.solver.search.tables import tables_of
from app.solver.search.tabu import new_tabu
from app.solver.search.tidy import tidy
from app.solver.search.ties import ties_of
from app.solver.search.walk import new_walk

FIRST_SPACING = 0.55
"""Members must differ by this share at the start of an epoch. It falls to nothing, so they converge."""
_LONGEST_CALL = 2e7
_SHORTEST_CALL = 3e5
_SURE_WORK_A_SECOND = 2.5e8
"""Even on a busy machine. A call is sized by it, so as not to outlast the slice."""


def advance(problem: Problem, island: Island, budget: Budget, seed: int) -> Island:
    deadline = time.perf_counter() + (np.inf if budget.seconds is None else budget.seconds)
    tables, ties = tables_of(problem), ties_of(problem)
    population = Population._make(map(np.array, island.population))
    walk, audit = (
        new_walk(tables, seed),
        new_audit(tables, ties, population.weights, island.move_limit, island.budget),
    )
    searches = new_furnace(tables, population.best), new_tabu(tables)
    effort, done = float(budget.epoch / children(problem, budget.epoch)), 0.0
    while done < budget.work and (seconds := deadline - time.perf_counter()) > 0:
        work = max(min(_LONGEST_CALL, budget.epoch / 16, seconds * _SURE_WORK_A_SECOND), _SHORTEST_CALL)
        spacing = FIRST_SPACING * max(0.0, 1 - (budget.spent + done) / budget.epoch)
        evolve(
            tables,
            ties,
            walk,
            audit,
            *searches,
            population,
            effort,
            spacing,
            float(min(done + work, budget.work)),
        )
        done = float(walk.work[0])
    return Island(population, island.move_limit, island.budget, done)


def best_within(
    problem: Problem,
    starts: Sequence[Placement],
    move_limit: int | None,
    budget: Budget,
    seed: int,
    price_limit: float | None = None,
) -> Placement | None:
    """A whole short search for the best layout with at most that many moves, and at most that price."""
    island = new_island(problem, starts, budget.epoch, move_limit, seeded=True, budget=price_limit)
    leader = advance(problem, island, budget, seed).leader()
    return leader and tidied(
        problem, from_rooms(problem, leader[1]), budget.work / 4, move_limit, price_limit
    )


def tidied(
    problem: Problem,
    placement: Placement,
    work: float,
    move_limit: int | None = None,
    price_limit: float | None = None,
) -> Placement:
    """No worse, and with no move that saves nothing. The placement must keep the rules and the limits."""
    tables, ties, rooms = tables_of(problem), ties_of(problem), to_rooms(problem, placement)
    limits = limits_on_moving(problem, move_limit, price_limit)
    tidy(
        tables,
        ties,
        new_walk(tables, 0),
        new_audit(tables, ties, np.ones(len(ties.rules) + 1), *limits),
        rooms,
        float(work),
    )
    return from_rooms(problem, rooms)
