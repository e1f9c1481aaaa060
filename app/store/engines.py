"""Connections to SQLite and PostgreSQL, set up so that the rest of the store can treat them alike."""

from pathlib import Path
from typing import Any

from sqlalchemy import URL, Connection, Engine, NullPool, create_engine, event, make_url
from sqlalchemy.exc import ArgumentError

from app.model.errors import InputError

WAIT_SECONDS = 10.0
"""How long a transaction waits for a lock before it gives up."""

_SETTING = "WARDWALK_DATABASE_URL"
_ANSWER_SECONDS = 3.0
"""How much longer than its wait for a lock PostgreSQL may be silent."""
# Without these, macOS reports a write as done while it is still in the drive's cache.
_DURABLE_PRAGMAS = ("fullfsync = ON", "checkpoint_fullfsync = ON")
_SERVING_PRAGMAS = (
    "journal_mode = WAL",
    "journal_size_limit = 64000000",
    "synchronous = FULL",
    "foreign_keys = ON",
)


def parse_url(text: str) -> URL:
    # The message leaves the text out, since it may hold a password.
    cure = "Write it as postgresql://USER:PASSWORD@HOST/NAME, or leave it unset."
    fault = InputError(_SETTING, "It names neither a PostgreSQL database nor an SQLite file.", cure)
    try:
        url = make_url(text)
    except (ArgumentError, ValueError):
        raise fault from None
    if url.get_backend_name() in ("postgres", "postgresql"):
        return url.set(drivername="postgresql+psycopg")
    if url.get_backend_name() != "sqlite" or url.database in (None, "", ":memory:"):
        raise fault
    return url


def file_url(path: Path) -> URL:
    return URL.create("sqlite", database=str(path))


def sqlite_file(url: URL) -> Path | None:
    return Path(str(url.database)) if url.get_backend_name() == "sqlite" else None


def serving_engine(url: URL, wait: float) -> Engine:
    if sqlite_file(url):
        return _sqlite_engine(url, wait, _SERVING_PRAGMAS, pool_size=20, max_overflow=40)
    pool = {"pool_size": 10, "max_overflow": 10, "pool_timeout": wait, "pool_pre_ping": True}
    return impatient(_postgres_engine(url, wait, **pool), wait)


def bare_engine(url: URL, wait: float = WAIT_SECONDS) -> Engine:
    """For maintenance: it keeps no connection open, and leaves a file as it finds it.

    SQLite's foreign keys stay off. With them on, a migration that rebuilds a table would empty
    every table that refers to it.
    """
    if sqlite_file(url):
        return _sqlite_engine(url, wait, (), poolclass=NullPool)
    return _postgres_engine(url, wait, poolclass=NullPool)


def impatient(engine: Engine, wait: float) -> Engine:
    """Have it give up on a PostgreSQL server that says nothing. Maintenance may take as long as it needs."""
    if not sqlite_file(engine.url):
        from app.store.impatient import connect

        @event.listens_for(engine, "do_connect")
        def connect_impatiently(_dialect: Any, _record: Any, arguments: Any, options: Any) -> Any:
            return connect(wait + _ANSWER_SECONDS, *arguments, **options)

    return engine


def for_writing(engine: Engine) -> Engine:
    return engine.execution_options(writing=True)


def _sqlite_engine(url: URL, wait: float, pragmas: tuple[str, ...], **pool: Any) -> Engine:
    engine = create_engine(url, connect_args={"timeout": wait}, hide_parameters=True, **pool)

    @event.listens_for(engine, "connect")
    def configure(connection: Any, _: Any) -> None:
        connection.isolation_level = None
        for pragma in (*_DURABLE_PRAGMAS, *pragmas):
            connection.execute(f"PRAGMA {pragma}")

    @event.listens_for(engine, "begin")
    def begin(connection: Connection) -> None:
        options = connection.get_execution_options()
        if options.get("isolation_level") != "AUTOCOMMIT":
            # A writer that began as a reader would fail at once, instead of waiting its turn.
            connection.exec_driver_sql("BEGIN IMMEDIATE" if options.get("writing") else "BEGIN")

    return engine


def _postgres_engine(url: URL, wait: float, **pool: Any) -> Engine:
    # An SQL_ASCII database would otherwise answer in bytes.
    options = {"connect_timeout": 5, "client_encoding": "utf8"}
    try:
        engine = create_engine(url, connect_args=options, hide_parameters=True, **pool)
    except ImportError as error:
        cure = 'Install Wardwalk with its "postgres" extra.'
        raise InputError(_SETTING, "PostgreSQL's driver is not installed.", cure) from error

    @event.listens_for(engine, "connect")
    def configure(connection: Any, _: Any) -> None:
        connection.execute(f"SET lock_timeout = {round(1000 * wait)}")
        # A server that lost power must not hold its locks for hours.
        connection.execute("SET tcp_keepalives_idle = 15; SET tcp_keepalives_interval = 5")
        connection.commit()

    return engine
