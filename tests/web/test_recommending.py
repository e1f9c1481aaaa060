"""The recommendation, and the planner's choice, through the pages and the downloads."""

import html
import io
import re
from zipfile import ZipFile

import openpyxl
import pypdfium2
import pytest
from PIL import Image

from app.model.edits import rename_clinics
from app.model.outcome import Outcome, RunOptions
from app.model.parts import Rule, Scenario
from app.model.wording import room_runs
from app.store.projects import Editor
from app.store.runs import RunStatus
from tests.corridors import layout, small_clinic
from tests.spokes import curve_of, spokes

# Four moves free 235 hours, worth 2,350 a year, and cost 3,600. One move frees 100, and six free 250.
PRICED = spokes([4000, 3000, 1600, 800, 400, 200], price=900, rate=10)


@pytest.fixture
def add_run(services):
    def add(project, outcome=None):
        stored = services.projects.create(project, "Created", Editor())
        run = services.runs.create(stored, RunOptions(), None)
        services.runs.save(run.id, RunStatus.DONE, outcome or curve_of(project))
        return f"/projects/{stored.id}/runs/{run.id}"

    return add


def words(response):
    assert response.status_code == 200
    return " ".join(html.unescape(re.sub("<[^>]+>", " ", response.text)).split())


def test_pages_lead_with_the_recommendation_and_the_api_with_the_best(client, add_run):
    run = add_run(PRICED)
    for page in (run, f"{run}/report.html"):
        text = words(client.get(page))
        assert "Moving 4 of the 7 clinics would cut walking by 84.6%, or 846 km and 235 hours a year." in text
        assert (
            "worth £2,350 a year, though not in cash. The moves cost £3,600: a payback of 1.5 years" in text
        )
    assert len(client.get(f"/api/v1{run}/comparison").json()["moves"]) == 6
    assert len(client.get(f"/api/v1{run}/comparison?pick=recommended").json()["moves"]) == 4
    offered = client.get(f"/api/v1{run}/options").json()
    assert (offered["recommended"], [one["price"] for one in offered["options"]]) == (
        "value",
        [900, 3600, 5400],
    )


@pytest.mark.parametrize(("pick", "moves"), [("few", 1), ("best", 6), ("moves-2", 2)])
def test_a_choice_carries_through_the_tabs_and_downloads(client, add_run, pick, moves):
    run = add_run(PRICED)
    page = client.get(f"{run}/move-plan?pick={pick}")
    links = re.findall(rf'href="({run}/[^"]+)"', page.text)
    assert [link for link in links if f"pick={pick}" not in link] == [f"{run}/move-plan"]  # The way back.
    report = words(client.get(f"{run}/report.html?pick={pick}"))
    assert f"Moving {moves} of" in report and "in place of the recommended one" in report


def test_it_reads_rightly_with_no_case_to_move_or_no_current_layout(client, add_run):
    dear = add_run(spokes([4000, 3000], price=20_000, rate=10))
    homeless = PRICED.replace(clinics=[clinic.replace(current_rooms=[]) for clinic in PRICED.clinics])
    new = add_run(homeless, Outcome(best=curve_of(PRICED).best.replace(moves=0, price=0)))
    for page in ("", "/report.html"):
        text = words(client.get(dear + page))
        assert (
            "Recommended: keep the current layout. No layout that was found pays back within 5 years" in text
        )
        text = words(client.get(new + page))
        assert "people would walk 100 km a year" in text and "Recommended" not in text
    assert client.get(f"{new}/results.xlsx").status_code == 200


def test_the_workbook_has_the_options_and_the_money(client, add_run):
    book = openpyxl.load_workbook(
        io.BytesIO(client.get(f"{add_run(PRICED)}/results.xlsx?pick=value").content)
    )
    summary = {row[0]: row[1:] for row in book["Summary"].values}
    assert summary["Worth of that time, a year (£)"][1] == pytest.approx(2350)
    assert summary["Payback, in years"][1] == pytest.approx(3600 / 2350)
    assert summary["Minutes a trip: patients"][:2] == pytest.approx((100 / 60, 15.4 / 60))
    assert list(book["Options"].values)[1] == pytest.approx(
        ("A few moves", "no", 1, 0.36, 100, 1000, 900, 0.9)
    )
    assert list(book["Layout"].values)[2][-2:] == (100, 10)


def test_a_moved_entrance_is_named_for_any_pick_and_for_scenarios(client, add_run, add_project):
    project = PRICED.replace(flows=[PRICED.flows[0].replace(source={"entrance": "C2"})])
    run = add_run(project)
    for page in (run, f"{run}/report.html"):
        assert "moves C2, which looks like an entrance" in client.get(page).text.split('id="plans"')[0]
        assert "looks like an entrance" not in client.get(f"{page}?pick=few").text
    saved = Scenario(name="All", layout=curve_of(project).best.layout)
    address = add_project(project.replace(scenarios=[saved]))
    for page in ("scenarios", "scenarios/report.html"):
        assert "looks like an entrance" in client.get(f"{address}/{page}?second=All").text


def test_the_pdf_decides_on_its_first_page(client, add_run):
    project = PRICED.replace(rules=[Rule(clinic="Desk", kind="pinned", room="Hall")])
    answer = client.get(f"{add_run(project)}/report.pdf")
    assert answer.headers["Content-Disposition"].startswith("attachment")
    first, *rest = (
        " ".join(page.get_textpage().get_text_range().split())
        for page in pypdfium2.PdfDocument(answer.content)
    )
    for expected in (
        "Recommended: best value",
        "£3,600",
        "1.5 years",
        "not cash",
        "Who loses?",
        "How sure is it?",
        "£5,400",
        "4 rooms that are taken to be empty today: Near 1 to Near 4",
    ):
        assert expected in first
    assert "Desk stays where it is" in " ".join(rest) and "seed" not in " ".join(rest)


def test_names_print_as_text_in_any_script_and_slides_are_pictures(client, add_project):
    moved = Scenario(name="New", layout=layout(Reception="G2", Xray="G3", Pharmacy="U1"))
    names = {"Reception": "Аптека", "X-ray": "药房", "Pharmacy": "<img src=x>"}
    address = add_project(rename_clinics(small_clinic(name="صيدلية", scenarios=[moved]), names))
    pdf = client.get(f"{address}/scenarios/report.pdf?second=New").content
    text = "".join(page.get_textpage().get_text_range() for page in pypdfium2.PdfDocument(pdf))
    assert all(name in text for name in names.values()) and set("صيد") <= set(text)

    slides = ZipFile(io.BytesIO(client.get(f"{address}/scenarios/plans.zip?second=New").content))
    assert [Image.open(slides.open(name)).size for name in slides.namelist()] == [(2560, 1440)] * 2


def test_rooms_in_a_row_are_given_by_their_ends():
    assert (
        room_runs(["G10", "G08", "G09", "G12", "G13", "101", "Annex"]) == "101, Annex, G08 to G10, G12, G13"
    )
