import pytest

from app.model.evaluate import current_evaluation
from app.model.parts import Clinic, FlowKind, Room, Rule
from app.model.project import Project
from tests.small_hospital import CURRENT_COST, small_hospital


@pytest.fixture
def address(add_project):
    return add_project(small_hospital(rules=[Rule(clinic="GP", kind="pinned", room="D")]))


@pytest.fixture
def enter(client, address):
    def enter(table, row, column, text, **more):
        entry = {"row": row, "column": column, "text": text, **more}
        return client.post(
            f"{address}/{table}", data=entry, headers={"HX-Request": "true"}, follow_redirects=False
        )

    return enter


def test_renaming_keeps_every_number_with_its_owner(enter, saved, address):
    enter("clinics", "GP", "name", "Family doctor")
    enter("rooms", "D", "name", "Attic")
    enter("floors", "1", "name", "Upstairs")
    project = saved(address)
    assert project.flows[0].trips["Reception"] == {"Family doctor": 100}
    assert project.rules == (Rule(clinic="Family doctor", kind="pinned", room="Attic"),)
    assert current_evaluation(project).cost == CURRENT_COST


def test_removing_takes_only_its_own_numbers_and_can_be_undone(client, saved, address):
    before = saved(address)
    client.post(f"{address}/clinics/remove", data={"name": "GP"})
    client.post(f"{address}/rooms/remove", data={"name": "B"})
    assert saved(address).flows[0].trips == {"Lab": {"Reception": 10}}
    assert saved(address).distances == {"A": {"C": 5}, "C": {"D": 10}}
    assert saved(address).rules == ()
    client.post(f"{address}/undo")
    client.post(f"{address}/undo")
    assert saved(address) == before


def test_names_pasted_in_another_order_find_their_own_rows(enter, saved, address):
    enter("clinics", "Reception", "name", "lab\tC\t20\r\nX-ray\tA\t35,5\r\nReception\tB\t\r\n", pasted=True)
    project = saved(address)
    assert [(c.name, c.area) for c in project.clinics] == [
        ("Reception", None),
        ("GP", None),
        ("Lab", 20),
        ("X-ray", 35.5),
    ]
    assert project.flows == small_hospital().flows


def test_a_current_room_is_added_while_the_building_is_still_unknown(client, add_project, saved):
    address = add_project(Project(clinics=[Clinic(name="GP")]))
    client.post(f"{address}/clinics", data={"row": "GP", "column": "current_rooms", "text": "R1; R2"})
    assert [room.name for room in saved(address).rooms] == ["R1", "R2"]


def test_floors_are_recognised_and_a_slip_leaves_no_floor_behind(enter, saved, address):
    enter("rooms", "D", "floor", "Ground")
    assert saved(address).rooms[3].floor == "G"
    enter("rooms", "D", "floor", "B1")
    assert [(floor.name, floor.level) for floor in saved(address).floors_upward] == [
        ("B1", -1),
        ("G", 0),
        ("1", 1),
    ]
    enter("rooms", "D", "floor", "1st")
    assert saved(address).floors == small_hospital().floors


def test_a_pasted_triangle_is_mirrored_and_a_full_table_is_not(enter, saved, address):
    enter("flows", "Reception", "Reception", "0\t1\t2\n\t0\t3\n\t\t0", pasted=True, mirror=True)
    assert saved(address).flows[0].trips == {
        "Reception": {"GP": 1, "Lab": 2},
        "GP": {"Reception": 1, "Lab": 3},
        "Lab": {"Reception": 2, "GP": 3},
    }
    enter("flows", "Reception", "Reception", "\t1,500\n7\t", pasted=True, mirror=True)
    trips = saved(address).flows[0].trips
    assert (trips["Reception"]["GP"], trips["GP"]["Reception"]) == (1500, 7)


def test_a_cleared_distance_is_blank_and_a_zero_is_zero(enter, saved, address):
    enter("distances", "B", "A", "", mirror=True)
    enter("distances", "C", "D", "0")
    assert saved(address).distances == {"A": {"C": 5}, "C": {"D": 0}}


def test_kinds_and_ratings(enter, saved, address):
    enter("flows/kinds", "", "name", "beds")
    enter("flows/kinds", "beds", "weight", "2.5")
    enter("flows?kind=beds", "GP", "Lab", "8")
    enter("flows/ratings", "Lab", "GP", "x")
    evaluation = current_evaluation(saved(address))
    assert evaluation.cost_by_kind == {"patients": CURRENT_COST, "beds": 80}
    assert evaluation.score == CURRENT_COST + 2.5 * 80 - 100 * 10


