"""Admits runs within the caps, and has them carried out in turn."""

import threading
import time
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace

from app.jobs import limits
from app.jobs.job import Job
from app.jobs.pages_first import Requests
from app.jobs.queue import FairQueue
from app.jobs.runner import Runner
from app.jobs.workers import Workers
from app.model.outcome import Outcome, RunOptions
from app.model.project import Project
from app.model.readiness import require_ready
from app.runs.solve import warm_up
from app.runs.solving.checking import check_of
from app.store.errors import UnavailableError
from app.store.projects import StoredProject
from app.store.runs import Runs, StoredRun


class RunManager:
    def __init__(
        self, runs: Runs, workers: Workers, caps: limits.RunLimits, requests: Requests | None = None
    ) -> None:
        self.requests = requests or Requests()
        self._runs, self._workers, self._caps = runs, workers, caps
        self._queue, self._quick_queue = FairQueue(caps.at_once), FairQueue(caps.at_once)
        self._runner = Runner(runs, self._queue, workers, caps.seconds)
        self._admitting = threading.Lock()
        self._waiting_callers: Counter[str | None] = Counter()
        self._closing = threading.Event()

    def open(self) -> None:
        """Compile the kernels in the background, and go on with runs that were cut off."""
        threading.Thread(target=warm_up, name="warm-up", daemon=True).start()
        self._runner.open()

    def release_callers(self) -> None:
        """End every waited-for solve. A web server does not shut down until its requests are answered."""
        self._closing.set()

    def close(self) -> None:
        self.release_callers()
        self._runner.close()
        self._workers.close()

    def start(self, stored: StoredProject, options: RunOptions, started_by: str | None) -> StoredRun:
        require_ready(stored.project)
        limits.check_seconds(options, self._caps.seconds)
        return self._admit(stored, options, started_by)

    def check(
        self, stored: StoredProject, run: StoredRun, seconds: float, started_by: str | None
    ) -> StoredRun:
        """A run that has ended never changes, so the check is a new run that goes on from it."""
        options, outcome = check_of(run.options, run.outcome, min(seconds, self._caps.seconds))
        return self._admit(stored, options, started_by, replace(run, outcome=outcome))

    def _admit(
        self,
        stored: StoredProject,
        options: RunOptions,
        started_by: str | None,
        after: StoredRun | None = None,
    ) -> StoredRun:
        with self._admitting:
            # A planner who solves again must not wait behind the check of their last layout.
            for own in self._runs.unfinished():
                is_own = (own.project_id, own.started_by) == (stored.id, started_by)
                if is_own and self._runs.get(stored.id, own.id).outcome.is_checking:
                    self._runs.ask_to_stop(own.id)
            self._check_number(started_by)
            run = self._runs.create(stored, options, started_by, after)
        self._runner.wake()
        return run

    def stop(self, run: StoredRun) -> None:
        self._runs.ask_to_stop(run.id)
        self._runner.wake()

    def solve_now(self, project: Project, options: RunOptions, started_by: str | None) -> Outcome:
        """Solve and wait, storing nothing."""
        require_ready(project)
        most_seconds = min(self._caps.seconds, limits.WAITED_FOR_SECONDS)
        limits.check_seconds(options, most_seconds)
        job = Job(project, options, Outcome(), most_seconds, self._closing.is_set)
        is_quick = (
            options.seconds is not None and options.seconds + options.check_seconds <= limits.QUICK_SECONDS
        )
        try:
            with (
                self.requests.counting(-1),
                self._admitted(started_by),
                _turn(self._quick_queue if is_quick else self._queue, job, started_by),
            ):
                self._workers.carry_out(job)
        finally:
            if self._closing.is_set():
                raise UnavailableError("", "The server is shutting down.", "Try again when it is back.")
        return job.outcome

    def _check_number(self, user: str | None) -> None:
        stored = sum(run.started_by == user and not run.stop_asked for run in self._runs.unfinished())
        limits.check_number(stored + self._waiting_callers[user], self._caps.per_user)

    @contextmanager
    def _admitted(self, user: str | None) -> Iterator[None]:
        with self._admitting:
            self._check_number(user)
            if self._waiting_callers.total() >= limits.WAITED_FOR_AT_ONCE:
                raise limits.server_busy()
            self._waiting_callers[user] += 1
        try:
            yield
        finally:
            with self._admitting:
                self._waiting_callers[user] -= 1


@contextmanager
def _turn(queue: FairQueue, job: Job, user: str | None) -> Iterator[None]:
    ticket, deadline = queue.join(user), time.monotonic() + limits.WAITED_FOR_SECONDS
    try:
        if not ticket.wait(lambda: job.should_stop() or time.monotonic() > deadline):
            raise limits.server_busy()
        yield
    finally:
        queue.leave(ticket)
