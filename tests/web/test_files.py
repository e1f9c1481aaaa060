"""Import and export through the pages and the API."""

import csv
import io
import logging
import re
import tempfile

import openpyxl
import pytest

from app.examples import EXAMPLES
from app.files import staged
from app.files.staged import Owner, StagedUploads
from app.model.outcome import Candidate, Outcome, RunOptions
from app.model.project import Project
from app.store.runs import RunStatus
from tests.files.making import flat, load, upload
from tests.web.access.team import Team, make_app

FLOWS = b"from,to,trips\nDesk,Lab,5\nLab,Pharmacy,2"


def send(client, address, data, name="flows.csv", **fields):
    answer = client.post(f"{address}/import", files={"files": (name, data)}, data=fields)
    assert answer.status_code == 200
    return answer.url.path


def test_nothing_changes_until_the_import_is_applied_and_undo_takes_it_back(client, add_project, saved):
    address = add_project(Project(name="Mine"))
    preview = send(client, address, FLOWS)
    assert "7 trips between 3 clinics in a year" in client.get(preview).text
    assert saved(address).trips == 0
    assert client.post(f"{preview}/apply").url.path == f"{address}/flows"
    assert (saved(address).name, saved(address).trips) == ("Mine", 7)
    assert "no longer held" in client.get(preview).text
    client.post(f"{address}/undo")
    assert saved(address) == Project(name="Mine")


def test_a_pasted_table_may_be_merged(client, add_project, saved):
    address = add_project(load(flows=FLOWS.decode()).project)
    preview = client.post(
        f"{address}/import", data={"text": "\tDesk\tLab\nDesk\t\t9\nLab\t1\t", "table": "flows"}
    ).url.path
    client.post(preview, data={"mode": "merge"})
    client.post(f"{preview}/apply")
    assert flat(saved(address).flows[0].trips) == {
        ("Desk", "Lab"): 9,
        ("Lab", "Desk"): 1,
        ("Lab", "Pharmacy"): 2,
    }


def test_a_fault_is_shown_and_cannot_be_applied(client, add_project, saved):
    address = add_project(Project())
    preview = send(client, address, b"from,to,trips\n<b>A</b>,B,lots")
    page = client.get(preview).text
    assert "cell C2" in page and "<b>A" not in page
    assert client.post(f"{preview}/apply").status_code == 422
    assert saved(address) == Project()
    assert client.post(f"{address}/import", data={"text": " "}).status_code == 422


@pytest.mark.parametrize("extension", ["xlsx", "json"])
def test_an_export_makes_the_same_project_from_the_home_page(client, add_project, saved, extension):
    project = EXAMPLES["made-up"].build()
    exported = client.get(f"{add_project(project)}/export.{extension}").content
    preview = send(client, "", exported, f"copy.{extension}")
    assert saved(client.post(f"{preview}/apply").url.path) == project


def test_an_upload_belongs_to_one_person_and_one_project(tmp_path):
    app = make_app(tmp_path, sign_in=True)
    team = Team(app.state.services)
    owner, other = (team.browser(app, name) for name in ("owner", "other"))
    new = {"files": {"files": ("flows.csv", FLOWS)}, "follow_redirects": False}
    preview = owner.post("/import", **new).headers["Location"]
    assert other.get(preview).status_code == other.post(f"{preview}/apply").status_code == 404
    address = owner.post("/projects", data={"name": "A"}, follow_redirects=False).headers["Location"]
    assert owner.post(f"{address.rpartition('/')[0]}{preview}/apply").status_code == 404
    assert owner.get(preview).status_code == 200


def test_uploads_are_bounded_and_expire(monkeypatch):
    held, owner, files = StagedUploads(), Owner("someone", None), [upload(None, FLOWS.decode())]
    tokens = [held.add(owner, files, None).token for _ in range(5)]
    assert [held.find(owner, token) is not None for token in tokens] == [False, True, True, True, True]
    monkeypatch.setattr(staged, "_MOST_BYTES", len(FLOWS) + 1)
    monkeypatch.setattr(staged, "MINUTES_KEPT", 0.001)
    last = held.add(Owner("another", None), files, None)
    assert not any(held.find(owner, token) for token in tokens)
    last.expiry.join(10)
    assert held.find(last.owner, last.token) is None


