"""Which columns are read, and which rows are stops."""

import pytest

from tests.files.making import load, refusal, trips, warned
from tests.files.visits.logs import on_page

TWO_PLACES = "patient,Department,Location,time\n1,Eyes,North,09:00\n1,Lab,North,10:00\n1,Skin,South,11:00"


def test_two_plausible_places_are_a_question_that_an_option_settles():
    assert 'column B ("Department") or column C ("Location")' in refusal(visits=TWO_PLACES)
    assert trips(load(visits=TWO_PLACES, visit_columns="place=C")) == {("North", "South"): 1}
    assert "Location (North, South)" in on_page(TWO_PLACES).problems[0].choice.options["2"]
    assert on_page(TWO_PLACES, role_place="1").accepted().trips == 2


def test_known_clinics_settle_the_place():
    assert load(visits=TWO_PLACES, clinics="clinic\nEyes\nLab\nSkin").project.trips == 2


def test_a_code_and_its_name_are_no_question():
    text = "patient,unit code,unit description,time\n1,130,Eyes,09:00\n1,330,Skin,10:00"
    assert trips(load(visits=text)) == {("Eyes", "Skin"): 1}


def test_a_refusal_names_the_columns_used():
    text = "MRN,Clinic,Seen\n1,Eyes,2025-03-03 09:00\n1,Lab,soon"
    assert 'patient in column A ("MRN"), place in column B ("Clinic")' in refusal(visits=text)


def test_a_column_of_people_is_never_made_clinics():
    text = "MRN,Surname,Clinic,time\n" + "\n".join(
        f"{n // 2},Name{n // 2},C{n % 2},09:0{n}" for n in range(10)
    )
    assert "names people" in refusal(visits=text, visit_columns="place=Surname")


@pytest.mark.parametrize(
    ("earlier", "later"),
    [
        ("26/10/2025 03:50 EEST", "26/10/2025 03:10 EET"),
        ("11/02/2025 1:50 AM MDT", "11/02/2025 1:10 AM MST"),
        ("31/12/99 23:00", "01/01/00 01:00"),
        ("2025年3月3日 上午11:30", "2025年3月3日 下午1:05"),
        ("2025년 3월 3일 오전 11:30", "2025년 3월 3일 오후 1:05"),
        ("3 de março de 2025 às 09:00", "1 de abril de 2025 às 08:00"),
        ("23:00:00", "125:00:00"),
    ],
)
def test_times_in_order(earlier, later):
    assert trips(load(visits=f"patient,place,time\n1,B,{later}\n1,A,{earlier}")) == {("A", "B"): 1}


def test_a_completion_with_no_start_is_still_a_stop():
    rows = ["Desk,start,08:00", "Desk,complete,08:10", "Lab,complete,08:20", "Eyes,start,08:20"]
    text = "place,event,time,patient\n" + "\n".join(f"{row},1" for row in [*rows, "Eyes,complete,08:50"])
    assert trips(load(visits=text)) == {("Desk", "Lab"): 1, ("Lab", "Eyes"): 1}


def test_transfers_that_do_not_join_up_invent_no_trip():
    text = "patient,from ward,to ward,time\n1,,A,08:00\n1,A,B,09:00\n1,C,A,10:00\n1,A,,11:00"
    assert trips(load(visits=text)) == {("A", "B"): 1, ("C", "A"): 1}


@pytest.mark.parametrize(
    ("header", "came", "did_not"),
    [
        ("Status", "Completed", "No Show"),
        ("Outcome", "Seen", "Cancelled by hospital"),
        ("Zustand", "erschienen", "abgesagt"),
        ("Consultation medium", "Face to face", "Telephone"),
        ("No-show", "No", "Yes"),
        ("ATTENDED", "5", "3"),
        ("Cancellation reason", "", "Unwell"),
        ("状态", "已就诊", "已取消"),
    ],
)
def test_appointments_that_brought_nobody(header, came, did_not):
    text = f"patient,clinic,time,{header}\n1,A,08:00,{came}\n1,B,09:00,{did_not}\n1,C,10:00,{came}"
    assert trips(load(visits=text)) == {("A", "C"): 1}
    assert load(visits=text, count_unattended=True).project.trips == 2


def test_a_booking_by_telephone_is_still_a_stop():
    assert load(visits="patient,clinic,time,Booked by\n1,A,08:00,Phone\n1,B,09:00,Online").project.trips == 1


SITES = """
    patient,clinic,time,Site
    1,A,2025-03-03 08:00,North
    1,B,2025-03-03 09:00,North
    2,A,2025-03-12 08:00,South
    2,C,2025-03-12 09:00,South
    """


def test_rows_are_chosen_by_value_and_by_date():
    assert trips(load(visits=SITES, keep_rows="site=north")) == {("A", "B"): 1}
    assert trips(load(visits=SITES, drop_rows="Site=North|West")) == {("A", "C"): 1}
    assert load(visits=SITES, keep_rows="Site=North").project.period == "in 10 days"
    later = load(visits=SITES, first_day="2025-03-10")
    assert trips(later) == {("A", "C"): 1} and later.project.period == "in 3 days"
    assert warned(later, "2 rows: outside the dates")
    assert 'No row has "East"' in refusal(visits=SITES, keep_rows="Site=East")


def test_a_patient_who_is_filtered_out_is_not_stored():
    loaded = load(visits=SITES.replace("2,", "SECRET,"), drop_rows="patient=SECRET")
    assert loaded.project.trips == 1 and "SECRET" not in loaded.project.model_dump_json()
