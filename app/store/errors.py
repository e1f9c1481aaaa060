"""What the store can refuse, and a database's faults in plain words."""

import logging
import sqlite3
from collections.abc import Iterator
from contextlib import contextmanager

from sqlalchemy import exc

from app.model.errors import InputError

logger = logging.getLogger(__name__)

_POSTGRES_FULL = "53100"
_POSTGRES_BUSY = {"55P03", "40P01"}
_POSTGRES_READ_ONLY = "25006"
_POSTGRES_NOT_ALLOWED = {"42501", "3F000"}
_POSTGRES_ENCODING = {"22P05", "22021"}


class NotFoundError(InputError):
    def __init__(self, noun: str) -> None:
        super().__init__("", f"There is no such {noun}.", "It may have been deleted. Check the address.")


class ConflictError(InputError):
    """The edit would overwrite a change that its author has not seen."""


class UnavailableError(InputError):
    """The request was sound, but the server cannot carry it out just now."""


class DiskFullError(UnavailableError):
    pass


def busy() -> UnavailableError:
    cure = "Nothing was changed. Try again in a moment, and close any other program that has it open."
    return UnavailableError("", "The database is locked or busy.", cure)


@contextmanager
def plain_faults() -> Iterator[None]:
    """Faults of the machine become messages. Faults of the code pass through."""
    try:
        yield
    except exc.TimeoutError as error:
        raise busy() from error
    except exc.DBAPIError as error:
        cause = error.orig
        fault = _sqlite_fault(cause) if isinstance(cause, sqlite3.Error) else _postgres_fault(error)
        if fault is None:
            raise
        logger.warning("Database: %s", cause)
        raise fault from error


def _sqlite_fault(error: sqlite3.Error) -> UnavailableError | None:
    match getattr(error, "sqlite_errorname", "").split("_")[1:]:
        case ["BUSY" | "LOCKED", *_]:
            return busy()
        case ["FULL"] | ["IOERR", "WRITE" | "SHMSIZE"]:
            return _full()
        case ["CORRUPT" | "NOTADB", *_]:
            cure = "Stop Wardwalk, move its data folder aside, and run `wardwalk restore` with a backup."
            return UnavailableError("", "The database file is damaged.", cure)
        case ["READONLY" | "CANTOPEN" | "IOERR" | "PERM", *_]:
            return _unwritable()
    return None


def _postgres_fault(error: exc.DBAPIError) -> UnavailableError | None:
    state = getattr(error.orig, "sqlstate", None)
    if state == _POSTGRES_FULL:
        return _full()
    if state in _POSTGRES_BUSY:
        return busy()
    if state == _POSTGRES_READ_ONLY:
        return _unwritable()
    if state in _POSTGRES_NOT_ALLOWED:
        cure = "Make that user the database's owner, or run GRANT ALL ON SCHEMA public TO the user."
        return UnavailableError("", "Wardwalk's PostgreSQL user may not create or use its tables.", cure)
    if state in _POSTGRES_ENCODING:
        cure = "Back it up, and restore it into a database that was created with ENCODING 'UTF8'."
        return UnavailableError("Not saved", "The database's encoding cannot hold that text.", cure)
    if isinstance(error, exc.OperationalError):
        cure = "Try again in a moment. If it lasts, check that PostgreSQL runs, and WARDWALK_DATABASE_URL."
        return UnavailableError("", "The database cannot be reached.", cure)
    return None


def _full() -> DiskFullError:
    cure = "All that was saved before is safe. Free some space on the server, then try again."
    return DiskFullError("Not saved", "The disk is full, or cannot be written to.", cure)


def _unwritable() -> UnavailableError:
    return UnavailableError("", "The database cannot be written to.", "Check its disk and its permissions.")
