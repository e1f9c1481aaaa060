"""A database in each format. Never change one of these files: every later version must open them."""

import io
import shutil
from pathlib import Path

import pytest
from PIL import Image

from app.model.project import Project
from app.store.backup import restore
from app.store.engines import parse_url
from app.store.schema import known_versions
from benchmarks.server_process import read, wait_for_run
from tests.drawn_ward import COST, drawn_ward
from tests.web.access.team import PASSWORD, Team, client_of, make_app

FORMATS = Path(__file__).parent / "formats"
CURRENT_COST, OPTIMUM = 10_681_894, 7_606_284
"""Of Ahmed Maher Hospital, from the reference data."""


def signed_in(app, username):
    client = client_of(app)
    assert client.post("/sign-in", data={"username": username, "password": PASSWORD}).status_code == 303
    return client


def check_contents(app):
    """Gives the address of the project with the published figures."""
    if not app.state.services.accounts.exist():
        Team(app.state.services)
    client = signed_in(app, "admin")
    cairo, centre, *drawn = (f"/projects/{project['id']}" for project in read(client, "/projects"))
    assert read(client, cairo)["project"]["name"] == "مستشفى أحمد ماهر"
    assert client.post(f"/api/v1{cairo}/evaluate", json={}).json()["cost"] == CURRENT_COST
    assert read(client, f"{cairo}/history/1")["name"] == "Ahmed Maher Hospital"

    _, best, traced = (f"{cairo}/runs/{run['id']}" for run in read(client, f"{cairo}/runs"))
    assert read(client, best)["cost"] == OPTIMUM
    assert read(client, traced)["outcome"]["trace"][0]["part"] == "A"

    project = read(client, centre)["project"]
    (solved,) = read(client, f"{centre}/runs")
    scored = client.post(f"/api/v1{centre}/evaluate", json={"layout": project["scenarios"][0]["layout"]})
    assert scored.json()["cost"] == pytest.approx(solved["cost"])
    picture = client.get(f"{centre}/pictures/{project['floors'][0]['picture']['digest']}")
    assert Image.open(io.BytesIO(picture.content)).size == (40, 30)
    for page in (best, f"{traced}/method", f"{centre}/scenarios", f"{centre}/history"):
        assert client.get(page).status_code == 200
    for ward in drawn:
        assert Project(**read(client, ward)["project"]) == drawn_ward()
        (solved,) = read(client, f"{ward}/runs")
        assert solved["cost"] == pytest.approx(COST)
        assert client.get(f"{ward}/runs/{solved['id']}").status_code == 200
    return cairo


@pytest.mark.parametrize("version", known_versions())
def test_it_opens_and_its_unfinished_run_is_carried_out(version, tmp_path):
    shutil.copy(FORMATS / f"{version}.sqlite", tmp_path / "wardwalk.sqlite")
    app = make_app(tmp_path, sign_in=True)
    cairo = check_contents(app)
    with signed_in(app, "admin") as client:
        unfinished = read(client, f"{cairo}/runs")[0]
        assert wait_for_run(client, f"{cairo}/runs/{unfinished['id']}")["cost"] == OPTIMUM


@pytest.mark.parametrize("version", known_versions())
def test_it_can_be_restored_into_postgresql(version, postgresql_url, tmp_path):
    restore(parse_url(postgresql_url), FORMATS / f"{version}.sqlite", tmp_path)
    app = make_app(tmp_path, database_url=postgresql_url, sign_in=True)
    cairo = check_contents(app)
    if version != "0001":
        viewer = signed_in(app, "viewer")
        assert [viewer.get(f"{cairo}/clinics").status_code, viewer.post(f"{cairo}/undo").status_code] == [
            200,
            403,
        ]
    app.state.services.database.close()
