"""A locked, lost or damaged database. A real full disk is in test_real_servers.py."""

from contextlib import closing

import pytest
from sqlalchemy import NullPool, create_engine, func, make_url, select

from app.model.project import Project
from app.store.database import Database
from app.store.documents import Documents
from app.store.errors import DiskFullError, UnavailableError
from app.store.projects import Editor, Projects
from app.store.tables import ProjectRow
from tests.store.editing import new_project, set_notes


def test_a_locked_database_can_be_read_and_says_why_it_cannot_be_written(database, database_url):
    with closing(Database(database_url, wait=0.1)) as impatient:
        projects = Projects(impatient, Documents())
        project_id = new_project(projects)
        with database.writing() as session:
            session.execute(select(ProjectRow).with_for_update())
            with pytest.raises(UnavailableError, match=r"locked or busy\. Nothing was changed"):
                set_notes(projects, project_id, "refused")
            assert projects.get(project_id).revision == 1
        assert set_notes(projects, project_id, "taken").revision == 2


def test_postgresql_going_away_is_a_message_and_its_return_needs_no_restart(postgres, postgresql_url):
    with closing(Database(postgresql_url)) as database:
        projects = Projects(database, Documents())
        project_id = new_project(projects)
        postgres.stop()
        try:
            with pytest.raises(UnavailableError, match="cannot be reached"):
                set_notes(projects, project_id, "refused")
        finally:
            postgres.start()
        assert set_notes(projects, project_id, "taken").revision == 2


def test_postgresql_reporting_a_full_disk_is_a_plain_message(postgresql_url):
    """A trigger raises the code that a full disk gives."""
    with closing(Database(postgresql_url)) as database:
        with database.engine.begin() as connection:
            connection.exec_driver_sql(
                "CREATE FUNCTION no_room() RETURNS trigger LANGUAGE plpgsql AS 'BEGIN RAISE disk_full; END';"
                "CREATE TRIGGER no_room BEFORE INSERT ON revisions EXECUTE FUNCTION no_room()"
            )
        projects = Projects(database, Documents())
        with pytest.raises(DiskFullError):
            new_project(projects)
        assert projects.listing() == []


def test_a_damaged_file_is_named_as_such_and_left_alone(tmp_path):
    file = tmp_path / "wardwalk.sqlite"
    file.write_bytes(b"not a database" * 100)
    with pytest.raises(UnavailableError, match=r"damaged.*wardwalk restore"):
        Database(f"sqlite:///{file}")
    assert file.read_bytes() == b"not a database" * 100


def test_a_silent_postgresql_is_given_up_on(postgresql_url, monkeypatch):
    monkeypatch.setattr("app.store.engines._ANSWER_SECONDS", 0.3)
    with closing(Database(postgresql_url, wait=0.1)) as database:
        with pytest.raises(UnavailableError, match="cannot be reached"), database.writing() as session:
            session.execute(select(func.pg_sleep(30)))
        assert Projects(database, Documents()).listing() == []


def test_a_user_who_may_not_create_tables_is_told_the_cure(postgresql_url):
    url = make_url(postgresql_url)
    with create_engine(url, poolclass=NullPool).begin() as connection:
        connection.exec_driver_sql(
            "REVOKE CREATE ON SCHEMA public FROM PUBLIC; CREATE USER guest PASSWORD 'guest'"
        )
    with pytest.raises(UnavailableError, match="GRANT ALL ON SCHEMA public"):
        Database(url.set(username="guest", password="guest").render_as_string(hide_password=False))


def test_an_sql_ascii_database_holds_any_text(postgres):
    with closing(Database(postgres.new_database("SQL_ASCII"))) as database:
        projects = Projects(database, Documents())
        projects.create(Project(name="Поликлиника"), "Created", Editor())
        assert projects.listing()[0].name == "Поликлиника"


def test_a_latin1_database_says_what_it_cannot_hold(postgres):
    with (
        closing(Database(postgres.new_database("LATIN1"))) as database,
        pytest.raises(UnavailableError, match="UTF8"),
    ):
        Projects(database, Documents()).create(Project(name="Поликлиника"), "Created", Editor())


def test_sqlite_asks_macos_for_a_full_flush(sqlite_url):
    with closing(Database(sqlite_url)) as database, database.engine.connect() as connection:
        assert connection.exec_driver_sql("PRAGMA fullfsync").scalar() == 1
