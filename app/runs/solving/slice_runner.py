"""A run's limits, and the submitting of slices within them."""

import math
import random
import time
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Executor, wait
from contextlib import contextmanager
from functools import partial
from typing import TypeVar

Result = TypeVar("Result")

SLICE_SECONDS = 0.1
WORK_A_SECOND = 1e9
"""What one core does, roughly. A run measures its own speed."""
SLICE_WORK = SLICE_SECONDS * WORK_A_SECOND

_POLL_SECONDS = 0.05
_GRACE_SECONDS = 0.25
_FINISHING_SECONDS = 1.0


class SliceRunner:
    """Work is counted for one thread, since all run side by side.

    Without a time limit nothing here depends on the clock, which is what makes such a run repeatable.
    """

    def __init__(self, executor: Executor, threads: int, seed: int, should_stop: Callable[[], bool]) -> None:
        self.threads = threads
        self.stopped = False
        self.work_done = 0.0
        self._executor = executor
        self._should_stop = should_stop
        self._seeds = random.Random(seed)
        self._origin = time.perf_counter()
        self._limit = self._seconds = self._work = math.inf
        self._speed = WORK_A_SECOND
        self._reserved = 0.0

    def start(self, seconds: float, work: float, elapsed: float) -> None:
        self._origin = time.perf_counter() - elapsed
        self._limit, self._seconds, self._work = seconds, seconds, work

    @property
    def elapsed(self) -> float:
        return time.perf_counter() - self._origin

    @property
    def seconds_left(self) -> float:
        return self._seconds - self.elapsed - self._reserved / self._speed

    @property
    def work_left(self) -> float:
        return min(self._work - self.work_done, self.seconds_left * self._speed)

    @property
    def is_over(self) -> bool:
        return self._is_stopping() or self.work_left <= 0 or self.seconds_left < 0.001

    @property
    def slice_seconds(self) -> float | None:
        """For a slice that watches the clock itself."""
        return None if self._seconds == math.inf else min(SLICE_SECONDS, self.seconds_left)

    def slice_share(self) -> float:
        """For a slice that cannot: the share of a full slice that is sure to fit."""
        fitting = min(self.work_left / 2, SLICE_SECONDS * self._speed)
        return min(1.0, max(0.0, fitting / SLICE_WORK))

    def next_seed(self) -> int:
        return self._seeds.getrandbits(63)

    def count(self, work: float, seconds: float | None = None) -> None:
        """With `seconds`, the speed is learnt from it too."""
        self.work_done += work
        if seconds and work and self._limit < math.inf:
            self._speed += (work / seconds - self._speed) * min(0.5, 3 * seconds)

    @contextmanager
    def keeping_back(self, share: float) -> Iterator[None]:
        """Within the block, the limits come sooner by that share of what is left."""
        limits = self._seconds, self._work
        if self._seconds < math.inf:
            self._seconds -= share * max(self.seconds_left, 0)
        if self._work < math.inf:
            self._work -= share * max(self._work - self.work_done, 0)
        try:
            yield
        finally:
            self._seconds, self._work = limits

    @contextmanager
    def overtime(self, seconds: float) -> Iterator[None]:
        """Within the block the time limit comes that much later. A moment is left over to finish in."""
        limit = self._limit
        self._limit = self._seconds = limit + seconds
        try:
            yield
        finally:
            self._limit = self._seconds = max(limit, self.elapsed + _FINISHING_SECONDS)

    @contextmanager
    def leaving_time_for(self, work: float) -> Iterator[None]:
        """Within the block, the time limit comes sooner by what that work takes at the latest speed."""
        self._reserved = min(work, max(self.seconds_left, 0) * WORK_A_SECOND / 4)
        try:
            yield
        finally:
            self._reserved = 0.0

    def run(self, job: partial[Result], needed: bool = False) -> Result | None:
        return self.run_all([job], needed)[0]

    def run_all(self, jobs: Sequence[partial[Result]], needed: bool = False) -> list[Result | None]:
        """None for a slice that is given up: at the time limit, or soon after a stop.

        A `needed` slice is waited for beyond the time limit.
        """
        # A cluster sends the problem only once if it sees it among the arguments.
        futures = [self._executor.submit(job.func, *job.args) for job in jobs]
        give_up = math.inf if needed else self._limit
        while (left := give_up - self.elapsed) > 0 and wait(futures, min(left, _POLL_SECONDS)).not_done:
            if self._is_stopping():
                give_up = min(give_up, self.elapsed + _GRACE_SECONDS)
        results = [future.result() if future.done() else None for future in futures]
        for future in futures:
            if not future.done():
                future.cancel()
        return results

    def _is_stopping(self) -> bool:
        self.stopped = self.stopped or self._should_stop()
        return self.stopped
