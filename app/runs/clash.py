"""Names a small set of a planner's demands that cannot all hold."""

import time
from collections.abc import Callable

from app.model.outcome import Clash
from app.model.project import Project
from app.runs.clash_words import in_words
from app.runs.demands import Demand, Demands
from app.solver.departments import is_needed
from app.solver.feasible import Finding, find_valid
from app.solver.problem import Problem

_FIRST_BUDGET = 0.1


def find_clash(
    project: Project, seconds: float = 5.0, should_stop: Callable[[], bool] = lambda: False
) -> Clash:
    """Rules are named only with a proof. Given the time, dropping any one of them ends that clash."""
    search = _ClashSearch(Demands(project), time.monotonic() + seconds, should_stop)
    if (clash := search.find()) is None:
        return Clash(proven=False)
    return Clash(proven=True, rules=in_words(project, clash), minimal=search.is_minimal)


class _ClashSearch:
    """Drops halves, then quarters, and at last single demands, while what is left still has no layout."""

    def __init__(self, demands: Demands, deadline: float, should_stop: Callable[[], bool]) -> None:
        self._demands = demands
        self._deadline, self._should_stop = deadline, should_stop
        self._budget = _FIRST_BUDGET
        self._tries = 0
        self._by_rooms = not is_needed(demands.full)
        """A part of the problem must not set off the compiling of a kernel that the whole did not need."""
        self._is_proven = self._is_settled = self._was_cut_short = False

    @property
    def is_minimal(self) -> bool:
        return self._is_settled and not self._was_cut_short

    def find(self) -> list[Demand] | None:
        kept = self._demands.all
        while True:
            if not self._is_proven:
                kept = self._demands.all
                finding = self._try(self._demands.relaxed(kept))
                if finding.placement is not None:
                    return None
                self._is_proven, kept = finding.impossible, self._demands.about(finding.culprits, kept)
            kept = self._shrink(kept)
            if self._is_late or (self._is_proven and self._is_settled):
                return self._without_bystanders(kept) if self._is_proven else None
            self._budget *= 4

    def _shrink(self, kept: list[Demand]) -> list[Demand]:
        """Until there is a proof, finding no layout is reason enough: a smaller clash is easier to prove."""
        size = len(kept)
        while True:
            size, start, self._is_settled = (size + 1) // 2, 0, True
            while start < len(kept) and not self._is_late:
                rest = kept[:start] + kept[start + size :]
                finding = self._try(self._demands.relaxed(rest))
                self._is_settled &= finding != Finding()
                if finding.impossible or (finding.placement is None and not self._is_proven):
                    kept, self._is_proven = self._demands.about(finding.culprits, rest), finding.impossible
                else:
                    start += size
            if size <= 1:
                self._is_settled &= start >= len(kept)
                return kept

    def _without_bystanders(self, clash: list[Demand]) -> list[Demand]:
        """Leave out a clinic's number of rooms if the rest would clash with one room too."""
        for demand in [demand for demand in clash if self._demands.is_only_for_relaxing(demand)]:
            rest = [other for other in clash if other != demand]
            finding = Finding() if self._is_late else self._try(self._demands.literal(rest))
            self._was_cut_short |= finding == Finding()
            clash = rest if finding.impossible else clash
        return clash

    def _try(self, problem: Problem) -> Finding:
        self._tries += 1
        return find_valid(
            problem,
            self._budget,
            seed=self._tries,
            should_stop=lambda: self._is_late,
            by_rooms=self._by_rooms,
        )

    @property
    def _is_late(self) -> bool:
        return time.monotonic() > self._deadline or self._should_stop()
