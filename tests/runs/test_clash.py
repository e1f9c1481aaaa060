import pytest

from app.model.outcome import Clash
from app.model.parts import Clinic, Floor, FlowKind, Room, Rule
from app.model.project import Project
from app.model.rules import describe
from app.runs.clash import find_clash
from tests.hospitals import has_valid_layout, random_project
from tests.planted import planted_project
from tests.solver.cases import every_group, projects


def corridor(clinics=None, rooms=None, rules=(), **changes):
    """Clinics A to D, at home in the first of five rooms that are 10 m apart. R1 to R3 are on the ground."""
    clinics, rooms = clinics or {}, rooms or {}
    harmless = [Rule(clinic="D", kind="within", other="A", metres=500)]
    return Project(
        clinics=[
            Clinic(name=name, current_rooms=[f"R{home}"], **clinics.get(name, {}))
            for home, name in enumerate("ABCD", 1)
        ],
        floors=[Floor(name="Ground", level=0), Floor(name="First", level=1)],
        rooms=[
            Room(
                name=f"R{at}",
                floor="Ground" if at < 4 else "First",
                **rooms.get(f"R{at}", {}) or {"area": 20},
            )
            for at in range(1, 6)
        ],
        flows=[FlowKind(trips={"A": {"B": 1}})],
        distances={f"R{at}": {f"R{at + 1}": 10} for at in range(1, 5)},
        rules=[*harmless, *rules],
        **changes,
    )


def pin(clinic, room):
    return Rule(clinic=clinic, kind="pinned", room=room)


CLASHES = {
    "written rules": (
        corridor(
            rules=[
                pin("A", "R1"),
                pin("C", "R5"),
                pin("B", "R3"),
                Rule(clinic="A", kind="within", other="B", metres=10),
            ]
        ),
        {"A must be in room R1.", "B must be in room R3.", "A must be within 10 m of B."},
    ),
    "area": (corridor({"A": {"area": 15}, "B": {"area": 21}}), {"B needs 21 m², and no room is that large."}),
    "areas": (
        corridor({"A": {"area": 21}, "B": {"area": 25}}, {"R4": {"area": 30}}),
        {"A needs 21 m², and only room R4 is that large.", "B needs 25 m², and only room R4 is that large."},
    ),
    "a crowded floor": (
        corridor(rules=[Rule(clinic=name, kind="on floor", floor="Ground") for name in "ABCD"]),
        {"A, B, C and D must be on Ground, which has 3 rooms."},
    ),
    "needs": (
        corridor({"A": {"needs": ["water"]}, "C": {"needs": ["Water"]}}, {"R2": {"offers": ["WATER"]}}),
        {"A and C need water, offered only in room R2."},
    ),
    "a need that nothing offers": (corridor({"B": {"needs": ["gas"]}}), {"B needs gas, offered in no room."}),
    "closed rooms": (
        corridor(rooms={"R1": {"closed": True}, "R5": {"closed": True}}),
        {"Rooms R1 and R5 are closed."},
    ),
    "several rooms": (
        corridor({"B": {"rooms_needed": 2}}, next_door=9),
        {"B needs 2 rooms on one floor, each within 9 m of the next."},
    ),
    "the area of several rooms": (
        corridor({"B": {"rooms_needed": 2, "area": 41}}),
        {"B needs 41 m² over its 2 rooms."},
    ),
    "an area that one room would miss": (
        corridor({"B": {"rooms_needed": 2, "area": 40}}, {"R1": {"closed": True}}),
        {"B needs 2 rooms on one floor, each within 15 m of the next.", "Room R1 is closed."},
    ),
    "by area": (
        corridor({"B": {"rooms_needed": "by area", "area": 61}}, rules=[pin("B", "R1")]),
        {"B needs 61 m² in one piece on one floor.", "B must be in room R1."},
    ),
    "budget": (
        corridor({"A": {"move_price": 500}}, rules=[pin("A", "R5")], budget=400, currency="£"),
        {"The moves may cost at most £400.", "A must be in room R5."},
    ),
    "move limit": (
        corridor(rules=[pin("A", "R2")], max_moves=1),
        {"At most 1 clinic may move.", "A must be in room R2."},
    ),
}


@pytest.mark.parametrize("name", CLASHES)
def test_each_kind_of_demand_is_named(name):
    project, sentences = CLASHES[name]
    clash = find_clash(project, seconds=60)
    assert clash.minimal
    assert (clash.proven, set(clash.rules)) == (True, sentences)


@every_group
def test_a_clash_is_proven_just_when_enumeration_finds_no_layout(group):
    for project in projects(group):
        clash = find_clash(project, seconds=60)
        assert clash.proven == bool(clash.rules) == (not has_valid_layout(project))


def test_the_named_rules_clash_and_none_of_them_is_spare():
    kinds = ("pinned", "not in", "on floor", "not on floor", "within", "at least", "same floor")
    drawn = [random_project(seed, kinds) for seed in range(12)]
    impossible = [project for project in drawn if not has_valid_layout(project)]
    assert len(impossible) > 6
    for project in impossible:
        by_words = {f"{describe(rule)}.": rule for rule in project.rules}
        named = [by_words[sentence] for sentence in find_clash(project, seconds=60).rules]
        assert not has_valid_layout(project.replace(rules=named))
        for spare in named:
            assert has_valid_layout(project.replace(rules=[rule for rule in named if rule != spare]))


def hidden_clash():
    """No floor is 90 m long."""
    project = planted_project(0, 100)
    added = [
        Rule(clinic="C0", kind="same floor", other="C1"),
        Rule(clinic="C1", kind="same floor", other="C2"),
        Rule(clinic="C0", kind="at least", other="C2", metres=90),
    ]
    return project.replace(rules=[*project.rules, *added]), {f"{describe(rule)}." for rule in added}


def test_a_small_clash_is_found_in_a_large_hospital():
    project, sentences = hidden_clash()
    clash = find_clash(project, seconds=60)
    assert (clash.proven, set(clash.rules)) == (True, sentences)


def test_two_rules_at_odds_are_found_among_hundreds_of_demands():
    project = planted_project(0, 300)
    odds = [
        Rule(clinic="C2", kind="within", other="C6", metres=10),
        Rule(clinic="C2", kind="at least", other="C6", metres=40),
    ]
    clash = find_clash(project.replace(rules=[*project.rules, *odds]), seconds=60)
    assert clash.rules == ("C2 must be within 10 m of C6.", "C2 must be at least 40 m from C6.")


def test_when_stopped_it_names_a_larger_set_and_cuts_it_short():
    project = planted_project(0, 100)
    pins = [pin("C0", "R0"), pin("C1", "R0")]
    clash = find_clash(project.replace(rules=[*project.rules, *pins]), 60, should_stop=lambda: True)
    assert clash.proven
    assert not clash.minimal
    assert len(clash.rules) == 26
    assert clash.rules[-1].endswith("more rules.")


def test_rules_that_can_hold_are_no_clash():
    assert find_clash(corridor(rules=[pin("A", "R5")])) == Clash(proven=False)
