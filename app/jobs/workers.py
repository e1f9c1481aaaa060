"""Where a server's slices run."""

import os
import sys
from concurrent.futures import ThreadPoolExecutor
from typing import Protocol

from app.jobs.job import Job
from app.jobs.pages_first import BetweenRequests, Requests
from app.runs.solve import core_count

_NICENESS = 10


class Workers(Protocol):
    def carry_out(self, job: Job) -> None:
        """Solve to the end, or raise `UnavailableError`. Either way the job holds the best found."""

    def close(self) -> None: ...


class OwnCores:
    """One thread for each core, shared by all runs, whose slices take turns."""

    def __init__(self, requests: Requests | None = None) -> None:
        self._cores = core_count()
        self._pool = ThreadPoolExecutor(self._cores, "slice", initializer=_give_way)
        self._executor = BetweenRequests(self._pool, requests or Requests())

    def carry_out(self, job: Job) -> None:
        job.solve_on(self._executor, self._cores)

    def close(self) -> None:
        self._pool.shutdown(wait=False)


def _give_way() -> None:
    """Pages come before slices. Only on Linux is this one thread's priority, and not the whole process's."""
    if sys.platform == "linux":
        os.nice(_NICENESS)
