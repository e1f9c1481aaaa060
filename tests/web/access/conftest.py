import pytest

from app.store.tables import Base
from app.web.security.throttle import Throttle
from tests.web.access.team import Team, client_of, make_app


@pytest.fixture(scope="session")
def built_app(tmp_path_factory):
    return make_app(tmp_path_factory.mktemp("team"), sign_in=True)


@pytest.fixture
def app(built_app, monkeypatch):
    """Building an application takes longer than most of these tests, so one is emptied for each."""
    services = built_app.state.services
    with services.database.writing() as session:
        for table in reversed(Base.metadata.sorted_tables):
            session.execute(table.delete())
    monkeypatch.setitem(vars(services), "throttle", Throttle())
    return built_app


@pytest.fixture
def stranger(app):
    return client_of(app)


@pytest.fixture
def team(services):
    return Team(services)


@pytest.fixture
def signed_in(app, team):
    """A browser in which this person is signed in. They are invited first, if need be."""
    return lambda username: team.browser(app, username)
