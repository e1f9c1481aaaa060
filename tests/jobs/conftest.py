from contextlib import ExitStack

import pytest

from app.model.outcome import RunOptions
from app.runs.solve import warm_up
from app.settings import Settings
from app.store.projects import Editor
from app.web.services import build_services
from tests.planted import planted_project
from tests.servers import wait_until


class Server:
    """The store and the run manager of one server, without the web in front."""

    hospital = planted_project(1, rooms=60)

    def __init__(self, **settings):
        self.services = build_services(Settings(**settings))
        self.manager = self.services.manager
        self._stored = self.services.projects.create(self.hospital, "Created", Editor())

    def start(self, user=None, **options):
        """With the default time, it goes on until it is stopped."""
        return self.manager.start(self._stored, RunOptions(**{"seconds": 600} | options), user)

    def latest(self, run):
        return self.services.runs.get(run.project_id, run.id)

    def with_layout(self, run):
        return wait_until(lambda: (latest := self.latest(run)).outcome.best and latest)

    def ended(self, run):
        return wait_until(lambda: not (latest := self.latest(run)).status.active and latest)

    def stop(self, run):
        self.manager.stop(run)
        return self.ended(run)


@pytest.fixture
def new_server(tmp_path):
    """Servers of one test share a database."""
    warm_up()
    with ExitStack() as stack:

        def make(**settings):
            server = Server(data_dir=tmp_path, **settings)
            stack.enter_context(server.services.running())
            return server

        yield make