def test_no_patient_reaches_the_database_a_log_a_page_or_a_file(
    client, add_project, saved, tmp_path, monkeypatch, caplog, capfd
):
    caplog.set_level(logging.DEBUG)
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    rows = (
        f"SECRET{at},Surname{at},{place},2025-03-14 {hour}:00"
        for at in range(15_000)
        for place, hour in [("Desk", 10), ("Lab", 11)]
    )
    log = "\n".join(["MRN,Name,Clinic,Time", *rows]).encode()
    assert len(log) > 1024 * 1024  # So that the upload is spooled to disk.
    address = add_project(Project())
    preview = send(client, address, log, "log.csv")
    answers = [client.get(preview), client.post(f"{preview}/apply")]
    answers.append(
        client.post("/api/v1/import", files={"visits": ("log.csv", log[:500] + b"\n1,2,Lab,SECRET")})
    )
    assert answers[-1].status_code == 422 and saved(address).trips == 15_000
    written = [path.read_bytes().decode("latin-1") for path in tmp_path.rglob("*") if path.is_file()]
    stored = saved(address).model_dump_json()
    for text in [*written, stored, caplog.text, *capfd.readouterr(), *(answer.text for answer in answers)]:
        assert not re.search("secret|surname", text, re.IGNORECASE)
    assert written


def test_the_api_imports_and_exports(client):
    made = client.post("/api/v1/import", files={"flows": ("f.csv", FLOWS)}, data={"period": "week"})
    assert made.status_code == 201 and "multiplied by 52" in made.json()["warnings"][0]
    address = f"/api/v1/projects/{made.json()['id']}"
    more = {"file": ("more.csv", b"from,to,trips\nLab,Desk,1")}
    assert client.post(f"{address}/import", files=more, data={"mode": "merge"}).json()["revision"] == 2
    exported = client.get(f"{address}/export.json")
    assert load(upload(None, exported.text, "p.json")).project.trips == 7 * 52 + 1
    assert client.post(f"{address}/import", files={"flows": ("f.csv", b"")}).status_code == 422
    assert "Flows" in openpyxl.load_workbook(io.BytesIO(client.get("/api/v1/template.xlsx").content))


@pytest.fixture
def run(add_project, services):
    """Moving =SUM(A1) from 30 m away to 10 m away saves 100 × 20 of 3,000 metres."""
    project = load(
        clinics="clinic,current room\n<b>,R1\n=SUM(A1),R3",
        flows="from,to,trips\n<b>,=SUM(A1),100",
        distances="from,to,metres\nR1,R2,10\nR2,R3,20",
    ).project
    address = add_project(project)
    stored = services.runs.create(services.projects.get(address.rpartition("/")[2]), RunOptions(), None)
    best = Candidate(layout={"<b>": ("R1",), "=SUM(A1)": ("R2",)}, cost=1000, score=1000, moves=1)
    services.runs.save(stored.id, RunStatus.DONE, Outcome(best=best, proven_optimal=True))
    return f"{address}/runs/{stored.id}"


def test_the_results_workbook(client, run):
    book = openpyxl.load_workbook(io.BytesIO(client.get(f"{run}/results.xlsx").content))
    assert book.sheetnames == ["Summary", "Layout", "Moves", "Flows"]
    summary = {row[0]: row[1:] for row in book["Summary"].values}
    assert summary["Metres walked a year"] == (3000, 1000, -2000)
    assert summary["Saving"][1] == pytest.approx(2 / 3) and "Proven optimal" in summary
    assert list(book["Moves"].values)[1:] == [("=SUM(A1)", "R3", None, "R2", None)]
    assert list(book["Flows"].values)[1:] == [("<b>", "=SUM(A1)", 100, 30, 10, 3000, 1000, -2000)]
    assert not any(cell.data_type == "f" for sheet in book for row in sheet.iter_rows() for cell in row)


def test_the_results_csv_keeps_a_formula_as_text_and_imports_again(client, run):
    text = client.get(f"{run}/results.csv").content.decode("utf-8-sig")
    assert list(csv.reader(io.StringIO(text)))[2] == ["'=SUM(A1)", "R3", "", "R2", "", "yes"]
    assert load(clinics=text).project.current_layout == {"<b>": ("R1",), "=SUM(A1)": ("R3",)}
