"""The two floors of tests/model/test_walking.py: 16 m by the stairs, and 52 m by the lift."""

import pytest

from app.analysis.variants.changes import varied
from app.analysis.variants.side_by_side import cases_of, side_by_side
from app.model.distances import distances_of
from app.model.edits import rename_clinics, with_current_layout
from app.model.evaluate import current_evaluation
from tests.model.test_walking import LAYOUT, two_floors


@pytest.fixture
def address(add_project):
    return add_project(with_current_layout(two_floors(lift=True), LAYOUT))


@pytest.fixture
def add(client, address, saved):
    def add(kind, **fields):
        answer = client.post(f"{address}/variants", data={"kind": kind, **fields}, follow_redirects=False)
        assert answer.status_code == 303, answer.text
        return varied(saved(address), saved(address).variants[-1])

    return add


def test_demand(add):
    assert current_evaluation(add("demand", percent="50%")).cost == 1.5 * (1600 + 520)
    assert current_evaluation(add("demand", percent="-10", clinic="Ward")).cost == pytest.approx(0.9 * 2120)


def test_a_closed_lift_strands_the_beds(add):
    (broken,) = current_evaluation(add("lift closed", rooms="U lift")).broken_rules
    assert "step-free" in broken.message


def test_a_new_lift_carries_everyone(add):
    assert current_evaluation(add("lift added", rooms="G, U")).cost == 110 * 12


def test_a_wing_is_built_solved_and_compared(client, add, address, saved):
    """Rooms of 20 m² are 4 m wide, so the first two face each other 4.5 m along, 3.7 m from the middle."""
    distances = distances_of(add("wing built", rooms="G", count="3", area="20"))
    assert [distances.between("G", f"New room {n}") for n in (1, 2, 3)] == pytest.approx([8.2, 8.2, 12.2])
    add("demand", percent="100")
    client.post(f"{address}/variants/solve")
    project = saved(address)
    table = side_by_side(project, {})
    assert [best.evaluation.cost for best in table.bests] == pytest.approx([2120, 110 * 7.4, 4240])
    assert [bool(showing.fault) for showing in table.rows[1].showings] == [True, False, True]
    assert (table.safest.title, table.safest.worst) == ("Current layout", pytest.approx(2120 / 814 - 1))
    assert "holds up best" in client.get(f"{address}/variants").text
    assert all(case.is_solved for case in cases_of(project.replace(notes="No input"))[1:])
    assert not any(case.is_solved for case in cases_of(project.replace(floor_height=5)))


def test_closing_a_wing_with_nowhere_to_go_says_why(client, add, address):
    add("rooms closed", rooms="U to U")
    client.post(f"{address}/variants/solve")
    assert "Room U is closed" in client.get(f"{address}/variants").text


def test_changes_combine_and_a_variant_opens_as_a_project(client, add, address, saved):
    add("rooms closed", rooms="U")
    add("wing built", rooms="G", count="1", area="20", into="U closed")
    (variant,) = saved(address).variants
    opened = client.post(f"{address}/variants/open", data={"name": variant.name})
    assert [(room.name, room.closed) for room in saved(str(opened.url)).clinic_rooms] == [
        ("G", False),
        ("U", True),
        ("New room 1", False),
    ]


def test_a_variant_follows_a_rename_and_says_what_it_has_lost(client, add, address, saved):
    add("demand", percent="10", clinic="Ward")
    assert not cases_of(rename_clinics(saved(address), {"Ward": "Ward 1"}))[1].fault
    assert '"Ward" is not a clinic' in cases_of(rename_clinics(saved(address), {"Ward": None}))[1].fault
    for fields, words in [({"rooms": "X"}, "is not a room"), ({"rooms": "G"}, "two floors")]:
        answer = client.post(f"{address}/variants", data={"kind": "lift added", **fields})
        assert (answer.status_code, words in answer.text) == (422, True)
