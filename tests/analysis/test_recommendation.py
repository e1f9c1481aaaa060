from app.analysis.recommendation import recommend
from app.model.outcome import Outcome
from app.model.parts import FlowKind, Rule
from tests.spokes import curve_of, spokes

TRIPS = [4000, 3000, 1600, 800, 400, 200]
"""Of 10,000. The moves free 100, 75, 40, 20, 10 and 5 hours."""


def advice(project, outcome=None):
    advised = recommend(project, outcome or curve_of(project))
    return {option.pick: option.candidate.moves for option in advised.options}, advised


def test_without_prices_a_few_more_moves_are_worth_making():
    moves, advised = advice(spokes(TRIPS))
    assert moves == {"few": 1, "value": 3, "best": 6}  # 40%, 86% and 100% of the saving.
    assert advised.chosen.pick == "best"
    assert "only 3 more moves" in advised.why and "86.0%" in advised.why


def test_without_prices_a_long_tail_of_moves_is_left_out():
    _, advised = advice(spokes([4000, 3000, 1600, *[100] * 14]))
    assert advised.chosen.pick == "value"
    assert "86.0% of the whole saving, with 3 moves instead of 17" in advised.why


def test_without_prices_twice_the_moves_are_not_worth_the_last_of_the_saving():
    assert advice(spokes([170] * 5 + [30] * 5))[1].chosen.candidate.moves == 5


def test_with_money_it_stops_at_the_last_move_that_pays_back():
    # In five years the moves bring 5,000, 3,750, 2,000, 1,000, 500 and 250, and each costs 900.
    moves, advised = advice(spokes(TRIPS, price=900, rate=10))
    assert (moves, advised.chosen.pick, advised.keep_current) == (
        {"few": 1, "value": 4, "best": 6},
        "value",
        False,
    )
    assert "£8,150 more than its price" in advised.why
    assert "further £1,800 for all that can be had would take 12 years" in advised.why


def test_when_nothing_pays_back_it_says_so():
    _, advised = advice(spokes(TRIPS, price=20_000, rate=10))
    assert advised.keep_current and "the quickest takes 20 years" in advised.why


def test_prices_without_rates_claim_no_payback():
    _, advised = advice(spokes(TRIPS, price=900))
    assert advised.why == "It gives 86.0% of the whole saving, for £2,700 instead of £5,400."


def test_a_mover_without_a_price_is_not_taken_to_be_free():
    project = spokes(TRIPS, price=20_000, rate=10)
    project = project.replace(
        clinics=[c.replace(move_price=None) if c.name == "C1" else c for c in project.clinics]
    )
    _, advised = advice(project)
    assert "£" not in advised.why and advised.chosen.benefit.unpriced == ["C1"]


def test_a_trivial_saving_is_not_recommended():
    project = spokes([10, 10_000])
    _, advised = advice(project, Outcome(best=curve_of(project).move_curve[1]))  # 900 of 1,001,000 m.
    assert advised.keep_current and "less than 2%" in advised.why


def test_a_layout_that_breaks_rules_is_never_kept():
    rules = [Rule(clinic="C1", kind="not in", room="Far 1")]
    project = spokes(TRIPS, price=20_000, rate=10, rules=rules)
    moves, advised = advice(project, curve_of(project, fewest=1))
    assert (moves, advised.keep_current) == ({"value": 1, "best": 6}, False)
    assert advised.why.startswith("The current layout breaks 1 rule") and "loses least" in advised.why


def test_weights_decide_the_shares_and_are_named():
    beds = FlowKind(name="beds", weight=10, trips={"C1": {"Desk": 90}})
    project = spokes([100, 50, 50])
    moves, advised = advice(project.replace(flows=[*project.flows, beds]))
    assert moves == {"value": 1, "best": 3}
    assert "90.9% of the whole weighted saving" in advised.why  # 1,000 of 1,100.


def test_options_that_coincide_are_one():
    project = spokes(TRIPS)
    best = curve_of(project).best
    moves, advised = advice(project, Outcome(best=best))
    assert moves == {"best": 6} and "did not look at fewer moves" in advised.why
    assert advised.option("few") is advised.option("value") is advised.chosen

    homeless = project.replace(clinics=[clinic.replace(current_rooms=[]) for clinic in project.clinics])
    _, advised = advice(homeless, Outcome(best=best.replace(moves=0)))
    assert not advised.keep_current and "no current layout" in advised.why
