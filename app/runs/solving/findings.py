"""What a run has found so far. Every layout passes the evaluator on its way in."""

import math
from collections.abc import Callable, Iterable, Iterator
from typing import Any

from app.model.evaluate import evaluate, score_is_cost
from app.model.outcome import Candidate, CurvePoint, Outcome, Phase
from app.model.project import Project
from app.runs.problem import to_layout, to_placement
from app.runs.solving.slice_runner import SliceRunner
from app.solver.problem import Placement

_REPORT_SECONDS = 0.25
_CURVE_POINTS = 200
_ROUNDING = 1e-13


def is_tie(score: float, other: float) -> bool:
    return math.isclose(score, other, rel_tol=_ROUNDING)


def beats(candidate: Candidate, other: Candidate | None) -> bool:
    """A lower score, or the same score with fewer moves."""
    if other is None:
        return True
    return (
        candidate.moves < other.moves
        if is_tie(candidate.score, other.score)
        else candidate.score < other.score
    )


class Findings:
    def __init__(
        self, project: Project, slices: SliceRunner, report: Callable[[Outcome], None], outcome: Outcome
    ) -> None:
        self.project = project
        self.outcome = outcome
        self.note(best=None, proven_optimal=False, phase="starting", ending=None, clash=None)
        self.placement: Placement | None = None
        """The best layout, by index."""
        self.judging_seconds = 0.0
        self._slices = slices
        self._report = report
        self._reported_at = -math.inf
        self._search_seconds: float | None = None
        self._plain = score_is_cost(project)
        for best, placement in self.stored_layouts([outcome.best] if outcome.best else []):
            self.placement = placement
            self.note(best=best)

    def note(self, **changes: Any) -> None:
        self.outcome = self.outcome.model_copy(update=changes)

    def warn(self, *warnings: str) -> None:
        self.note(warnings=tuple(dict.fromkeys((*self.outcome.warnings, *warnings))))

    def count(self, iterations: float) -> None:
        self.note(iterations=self.outcome.iterations + round(iterations))

    def stored_layouts(self, stored: Iterable[Candidate]) -> Iterator[tuple[Candidate, Placement]]:
        """Those of an earlier outcome that keep the rules, scored afresh."""
        for placement in (to_placement(self.project, candidate.layout) for candidate in stored):
            if (candidate := self.judge(placement)) is not None:
                yield candidate, placement

    def judge(self, placement: Placement) -> Candidate | None:
        """None if it breaks a rule."""
        began, layout = self._slices.elapsed, to_layout(self.project, placement)
        found = evaluate(self.project, layout)
        self.judging_seconds = self._slices.elapsed - began
        if found.broken_rules:
            return None
        return Candidate(
            layout=layout, cost=found.cost, score=found.score, moves=len(found.moved), price=found.price
        )

    def offer(self, placement: Placement | None) -> Candidate | None:
        """Keep a layout if it is the best so far."""
        if placement is None:
            return None
        if placement == self.placement:
            return self.outcome.best
        candidate = self.judge(placement)
        if candidate is not None and beats(candidate, self.outcome.best):
            curve = self.outcome.curve
            if not curve or candidate.score < curve[-1].score:
                point = CurvePoint(seconds=self._slices.elapsed, cost=candidate.cost, score=candidate.score)
                curve = (*(curve if len(curve) < _CURVE_POINTS else curve[::2]), point)
            self.placement = placement
            self.note(best=candidate, curve=curve)
            self.publish(now=True)
        return candidate

    def raise_bounds(self, score: float | None = None, cost: float | None = None) -> None:
        self.note(
            score_bound=_higher(self.outcome.score_bound, score),
            lower_bound=_higher(self.outcome.lower_bound, score if self._plain else cost),
        )

    def meets_bound(self) -> bool:
        best, bound = self.outcome.best, self.outcome.score_bound
        return best is not None and bound is not None and best.score <= bound

    def enter(self, phase: Phase) -> None:
        if self._search_seconds is None:
            self.note(phase=phase)
        self.publish()

    def start_searching(self) -> None:
        """The clock starts only now, so a first answer that came before counts as found at once."""
        curve = self.outcome.curve
        if not self.outcome.seconds:
            curve = tuple(point.replace(seconds=0) for point in curve[-1:])
        self.note(phase="starting", curve=curve)

    def start_checking(self, search_seconds: float) -> None:
        """From here on, the clock counts as checking time."""
        self._search_seconds = search_seconds
        self.note(phase="checking")
        self.publish(now=True)

    def publish(self, now: bool = False) -> None:
        if now or self._slices.elapsed - self._reported_at >= _REPORT_SECONDS:
            self._reported_at = self._slices.elapsed
            self._report(self.so_far())

    def so_far(self) -> Outcome:
        outcome = self.outcome
        score_bound, lower_bound = outcome.score_bound, outcome.lower_bound
        if (best := outcome.best) is not None:
            # A bound is summed in another order than the score, and may come out a hair above it.
            if score_bound is not None:
                score_bound = best.score if outcome.proven_optimal else min(score_bound, best.score)
            if self._plain:
                lower_bound = score_bound
            elif lower_bound is not None:
                lower_bound = min(lower_bound, best.cost)
        changes = {"seconds": self._slices.elapsed, "score_bound": score_bound, "lower_bound": lower_bound}
        if (searched := self._search_seconds) is not None:
            changes |= {"seconds": searched, "check_seconds": self._slices.elapsed - searched}
        return outcome.model_copy(update=changes)


def _higher(old: float | None, new: float | None) -> float | None:
    return max((bound for bound in (old, new) if bound is not None and math.isfinite(bound)), default=None)
