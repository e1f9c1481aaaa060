"""Reception moves from G1 to G2. Its walk to X-ray falls from 24 to 14 m, and to Pharmacy from 37 to 27 m."""

import pytest

from app.analysis.benefit import Benefit
from app.analysis.comparison import compare
from app.analysis.who_loses import WhoLoses
from app.model.parts import FlowKind
from app.model.provenance import FlowSource
from tests.corridors import layout, small_clinic

NEARER = layout(Reception="G2", Xray="G3", Pharmacy="U1")
SWAPPED = layout(Reception="G3", Xray="G1", Pharmacy="U1")
PATIENTS = FlowKind(trips={"Reception": {"X-ray": 36_000}}, source=FlowSource(journeys=1000, scaled_by=12))
STAFF = FlowKind(name="staff", trips={"Pharmacy": {"Reception": 7200}}, speed=2, cost_per_hour=30)


def priced(*flows, **prices):
    project = small_clinic(flows=flows, currency="£")
    return project.replace(clinics=[c.replace(move_price=prices.get(c.name)) for c in project.clinics])


def test_minutes_hours_money_and_payback():
    benefit = Benefit(compare(priced(PATIENTS, STAFF, Reception=750), NEARER))
    patients, staff = benefit.kinds
    # Three trips a visit: 72 s, then 42 s.
    assert (patients.each, patients.before.minutes, patients.after.minutes) == pytest.approx(
        ("a visit", 1.2, 0.7)
    )
    assert (patients.before.hours, patients.after.hours, patients.money_saved) == (240, 140, None)
    assert (staff.each, staff.before.hours, staff.after.hours, staff.money_saved) == ("a trip", 37, 27, 300)
    assert (benefit.hours_saved, benefit.price, benefit.payback_years) == (110, 750, 2.5)
    assert benefit.basis == [
        "Walking speed: patients 1 m/s (assumed) and staff 2 m/s.",
        "An hour is valued as entered: staff £30.",
        "The time of patients has no rate, and is not in the money.",
    ]


def test_what_is_left_without_the_time_of_patients():
    benefit = Benefit(compare(priced(PATIENTS.replace(cost_per_hour=5), STAFF), NEARER))
    assert (benefit.money_saved, benefit.money_without_patients, benefit.payback_years) == (800, 300, None)


def test_hours_keep_their_period_and_money_is_for_a_year():
    benefit = Benefit(compare(priced(STAFF.replace(source=FlowSource(days=73))), NEARER))
    assert (benefit.hours_saved, benefit.money_saved) == (10, 1500)
    assert "Money is scaled to a year from 73 days." in benefit.basis


def test_trips_per_shift_give_no_money_a_year():
    benefit = Benefit(compare(priced(STAFF.replace(source=FlowSource(per="per shift"))), NEARER))
    assert (benefit.hours_saved, benefit.money_saved) == (10, None)
    assert "The trips of staff are per shift, which gives no money a year." in benefit.basis


def test_missing_prices_are_named_and_never_count_as_nothing():
    assert Benefit(compare(priced(STAFF, Pharmacy=900), NEARER)).price is None
    assert (
        "moving X-ray, so the true price is higher"
        in Benefit(compare(priced(STAFF, Reception=1), SWAPPED)).basis[-1]
    )


def test_the_price_is_of_the_moves_between_the_two_layouts():
    project = priced(STAFF, Reception=750, **{"X-ray": 40})
    assert Benefit(compare(project, NEARER, SWAPPED)).price == 790


def test_edited_trips_are_no_longer_the_counted_visits():
    edited = PATIENTS.replace(source=PATIENTS.source.replace(checksum=1))
    assert Benefit(compare(priced(edited), NEARER)).kinds[0].each == "a trip"


def test_who_loses():
    # Reception–X-ray stays at 24 m, Reception–Pharmacy goes from 37 to 17, and X-ray–Pharmacy the reverse.
    porters = FlowKind(name="porters", trips={"Pharmacy": {"X-ray": 50}})
    losers = WhoLoses(compare(small_clinic(flows=[*small_clinic().flows, porters]), SWAPPED))
    assert [(walk.name, walk.trips, walk.before, walk.after) for walk in losers.clinics] == [
        ("X-ray", 160, 3420 / 160, 4620 / 160),
        ("Pharmacy", 100, 25, 29),
        ("Reception", 140, 3880 / 140, 22),
    ]
    assert [(walk.name, walk.change) for walk in losers.losing_kinds] == [("porters", 20)]
    assert losers.longer_share == 0.3
    assert [(walk.name, walk.before, walk.after) for walk in losers.longest(3)[1:]] == [
        ("X-ray and Pharmacy (porters)", 17, 37),
        ("Reception and X-ray (patients)", 24, 24),
    ]
