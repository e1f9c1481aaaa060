import pytest

from app.analysis.cautions import cautions
from app.analysis.hard_to_move import ENTRANCE, reason_to_stay
from app.analysis.pricing import weighed_by_cost, with_move_prices
from app.analysis.what_can_move import answered, clinics_today, empty_rooms, staying, unasked_risks
from app.model.edits import rename_clinics
from app.model.errors import InputError
from app.model.outcome import RunOptions
from app.model.parts import Clinic, FlowKind, Room, Rule
from app.model.project import Project
from app.model.provenance import FlowSource
from app.runs.one_off import result_of
from app.runs.solve import solve


def corridor():
    """Five rooms 10 m apart. Left free, the best layout has the door in the middle and the lab beside it."""
    areas = {"A": 20, "B": 100, "C": 96, "D": 20, "E": 400}
    homes = {"Main Entrance": "A", "Files": "B", "Eye Clinic": "C", "Pharmacy": "D", "Laboratory": "E"}
    return Project(
        clinics=[Clinic(name=name, current_rooms=[room]) for name, room in homes.items()],
        rooms=[Room(name=name, area=area) for name, area in areas.items()],
        distances={"A": {"B": 10}, "B": {"C": 10}, "C": {"D": 10}, "D": {"E": 10}},
        flows=[FlowKind(trips={"Main Entrance": {"Eye Clinic": 100, "Laboratory": 90, "Pharmacy": 5}})],
    )


def solved(project):
    return result_of(project, solve(project, RunOptions(method="exact")))


@pytest.mark.parametrize(
    "name", ["Main entrance", "Entrance 2", "Haupteingang", "Entrée", "正门入口", "Car park"]
)
def test_entrances(name):
    assert reason_to_stay(Project(), Clinic(name=name)) == ENTRANCE


@pytest.mark.parametrize(
    "name", ["X-Ray", "MRI 2", "Röntgen", "Theatre 1", "Path Lab", "A&E", "ICU", "放射科"]
)
def test_clinics_that_are_costly_to_move(name):
    assert reason_to_stay(Project(), Clinic(name=name)) not in (None, ENTRANCE)


@pytest.mark.parametrize(
    "name", ["Pharmacy", "Doctors", "Rehab", "Data entry", "Collaboration Room", "Reception"]
)
def test_others_can_move(name):
    assert reason_to_stay(Project(), Clinic(name=name)) is None


def test_where_a_log_started_its_journeys_is_an_entrance():
    project = Project(clinics=[Clinic(name="Atrium")], flows=[FlowKind(source=FlowSource(entrance="Atrium"))])
    for each in (project, rename_clinics(project, {"Atrium": "Hall"})):
        assert reason_to_stay(each, each.clinics[0]) == ENTRANCE


def test_a_result_names_a_moved_entrance_and_a_shrunk_clinic():
    moved, shrunk = solved(corridor()).warnings[:2]
    assert ("Main Entrance" in moved, "Laboratory from 400 to" in shrunk) == (True, True)


def test_a_quarter_may_be_lost_and_a_given_area_is_trusted():
    project = corridor()
    layout = project.current_layout | {"Files": ("C",), "Eye Clinic": ("B",)}
    for area, warned in [(75, False), (74.9, True)]:
        small = project.replace(rooms=[r.replace(area=area) if r.name == "C" else r for r in project.rooms])
        assert bool(cautions(small, layout)) is warned
    assert not cautions(small.replace(clinics=[clinic.replace(area=1) for clinic in small.clinics]), layout)


def test_the_proposed_answers_give_a_sensible_layout():
    proposed = {row.clinic.name for row in clinics_today(corridor()) if row.stays}
    assert proposed == {"Main Entrance", "Laboratory"}
    project = answered(corridor(), proposed, 10)
    assert [clinic.area for clinic in project.clinics] == [18, 90, 86.4, 18, 360]
    result = solved(project)
    assert (result.moved, result.cost, result.warnings) == (["Files", "Eye Clinic"], 1000 + 3600 + 150, [])
    assert unasked_risks(corridor()) and not unasked_risks(project)


def test_answering_again_changes_only_what_the_answers_made():
    own = Rule(clinic="Files", kind="not in", room="D")
    first = answered(corridor().replace(rules=[own]), {"Main Entrance", "Laboratory"}, 10)
    first = first.replace(clinics=[c.replace(area=50) if c.name == "Files" else c for c in first.clinics])
    again = answered(first, {"Main Entrance"}, 50)
    assert (staying(again), again.rules[0], len(again.rules)) == ({"Main Entrance"}, own, 2)
    assert [clinic.area for clinic in again.clinics] == [10, 50, 48, 10, 200]


def test_a_clinic_that_cannot_stay_is_not_proposed_to():
    project = corridor().replace(rules=[Rule(clinic="Laboratory", kind="not in", room="E")])
    assert [row.stays for row in clinics_today(project) if row.clinic.name == "Laboratory"] == [False]


def test_prices_for_each_move_and_by_the_square_metre():
    assert [c.move_price for c in with_move_prices(corridor(), 500, 10).clinics] == [
        700,
        1500,
        1460,
        700,
        4500,
    ]
    assert all(clinic.move_price is None for clinic in with_move_prices(corridor(), None, None).clinics)


def test_kinds_are_weighed_by_what_a_metre_costs():
    trips = corridor().flows[0].trips
    beds = FlowKind(name="beds", trips=trips, speed=0.5, cost_per_hour=40)
    with pytest.raises(InputError, match='"patients"'):
        weighed_by_cost(corridor().replace(flows=[FlowKind(trips=trips), beds]))
    project = corridor().replace(flows=[FlowKind(trips=trips, cost_per_hour=10), beds])
    assert [kind.weight for kind in weighed_by_cost(project).flows] == [1, 8]


def test_only_open_rooms_that_nobody_has_count_as_empty():
    rooms = [Room(name="A"), Room(name="B"), Room(name="C", closed=True), Room(name="J", kind="junction")]
    project = Project(clinics=[Clinic(name="Eyes", current_rooms=["A"]), Clinic(name="New")], rooms=rooms)
    assert empty_rooms(project) == ["B"]
