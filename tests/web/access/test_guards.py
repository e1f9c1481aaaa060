"""The application is called in process here, so `host` is only a setting and nothing listens on it."""

import re

import pytest
from fastapi.responses import HTMLResponse

from app.web.responses.rendering import resource_folder
from tests.web.access.team import Team, client_of, make_app

PUBLIC_URL = "https://wardwalk.example.org"


@pytest.fixture(scope="module")
def laptop(tmp_path_factory):
    return client_of(make_app(tmp_path_factory.mktemp("laptop")))


def project_count(client):
    return len(client.app.state.services.projects.listing())


@pytest.mark.parametrize("host", ["127.0.0.1:8000", "localhost", "LOCALHOST:9", "[::1]:8000", "127.0.0.2"])
def test_a_laptop_needs_no_login(laptop, host):
    page = laptop.get("/", headers={"Host": host})
    assert page.status_code == 200
    assert "Sign out" not in page.text
    assert "Set-Cookie" not in page.headers


@pytest.mark.parametrize(
    "host",
    ["other.example", "localhost.other.example", "127.0.0.1.example", "a@localhost", "0.0.0.0", "", "["],
)
@pytest.mark.parametrize("path", ["/", "/healthz", "/api/v1/projects", "/static/logo.svg"])
def test_foreign_hosts_are_refused(laptop, host, path):
    assert laptop.get(path, headers={"Host": host}).status_code == 400


@pytest.mark.parametrize(
    "headers",
    [
        {"Sec-Fetch-Site": "cross-site"},
        {"Sec-Fetch-Site": "same-site", "Origin": "http://127.0.0.1:9000"},
        {"Origin": "https://other.example"},
        {"Origin": "http://127.0.0.1:9000"},
        {"Origin": "null"},
    ],
)
def test_cross_site_writes_are_refused(laptop, headers):
    before = project_count(laptop)
    assert laptop.post("/projects", headers=headers).status_code == 403
    assert "another website" in laptop.delete("/api/v1/projects/1", headers=headers).json()["cause"]
    assert project_count(laptop) == before
    assert laptop.get("/", headers=headers).status_code == 200


@pytest.mark.parametrize(
    "headers", [{}, {"Sec-Fetch-Site": "same-origin"}, {"Origin": "http://127.0.0.1:8000"}]
)
def test_own_pages_and_plain_clients_may_write(laptop, headers):
    before = project_count(laptop)
    assert laptop.post("/projects", headers=headers).status_code == 303
    assert project_count(laptop) == before + 1


def test_a_proxy_cannot_publish_a_server_without_sign_in(laptop):
    answer = laptop.get("/", headers={"X-Forwarded-For": "192.0.2.1"})
    assert answer.status_code == 400
    assert "WARDWALK_PUBLIC_URL" in answer.text


def test_without_sign_in_there_are_no_account_pages(laptop):
    assert [laptop.get(path).status_code for path in ("/account", "/people", "/set-up")] == [404] * 3
    assert laptop.get("/sign-in").headers["Location"] == "/"


def test_beyond_loopback_sign_in_is_on_under_any_name(tmp_path):
    client = client_of(make_app(tmp_path, host="0.0.0.0"), base_url="http://planning-server:8000")
    assert client.get("/").headers["Location"] == "/sign-in"
    assert client.get("/healthz").status_code == 200


def test_a_public_url_is_the_only_name_but_health_checks_pass(tmp_path):
    client = client_of(make_app(tmp_path, host="0.0.0.0", public_url=PUBLIC_URL), base_url=PUBLIC_URL)
    assert client.get("/sign-in").status_code == 200
    assert client.get("/sign-in", headers={"Host": "container:8000"}).status_code == 400
    for host in ("container:8000", "127.0.0.1:8000"):
        assert client.get("/healthz", headers={"Host": host}).status_code == 200


def test_sign_in_stays_on_once_there_are_accounts(tmp_path):
    make_app(tmp_path, sign_in=True)
    assert client_of(make_app(tmp_path)).get("/").status_code == 200
    Team(make_app(tmp_path, sign_in=True).state.services)
    assert client_of(make_app(tmp_path)).get("/").headers["Location"] == "/sign-in"


def test_every_kind_of_answer_has_the_strict_policy(laptop):
    laptop.app.get("/crash")(lambda: 1 / 0)
    answers = [laptop.get(path) for path in ("/", "/static/logo.svg", "/missing", "/crash")]
    answers.append(laptop.get("/", headers={"Host": "other.example"}))
    assert [answer.status_code for answer in answers] == [200, 200, 404, 500, 400]
    for answer in answers:
        policy = answer.headers["Content-Security-Policy"]
        assert "script-src 'self';" in policy
        assert "frame-ancestors 'none'" in policy
        assert "unsafe" not in policy
        assert answer.headers["X-Content-Type-Options"] == "nosniff"
        assert "Strict-Transport-Security" not in answer.headers


def test_a_wrong_method_is_told_the_right_ones(laptop):
    answer = laptop.patch("/api/v1/projects/1")
    assert (answer.status_code, answer.headers["Allow"]) == (405, "DELETE, GET, PUT")
    assert laptop.post("/static/logo.svg").headers["Allow"] == "GET, HEAD"


def test_an_answers_own_policy_is_left_alone(laptop):
    laptop.app.get("/own")(
        lambda: HTMLResponse("", headers={"Content-Security-Policy": "default-src 'none'"})
    )
    assert laptop.get("/own").headers.get_list("Content-Security-Policy") == ["default-src 'none'"]


def test_no_template_has_a_script_that_the_policy_would_block():
    inline = re.compile(r"<script(?![^>]*(src=|application/json))|\son[a-z]+=[\"']|hx-on|javascript:")
    templates = list(resource_folder("templates").rglob("*.*"))
    assert templates
    assert [path.name for path in templates if inline.search(path.read_text())] == []
