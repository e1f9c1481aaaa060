import random
from urllib.parse import urlencode

import pytest

from app.analysis.hand_moves import HandMoves, layout_step, pins_from_address, pins_in_address
from app.analysis.move_plan import plan_moves
from app.analysis.what_if import Partner, WhatIf, busiest_partners, relocate
from app.examples.made_up import made_up
from app.model.edits import changed, rename_clinics
from app.model.evaluate import evaluate
from app.model.parts import Clinic, FlowKind, Room, Rule
from app.model.project import Project
from tests.corridors import drawn_project, layout, random_layout, small_clinic
from tests.hospitals import random_features, random_project


def options(project, clinic, **more):
    return {o.room: o for o in WhatIf(project, project.current_layout, clinic, **more).options()}


def test_each_room_has_its_hand_worked_change():
    found = options(small_clinic(), "Reception")
    # G2: 100 × 14 + 40 × 27 + 170. G3: 100 × 24 + 40 × 17 + 10 × 37. U1: 100 × 17 + 40 × 37 + 10 × 24.
    assert {room: o.cost_change for room, o in found.items()} == {"G2": -1400, "G3": -600, "U1": -630}
    assert [o.displaced for o in found.values()] == [(), ("X-ray",), ("Pharmacy",)]


def test_the_busiest_partners_come_with_their_distances():
    project = small_clinic()
    partners = busiest_partners(project, project.current_layout, "X-ray", 5)
    assert partners == [Partner("Reception", 100, 24), Partner("Pharmacy", 10, 17)]


def test_a_room_is_marked_for_the_rules_of_the_clinic_that_it_displaces_and_for_pins():
    project = small_clinic(rules=[Rule(clinic="Pharmacy", kind="on floor", floor="1")])
    found = options(project, "Reception", pinned=["X-ray", "Reception"])
    assert [o.breaks for o in found.values()] == [(), ("X-ray is pinned",), ("Pharmacy must be on Floor 1",)]


def test_a_rule_that_is_broken_already_marks_no_room():
    project = small_clinic(rules=[Rule(clinic="Reception", kind="within", other="X-ray", metres=1)])
    assert not any(option.breaks for option in options(project, "Reception").values())


def test_a_swap_counts_as_two_moves_against_the_limit():
    found = options(small_clinic(max_moves=1), "Reception")
    assert (found["G2"].breaks, found["G3"].breaks) == ((), ("At most 1 clinic may move",))


def test_a_clinic_with_two_rooms_moves_whole_or_a_room_at_a_time():
    project = small_clinic()
    project = project.replace(
        clinics=changed(project.clinics, "Reception", rooms_needed=2, current_rooms=["G1", "G2"])
    )
    whole = options(project, "Reception")["G3"]
    assert (whole.rooms, whole.displaced, whole.breaks) == (("G3", "G2"), ("X-ray",), ())
    split = options(project, "Reception", only="G2")["G3"]
    assert split.rooms == ("G1", "G3")
    assert "next door" in split.breaks[0]


def test_a_further_room_is_one_that_makes_up_the_area_though_another_is_nearer():
    # Physio needs 80 m². 108 has 38.5 m²: 103, which faces it, has 35 m², and 107 has 44 m².
    assert options(made_up(), "Physio")["108"].rooms == ("108", "107")


@pytest.mark.parametrize("seed", range(25))
def test_every_option_agrees_with_the_evaluator(seed):
    project = random_project(seed, random_features(seed, share=0.5))
    before = random_layout(random.Random(seed), project)
    was = evaluate(project, before)
    for clinic in before:
        for option in WhatIf(project, before, clinic).options():
            after = evaluate(project, relocate(before, clinic, option.rooms))
            assert option.cost_change == pytest.approx(after.cost - was.cost, abs=1e-5)
            assert option.score_change == pytest.approx(after.score - was.score, abs=1e-5)
            assert after.broken_rules or not option.breaks
            assert option.breaks or len(after.broken_rules) <= len(was.broken_rules)


