"""Stores a database and the exports in the current format, for every later version to open.

Run it after adding a migration:

python -m tests.store.formats.make
"""

import io
import tempfile
from contextlib import closing
from pathlib import Path

from PIL import Image

from app.files.open.document import VERSION
from app.model.outcome import RunOptions
from app.model.parts import Scenario
from app.store.backup import back_up
from app.store.projects import Editor
from app.store.schema import known_versions
from benchmarks.server_process import create_project, start_run, wait_for_run
from tests.drawn_ward import drawn_ward
from tests.web.access.team import Team, make_app

SAMPLES = Path(__file__).parents[2] / "files" / "samples"


def fill(client, projects):
    ward = create_project(client, drawn_ward())
    wait_for_run(client, start_run(client, ward, move_curve=True, check_seconds=5))
    for ending in ("json", "xlsx"):
        if not (sample := SAMPLES / f"version-{VERSION}.{ending}").exists():
            sample.write_bytes(client.get(f"{ward}/export.{ending}").content)
    cairo, centre = (
        client.post(f"/api/v1/examples/{name}").json()["id"] for name in ("ahmed-maher", "made-up")
    )
    for project_id, method in [(cairo, "elshafei"), (cairo, "auto"), (centre, "auto")]:
        run = start_run(client, f"/projects/{project_id}", method=method, seconds=5, move_curve=True)
        scenario = Scenario(name="Proposed", layout=wait_for_run(client, run)["result"]["layout"])
    projects.edit(centre, "Saved a scenario", lambda p: p.replace(scenarios=[scenario]), Editor("admin"))
    Image.new("RGB", (40, 30), "teal").save(picture := io.BytesIO(), "PNG")
    client.post(f"/projects/{centre}/plan/picture?floor=Ground floor", files={"files": picture.getvalue()})
    client.post(f"/projects/{cairo}/rename", data={"name": "مستشفى أحمد ماهر"})
    client.post(f"/api/v1/projects/{cairo}/members", json={"username": "viewer", "role": "viewer"})
    return cairo


def main():
    with tempfile.TemporaryDirectory() as folder:
        app = make_app(Path(folder), sign_in=True)
        services = app.state.services
        team = Team(services)
        team.add("viewer")
        with team.browser(app, "admin") as client:
            cairo = fill(client, services.projects)
        with closing(services.database):
            services.runs.create(services.projects.get(cairo), RunOptions(), "admin")
            back_up(services.database.url, Path(__file__).with_name(f"{known_versions()[-1]}.sqlite"))


if __name__ == "__main__":
    main()
