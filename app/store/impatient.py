"""A PostgreSQL connection that gives up on a silent server. It needs the "postgres" extra.

A frozen server, or a proxy with nothing behind it, keeps the connection open, so no TCP setting notices.
"""

import time
from typing import Any

import psycopg


class ImpatientConnection(psycopg.Connection[Any]):
    answer_seconds: float

    def wait(self, gen: Any, *arguments: Any, **options: Any) -> Any:
        return super().wait(self._until_silent(gen), *arguments, **options)

    def _until_silent(self, steps: Any) -> Any:
        """Psycopg wakes a waiting operation ten times a second, with nothing ready if there is no news."""
        heard_at = time.monotonic()
        try:
            awaited = next(steps)
            while True:
                if ready := (yield awaited):
                    heard_at = time.monotonic()
                elif time.monotonic() - heard_at > self.answer_seconds:
                    self.pgconn.finish()
                    raise psycopg.OperationalError("the server has stopped answering")
                awaited = steps.send(ready)
        except StopIteration as done:
            return done.value


def connect(answer_seconds: float, *arguments: Any, **options: Any) -> ImpatientConnection:
    connection = ImpatientConnection.connect(*arguments, **options)
    connection.answer_seconds = answer_seconds
    return connection
