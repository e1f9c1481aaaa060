"""Backup files, which appear whole or not at all."""

import os
import sys
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from sqlalchemy import URL

from app.model.errors import InputError
from app.store.engines import bare_engine
from app.store.tables import now


def dated_backup(data_dir: Path, purpose: str) -> Path:
    return data_dir / "backups" / f"{purpose}-{now():%Y%m%dT%H%M%S.%f}.sqlite"


@contextmanager
def new_file(target: Path) -> Iterator[Path]:
    """An empty draft that only its owner can read. It becomes `target` once it is safely on disk."""
    if target.exists():
        raise InputError(str(target), "It exists already.", "Choose another name.")
    try:
        target.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(prefix=".unfinished-", dir=target.parent) as folder:
            draft = Path(folder) / "draft.sqlite"
            draft.touch(mode=0o600)
            yield draft
            with draft.open("rb+") as written:
                _flush_to_disk(written.fileno())
            draft.rename(target)
    except OSError as error:
        cure = "Free some space, or choose another folder."
        raise InputError(str(target), f"It cannot be written: {error.strerror}.", cure) from error


def _flush_to_disk(descriptor: int) -> None:
    os.fsync(descriptor)
    if sys.platform == "darwin":
        import fcntl

        with suppress(OSError):  # A network drive may not offer it.
            fcntl.fcntl(descriptor, fcntl.F_FULLFSYNC)


def copy_sqlite(url: URL, target: Path) -> None:
    """One moment's copy of an SQLite database. Those who are writing to it need not wait."""
    engine = bare_engine(url).execution_options(isolation_level="AUTOCOMMIT")
    with new_file(target) as draft, engine.connect() as connection:
        connection.exec_driver_sql("VACUUM INTO ?", (str(draft),))
