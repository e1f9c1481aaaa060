import pytest

from app.analysis.better_layouts import FRESH, find_better_layouts
from app.analysis.sensitivity import Variation, multipliers, sensitivity
from app.model.errors import InputError
from app.model.parts import Room, Rule
from tests.corridors import layout, small_clinic
from tests.hospitals import valid_layouts

# Against today, Reception–X-ray saves 100 × 7, Reception–Pharmacy nothing, and X-ray–Pharmacy adds 10 × 7.
UPSTAIRS = layout(Reception="U1", Xray="G3", Pharmacy="G1")
BEST = layout(Reception="G2", Xray="G3", Pharmacy="G1")


def by_enumeration(project, seconds):
    return min(valid_layouts(project), key=lambda found: found[1].score)[0]


def test_hand_worked_range_of_the_saving():
    found = sensitivity(small_clinic(), UPSTAIRS, Variation(percent=10))
    own = found.as_entered
    assert (own.lowest, own.expected, own.highest) == pytest.approx((630 - 77, 630, 630 + 77))
    assert found.break_even == pytest.approx(630 / 770)
    # The sum of two even spreads, ±70 and ±7, has 5% of its weight beyond ±63.4.
    assert found.likely == pytest.approx((630 - 63.4, 630 + 63.4), abs=3)


def test_each_step_of_the_multiplier_costs_what_the_extra_climbers_climb():
    found = sensitivity(small_clinic(), UPSTAIRS, Variation(percent=0))
    # 90 more trips climb 4 m.
    assert {one.multiplier: one.expected for one in found.by_multiplier} == {
        multiplier: 630 - 360 * (multiplier - 3) for multiplier in range(1, 7)
    }
    assert found.extremes == (-450, 1350)


def test_the_seed_decides_the_draws():
    first, again, other = (sensitivity(small_clinic(), UPSTAIRS, Variation(seed=seed)) for seed in (1, 1, 2))
    assert first == again
    assert first.likely != other.likely


def test_a_distance_rule_that_fails_at_a_higher_multiplier_is_named():
    project = small_clinic(rules=[Rule(clinic="Reception", kind="within", other="X-ray", metres=21)])
    found = sensitivity(project, UPSTAIRS, Variation())
    assert [one.multiplier for one in found.by_multiplier if one.broken_rules] == [5, 6]


def test_without_a_current_layout_the_range_is_of_the_cost():
    project = small_clinic()
    project = project.replace(clinics=[clinic.replace(current_rooms=[]) for clinic in project.clinics])
    found = sensitivity(project, BEST, Variation(percent=50))
    assert (found.as_entered.lowest, found.as_entered.highest, found.break_even) == (1100, 3300, None)


def test_the_multiplier_is_left_alone_where_it_changes_no_distance():
    rooms = [Room(name=name, floor=floor) for name, floor in [("G1", "G"), ("G3", "G"), ("U1", "1")]]
    project = small_clinic(rooms=rooms, corridors=[], distances={"G1": {"G3": 24, "U1": 37}})
    assert multipliers(project, Variation()) == [1, 2, 3, 4, 5, 6]
    assert multipliers(project.replace(distances_include_floors=True), Variation()) == []


def test_a_backward_range_is_refused():
    with pytest.raises(InputError, match="lowest is above"):
        multipliers(small_clinic(), Variation(lowest_multiplier=5, highest_multiplier=2))


def test_a_fresh_solve_finds_the_layout_that_wins_when_stairs_are_easy():
    variation = Variation(percent=0, lowest_multiplier=1, highest_multiplier=5)
    cases = {
        case.title: case
        for case in find_better_layouts(small_clinic(), BEST, {}, variation, by_enumeration, 600)
    }
    # At 1, U1 is 9 m from G3 and 19 m from G2: 100 × 9 + 40 × 14 + 10 × 19 = 1,650, against 2,200.
    winner = cases["Floor multiplier 1"].winner
    assert (winner.title, winner.layout) == (FRESH, layout(Reception="G3", Xray="U1", Pharmacy="G2"))
    assert (winner.margin, winner.differences) == (pytest.approx(0.25), 3)
    # Its mirror image ties with it, and a tie is no win.
    assert [title for title, case in cases.items() if case.winner] == [
        "Floor multiplier 1",
        "Floor multiplier 2",
    ]


def test_the_flows_are_really_varied_and_within_the_percentage():
    seen = []
    find_better_layouts(
        small_clinic(), BEST, {}, Variation(percent=30), lambda project, _: seen.append(project), 600
    )
    trips = {project.flows[0].trips["Reception"]["X-ray"] for project in seen}
    assert len(trips) == 5
    assert all(69.99 < one < 130.01 for one in trips)


def test_with_no_time_left_only_the_known_layouts_are_tried_and_it_says_so():
    cases = find_better_layouts(
        small_clinic(), UPSTAIRS, {"Alternative 1": BEST}, Variation(), pytest.fail, seconds=0
    )
    assert {(case.solved, case.winner.title) for case in cases} == {(False, "Alternative 1")}
