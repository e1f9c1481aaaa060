"""A board as Python sees it: set up from a layout, and annealed for a while at a time."""

import numpy as np

from app.solver.departments.anneal import Climate, anneal
from app.solver.departments.board import Board
from app.solver.departments.ledger import Demands
from app.solver.departments.records import Shorts, new_record
from app.solver.departments.site import FREE, site_of, tables_of
from app.solver.problem import Floats, Placement, Problem
from app.solver.rulebook import rulebook_of

Limits = tuple[int, float | None]
"""The most moves, and the budget."""

_NO_START = np.zeros(0, dtype=np.int16)


def to_holders(problem: Problem, placement: Placement) -> Shorts:
    holders = np.full(problem.room_count, FREE, dtype=np.int16)
    for clinic, rooms in enumerate(placement):
        holders[list(rooms)] = clinic
    return holders


def from_holders(problem: Problem, holders: Shorts) -> Placement:
    rooms: list[list[int]] = [[] for _ in range(problem.clinic_count)]
    for room, clinic in enumerate(holders.tolist()):
        if clinic != FREE:
            rooms[clinic].append(room)
    return tuple(map(tuple, rooms))


def no_weights(problem: Problem) -> Floats:
    return np.zeros(problem.clinic_count + 1 + len(rulebook_of(problem).pairs))


class Walk:
    def __init__(self, problem: Problem, limits: Limits, seed: int, mending: bool = False) -> None:
        self._problem, self._site, self._tables = problem, site_of(problem), tables_of(problem)
        self.board = board = new_record(Board)
        board.holder[:] = FREE
        board.prices[: problem.clinic_count, : problem.room_count] = self._tables.rent
        board.move_limit, board.budget = limits[0], np.inf if limits[1] is None else limits[1]
        board.dice, board.allows_homeless = seed, mending
        self.demands = Demands(no_weights(problem), np.zeros(len(self._tables.pairs)))
        self.best = np.full(problem.room_count, FREE, dtype=np.int16)
        self._best_rank = np.full(1, np.inf)

    @property
    def best_rank(self) -> float:
        return float(self._best_rank[0])

    @property
    def holders(self) -> Shorts:
        return self.board.holder[: self._problem.room_count].copy()

    def go_to(self, holders: Shorts) -> None:
        self._anneal(Climate(*[0.0] * len(Climate._fields)), np.array(holders), 0.0)

    def run(self, climate: Climate, work: float) -> None:
        self._anneal(Climate(*map(float, climate)), _NO_START, float(self.board.work + work))

    def _anneal(self, climate: Climate, start: Shorts, until: float) -> None:
        anneal(
            self._site,
            self._tables,
            self.board,
            self.demands,
            climate,
            start,
            self.best,
            self._best_rank,
            until,
        )
