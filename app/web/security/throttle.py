"""Limits on wrong passwords."""

import math
import threading
import time
from collections import deque
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass

from app.model.names import name_key
from app.model.wording import count
from app.store.accounts import WrongPasswordError
from app.web.responses.errors import RefusedError

WINDOW_SECONDS = 15 * 60
# The tight limit is on the pair, so that one person's guesses do not lock a colleague out.
MOST_FOR_PAIR = 5
MOST_FOR_USERNAME = 20
MOST_FOR_ADDRESS = 50


@dataclass(frozen=True, eq=False)
class _Attempt:
    at: float
    username: str
    address: str


class Throttle:
    def __init__(self, clock: Callable[[], float] = time.monotonic) -> None:
        self._clock = clock
        self._attempts: deque[_Attempt] = deque()
        self._lock = threading.Lock()

    @contextmanager
    def attempt(self, username: str, address: str, known_browser: str | None = None) -> Iterator[None]:
        """An attempt counts from its start, so that many sent at once cannot all slip in."""
        # A known browser stands for both the person and the place, so it shares no count with anyone.
        name, address = (f"browser {known_browser}",) * 2 if known_browser else (name_key(username), address)
        attempt = self._begin(name, address)
        try:
            yield
        except WrongPasswordError:
            raise
        except BaseException:
            self._forget(lambda earlier: earlier is attempt)
            raise
        self._forget(lambda earlier: (earlier.username, earlier.address) == (attempt.username, address))

    def _begin(self, username: str, address: str) -> _Attempt:
        with self._lock:
            now = self._clock()
            while self._attempts and self._attempts[0].at <= now - WINDOW_SECONDS:
                self._attempts.popleft()
            named = [earlier for earlier in self._attempts if earlier.username == username]
            limits = [
                (MOST_FOR_PAIR, [earlier for earlier in named if earlier.address == address]),
                (MOST_FOR_USERNAME, named),
                (MOST_FOR_ADDRESS, [earlier for earlier in self._attempts if earlier.address == address]),
            ]
            if reached := [counted[-most].at for most, counted in limits if len(counted) >= most]:
                raise _too_many(math.ceil(max(reached) + WINDOW_SECONDS - now))
            self._attempts.append(_Attempt(now, username, address))
            return self._attempts[-1]

    def _forget(self, forgiven: Callable[[_Attempt], bool]) -> None:
        with self._lock:
            self._attempts = deque(earlier for earlier in self._attempts if not forgiven(earlier))


def _too_many(seconds: int) -> RefusedError:
    cure = f"Try again in {count(math.ceil(seconds / 60), 'minute')}."
    return RefusedError(429, "There have been too many wrong passwords.", cure, {"Retry-After": str(seconds)})
