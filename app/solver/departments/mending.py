"""Mends a layout of departments that breaks rules, with few moves. It finds layouts but proves nothing."""

from dataclasses import replace

import numpy as np

from app.solver.departments.anneal import Climate
from app.solver.departments.site import can_have
from app.solver.departments.walk import Walk, from_holders, to_holders
from app.solver.problem import Placement, Problem
from app.solver.rulebook import limits_on_moving
from app.solver.units import per_problem

_COOLEST, _HOTTEST = 0.3, 2.0
"""A move costs 1. The longer it takes, the hotter it gets, and the more moves it puts up with."""
_WARMING_WORK = 3e7
_CALL = 2e6


@per_problem
def moves_only(problem: Problem) -> Problem:
    """The same rules, and a score that counts the moves."""
    nothing = np.zeros_like(problem.flows)
    routes = tuple(replace(way, flows=nothing) for way in problem.other_routes)
    return replace(problem, flows=nothing, other_routes=routes, move_costs=np.ones(problem.clinic_count))


class Mending:
    def __init__(self, problem: Problem, start: Placement, seed: int) -> None:
        self._problem = problem
        self._walk = Walk(moves_only(problem), limits_on_moving(problem), seed, mending=True)
        kept = [rooms if can_have(problem, clinic, list(rooms)) else () for clinic, rooms in enumerate(start)]
        self._walk.go_to(to_holders(problem, tuple(kept)))

    def go_on(self, work: float) -> Placement | None:
        board = self._walk.board
        end = board.work + work
        while self._walk.best_rank == np.inf and board.work < end:
            heat = min(_COOLEST + board.work / _WARMING_WORK, _HOTTEST)
            climate = Climate(
                heat, heat, room_share=0.5, least_weight=5 * heat, rise=1.08, fall=0.985, reweigh_work=5e4
            )
            self._walk.run(climate, min(_CALL, end - board.work))
        return from_holders(self._problem, self._walk.best) if self._walk.best_rank < np.inf else None
