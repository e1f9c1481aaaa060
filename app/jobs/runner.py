"""Carries out the stored runs.

The database is the queue. One thread reads it, starts and stops runs to match, and writes their
progress back. So a slow or failing database never holds up a search, and a restart needs nothing special.
"""

import logging
import threading
from dataclasses import dataclass, field

from app.jobs.job import Job, stopped
from app.jobs.queue import FairQueue, Ticket
from app.jobs.workers import Workers
from app.model.errors import InputError
from app.model.outcome import Outcome
from app.store.errors import UnavailableError
from app.store.runs import RunListing, Runs, RunStatus

logger = logging.getLogger(__name__)

_TICK_SECONDS = 0.5
_CLOSING_SECONDS = 1.0


@dataclass(frozen=True)
class _Progress:
    status: RunStatus
    outcome: Outcome
    error: str | None = None


@dataclass
class _Taken:
    """A run that this server has taken on."""

    stop: bool
    dropped: bool = False
    latest: _Progress | None = None
    stored: _Progress | None = None
    ended: threading.Event = field(default_factory=threading.Event)

    def should_stop(self) -> bool:
        return self.stop or self.dropped


class Runner:
    def __init__(self, runs: Runs, queue: FairQueue, workers: Workers, most_seconds: float) -> None:
        self._runs, self._queue, self._workers, self._most_seconds = runs, queue, workers, most_seconds
        self._lock = runs.runner_lock()
        self._taken: dict[str, _Taken] = {}
        self._news = threading.Event()
        self._closing = False
        self._thread: threading.Thread | None = None

    def open(self) -> None:
        self._thread = threading.Thread(target=self._keep_up, name="runner", daemon=True)
        self._thread.start()

    def close(self) -> None:
        """Store how far each run has come, and leave it for the next start."""
        self._closing = True
        self.wake()
        if self._thread:
            self._thread.join(2 * _CLOSING_SECONDS)

    def wake(self) -> None:
        self._news.set()

    def _keep_up(self) -> None:
        last_round = False
        while not last_round:
            self._news.clear()
            last_round = self._closing
            try:
                self._one_round()
            except UnavailableError:
                pass  # The store has logged it. What was not written is written in a later round.
            except Exception:
                logger.exception("The runs could not be brought up to date")
            if not last_round:
                self._news.wait(_TICK_SECONDS)
        for taken in self._drop_all():
            taken.ended.wait(_CLOSING_SECONDS)
        self._lock.release()

    def _one_round(self) -> None:
        if not self._lock.hold():
            self._drop_all()
            return
        unfinished = {run.id: run for run in self._runs.unfinished()}
        for run_id in self._taken.keys() - unfinished.keys():
            self._taken.pop(run_id).dropped = True
        for run in unfinished.values():
            if run.id in self._taken:
                self._taken[run.id].stop = run.stop_asked
            elif not self._closing:
                self._take(run)
        for run_id, taken in list(self._taken.items()):
            self._store(run_id, taken)

    def _store(self, run_id: str, taken: _Taken) -> None:
        if (latest := taken.latest) is not None and latest is not taken.stored:
            self._runs.save(run_id, latest.status, latest.outcome, latest.error)
            taken.stored = latest
        if taken.ended.is_set() and taken.latest is taken.stored:
            del self._taken[run_id]

    def _drop_all(self) -> list[_Taken]:
        dropped, self._taken = list(self._taken.values()), {}
        for taken in dropped:
            taken.dropped = True
        return dropped

    def _take(self, run: RunListing) -> None:
        taken = self._taken[run.id] = _Taken(run.stop_asked)
        ticket = self._queue.join(run.started_by)
        threading.Thread(target=self._see_through, args=(run, taken, ticket), name="run", daemon=True).start()

    def _see_through(self, run: RunListing, taken: _Taken, ticket: Ticket) -> None:
        try:
            ticket.wait(taken.should_stop)
            taken.latest = self._solve(run, taken)
            self.wake()
        except InputError:
            pass  # It could not be read just now, so a later round takes it on again.
        except Exception:
            if taken.dropped or self._closing:
                return  # Its workers were closed under it.
            logger.exception("Run %s failed", run.id)
            so_far = stopped(taken.latest.outcome if taken.latest else Outcome())
            taken.latest = _Progress(RunStatus.FAILED, so_far, "The run failed. The server's log says why.")
        finally:
            self._queue.leave(ticket)
            taken.ended.set()

    def _solve(self, listed: RunListing, taken: _Taken) -> _Progress:
        def note(outcome: Outcome) -> None:
            before, taken.latest = taken.latest, _Progress(RunStatus.RUNNING, outcome)
            if before is None or (outcome.best and not before.outcome.best):
                self.wake()

        run = self._runs.get(listed.project_id, listed.id)
        if taken.should_stop():
            return _Progress(RunStatus.DONE, stopped(run.outcome))
        job = Job(run.project, run.options, run.outcome, self._most_seconds, taken.should_stop, note)
        note(run.outcome)
        try:
            self._workers.carry_out(job)
        except InputError as error:
            return _Progress(RunStatus.FAILED, stopped(job.outcome), str(error))
        return _Progress(RunStatus.DONE, job.outcome)
