"""Has a server's solves stand aside while it answers a request.

A low priority is not enough. A slice's Python code holds the interpreter's lock, so a request waits for it,
and all the longer when the system has put the slice off.
"""

import threading
from collections.abc import Callable, Iterator
from concurrent.futures import Executor, Future
from contextlib import contextmanager
from typing import Any

_LONGEST_WAIT = 0.15
"""Seconds, before a slice and again after it. So solves go on, more slowly, however busy the server is."""


class Requests:
    def __init__(self) -> None:
        self._under_way = 0
        self._changed = threading.Condition()

    @contextmanager
    def counting(self, amount: int) -> Iterator[None]:
        """1 while a request is answered. A further -1 while it only waits for a solve."""
        self._add(amount)
        try:
            yield
        finally:
            self._add(-amount)

    def wait_for_none(self) -> None:
        with self._changed:
            self._changed.wait_for(lambda: self._under_way <= 0, _LONGEST_WAIT)

    def _add(self, amount: int) -> None:
        with self._changed:
            self._under_way += amount
            if self._under_way <= 0:
                self._changed.notify_all()


class BetweenRequests(Executor):
    def __init__(self, pool: Executor, requests: Requests) -> None:
        self._pool, self._requests = pool, requests

    def submit(self, fn: Callable[..., Any], /, *args: Any, **kwargs: Any) -> Future[Any]:
        def politely() -> Any:
            self._requests.wait_for_none()
            result = fn(*args, **kwargs)
            self._requests.wait_for_none()  # The run then scores the result, in Python.
            return result

        return self._pool.submit(politely)