@pytest.mark.parametrize(
    ("table", "row", "column", "text", "message"),
    [
        ("flows", "GP", "Lab", "many", "GP to Lab"),
        ("flows", "GP", "Lab", "-3", "GP to Lab"),
        ("flows", "GP", "Lab", "1.500", "Type 1500, or 1.5000"),
        ("rooms", "A", "floor", "Ground\nFifth\nFitfh", "Did you mean &#34;Fifth&#34;?"),
        ("flows", "GP", "GP", "3", "Choose two different clinics"),
        ("flows", "Recepton", "GP", "3", "Did you mean &#34;Reception&#34;?"),
        ("flows", "GP", "Lab", "1\t2\n3\t4", "only 2 by 1 fit"),
        ("flows", "Reception", "GP", "1\t2\n3\toops", "GP to Lab"),
        ("flows/ratings", "GP", "Lab", "Z", "Type A, E, I, O, U or X"),
        ("clinics", "GP", "name", "lab", "used twice"),
        ("clinics", "GP", "name", " ", "cannot be blank"),
        ("clinics", "GP", "name", "x" * 200, "at most 120"),
        ("clinics", "GP", "current_rooms", "B", "is given to both"),
        ("clinics", "GP", "current_rooms", "Z", "is not a room"),
        ("clinics", "GP", "rooms_needed", "1.5", "whole number"),
        ("clinics", "", "area", "12", "no name yet"),
        ("clinics", "Lab", "area", "1\n2", "2 rows"),
        ("rooms", "D", "kind", "lift", "Clear that first"),
        ("rooms", "A", "kind", "cupboard", "Type room, junction"),
        ("rooms", "A", "closed", "perhaps", "neither yes nor no"),
    ],
)
def test_bad_input_says_why_and_changes_nothing(enter, saved, address, table, row, column, text, message):
    before = saved(address)
    response = enter(table, row, column, text, pasted="\n" in text)
    assert (response.status_code, response.headers["HX-Retarget"]) == (422, "#messages")
    assert message in response.text
    assert saved(address) == before


def test_a_name_changed_in_another_tab_is_reported_as_that(client, enter, address):
    enter("clinics", "GP", "name", "Family doctor")
    entry = {"row": "GP", "column": "Lab", "text": "5"}
    response = client.post(f"{address}/flows", data=entry, headers={"X-Revision": "1"})
    assert response.status_code == 409
    assert "changed in another tab" in response.text


def test_a_large_grid_renders_only_a_window(client, add_project):
    address = add_project(Project(clinics=[Clinic(name=f"Clinic {number}") for number in range(1, 121)]))
    page = client.get(f"{address}/flows?row=40&column=80").text
    assert page.count('aria-label="Clinic ') == 40 * 40
    assert 'aria-label="Clinic 41 to Clinic 120"' in page


def test_the_list_view_finds_a_name(client, address):
    page = client.get(f"{address}/flows?view=list&search=recep").text
    assert 'aria-label="Lab to Reception"' in page
    assert 'aria-label="GP to Lab"' not in page


def test_derived_distances_are_marked(client, address):
    page = client.get(f"{address}/distances").text
    assert ">17</td>" in page
    assert ">37*</td>" in page


def test_correcting_a_current_room_takes_the_mistyped_room_away(client, add_project, saved):
    address = add_project(Project(clinics=[Clinic(name="GP"), Clinic(name="Lab")]))

    def rooms_after(table, row, column, text):
        client.post(f"{address}/{table}", data={"row": row, "column": column, "text": text})
        return [room.name for room in saved(address).rooms]

    rooms_after("clinics", "GP", "current_rooms", "G1O")
    assert rooms_after("clinics", "GP", "current_rooms", "G10") == ["G10"]
    rooms_after("rooms", "", "name", "Spare")
    assert rooms_after("clinics", "GP", "current_rooms", "Spare") == ["G10", "Spare"]


def test_by_area_and_a_step_free_route_can_be_typed(enter, saved, address):
    enter("clinics", "GP", "rooms_needed", "By Area\n2", pasted=True)
    enter("flows/kinds", "", "name", "beds\t\tstep free\t0.6\t18", pasted=True)
    project = saved(address)
    assert [clinic.rooms_needed for clinic in project.clinics] == [1, "by area", 2]
    assert (project.flows[1].route, project.flows[1].speed, project.flows[1].cost_per_hour) == (
        "step-free",
        0.6,
        18,
    )


def test_junctions_stay_out_of_the_table_of_rooms(client, add_project, saved):
    rooms = [Room(name="A"), Room(name="J", kind="junction"), Room(name="B")]
    address = add_project(Project(rooms=rooms))
    client.post(f"{address}/rooms", data={"row": "A", "column": "area", "text": "5\n6", "pasted": True})
    assert [room.area for room in saved(address).rooms] == [5, None, 6]
    assert 'data-row="J"' not in client.get(f"{address}/rooms").text.split('id="floors-grid"')[0]


def test_a_kept_rule_is_not_taken_for_a_broken_one_that_reads_alike(client, add_project):
    rules = [Rule(clinic="GP", kind="within", other="Lab", metres=metres) for metres in (10, 9.999)]
    clinics = [Clinic(name="GP", current_rooms=["A"]), Clinic(name="Lab", current_rooms=["B"])]
    flows, rooms = [FlowKind(trips={"GP": {"Lab": 1}})], [Room(name="A"), Room(name="B")]
    project = Project(clinics=clinics, rooms=rooms, flows=flows, distances={"A": {"B": 10}}, rules=rules)
    assert client.get(f"{add_project(project)}/rules").text.count("Breaks it") == 1
