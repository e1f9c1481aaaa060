import html
import re
from xml.etree import ElementTree

import pytest

from app.model.parts import Room, Rule, Scenario
from tests.corridors import layout, small_clinic

SCENARIOS = [
    Scenario(name="Swapped", layout=layout(Reception="G3", Xray="G1", Pharmacy="U1")),  # 3,450
    Scenario(name="Nearer", layout=layout(Reception="G2", Xray="G3", Pharmacy="U1")),  # 2,650
]


@pytest.fixture
def report(client, add_project):
    """A report's text: the summary on its first page, and the rest."""

    def read(query, **changes):
        address = add_project(small_clinic(scenarios=SCENARIOS, **changes))
        page = client.get(f"{address}/scenarios/report.html?{query}").text.split("<main>")[1]
        parts = page.split('<section id="plans">')
        return [" ".join(html.unescape(re.sub("<[^>]+>", " ", part)).split()) for part in parts]

    return read


def test_a_scenarios_report_claims_no_proof_and_lists_what_it_breaks(report):
    summary, rest = report("second=Swapped", rules=[Rule(clinic="X-ray", kind="pinned", room="G3")])
    assert "Walking, in patient-metres a year 4,050 3,450" in summary
    assert "made or saved by hand, and comes with no proof" in summary
    assert all("X-ray must be in room G3, but it is in G1." in part for part in (summary, rest))
    assert not re.search("Proven|computer search|rule about distance", summary + rest)


def test_every_part_starts_from_the_first_of_the_pair(report):
    summary, rest = report("first=Swapped&second=Nearer")
    assert "starts from a scenario" in summary
    assert "cut walking by 23.2%, or 800 m" in summary
    # Reception's flows change by 1,000 and −400, and X-ray–Pharmacy by 200: 20% of 1,600 either way.
    assert "between 480 m and 1.1 km" in summary
    assert "Saves 800 m a year" in rest
    assert "1.1 Reception G3 Floor G G2" in rest


def test_a_worse_layout_is_said_to_add_walking(report):
    summary, _ = report("first=Nearer&second=")
    assert "between 1.1 km and 1.7 km more walking a year" in summary  # 1,400 m ± 20%.
    summary, _ = report("first=Nearer&second=Swapped", floor_multiplier=0)
    assert "between 480 m and 1.1 km more walking a year" in summary


def test_one_scenario_with_no_current_layout_has_a_report(report):
    clinics = [clinic.replace(current_rooms=[]) for clinic in small_clinic().clinics]
    assert "would walk 2.6 km a year" in report("second=Nearer", clinics=clinics)[0]


def test_the_first_page_says_what_walking_includes_where_it_applies(report):
    lifts = [r.replace(kind="lift", wait=25) if r.kind == "stairs" else r for r in small_clinic().rooms]
    summary, _ = report("second=Nearer", rooms=lifts)
    assert "up or down counts as 3 on the level; a wait for a lift counts as 25 m" in summary
    level = [room.replace(floor=None) for room in small_clinic().rooms]
    assert "on the level" not in report("second=Nearer", rooms=level, floors=[])[0]


def test_kinds_from_one_file_share_a_sentence_on_the_first_page(report):
    (patients,) = small_clinic().flows
    flows = [
        patients.replace(name=name, source=journeys and {"files": ["log.csv"], "journeys": journeys})
        for name, journeys in [("patients", 70), ("beds", 5), ("staff", None)]
    ]
    summary, _ = report("second=Nearer", flows=flows)
    assert "counted from 75 journeys in log.csv. No file or dates are recorded for staff." in summary


def test_the_first_page_warns_of_a_likely_typo(report):
    rooms = [Room(name=name) for name in ("G1", "G2", "G3", "U1")]
    for typed, warned in [(20, False), (200, True)]:
        metres = {"G1": {"G2": 10, "G3": typed}, "G2": {"G3": 10}, "G3": {"U1": 10}}
        summary, _ = report("second=Nearer", rooms=rooms, floors=[], corridors=[], distances=metres)
        assert ("typing slip" in summary) is warned
    assert "G1 to G3 comes to 200 m, but only 20 m by way of G2." in summary


def test_both_plans_of_a_pair_download_and_a_lost_name_is_refused(client, add_project):
    address = f"{add_project(small_clinic(scenarios=SCENARIOS))}/scenarios"
    for which, name, room in [("current", "Swapped", "G3"), ("proposed", "Nearer", "G2")]:
        plan = client.get(f"{address}/plan.svg?first=Swapped&second=Nearer&which={which}")
        assert name in plan.headers["Content-Disposition"]
        drawn = ElementTree.fromstring(plan.text).find(f".//*[@data-room='{room}']")
        assert drawn.get("data-clinic") == "Reception"
    assert client.get(f"{address}/report.html?second=Gone").status_code == 422
