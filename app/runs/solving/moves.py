"""Saving against moves: the best layout found for each number of moves."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import partial

from app.model.outcome import Candidate
from app.runs.solving.findings import Findings, beats
from app.runs.solving.slice_runner import SLICE_WORK, SliceRunner
from app.solver.exact import prove, slice_nodes
from app.solver.problem import Placement, Problem
from app.solver.search.effort import Budget, iteration_work, short_epoch
from app.solver.search.slices import best_within

_EVERY_COUNT_UP_TO = 30
_WIDENING = 1.2
_DEEPENING = 1.5
_PROVABLE_ROOMS = 60


def move_limits(fewest: int, most: int) -> list[int]:
    """Every count below `most` if that is small. Otherwise the steps widen, as the curve flattens."""
    if most <= _EVERY_COUNT_UP_TO:
        return list(range(max(fewest, 0), most))
    limits = [max(fewest, 0)]
    while (following := limits[-1] + max(1, int((limits[-1] - fewest) * (_WIDENING - 1)))) < most:
        limits.append(following)
    return limits


def prove_within(
    problem: Problem, incumbent: Placement | None, move_limit: int, nodes: int
) -> tuple[Placement | None, bool, int]:
    """A slice. Returns the best layout within the limit, whether that is proved, and the nodes used."""
    state = prove(replace(problem, max_moves=move_limit), None, incumbent, nodes)
    return state.best, state.finished, state.nodes


class MoveCurve:
    def __init__(
        self, problem: Problem, slices: SliceRunner, findings: Findings, known: Iterable[Placement]
    ) -> None:
        self._problem, self._slices, self._findings = problem, slices, findings
        self._front: list[tuple[Candidate, Placement]] = []
        """Each has more moves and a lower score than the one before."""
        self._proved_up_to = -1
        for candidate, placement in findings.stored_layouts(findings.outcome.move_curve):
            self._keep(candidate, placement)
        for placement in known:
            self._add(placement)

    def points(self) -> tuple[Candidate, ...]:
        """The last is the run's best."""
        self._add(self._findings.placement)
        return tuple(candidate for candidate, _ in self._front)

    def draw(self, use_all: bool) -> None:
        """Pass to and fro, ever deeper, until nothing changes or, with `use_all`, until the limit."""
        self._findings.enter("moves")
        passes, improved = 0, True
        while (improved or passes < 2 or use_all) and not self._slices.is_over:
            points = self.points()
            # A current layout that breaks rules needs some moves, and the fewest may not be known yet.
            fewest = points[0].moves - max(1, points[0].moves // 5)
            limits = [limit for limit in move_limits(fewest, points[-1].moves) if limit > self._proved_up_to]
            if not limits:
                return
            improved = self._search(limits if passes % 2 else limits[::-1], _DEEPENING ** min(passes, 20))
            if passes == 0 and self._problem.room_count <= _PROVABLE_ROOMS:
                self._prove(sorted(limits))
            self._findings.note(move_curve=self.points())
            passes += 1

    def shorten(self) -> None:
        """Look only for the best score with fewer moves, such as a mirror image nearer to today's layout."""
        moves = math.inf
        while 0 < (fewer := self.points()[-1].moves) < moves:
            moves = fewer
            self._search([fewer - 1], _DEEPENING**2)

    def _search(self, limits: Sequence[int], depth: float) -> bool:
        """One short search for each limit, from the layouts on either side. Whether the curve improved."""
        problem, slices, before = self._problem, self._slices, self._front
        for first in range(0, len(limits), slices.threads):
            if slices.is_over:
                break
            rounds_left = math.ceil((len(limits) - first) / slices.threads)
            work = max(min(depth * short_epoch(problem), SLICE_WORK, slices.work_left / rounds_left), 1.0)
            budget, began = Budget(work, work, seconds=slices.slice_seconds), slices.elapsed
            jobs = [
                partial(best_within, problem, self._around(limit), limit, budget, slices.next_seed())
                for limit in limits[first : first + slices.threads]
            ]
            for placement in slices.run_all(jobs):
                self._add(placement)
            slices.count(work, slices.elapsed - began)
            self._findings.count(len(jobs) * work / iteration_work(problem))
            self._findings.publish()
        return self._front != before

    def _prove(self, limits: Sequence[int]) -> None:
        """From the fewest moves up, for as long as each proof fits in one slice."""
        slices = self._slices
        for limit in limits:
            if slices.is_over:
                return
            known = [placement for candidate, placement in self._front if candidate.moves <= limit]
            full_slice = slice_nodes(self._problem)
            nodes = math.ceil(slices.slice_share() * full_slice)
            result = slices.run(
                partial(prove_within, self._problem, known[-1] if known else None, limit, nodes)
            )
            if result is None:
                return
            placement, finished, visited = result
            slices.count(visited / full_slice * SLICE_WORK)
            self._add(placement)
            if not finished:
                return
            self._proved_up_to = limit

    def _around(self, limit: int) -> list[Placement]:
        within = [placement for candidate, placement in self._front if candidate.moves <= limit]
        beyond = [placement for candidate, placement in self._front if candidate.moves > limit]
        return within[-1:] + beyond[:1]

    def _add(self, placement: Placement | None) -> None:
        is_new = all(placement != known for _, known in self._front)
        if placement is not None and is_new and (candidate := self._findings.offer(placement)):
            self._keep(candidate, placement)

    def _keep(self, candidate: Candidate, placement: Placement) -> None:
        front: list[tuple[Candidate, Placement]] = []
        best, points = self._findings.placement, [*self._front, (candidate, placement)]
        for point in sorted(points, key=lambda point: (point[0].moves, point[1] != best)):
            if not front or beats(point[0], front[-1][0]):
                front = [*(kept for kept in front if kept[0].moves < point[0].moves), point]
        self._front = front