def test_a_trial_is_replayed_from_its_steps_and_undone_in_turn():
    project = small_clinic()
    moves = HandMoves(project, project.current_layout)
    moves.move("Reception", ["G3"])
    assert moves.last_change == "Reception to G3, X-ray to G1"
    moves.take(layout(Reception="G2", Xray="G3", Pharmacy="G1"))
    again = HandMoves(project, project.current_layout)
    again.replay(moves.steps)
    assert again.layout == layout(Reception="G2", Xray="G3", Pharmacy="G1")
    again.undo()
    assert again.layout == layout(Reception="G3", Xray="G1", Pharmacy="U1")


def test_steps_that_no_longer_fit_are_counted_and_the_rest_are_kept():
    old = small_clinic()
    project = rename_clinics(old, {"X-ray": "Imaging"})
    whole = layout_step(project, project.current_layout)
    stale = [
        "move\tX-ray\tG2",
        "move\tPharmacy\tJa",
        layout_step(old, old.current_layout),
        whole[:-3],
        "",
        "?",
    ]
    moves = HandMoves(project, project.current_layout)
    moves.replay([*stale, "move\tReception\tG2"])
    assert (moves.dropped, moves.layout["Reception"]) == (6, ("G2",))


def test_a_long_trial_stays_short_enough_for_an_address():
    project, chance = drawn_project(1, 30, several=0), random.Random(1)
    moves, expected = HandMoves(project, project.current_layout), project.current_layout
    for _ in range(600):
        clinic, rooms = chance.choice(project.clinics).name, [chance.choice(project.clinic_rooms).name]
        moves.move(clinic, rooms)
        expected = relocate(expected, clinic, rooms)
    again = HandMoves(project, project.current_layout)
    again.replay(moves.steps)
    assert sum(map(len, moves.steps)) < 3100
    assert (again.layout, again.previous) == (expected, moves.previous)


def test_an_address_fits_a_proxys_headers_whatever_the_names():
    project, chance = drawn_project(1, 60, several=0), random.Random(1)
    project = rename_clinics(project, {c.name: f"Отделение диагностики {c.name}" for c in project.clinics})
    moves, pins = HandMoves(project, project.current_layout), [clinic.name for clinic in project.clinics[::2]]
    for _ in range(60):
        moves.move(chance.choice(project.clinics).name, [chance.choice(project.clinic_rooms).name])
        assert len(urlencode({"step": moves.steps, "pin": pins_in_address(project, pins)}, doseq=True)) < 2200
    assert pins_from_address(project, pins_in_address(project, pins)) == pins


def test_departments_of_unlike_rooms_change_places_by_area():
    """Rooms 10 m apart: Eye has two of 10 m², Door is in the third, and Skin has one of 20 m²."""
    areas = {"A": 10, "B": 10, "C": 10, "D": 20}
    project = Project(
        clinics=[
            Clinic(name="Eye", current_rooms=["A", "B"], rooms_needed="by area"),
            Clinic(name="Door", current_rooms=["C"]),
            Clinic(name="Skin", current_rooms=["D"], rooms_needed="by area"),
        ],
        rooms=[Room(name=name, area=area) for name, area in areas.items()],
        distances={"A": {"B": 10}, "B": {"C": 10}, "C": {"D": 10}},
        flows=[FlowKind(trips={"Door": {"Eye": 100, "Skin": 10}})],
        next_door=10,
    )
    option = WhatIf(project, project.current_layout, "Eye").option("D")
    assert (option.rooms, option.displaced_to, option.breaks) == (("D",), {"Skin": ("A", "B")}, ())
    assert option.cost_change == (100 * 10 + 10 * 15) - (100 * 15 + 10 * 10)

    moves, again = (HandMoves(project, project.current_layout) for _ in range(2))
    moves.change({"Eye": option.rooms} | option.displaced_to)
    again.replay(moves.steps)
    assert again.layout == {"Eye": ("D",), "Door": ("C",), "Skin": ("A", "B")}
    steps = [step for phase in plan_moves(project, again.layout) for step in phase.steps]
    assert {room for step in steps if step.clinic == "Skin" for room in step.to_rooms} == {"A", "B"}
