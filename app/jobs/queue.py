"""Whose run starts next."""

import itertools
import threading
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, field

_POLL_SECONDS = 0.1


@dataclass(eq=False)
class Ticket:
    user: str | None
    called: threading.Event = field(default_factory=threading.Event)

    def wait(self, give_up: Callable[[], bool]) -> bool:
        """True once it is this run's turn."""
        while not give_up():
            if self.called.wait(_POLL_SECONDS):
                return True
        return False


class FairQueue:
    """A free place goes to the user with the fewest runs going, then to the one who has waited longest.

    Half the places are kept for users with no run going, so nobody can shut the others out.
    """

    def __init__(self, places: int) -> None:
        self._places = places
        self._tickets: list[Ticket] = []
        self._last_called: dict[str | None, int] = {}
        self._calls = itertools.count(1)
        self._lock = threading.Lock()

    def join(self, user: str | None) -> Ticket:
        with self._lock:
            ticket = Ticket(user)
            self._tickets.append(ticket)
            self._fill_places()
            return ticket

    def leave(self, ticket: Ticket) -> None:
        """For a run that has ended, or that no longer wants its turn."""
        with self._lock:
            self._tickets.remove(ticket)
            self._fill_places()

    def _fill_places(self) -> None:
        while ticket := self._next():
            self._last_called[ticket.user] = next(self._calls)
            ticket.called.set()

    def _next(self) -> Ticket | None:
        going = Counter(ticket.user for ticket in self._tickets if ticket.called.is_set())
        free = self._places - going.total()
        waiting = [
            ticket
            for ticket in self._tickets
            if not ticket.called.is_set() and free > (self._places // 2 if going[ticket.user] else 0)
        ]
        return min(waiting, key=lambda t: (going[t.user], self._last_called.get(t.user, 0)), default=None)
