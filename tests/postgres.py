"""A throwaway PostgreSQL server on loopback."""

import os
import secrets
import shutil
import subprocess
import tempfile
from contextlib import contextmanager
from pathlib import Path

from sqlalchemy import NullPool, create_engine

from tests.servers import free_port


def find_binaries():
    """The folder that holds initdb, or None. Debian keeps it off the PATH."""
    debian = sorted(Path("/usr/lib/postgresql").glob("*/bin/initdb"), key=lambda path: float(path.parts[-3]))
    initdb = debian[-1] if debian else shutil.which("initdb")
    return initdb and Path(initdb).resolve().parent


class Postgres:
    def __init__(self, binaries, folder, fsync):
        self._binaries, self._folder = binaries, folder
        self._port, self._password = free_port(), secrets.token_hex(8)
        # PostgreSQL refuses to run as root.
        self._user = "postgres" if os.name == "posix" and os.geteuid() == 0 else None
        (folder / "password").write_text(self._password)
        if self._user:
            for path in (folder, folder / "password"):
                shutil.chown(path, self._user)
        self._run("initdb", "-U", "wardwalk", "--pwfile=password", "-A", "md5", "-E", "UTF8", "--no-sync")
        with (folder / "data" / "postgresql.conf").open("a") as settings:
            settings.write(f"listen_addresses = '127.0.0.1'\nport = {self._port}\n")
            settings.write(f"unix_socket_directories = ''\nfsync = {fsync}\n")

    def start(self):
        self._run("pg_ctl", "start", "--wait", "--log=log")

    def stop(self):
        self._run("pg_ctl", "stop", "--wait", "--mode=fast")

    def new_database(self, encoding="UTF8"):
        """The URL of an empty database."""
        name = f"test_{secrets.token_hex(4)}"
        engine = create_engine(self._url("postgres"), isolation_level="AUTOCOMMIT", poolclass=NullPool)
        with engine.connect() as connection:
            connection.exec_driver_sql(
                f"CREATE DATABASE {name} TEMPLATE template0 ENCODING '{encoding}' LOCALE 'C'"
            )
        return self._url(name)

    def _url(self, name):
        return f"postgresql+psycopg://wardwalk:{self._password}@127.0.0.1:{self._port}/{name}"

    def _run(self, program, *arguments):
        command = [self._binaries / program, "-D", "data", *arguments]
        done = subprocess.run(command, cwd=self._folder, user=self._user, capture_output=True, text=True)
        assert done.returncode == 0, done.stdout + done.stderr


@contextmanager
def running_postgres(binaries, fsync=False):
    with tempfile.TemporaryDirectory(prefix="wardwalk-postgres-") as folder:
        server = Postgres(binaries, Path(folder), fsync)
        server.start()
        try:
            yield server
        finally:
            server.stop()


@contextmanager
def chosen_database(postgres):
    """For benchmarks: the URL of a throwaway PostgreSQL database, or None for the default SQLite file."""
    if not postgres:
        yield None
        return
    with running_postgres(find_binaries(), fsync=True) as server:
        yield server.new_database()
