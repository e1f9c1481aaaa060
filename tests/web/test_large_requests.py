"""Too much input gets a short refusal in plain words, before it can use much memory."""

import json
import mimetypes
import tracemalloc

import pytest

from app.model.project import Project

MANY = 100_000
JSON = {"Content-Type": "application/json"}


@pytest.mark.parametrize(
    ("project", "words"),
    [
        ({"clinics": [{}] * MANY}, "There are 100,000 clinics, and a project holds at most 500."),
        ({"rules": [{}] * MANY}, "at most 10,000"),
        ({"flows": [{}] * 13}, "13 kinds of flow"),
        ({"clinics": [{"name": "A", "needs": ["x"] * MANY}]}, "at most 200"),
        ({"rooms": [{"name": "A", "offers": ["x"] * MANY}]}, "at most 200"),
        ({"clinics": [{"name": "A", "current_rooms": [1] * MANY}]}, "current rooms, item 1"),
        ({"distances": {"A": dict.fromkeys(map(str, range(MANY)), "far")}}, '"far" is not a number'),
        (dict.fromkeys(map(str, range(MANY))), "100,000 fields"),
        ({"notes": "x" * MANY}, "at most 4,000 characters"),
        ({"clinics": [{"name": "A", "current_rooms": ["x" * MANY]}]}, "is not a room"),
        ({"x" * MANY: 1}, "no such field"),
    ],
)
def test_a_project_that_is_too_large(client, add_project, project, words):
    address, body = f"/api/v1{add_project(Project())}", json.dumps(project)
    client.put(address, json={})
    tracemalloc.start()
    answer = client.put(address, content=body, headers=JSON)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert (answer.status_code, words in answer.json()["detail"]) == (422, True), answer.text
    assert len(answer.content) < 1000
    assert peak < 300 * MANY


def test_json_is_counted_before_it_is_parsed(client):
    answer = client.post("/api/v1/projects", content=b"[" + b"{}," * 6_000_000, headers=JSON)
    assert (answer.status_code, "commas and brackets" in answer.json()["cause"]) == (422, True)


def test_a_body_over_the_limit_is_refused_as_other_input_is(client):
    too_long = {"Content-Length": str(10**9)}
    answer = client.post("/api/v1/projects", content=b"{}", headers=JSON | too_long)
    assert (answer.status_code, "at most 100 MB" in answer.json()["cause"]) == (413, True)
    answer = client.post("/import", content=b"x", headers=too_long | {"HX-Request": "true"})
    assert (answer.status_code, answer.headers["HX-Retarget"]) == (413, "#messages")


def test_scripts_and_styles_keep_their_types_whatever_the_computer_says(client, monkeypatch):
    mimetypes.init()
    for ending in (".js", ".css", ".svg"):
        monkeypatch.setitem(mimetypes.types_map, ending, "text/plain")
    types = [
        client.get(f"/static/{path}").headers["Content-Type"]
        for path in ("js/page.js", "css/base.css", "icons.svg")
    ]
    assert types == ["text/javascript; charset=utf-8", "text/css; charset=utf-8", "image/svg+xml"]
