"""Saving against moves: the best layout found for each number of moves, and for each price."""

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from functools import partial

from app.model.outcome import Candidate
from app.runs.solving.findings import Findings, beats
from app.runs.solving.slice_runner import SLICE_WORK, SliceRunner
from app.solver.engines import engine_for
from app.solver.exact import prove, slice_nodes
from app.solver.problem import Placement, Problem
from app.solver.search.effort import Budget, iteration_work

_EVERY_COUNT_UP_TO = 30
_WIDENING = 1.2
_DEEPENING = 1.5
_SURE_PASSES = 3
_OVERTIME_SECONDS = 45.0
_PROVABLE_ROOMS = 60
_PRICE_SHARES = (0.04, 0.08, 0.14, 0.22, 0.33, 0.46, 0.62, 0.8)
"""Of the best layout's price."""

Limit = tuple[int | None, float | None]
"""On the number of moves, or else on their price."""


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


class _Front:
    """Layouts of which each asks for more than the one before, by some measure, and scores less."""

    def __init__(self, measure: Callable[[Candidate], float]) -> None:
        self.points: list[tuple[Candidate, Placement]] = []
        self._measure = measure

    def within(self, limit: float) -> list[Placement]:
        return [placement for candidate, placement in self.points if self._measure(candidate) <= limit]

    def around(self, limit: float) -> list[Placement]:
        within = self.within(limit)
        return within[-1:] + [placement for _, placement in self.points[len(within) :][:1]]

    def keep(self, candidate: Candidate, placement: Placement, best: Placement | None) -> None:
        front: list[tuple[Candidate, Placement]] = []
        measure, points = self._measure, [*self.points, (candidate, placement)]
        for point in sorted(points, key=lambda point: (measure(point[0]), point[1] != best)):
            if not front or beats(point[0], front[-1][0]):
                front = [*(kept for kept in front if measure(kept[0]) < measure(point[0])), point]
        self.points = front


class MoveCurve:
    """Where moves have prices, it also notes the best layout found for each price."""

    def __init__(
        self, problem: Problem, slices: SliceRunner, findings: Findings, known: Iterable[Placement]
    ) -> None:
        self._problem, self._slices, self._findings = problem, slices, findings
        self._by_moves, self._by_price = _Front(lambda each: each.moves), _Front(lambda each: each.price or 0)
        self._proved_up_to = -1
        self._passes, self._improved, self._by_the_clock = 0, True, True
        stored = (*findings.outcome.move_curve, *findings.outcome.price_curve)
        for candidate, placement in findings.stored_layouts(stored):
            self._keep(candidate, placement)
        for placement in known:
            self._add(placement)

    def points(self) -> tuple[Candidate, ...]:
        """The last is the run's best."""
        self._add(self._findings.placement)
        if self._problem.move_prices.any():
            self._findings.note(price_curve=tuple(candidate for candidate, _ in self._by_price.points))
        return tuple(candidate for candidate, _ in self._by_moves.points)

    def draw_in_full(self) -> None:
        """For a run with no limit. The advice rests on the curve, so a slow machine takes longer over it."""
        with self._slices.overtime(_OVERTIME_SECONDS):
            self._by_the_clock = False
            self.draw(most_passes=_SURE_PASSES)
            self._by_the_clock = True
        self.draw()

    def draw(self, use_all: bool = False, most_passes: float = math.inf) -> None:
        """Pass to and fro, ever deeper, until nothing changes or, with `use_all`, until the limit."""
        self._findings.enter("moves")
        while self._passes < most_passes and not self._slices.is_over:
            passes, improved = self._passes, self._improved
            if passes >= 2 and not improved and not use_all:
                return
            points = self.points()
            # A current layout that breaks rules needs some moves, and the fewest may not be known yet.
            fewest = points[0].moves - max(1, points[0].moves // 5)
            counts = [count for count in move_limits(fewest, points[-1].moves) if count > self._proved_up_to]
            limits: list[Limit] = [*((count, None) for count in counts), *self._price_limits()]
            if not counts and (not limits or (passes >= 2 and not improved)):
                return
            depth = _DEEPENING ** min(passes, 20)
            self._improved = self._search(limits if passes % 2 else limits[::-1], depth)
            if passes == 0 and self._problem.room_count <= _PROVABLE_ROOMS:
                self._prove(sorted(counts))
            self._findings.note(move_curve=self.points())
            self._passes += 1

    def shorten(self) -> None:
        """Look only for the best score with fewer moves, such as a mirror image nearer to today's layout."""
        moves = math.inf
        while 0 < (fewer := self._most_moves()) < moves:
            moves = fewer
            self._search([(fewer - 1, None)], _DEEPENING**2)

    def _most_moves(self) -> int:
        self._add(self._findings.placement)
        return self._by_moves.points[-1][0].moves

    def _price_limits(self) -> list[Limit]:
        """None are needed if all moves cost the same, as the count then says it all."""
        prices = self._problem.move_prices[[bool(rooms) for rooms in self._problem.current]]
        least, most = (self._by_price.points[end][0].price or 0 for end in (0, -1))
        if len(set(prices.tolist())) < 2 or least == most:
            return []
        return [(None, least + share * (most - least)) for share in _PRICE_SHARES]

    def _search(self, limits: Sequence[Limit], depth: float) -> bool:
        """One short search for each limit, from the layouts on either side. Whether a curve improved."""
        problem, slices, engine = self._problem, self._slices, engine_for(self._problem)
        before = self._by_moves.points, self._by_price.points
        for first in range(0, len(limits), slices.threads):
            if slices.is_over:
                break
            rounds_left = math.ceil((len(limits) - first) / slices.threads)
            wanted = depth * engine.short_epoch(problem)
            work = max(min(wanted, SLICE_WORK, slices.work_left / rounds_left), 1.0)
            seconds = slices.slice_seconds if self._by_the_clock else None
            budget, began = Budget(work, work, seconds=seconds), slices.elapsed
            jobs = [
                partial(
                    engine.best_within,
                    problem,
                    self._around(moves, price),
                    moves,
                    budget,
                    slices.next_seed(),
                    price,
                )
                for moves, price in limits[first : first + slices.threads]
            ]
            for placement in slices.run_all(jobs):
                self._add(placement)
            slices.count(work, slices.elapsed - began)
            self._findings.count(len(jobs) * work / iteration_work(problem))
            self._findings.publish()
        return (self._by_moves.points, self._by_price.points) != before

    def _prove(self, limits: Sequence[int]) -> None:
        """From the fewest moves up, for as long as each proof fits in one slice."""
        slices = self._slices
        for limit in limits:
            if slices.is_over:
                return
            known = self._by_moves.within(limit)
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

    def _around(self, moves: int | None, price: float | None) -> list[Placement]:
        return self._by_price.around(price or 0) if moves is None else self._by_moves.around(moves)

    def _add(self, placement: Placement | None) -> None:
        is_new = all(placement != known for _, known in self._by_moves.points)
        if placement is not None and is_new and (candidate := self._findings.offer(placement)):
            self._keep(candidate, placement)

    def _keep(self, candidate: Candidate, placement: Placement) -> None:
        for front in (self._by_moves, self._by_price):
            front.keep(candidate, placement, self._findings.placement)
