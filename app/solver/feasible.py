"""Finds a first layout that keeps every rule, or proves that there is none."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
from scipy.optimize import linear_sum_assignment

from app.solver import departments
from app.solver.check import keeps_rules
from app.solver.departments.capacity import lacks_space, one_room_each
from app.solver.departments.mending import Mending, moves_only
from app.solver.exact import can_prove, prove, slice_nodes
from app.solver.exact.descent import descend
from app.solver.exact.tree import FREE, Tree, new_tree
from app.solver.problem import Floats, Ints, Placement, Problem
from app.solver.repair import mend, new_repair, trouble
from app.solver.rulebook import pins_fit, rulebook_of
from app.solver.units import as_placement

_FIRST_TURN, _LONGEST_TURN = 0.004, 0.1
_WORK_A_SECOND = 1e9
_GROWTH = 1.5
_FIRST_SUSPECTS = 8


@dataclass(frozen=True)
class Finding:
    """With no placement and no proof, the question is still open."""

    placement: Placement | None = None
    impossible: bool = False
    culprits: frozenset[int] | None = None
    """Clinics that could not be placed even if they had the building to themselves."""


def find_valid(
    problem: Problem,
    budget: float = 1.0,
    seed: int = 0,
    start: Placement | None = None,
    should_stop: Callable[[], bool] = lambda: False,
    by_rooms: bool = False,
) -> Finding:
    """Stays near `start`, or else near the current layout. `by_rooms` does without the departments' kernel
    where it can.

    `budget` is work rather than time, so the answer is repeatable. 1 is about a second.
    """
    start = problem.current if start is None else start
    if keeps_rules(problem, start):
        return Finding(tuple(tuple(sorted(rooms)) for rooms in start))
    if not departments.is_needed(problem) or (by_rooms and not problem.has_by_area):
        return _find_by_rooms(problem, budget, seed, start, should_stop)
    if not pins_fit(problem):
        return Finding(impossible=True)
    return _find_by_departments(problem, budget, seed, start, should_stop)


def _find_by_departments(
    problem: Problem, budget: float, seed: int, start: Placement, should_stop: Callable[[], bool]
) -> Finding:
    """Mending gets most of the work, and the rest goes to proofs that there is no layout."""
    mending, turn = Mending(problem, start, seed), min(_FIRST_TURN, budget / 4)
    if placement := mending.go_on(turn * _WORK_A_SECOND):
        return Finding(placement)
    if problem.has_by_area and lacks_space(problem):
        return Finding(impossible=True)
    simpler = one_room_each(problem) if problem.has_by_area else problem
    finding = _find_by_rooms(simpler, budget / 4, seed, simpler.current, should_stop)
    if finding != Finding() and not problem.has_by_area:
        return finding
    if finding.impossible:  # Its culprits do not count, as it draws on the others' pins and moves.
        return Finding(impossible=True)
    budget, proof = budget * 3 / 4 - turn, None
    while budget > 0 and not should_stop():
        turn = min(turn * _GROWTH, budget, _LONGEST_TURN)
        if placement := mending.go_on(turn * _WORK_A_SECOND):
            return Finding(placement)
        budget -= turn
        if problem.has_by_area and can_prove(counting := moves_only(problem)):
            proof = prove(counting, proof, None, 1 + int(turn / _LONGEST_TURN / 2 * slice_nodes(counting)))
            if proof.best or proof.finished:
                return Finding(proof.best, impossible=proof.best is None)
            budget -= turn / 2
    return Finding()


def _find_by_rooms(
    problem: Problem, budget: float, seed: int, start: Placement, should_stop: Callable[[], bool]
) -> Finding:
    chance = np.random.default_rng(seed)
    rooms = _nearest_allowed(problem, start, chance)
    if rooms is None:
        return Finding(impossible=True)
    repair, trees = new_repair(problem, rooms, seed), _Trees(problem, chance)
    turn, suspects = _FIRST_TURN * max(1, problem.room_count / 30), _FIRST_SUSPECTS
    # Mending is the quicker to find a layout, but only a tree can prove that there is none.
    while budget > 0:
        turn = min(turn, budget / 2, _LONGEST_TURN)
        if mend(problem, repair, _mending_turns(problem, turn)):
            return Finding(as_placement(problem, repair.rooms))
        blame = trouble(problem, repair)
        if 2 * suspects <= problem.clinic_count:
            worst = np.argsort(-blame, kind="stable")[:suspects]
            if _Trees(_alone(problem, worst), chance).search(turn, blame[worst]).impossible:
                return Finding(impossible=True, culprits=frozenset(worst.tolist()))
            budget, suspects = budget - turn, 3 * suspects
        else:
            suspects = _FIRST_SUSPECTS
        if (finding := trees.search(turn, blame)) != Finding():
            return finding
        budget, turn = 0 if should_stop() else budget - 2 * turn, turn * _GROWTH
    return Finding()


def _nearest_allowed(problem: Problem, start: Placement, chance: np.random.Generator) -> Ints | None:
    """Each unit in a room that it is allowed, as few as possible away from the start. None if none exists."""
    rules = rulebook_of(problem)
    if not pins_fit(problem):
        return None
    away = 1 + chance.random(rules.allowed.shape) / problem.room_count
    for clinic, rooms in enumerate(start):
        away[clinic, list(rooms)] = 0
    try:
        return linear_sum_assignment(np.where(rules.allowed, away, np.inf)[rules.owner])[1].astype(np.int64)
    except ValueError:
        return None


def _alone(problem: Problem, clinics: Ints) -> Problem:
    """A clash is usually among a few clinics, and is far quicker to prove without the others."""
    index = {clinic: position for position, clinic in enumerate(clinics.tolist())}
    among = np.ix_(clinics, clinics)
    return replace(
        problem,
        flows=problem.flows[among],
        rooms_needed=problem.rooms_needed[clinics],
        by_area=problem.by_area[clinics],
        other_routes=tuple(
            replace(way, flows=way.flows[among], needed=way.needed[among]) for way in problem.other_routes
        ),
        move_prices=problem.move_prices[clinics],
        allowed=problem.allowed[clinics],
        pinned=problem.pinned[clinics],
        clinic_areas=problem.clinic_areas[clinics],
        pair_rules=tuple(
            replace(rule, first=index[rule.first], second=index[rule.second])
            for rule in problem.pair_rules
            if rule.first in index and rule.second in index
        ),
        current=tuple(problem.current[clinic] for clinic in index),
        move_costs=problem.move_costs[clinics],
    )


class _Trees:
    """A series of ever larger trees. Each starts with the clinics that gave the most trouble before."""

    def __init__(self, problem: Problem, chance: np.random.Generator) -> None:
        # Only moves are scored, and only if they are limited, so the bound counts those that are needed.
        move_costs = np.full(problem.clinic_count, float(problem.max_moves is not None))
        self._problem = replace(moves_only(problem), move_costs=move_costs)
        self._chance = chance
        self._tree: Tree | None = None
        self._size, self._nodes_left = 2 * problem.room_count, 0

    def search(self, seconds: float, blame: Floats) -> Finding:
        nodes = _tree_nodes(self._problem, seconds)
        while nodes > 0:
            if self._tree is None or self._nodes_left == 0:
                self._tree = self._next_tree(blame)
            batch = min(nodes, self._nodes_left, 1 + self._size // 10)
            descend(self._problem, self._tree, batch)
            if self._tree.best_rooms[0] != FREE:
                return Finding(as_placement(self._problem, self._tree.best_rooms))
            if self._tree.depth[0] < 0:
                return Finding(impossible=True)
            nodes, self._nodes_left = nodes - batch, self._nodes_left - batch
        return Finding()

    def _next_tree(self, blame: Floats) -> Tree:
        limit = self._problem.max_moves
        tree = new_tree(self._problem, np.inf if limit is None else limit + 1)
        tree.blame[:] = blame
        if self._tree is not None:
            tree.blame[:] += self._tree.blame * self._chance.uniform(0.3, 0.7, len(blame))
        self._size = self._nodes_left = int(self._size * _GROWTH)
        return tree


def _mending_turns(problem: Problem, seconds: float) -> int:
    links = 2 * len(rulebook_of(problem).pairs) / problem.clinic_count
    per_room = 60 + 60 * links + 3 * int(problem.rooms_needed.max()) ** 2
    return 1 + int(seconds * 1e9 / (500 + problem.room_count * per_room))


def _tree_nodes(problem: Problem, seconds: float) -> int:
    suites = int((problem.rooms_needed > 1).sum())
    lines = 8 * problem.clinic_count + 20 * len(problem.pair_rules) + 40 * suites
    return 1 + int(seconds * 1e9 / (2000 + problem.room_count * lines))
