"""Runs the slices on a dask.distributed cluster. It needs the "cluster" extra.

Each run has a connection of its own, so a cluster that comes back is simply there for the next run.
"""

import itertools
import logging
import random
import time
from collections.abc import Callable, Iterator
from concurrent.futures import Executor, Future
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from importlib.metadata import version
from pathlib import Path
from typing import Any

from distributed import Client, Security

from app.jobs.job import Job, stopped
from app.runs.solve import warm_up
from app.solver.problem import Problem
from app.store.errors import UnavailableError

logger = logging.getLogger(__name__)

_ANSWER_SECONDS = 10
_NO_WORKER_SECONDS = 60
_CHECK_SECONDS = 1.0
_KEPT = "The best layout so far, if any, is kept."


@dataclass(frozen=True)
class Cluster:
    address: str
    tls_ca: Path | None = None
    tls_cert: Path | None = None
    tls_key: Path | None = None

    def carry_out(self, job: Job) -> None:
        """Dask gives a dead worker's slices to the others. If none is left, start again from the best."""
        with self._connected() as client:
            while team := self._gather_team(client, job):
                job.solve_on(team, team.capacity, interrupted=team.is_gone)
                if job.outcome.ending != "stopped" or job.should_stop():
                    return
        job.outcome = stopped(job.outcome)

    def close(self) -> None:
        pass

    @contextmanager
    def _connected(self) -> Iterator[Any]:
        try:
            client: Any = Client(  # type: ignore[no-untyped-call]
                self.address, timeout=_ANSWER_SECONDS, security=self._security(), set_as_default=False
            )
        except (OSError, RuntimeError, ValueError) as error:
            logger.warning("No connection to the scheduler at %s: %s", self.address, error)
            raise _lost("cannot be reached") from error
        try:
            yield client
        except Exception as error:
            if client.status != "running" or isinstance(error, OSError):
                raise _lost("was lost") from error
            raise
        finally:
            with suppress(OSError):
                client.close(timeout=1)

    def _security(self) -> Security | None:
        if self.tls_ca is None:
            return None
        return Security(  # type: ignore[no-untyped-call]
            require_encryption=True,
            tls_ca_file=str(self.tls_ca),
            tls_client_cert=str(self.tls_cert),
            tls_client_key=self.tls_key and str(self.tls_key),
        )

    def _gather_team(self, client: Any, job: Job) -> "_Team | None":
        """Every worker that is there, once it has compiled the kernels. None if the run is stopped first."""
        preparing: dict[str, Any] = {}
        began = last_seen = time.monotonic()
        while not job.should_stop():
            if workers := _workers(client):
                last_seen = time.monotonic()
                for address in workers.keys() - preparing.keys():
                    preparing[address] = client.submit(_prepare, workers=[address], pure=False)
                if all(preparing[address].done() for address in workers):
                    return _Team(client, _suitable(workers, preparing))
            elif time.monotonic() - last_seen > _NO_WORKER_SECONDS:
                raise UnavailableError(
                    "", "The cluster has no workers.", f"{_KEPT} Start some, and solve again."
                )
            if time.monotonic() - began > _CHECK_SECONDS:
                phase = "compiling" if workers else "starting"
                job.report(job.outcome.model_copy(update={"phase": phase, "ending": None}))
            time.sleep(0.05)
        return None


class _Team(Executor):
    """Only workers that are ready get slices, so that a newcomer never compiles on a run's clock."""

    def __init__(self, client: Any, workers: dict[str, int]) -> None:
        self.capacity = sum(workers.values())
        self._client, self._addresses = client, list(workers)
        self._executor: Executor = client.get_executor(workers=self._addresses, pure=False)
        self._copies: dict[tuple[str, int], tuple[Problem, Any]] = {}
        threads = [address for address, count in workers.items() for _ in range(count)]
        # Shuffled, or runs with few threads would all begin on the same worker.
        self._turns = itertools.cycle(random.sample(threads, len(threads)))
        self._checked_at, self._gone = time.monotonic(), False

    def submit(self, fn: Callable[..., Any], /, *args: Any, **kwargs: Any) -> Future[Any]:
        address = next(self._turns)
        sent = [self._copy_on(address, value) if isinstance(value, Problem) else value for value in args]
        return self._executor.submit(fn, *sent, **kwargs)

    def is_gone(self) -> bool:
        if time.monotonic() - self._checked_at > _CHECK_SECONDS:
            self._gone = _workers(self._client).keys().isdisjoint(self._addresses)
            self._checked_at = time.monotonic()
        return self._gone

    def _copy_on(self, address: str, problem: Problem) -> Any:
        """A problem is megabytes, so each worker gets it once. Dask then runs a slice where its copy is.

        It travels as a task's result, which unlike scattered data is made again if the worker dies.
        """
        if (key := (address, id(problem))) not in self._copies:
            copy = self._client.submit(
                _same, problem, workers=[address], allow_other_workers=True, pure=False
            )
            self._copies[key] = (problem, copy)
        return self._copies[key][1]


def _workers(client: Any) -> dict[str, int]:
    """Each worker's address, and its threads."""
    if client.status != "running":
        raise ConnectionError
    return dict(client.nthreads(callback_timeout=_ANSWER_SECONDS))


def _suitable(workers: dict[str, int], prepared: dict[str, Any]) -> dict[str, int]:
    suitable = {}
    for address, threads in workers.items():
        found = prepared[address].exception() or prepared[address].result(_ANSWER_SECONDS)
        if found == version("wardwalk"):
            suitable[address] = threads
        else:
            logger.warning(
                "Worker %s is left out. Asked for its Wardwalk version, it gave %r", address, found
            )
    if not suitable:
        cause = f"No worker in the cluster has Wardwalk {version('wardwalk')}."
        raise UnavailableError("", cause, "Install the same version on the workers as on the server.")
    return suitable


def _lost(how: str) -> UnavailableError:
    return UnavailableError("", f"The cluster's scheduler {how}.", f"{_KEPT} Solve again when it is back.")


def _prepare() -> str:
    warm_up()
    return version("wardwalk")


def _same(problem: Problem) -> Problem:
    return problem
