import pytest

from tests.example_files import ahmed_maher_files
from tests.reference import reference_path
from tests.servers import wait_until
from tests.small_hospital import BEST_COST, CURRENT_COST, small_hospital
from tests.web.solving import finished, solved


def files(folder, *tables):
    return {table: (f"{table}.csv", reference_path(folder, f"{table}.csv").read_bytes()) for table in tables}


def test_solve_answers_with_the_published_figures_and_stores_nothing(client, tmp_path):
    tables = {table: (path.name, path.read_bytes()) for table, path in ahmed_maher_files(tmp_path).items()}
    result = client.post("/api/v1/solve", files=tables).json()
    assert (result["current_cost"], result["cost"], result["trips"]) == (10_681_894, 7_606_284, 237_046)
    assert (result["lower_bound"], result["proven_optimal"]) == (7_606_284, True)
    assert result["layout"]["Pharmacy"] == ["L19"]
    assert client.get("/api/v1/projects").json() == []


def test_solve_takes_the_floor_settings(client):
    settings = {"floor_height": "23", "floor_multiplier": "5"}
    result = client.post(
        "/api/v1/solve", files=files("regensburg", "rooms", "flows", "distances"), data=settings
    ).json()
    assert (result["cost"], result["current_cost"]) == (88_900, None)


@pytest.mark.parametrize(
    ("data", "message"),
    [
        ({"seconds": "soon"}, 'seconds: "soon" is not a number'),
        ({"floor_height": "-1"}, "floor height"),
        ({"floor_height": "1e9"}, "floor height"),
        ({"method": "magic"}, "method"),
        ({"flor_height": "3"}, "flor height"),
    ],
)
def test_solve_refuses_a_bad_option(client, data, message):
    response = client.post("/api/v1/solve", files=files("ahmed-maher", "flows", "distances"), data=data)
    assert response.status_code == 422
    assert message in response.json()["detail"]


def test_solve_names_clashing_rules(client):
    rules = {"rules": ("rules.csv", "clinic,rule,other\nPharmacy,pinned,L1\nX-Ray,pinned,L1\n")}
    response = client.post("/api/v1/solve", files=files("ahmed-maher", "flows", "distances") | rules)
    assert response.status_code == 422
    assert "X-Ray must be in room L1" in response.json()["detail"]


def test_a_project_from_creation_to_deletion(client):
    created = client.post("/api/v1/projects", json=small_hospital().model_dump(mode="json")).json()
    url = f"/api/v1/projects/{created['id']}"
    assert client.post(f"{url}/evaluate", json={}).json()["cost"] == CURRENT_COST
    assert client.get(f"{url}/distances").json()["metres"][1] == [10, 0, 27, 37]

    edited = client.put(url, json=created["project"] | {"floor_multiplier": 0, "distances": {"A": {"B": 1}}})
    assert edited.json()["gaps"][0]["step"] == "distances"
    assert client.get(f"{url}/distances").json()["metres"][0] == [0, 1, None, None]
    assert client.put(url, json=created["project"], headers={"X-Revision": "1"}).status_code == 409
    assert client.post(f"{url}/undo").json()["project"] == created["project"]

    assert client.delete(url).status_code == 204
    assert client.get(url).status_code == 404
    client.post(f"{url}/undelete")
    assert client.post(f"{url}/duplicate").json()["project"]["name"] == "Made-up cottage hospital (copy)"


def test_a_project_that_contradicts_itself_is_refused(client):
    response = client.post("/api/v1/projects", json={"clinics": [{"name": "GP", "current_rooms": ["A"]}]})
    assert response.status_code == 422
    assert '"A" is not a room' in response.json()["cause"]


def test_a_run_is_kept_with_its_method_and_seed(client, add_project):
    address = add_project(small_hospital())
    run = solved(client, address, method="exact", seed=7)
    [listed] = client.get(f"/api/v1{address}/runs").json()
    assert (listed["cost"], listed["options"]["method"], listed["options"]["seed"]) == (BEST_COST, "exact", 7)
    assert client.get(f"/api/v1{run}/comparison").json()["saving"] == CURRENT_COST - BEST_COST


def test_stop_keeps_the_best_so_far(client):
    address = "/projects/" + client.post("/api/v1/examples/made-up").json()["id"]
    run = f"{address}/runs/" + client.post(f"/api/v1{address}/runs", json={"seconds": 300}).json()["id"]
    so_far = wait_until(lambda: client.get(f"/api/v1{run}").json()["cost"], seconds=240)
    client.post(f"/api/v1{run}/stop")
    ended = finished(client, run)
    assert ended["outcome"]["ending"] == "stopped"
    assert ended["result"]["cost"] <= so_far
