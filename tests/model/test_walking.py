"""Two floors, 4 m apart. The stairs are beside the rooms, and the lift is 20 m along each floor."""

from app.model.evaluate import evaluate
from app.model.parts import Clinic, Corridor, Floor, FlowKind, Room
from app.model.project import Project

LAYOUT = {"Ward": ("G",), "Theatre": ("U",)}
BY_STAIRS, BY_LIFT = 2 + 12 + 2, 20 + 12 + 20


def two_floors(*, lift):
    places = {"": "room", " stairs": "stairs", " lift": "lift"}
    ways = [(f, f"{f} stairs", 2) for f in "GU"] + [(f, f"{f} lift", 20) for f in "GU"]
    ways += [("G stairs", "U stairs", 0), *[("G lift", "U lift", 0)] * lift]
    return Project(
        clinics=[Clinic(name=name) for name in LAYOUT],
        floors=[Floor(name="G", level=0), Floor(name="U", level=1)],
        rooms=[
            Room(name=floor + end, floor=floor, kind=kind) for floor in "GU" for end, kind in places.items()
        ],
        corridors=[Corridor(start=start, end=end, metres=metres) for start, end, metres in ways],
        flows=[
            FlowKind(trips={"Ward": {"Theatre": 100}}),
            FlowKind(name="beds", route="step-free", trips={"Ward": {"Theatre": 10}}),
        ],
    )


def test_beds_take_the_lift():
    scored = evaluate(two_floors(lift=True), LAYOUT)
    assert scored.cost_by_kind == {"patients": 100 * BY_STAIRS, "beds": 10 * BY_LIFT}
    assert not scored.broken_rules


def test_without_a_lift_the_layout_breaks_a_rule():
    (broken,) = evaluate(two_floors(lift=False), LAYOUT).broken_rules
    assert (broken.clinics, "step-free" in broken.message) == (("Ward", "Theatre"), True)


def test_a_measured_pair_holds_for_every_kind():
    scored = evaluate(two_floors(lift=False).replace(distances={"G": {"U": 5}}), LAYOUT)
    assert (scored.cost_by_kind["beds"], scored.broken_rules) == (10 * (5 + 12), ())
