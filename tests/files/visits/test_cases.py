"""Each made-up case gives its right result. Costs are found here by trying every layout."""

from itertools import permutations
from pathlib import Path

import pytest

from app.files.load import Upload, load_project
from app.files.options import ImportOptions
from app.model.errors import InputError
from app.model.evaluate import evaluate
from tests.files.making import warned

CASES = Path(__file__).parent / "cases"
WITH_FLOWS = {"flows": "flows.csv"}


def read(number, table, options=None, **others):
    (path,) = [
        each for each in CASES.glob(f"{number:02}-*") if each.name[3:] not in ("dist.csv", "flows.csv")
    ]
    files = {"distances": "line.csv", **others, table: path.name}
    uploads = [Upload(name, (CASES / name).read_bytes(), kind) for kind, name in files.items()]
    return load_project(uploads, ImportOptions(**options or {}))


def best(project):
    names, rooms = [each.name for each in project.clinics], [each.name for each in project.clinic_rooms]
    layouts = (
        {name: (room,) for name, room in zip(names, picked, strict=True)}
        for picked in permutations(rooms, len(names))
    )
    return min(((evaluate(project, each).cost, each) for each in layouts), key=lambda found: found[0])


@pytest.mark.parametrize(
    ("number", "table", "clinics", "trips", "cost"),
    [
        (1, "visits", 3, 2, 20), (3, "visits", 3, 3, 30), (4, "flows", None, 200, 2000),
        (5, "flows", 3, 25, 280), (8, "visits", 3, 4, 40), (9, "visits", 4, 3, 30), (10, "visits", 3, 3, 40),
        (11, "visits", 2, 2, 20), (13, "visits", 3, 3, 30), (14, "visits", 3, 2, 20),
        (15, "visits", 2, 1, 10),
        (17, "visits", 2, 2, 20), (19, "flows", 4, 30, 420), (21, "visits", 3, 2, 20),
        (22, "flows", None, 15, 150), (23, "visits", 2, 1, 10), (24, "visits", 2, 1, 10),
        (25, "visits", 3, 2, 20),
    ],
)  # fmt: skip
def test_trips_and_cost(number, table, clinics, trips, cost):
    project = read(number, table).project
    assert (project.trips, best(project)[0]) == (trips, cost)
    assert clinics in (None, len(project.clinics))


@pytest.mark.parametrize("number", [1, 3, 8, 9, 10, 11, 13, 14, 15, 17, 21, 23, 24, 25])
def test_a_log_is_recognised_unasked_and_says_its_columns(number):
    loaded = read(number, None)
    assert loaded.project.flows == read(number, "visits").project.flows
    assert warned(loaded, "Columns used: ")


def test_naming_three_columns_keeps_the_visit_number():
    project = read(2, "visits", {"visit_columns": "patient,place,time"}).project
    assert (project.trips, best(project)[0]) == (2, 20)


@pytest.mark.parametrize(
    ("number", "table", "others", "cost"),
    [(6, "distances", {}, 457.2), (18, "rooms", {}, 150), (20, "rooms", {"distances": "20-dist.csv"}, 75)],
)
def test_rooms_and_distances(number, table, others, cost):
    assert best(read(number, table, **WITH_FLOWS, **others).project)[0] == pytest.approx(cost)


def test_walking_times_are_converted_at_a_stated_speed():
    assert any(
        ("second" in text and "m/s" in text) or "metres a second" in text
        for text in read(7, "distances", **WITH_FLOWS).warnings
    )


def test_two_years_are_not_added():
    loaded = read(12, "flows")
    assert loaded.project.trips == 17 and warned(loaded, "2025")


def test_cancelled_rows_are_counted():
    assert warned(read(15, "visits"), "1 row: cancelled")


def test_a_german_basement_is_below_ground():
    project = read(16, "rooms", flows="16-flows.csv", distances="16-dist.csv").project
    assert sorted(floor.level for floor in project.floors) == [-1, 0, 2]
    assert sorted(best(project)[1].values()) == [("R1",), ("R2",)]


def test_hl7_is_named_with_the_extract_to_ask_for():
    with pytest.raises(InputError, match=r"HL7 v2.*PV1-3"):
        read(26, "visits")


def test_a_gap_of_months_is_pointed_out():
    loaded = read(27, "visits")
    assert loaded.project.trips == 3 and warned(loaded, "a gap of up to 196 days")
    assert read(27, "visits", {"daily_journeys": True}).project.trips == 2


def test_a_month_is_never_called_a_year():
    assert read(28, "visits").project.cost_unit == "patient-metres in 26 days"
    scaled = read(28, "visits", {"scale_to_year": True}).project
    assert (scaled.trips, scaled.period) == (pytest.approx(2 * 365 / 26), "a year")
