"""The proof that goes on behind a layout, and the check that a planner asks for."""

from app.analysis.proof_status import proof_status
from app.examples.ahmed_maher import ahmed_maher
from app.model.outcome import Candidate, Outcome
from tests.planted import planted_project
from tests.servers import wait_until
from tests.web.solving import finished, solved


def test_a_check_is_a_new_run_and_ends_proven(client, add_project):
    address = add_project(ahmed_maher())
    run = solved(client, address, method="elshafei")
    before = client.get(f"/api/v1{run}").json()
    assert "Check how good this is" in client.get(run).text

    started = client.post(f"/api/v1{run}/check").json()
    assert (started["number"], started["revision"], started["cost"]) == (
        2,
        before["revision"],
        before["cost"],
    )
    check = f"{address}/runs/{started['id']}"
    ended = finished(client, check)
    assert (ended["cost"], ended["proof"]["headline"]) == (7_606_284, "Proven optimal")
    assert ended["outcome"]["seconds"] == before["outcome"]["seconds"]
    assert client.get(f"/api/v1{run}").json()["outcome"] == before["outcome"]
    assert "Check how good this is" not in client.get(check).text
    stale = client.get(f"{check}/proof", params={"shown": before["outcome"]["best"]["score"]})
    assert stale.headers["HX-Refresh"] == "true"


def test_the_layout_shows_while_it_is_checked_and_a_new_run_ends_the_check(client, add_project):
    address = add_project(planted_project(1, 40, rules=0))
    options = {"iterations": 1000, "threads": 1, "check_seconds": 300}
    run = f"{address}/runs/{client.post(f'/api/v1{address}/runs', json=options).json()['id']}"
    wait_until(lambda: client.get(f"/api/v1{run}").json()["outcome"]["phase"] == "checking", seconds=240)
    page = client.get(run).text
    assert 'id="proposed-cost"' in page and "Stop checking" in page
    solved(client, address, iterations=1)
    ended = finished(client, run)
    assert ended["outcome"]["ending"] == "limit"
    assert 0 < ended["outcome"]["check_seconds"] < 300


def test_the_ceiling_is_rounded_up_and_the_assumptions_are_named():
    project = ahmed_maher().replace(max_moves=18)
    best = Candidate(layout={}, cost=7_606_284, score=7_606_284, moves=18)
    # 1 - 7,000,000 / 10,681,894 is 34.47%, and 1 - 7,004,000 / 10,681,894 is 34.43%.
    for bound in (7_000_000, 7_004_000):
        status = proof_status(project, Outcome(best=best, score_bound=bound, lower_bound=bound))
        assert status.ceiling == "This layout saves 28.8%, and no layout could save more than 34.5%."
    assert "assumes the rule, the limit of 18 moves, " in status.explanation


def test_saving_a_scenario_does_not_date_a_run(client, add_project):
    address = add_project(ahmed_maher())
    run = solved(client, address, iterations=1)
    client.post(f"{address}/scenarios", data={"run": run.rpartition("/")[2], "pick": "best", "name": "Kept"})
    assert client.get(f"/api/v1{address}").json()["project"]["scenarios"]
    assert "before later edits" not in client.get(f"{address}/solve").text
