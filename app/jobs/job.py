"""One solve in this process, and the latest that it has found."""

from collections.abc import Callable
from concurrent.futures import Executor
from dataclasses import dataclass

from app.model.outcome import Outcome, RunOptions
from app.model.project import Project
from app.model.wording import count
from app.runs.solve import solve

_THREADS_ALWAYS_ALLOWED = 8


@dataclass
class Job:
    project: Project
    options: RunOptions
    outcome: Outcome
    most_seconds: float
    should_stop: Callable[[], bool]
    on_progress: Callable[[Outcome], None] = lambda outcome: None

    def solve_on(
        self, executor: Executor, capacity: int, interrupted: Callable[[], bool] = lambda: False
    ) -> None:
        """Go on from the outcome so far. `capacity` is how many slices the executor runs at once."""
        asked = self.options.threads or capacity
        threads = min(asked, max(capacity, _THREADS_ALWAYS_ALLOWED))
        if threads < asked:
            self._warn(f"It used {threads} threads, which is the most that this server allows.")
        check_seconds = min(self.options.check_seconds, self.most_seconds)
        self.outcome = solve(
            self.project,
            self.options.model_copy(update={"threads": threads, "check_seconds": check_seconds}),
            executor,
            report=self.report,
            should_stop=lambda: self.should_stop() or interrupted() or self._is_over_cap(),
            resume=self.outcome,
        )
        if self.outcome.ending == "stopped" and self._is_over_cap() and not self.should_stop():
            self.outcome = self.outcome.model_copy(update={"ending": "limit"})
            self._warn(f"It ended at this server's limit of {count(self.most_seconds, 'second')}.")

    def report(self, outcome: Outcome) -> None:
        self.outcome = outcome
        self.on_progress(outcome)

    def _is_over_cap(self) -> bool:
        """A time limit was checked at the start. This is for runs that gave none."""
        return self.options.seconds is None and self.outcome.seconds >= self.most_seconds

    def _warn(self, warning: str) -> None:
        if warning not in self.outcome.warnings:
            self.outcome = self.outcome.model_copy(update={"warnings": (*self.outcome.warnings, warning)})


def stopped(outcome: Outcome) -> Outcome:
    """A check that is stopped leaves the search's ending as it was."""
    ending = outcome.ending if outcome.is_checking else "stopped"
    return outcome.model_copy(update={"phase": "done", "ending": ending})
