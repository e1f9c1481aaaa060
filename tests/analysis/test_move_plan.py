import random

import pytest

from app.analysis.move_order import MoveStep
from app.analysis.move_plan import plan_moves
from app.model.edits import changed
from app.model.evaluate import evaluate
from app.model.parts import Room, Rule
from tests.corridors import layout, random_layout, small_clinic
from tests.hospitals import random_features, random_project
from tests.planted import planted_project

SWAPPED = layout(Reception="G3", Xray="G1", Pharmacy="U1")


def with_rooms(project, *more, **spare):
    distances = {room.name: {"G1": 90} for room in more}
    return project.replace(rooms=[*changed(project.rooms, "G2", **spare), *more], distances=distances)


def test_a_chain_starts_at_the_empty_room():
    (phase,) = plan_moves(small_clinic(), layout(Reception="G3", Xray="G2", Pharmacy="U1"))
    assert phase.steps == (
        MoveStep("X-ray", "move", ("G3",), ("G2",)),
        MoveStep("Reception", "move", ("G1",), ("G3",)),
    )
    assert phase.saving == 4050 - (100 * 14 + 40 * 17 + 10 * 27)


def test_in_a_swap_the_quieter_clinic_waits_in_the_spare_room():
    (phase,) = plan_moves(small_clinic(), SWAPPED)
    assert phase.steps == (
        MoveStep("X-ray", "wait", ("G3",), ("G2",)),
        MoveStep("Reception", "move", ("G1",), ("G3",)),
        MoveStep("X-ray", "finish", ("G2",), ("G1",)),
    )


def test_a_spare_room_that_fits_beats_a_nearer_one():
    project = with_rooms(small_clinic(), Room(name="Annexe", floor="G", area=50), area=10)
    project = project.replace(clinics=[clinic.replace(area=20) for clinic in project.clinics])
    assert plan_moves(project, SWAPPED)[0].steps[0] == MoveStep("X-ray", "wait", ("G3",), ("Annexe",))


def test_the_clinic_that_fits_the_spare_room_is_the_one_to_wait():
    project = with_rooms(small_clinic(), area=10)
    project = project.replace(clinics=changed(project.clinics, "X-ray", area=20))
    assert plan_moves(project, SWAPPED)[0].steps[0] == MoveStep("Reception", "wait", ("G1",), ("G2",))


def test_a_spare_room_that_suits_nobody_is_used_with_a_caution():
    project = small_clinic()
    project = project.replace(clinics=[clinic.replace(needs=["water"]) for clinic in project.clinics])
    assert plan_moves(project, SWAPPED)[0].steps[0].cautions == ("Room G2 does not offer water.",)


def test_a_closed_room_is_not_spare():
    (phase,) = plan_moves(with_rooms(small_clinic(), closed=True), SWAPPED)
    assert phase.lacks_spare_room
    assert [(step.from_rooms, step.to_rooms) for step in phase.steps[::2]] == [(("G3",), ()), ((), ("G1",))]


def test_a_phase_says_when_it_borrows_a_room_that_another_phase_frees():
    project = small_clinic()
    phases = plan_moves(project, SWAPPED | layout(Pharmacy="G2"))
    # Pharmacy alone saves 4,050 − (2,400 + 560 + 140) = 950. The swap saves 600 before that, and 0 after.
    assert [(p.clinics, p.saving, p.total_saving, p.borrowed) for p in phases] == [
        (("Pharmacy",), 950, 950, ()),
        (("Reception", "X-ray"), 0, 950, ("U1",)),
    ]


def test_groups_that_a_rule_ties_together_are_one_phase():
    project = small_clinic(rules=[Rule(clinic="Pharmacy", kind="within", other="X-ray", metres=20)])
    assert len(plan_moves(project, SWAPPED | layout(Pharmacy="G2"))) == 1


def test_a_clinic_with_two_rooms_moves_in_one_piece_if_a_spare_room_allows():
    project = with_rooms(small_clinic(), Room(name="Annexe", floor="G"), Room(name="Store", floor="G"))
    project = project.replace(
        clinics=changed(project.clinics, "Reception", rooms_needed=2, current_rooms=["G1", "G2"])
    )
    goal = layout(Reception="G3 Annexe", Xray="G1", Pharmacy="U1")
    assert plan_moves(project, goal)[0].steps == (
        MoveStep("X-ray", "wait", ("G3",), ("Store",)),
        MoveStep("Reception", "move", ("G1", "G2"), ("G3", "Annexe")),
        MoveStep("X-ray", "finish", ("Store",), ("G1",)),
    )
    no_store = project.replace(rooms=changed(project.rooms, "Store", closed=True))
    first = plan_moves(no_store, goal)[0].steps[0]
    assert first == MoveStep("Reception", "move", ("G2",), ("Annexe",), whole=False)


def test_nothing_to_move_is_no_phase():
    assert plan_moves(small_clinic(), small_clinic().current_layout) == []


def near_layout(chance, project):
    """Today's layout after a few swaps, which gives several small groups."""
    rooms = [room.name for room in project.clinic_rooms]
    swapped = chance.sample(rooms, 16)
    goes = dict(zip(swapped, reversed(swapped), strict=True))
    return {c.name: tuple(goes.get(room, room) for room in c.current_rooms) for c in project.clinics}


def cases():
    for seed in range(80):
        project = random_project(seed, random_features(seed, share=0.5), clinics=7)
        yield project, random_layout(random.Random(seed), project)
    for seed in range(20):
        project = planted_project(seed, 30, spare=seed % 3 / 20, several=0.3, shuffled=0, rules=1)
        yield project.replace(max_moves=None), near_layout(random.Random(seed), project)


@pytest.mark.parametrize(("project", "goal"), list(cases()))
def test_a_plan_replays_to_its_layout_and_no_room_is_doubly_occupied(project, goal):
    holders = {room: clinic.name for clinic in project.clinics for room in clinic.current_rooms}
    usable = {room.name for room in project.clinic_rooms if not room.closed}
    for phase in plan_moves(project, goal):
        for step in phase.steps:
            assert not holders.keys() & step.to_rooms
            if step.action == "wait":
                assert set(step.to_rooms) <= usable
                assert step.to_rooms or usable <= holders.keys()
            assert all(holders.pop(room) == step.clinic for room in step.from_rooms)
            holders |= dict.fromkeys(step.to_rooms, step.clinic)
        if project.current_layout:
            check_stopping_point(project, goal, holders, phase)
    assert holders == {room: clinic for clinic, rooms in goal.items() for room in rooms}


def check_stopping_point(project, goal, holders, phase):
    def broken(evaluation):
        return {rule.message.split(", but")[0] for rule in evaluation.broken_rules if rule.clinics}

    reached = evaluate(project, {c: tuple(room for room in holders if holders[room] == c) for c in goal})
    today = evaluate(project, project.current_layout)
    assert phase.total_saving == pytest.approx(today.cost - reached.cost, abs=1e-6)
    assert broken(reached) <= broken(today) | broken(evaluate(project, goal))
