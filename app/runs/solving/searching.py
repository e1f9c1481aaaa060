"""Runs the search in epochs: each starts fresh populations, one for each thread, and is longer than the last.

Populations that reach the same score on their own are the sign of convergence. Once too little is left for
several more epochs, one last epoch takes all of it.
"""

import math
from collections.abc import Sequence
from functools import partial

from app.runs.solving.findings import Findings
from app.runs.solving.slice_runner import SLICE_WORK, WORK_A_SECOND, SliceRunner
from app.solver.engines import Island, engine_for
from app.solver.problem import Placement, Problem
from app.solver.search.effort import Budget, iteration_work

_GROWTH = 2.5
_LAST_WITHIN = 7
"""An epoch is the last if less than this many times its work is left."""
_LONGEST_EPOCH = 600 * WORK_A_SECOND
_SHARING_FROM = 0.6
"""From this far into the last epoch, every population is given the best layout of all."""
_BARREN_FROM = 0.2
"""So is, from this far into any epoch, a population that has found no valid layout."""
_SAME_SCORE = 1e-9


class Search:
    def __init__(
        self, problem: Problem, slices: SliceRunner, findings: Findings, starts: Sequence[Placement]
    ) -> None:
        """The starts keep the rules. The first is the nearest to the current layout."""
        self.epochs = 0
        self._engine = engine_for(problem)
        self.variety = self._engine.variety(problem)
        self._problem, self._slices, self._findings, self._starts = problem, slices, findings, starts
        self._results: list[float] = []
        for candidate, placement in findings.stored_layouts(findings.outcome.alternatives):
            self.variety.add_placement(candidate.score, placement)

    @property
    def confirmations(self) -> int:
        """How many populations have reached the best score without being told of it."""
        best = self._findings.outcome.best
        return sum(
            best is not None and math.isclose(rank, best.score, rel_tol=_SAME_SCORE) for rank in self._results
        )

    @property
    def next_epoch(self) -> float:
        return min(self._engine.short_epoch(self._problem) * _GROWTH ** min(self.epochs, 20), _LONGEST_EPOCH)

    def run_epoch(self) -> None:
        slices, is_first = self._slices, self.epochs == 0
        self._findings.enter("searching")
        is_last = slices.work_left < _LAST_WITHIN * self.next_epoch
        planned, spent, is_independent = math.inf if is_last else self.next_epoch, 0.0, True
        starts = self._starts if is_first else self._starts[:1]
        epoch = min(planned, slices.work_left)
        islands = [
            self._engine.new_island(self._problem, starts, epoch, self._problem.max_moves, is_first)
        ] * slices.threads
        while spent < planned and not slices.is_over:
            epoch = min(planned, spent + slices.work_left)
            is_barren = spent > _BARREN_FROM * epoch and not all(island.layouts() for island in islands)
            if self.variety.best and (is_barren or (is_last and spent > _SHARING_FROM * epoch)):
                islands, is_independent = [island.visited_by(self.variety.best) for island in islands], False
            islands, work = self._advance(islands, epoch, spent)
            spent += work
        if is_independent:
            self._results += [leader[0] for island in islands if (leader := island.leader())]
        self.epochs += 1

    def _advance(self, islands: list[Island], epoch: float, spent: float) -> tuple[list[Island], float]:
        slices, began, seconds = self._slices, self._slices.elapsed, self._slices.slice_seconds
        # With a clock, it is the clock that ends a long slice, so that all threads finish together.
        longest = SLICE_WORK if seconds is None else 4 * SLICE_WORK
        # Even a short epoch is cut in three, as the alternatives come from populations that still vary.
        budget = Budget(max(min(epoch - spent, epoch / 3, longest), 1.0), max(epoch, 1.0), spent, seconds)
        jobs = [
            partial(self._engine.advance, self._problem, island, budget, slices.next_seed())
            for island in islands
        ]
        advanced = slices.run_all(jobs)
        work = sum(island.work for island in advanced if island) / len(islands)
        slices.count(work, slices.elapsed - began)
        self._findings.count(len(islands) * work / iteration_work(self._problem))
        islands = [new or old for new, old in zip(advanced, islands, strict=True)]
        self._findings.offer(self.variety.add([layout for island in islands for layout in island.layouts()]))
        self._findings.publish()
        return islands, work
