"""The long-lived objects behind the routes."""

from collections.abc import Iterator
from contextlib import closing, contextmanager
from dataclasses import dataclass

from argon2 import PasswordHasher

from app.jobs.from_settings import build_manager
from app.jobs.manager import RunManager
from app.settings import Settings
from app.store.accounts import Accounts
from app.store.credentials import Credentials
from app.store.database import Database
from app.store.documents import Documents
from app.store.housekeeping import housekeeping
from app.store.passwords import Passwords
from app.store.people import People
from app.store.projects import Projects
from app.store.runs import Runs
from app.store.sharing import Sharing
from app.web.security.throttle import Throttle


@dataclass(frozen=True)
class Services:
    settings: Settings
    database: Database
    projects: Projects
    runs: Runs
    manager: RunManager
    sign_in: bool
    accounts: Accounts
    credentials: Credentials
    people: People
    sharing: Sharing
    throttle: Throttle

    @contextmanager
    def running(self) -> Iterator[None]:
        """The background work of a server, for as long as it serves."""
        self.manager.open()
        with closing(self.database), housekeeping(self.database), closing(self.manager):
            yield


def build_services(settings: Settings, hasher: PasswordHasher | None = None) -> Services:
    database, documents = Database(settings.database), Documents()
    runs = Runs(database, documents)
    accounts = Accounts(database, Passwords(hasher or PasswordHasher()))
    return Services(
        settings=settings,
        database=database,
        projects=Projects(database, documents),
        runs=runs,
        manager=build_manager(settings, runs),
        # A forgotten flag must not open everyone's projects to whoever can reach the port.
        sign_in=settings.needs_sign_in or accounts.exist(),
        accounts=accounts,
        credentials=Credentials(database),
        people=People(database),
        sharing=Sharing(database),
        throttle=Throttle(),
    )
