"""Of the servers that share a database, the one that holds this lock carries out the stored runs.

It lasts as long as one connection does, so a server that is killed gives it up at once.
"""

from sqlalchemy import URL, Connection, func, select
from sqlalchemy.exc import DBAPIError

from app.store.engines import WAIT_SECONDS, bare_engine, file_url, impatient, sqlite_file

_RUNNER_LOCK = 0x77617264_02


class RunnerLock:
    def __init__(self, url: URL) -> None:
        self._file = sqlite_file(url)
        if self._file:
            url = file_url(self._file.with_name(f"{self._file.name}-runner"))
        self._engine = impatient(bare_engine(url, wait=0), WAIT_SECONDS).execution_options(
            isolation_level="AUTOCOMMIT"
        )
        self._connection: Connection | None = None
        self._held = False

    def hold(self) -> bool:
        """Take the lock, or check that it is still held."""
        try:
            self._connection = self._connection or self._engine.connect()
            if self._held:
                self._connection.execute(select(1))
            else:
                self._held = self._take(self._connection)
        except DBAPIError:
            self.release()
        return self._held

    def release(self) -> None:
        if self._connection:
            self._connection.close()
        self._connection, self._held = None, False

    def _take(self, connection: Connection) -> bool:
        if not self._file:
            return bool(connection.scalar(select(func.pg_try_advisory_lock(_RUNNER_LOCK))))
        # SQLite's locks work on every platform. With no journal, this one needs no disk space.
        connection.exec_driver_sql("PRAGMA journal_mode = OFF")
        connection.exec_driver_sql("BEGIN IMMEDIATE")
        return True
