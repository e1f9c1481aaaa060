"""From a log to journeys, and what the flows then say of their source."""

import pytest

from app.model.edits import changed, rename_clinics
from app.model.flow_sources import as_a_year, describe_source, describe_sources
from tests.files.making import flat, load, trips, upload, warned
from tests.files.visits.logs import on_page, proposed


def log(*rows, header="patient,place,time"):
    return "\n".join([header, *rows])


def month(number, last):
    stops = [("Desk", "08:00"), ("Lab", "09:00")]
    return log(
        *(f"P{day},{place},2025-{number:02}-{day:02} {at}" for day in (1, last) for place, at in stops)
    )


@pytest.mark.parametrize(
    ("rows", "rule", "total"),
    [
        (["1,Desk,2025-03-03 08:00", "1,Eyes,2025-03-03 08:20", "1,Desk,2025-09-15 08:00"], "daily", 1),
        (["1,Ward 1,2025-03-03 08:00", "1,ICU,2025-03-06 10:00", "1,Ward 2,2025-03-14 15:00"], "never", 2),
        (["1,Desk,2025-03-03 23:30", "1,X-Ray,2025-03-04 00:20", "1,Desk,2025-05-20 10:00"], "12", 1),
    ],
)
def test_the_page_proposes_where_a_journey_ends(rows, rule, total):
    found = on_page(log(*rows), scale="no")
    assert (proposed(found, "ends"), found.accepted().trips) == (rule, total)
    assert load(visits=log(*rows)).project.trips == 2


def test_a_gap_is_measured_from_the_end_of_a_stay():
    stays = ["1,A,2025-03-01,2025-03-09", "1,B,2025-03-09,2025-03-12", "1,C,2025-04-20,2025-04-22"]
    assert trips(load(visits=log(*stays, header="patient,ward,start,end"), journey_gap=24)) == {("A", "B"): 1}


def test_the_page_proposes_a_year():
    assert on_page(month(3, 26)).accepted().trips == pytest.approx(2 * 365 / 26)
    week = [
        f"{n},{stop},2025-03-0{3 + n % 5} 0{8 + at}:00" for n in range(30) for at, stop in enumerate("AB")
    ]
    assert on_page(log(*week)).accepted().trips == 30 * 52
    stray = on_page(log(*week, "99,A,1925-03-03 08:00"))
    assert (proposed(stray, "first"), stray.accepted().trips) == ("2025-03-03", 30 * 52)


def test_an_entrance_starts_and_ends_every_journey():
    loaded = load(visits=log("1,Eyes,08:00", "2,Door,08:00", "2,Eyes,08:10", "2,Lab,09:00"), entrance="door")
    assert trips(loaded) == {("Door", "Eyes"): 2, ("Eyes", "Door"): 1, ("Eyes", "Lab"): 1, ("Lab", "Door"): 1}
    assert loaded.project.flows[0].source.entrance == "Door"


def test_kinds_by_a_column_and_their_routes():
    rows = [
        f"{n},{stop},0{8 + at}:00,{'Bed' if n < 2 else 'Walking'}"
        for n in range(8)
        for at, stop in enumerate("AB")
    ]
    text = log(*rows, header="patient,place,time,Mobility")

    def kinds(project):
        return {kind.name: (flat(kind.trips)["A", "B"], kind.route) for kind in project.flows}

    assert kinds(on_page(text).accepted()) == {"Bed": (2, "step-free"), "Walking": (6, "any")}
    assert kinds(load(visits=text).project) == {"patients": (8, "any")}
    plain = load(visits=text, kind_column="Mobility")
    assert kinds(plain.project)["Bed"] == (2, "any") and warned(plain, '"Bed" may use the stairs')
    assert kinds(load(visits=text, kind_column="D", step_free="bed").project)["Bed"] == (2, "step-free")


def test_two_months_are_scaled_as_two_months():
    logs = [upload("visits", month(1, 31), "january.csv"), upload("visits", month(2, 28), "february.csv")]
    assert load(*logs).project.period == "in 59 days"
    assert load(*logs, scale_to_year=True).project.trips == pytest.approx(4 * 365 / 59)


def test_a_month_is_not_mixed_with_a_year():
    yearly = "from,to,trips\nLab,Desk,100"
    both = load(flows=yearly, visits=month(1, 31)).project
    merged = on_page(month(1, 31), load(flows=yearly).project, merge=True, scale="no").accepted()
    for project in (both, merged):
        assert (project.trips, project.period) == (pytest.approx(100 + 2 * 365 / 31), "a year")


def test_the_source_in_sentences():
    project = load(visits=month(3, 26) + "\nP9,,2025-03-04 08:00").project
    (paragraph,) = describe_sources(project)
    for said in [
        "counted from 2 journeys in table.csv, dated 1 March 2025 to 26 March 2025.",
        'place in column B ("place")',
        "1 row was left out (no place: 1).",
        "cover 26 days, and are not a year's",
        "busiest hour of the day has 100.0%",
    ]:
        assert said in paragraph
    assert "multiplied by 14.038" in " ".join(describe_source(as_a_year(project.flows[0])))


def test_a_change_by_hand_shows_but_a_new_name_does_not():
    project = load(visits=month(3, 26)).project
    edited = changed(project.flows, "patients", trips={"Desk": {"Lab": 1}, "Lab": {"Desk": 1}})[0]
    renamed = rename_clinics(project, {"Lab": "Bloods"}).flows[0]
    kinds = (edited, as_a_year(edited), renamed, as_a_year(renamed))
    assert ["changed since" in describe_source(kind)[-1] for kind in kinds] == [True, True, False, False]
