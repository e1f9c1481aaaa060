"""Behind a proxy that is not trusted, everyone has one address."""

import re
from ipaddress import ip_address, ip_network

import pytest

from tests.reference import ROOT
from tests.web.access.team import PASSWORD, Team, client_of, make_app


@pytest.fixture
def app(tmp_path):
    return make_app(tmp_path, sign_in=True)


def sign_in(client, username, password):
    form = {"username": username, "password": password}
    return client.post("/sign-in", data=form, headers={"X-Forwarded-For": "192.0.2.7"}).status_code


def test_strangers_cannot_lock_out_a_browser_that_has_signed_in_before(app):
    Team(app.state.services).add("colleague")
    owner, colleague, stranger = (client_of(app) for _ in range(3))
    assert (sign_in(owner, "admin", PASSWORD), sign_in(colleague, "colleague", PASSWORD)) == (303, 303)
    assert [sign_in(stranger, "admin", "wrong") for _ in range(6)] == [403] * 5 + [429]
    assert sign_in(colleague, "admin", "wrong") == 429
    assert sign_in(owner, "admin", PASSWORD) == 303
    assert [sign_in(owner, "admin", "wrong") for _ in range(6)] == [403] * 5 + [429]


def test_compose_trusts_the_gateway_of_its_own_network():
    text = (ROOT / "compose.yaml").read_text()
    trusted, subnet = (re.search(rf"{key}: .*:-([\d./]+)", text)[1] for key in ("TRUSTED_PROXIES", "subnet"))
    assert ip_address(next(ip_network(subnet).hosts())) in ip_network(trusted)


def test_a_preview_does_not_pass_to_a_new_account_of_the_same_name(app):
    team = Team(app.state.services)
    upload = {"files": ("clinics.csv", b"clinic\nLab\nGP\n")}
    preview = team.browser(app, "planner").post("/import", files=upload).headers["Location"]
    assert team.browser(app, "planner").get(preview).status_code == 200
    app.state.services.people.remove(
        team.account("admin"), team.account("planner").id, team.account("admin").id
    )
    team.add("planner")
    assert team.browser(app, "planner").get(preview).status_code == 404
