"""Matching a log's places to clinics."""

import pytest

from app.files.assemble.suggestions import Suggester
from app.model.parts import Clinic
from app.model.project import Project
from tests.files.making import flat, load, trips, warned
from tests.files.visits.logs import on_page

CLINICS = [
    "Pharmacy", "Laboratory", "Orthopaedics", "X-Ray", "Ear, Nose and Throat", "Physiotherapy", "Neurology",
    "Accident & Emergency", "Ward 1", "Haematology", "Eye Clinic", "General Surgery", "Main Reception",
]  # fmt: skip
BASE = Project(clinics=[Clinic(name=name) for name in CLINICS])
LOG = "patient,place,time\n1,Pharmcy,08:00\n1,Cafe,08:30\n1,Lab,09:00\n1,Pharmacy,10:00"


@pytest.mark.parametrize(
    ("text", "name"),
    [
        ("Pharmcy", "Pharmacy"), ("OP Pharmacy", "Pharmacy"), ("Lab", "Laboratory"), ("XRAY", "X-Ray"),
        ("Ortho OPD", "Orthopaedics"), ("Radiology", "X-Ray"), ("ENT", "Ear, Nose and Throat"),
        ("Physio", "Physiotherapy"), ("A&E", "Accident & Emergency"), ("Ward 01", "Ward 1"),
        ("Hematology Dept", "Haematology"), ("Ophthalmology", "Eye Clinic"),
        ("Surgery, Gen", "General Surgery"),
        ("Reception", "Main Reception"), ("Urology", None), ("Nephrology", None), ("Hepatology", None),
        ("Ward 2", None), ("Inpatient Pharmacy", None), ("Labour Ward", None), ("Orthodontics", None),
    ],
)  # fmt: skip
def test_the_clear_match(text, name):
    assert Suggester(CLINICS).ranked(text)[1] == name


def test_two_equal_matches_are_offered_but_neither_is_clear():
    ranked, clear = Suggester(["Orthopaedics", "Lab", "Orthodontics"]).ranked("Ortho")
    assert (sorted(ranked), clear) == (["Orthodontics", "Orthopaedics"], None)


def test_the_page_asks_and_shows_each_names_trips():
    asked = {
        each.choice.label: (each.choice.suggestion, each.choice.note) for each in on_page(LOG, BASE).problems
    }
    assert asked == {"Pharmcy": ("Pharmacy", "1 trip"), "Lab": ("Laboratory", "2 trips")}


def test_nothing_is_merged_unasked():
    loaded = load(visits=LOG)
    assert len(loaded.project.clinics) == 4 and warned(loaded, "look alike")


def test_choices_are_remembered_for_the_next_file():
    clinics = "clinic\nPharmacy\nLaboratory"
    first = load(visits=LOG, clinics=clinics, accept_matches=True, same_places="Cafe=")
    expected = {("Pharmacy", "Laboratory"): 1, ("Laboratory", "Pharmacy"): 1}
    assert trips(first) == expected
    assert [clinic.also_called for clinic in first.project.clinics] == [("Pharmcy",), ("Lab",)]
    again = on_page(LOG, first.project).accepted()
    assert flat(again.flows[0].trips) == expected and again.clinics == first.project.clinics


def test_codes_may_be_given_names():
    text = "patient,specialty code,time\n1,130,08:00\n1,330,09:00"
    assert trips(load(visits=text, same_places="130=Eyes; 330=Skin")) == {("Eyes", "Skin"): 1}
