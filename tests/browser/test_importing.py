"""From a planner's own files to a result, in a real browser."""

import re

from playwright.sync_api import expect

from app.model.project import Project
from tests.browser.checks import assert_accessible
from tests.browser.journeys import solve
from tests.files.making import flat, workbook

CLUTTERED = {
    "Read me": "Made-up figures\nfor a test",
    "Sheet2": "Department,Head,Room now\nReception,A,101\nX-Ray,B,103\nPharmacy,C,102",
    "Schedule": "Room schedule\nNumber,Name,Level\n101,Desk,G\n102,Exam,G\n103,Exam,1st",
    "Survey": """
        Patient flows per week

        ,,To
        ,,Reception,X-Ray,Pharmcy,Total
        From,Reception,-,100,10,110
        ,X-Ray,n/a,-,20,20
        ,Pharmcy,5,,-,5
        ,Total,5,100,30,135

        Source: a count at the doors
        """,
    "Walking": "Room A,Room B,Distance\n101,102,10 m\n102,103,30 m",
}


def choose_file(page, name, data):
    page.set_input_files(
        "input[type=file]", {"name": name, "mimeType": "application/octet-stream", "buffer": data}
    )


def test_from_a_cluttered_workbook_to_a_comparison(page):
    page.goto("/")
    choose_file(page, "Out-patients.xlsx", workbook(CLUTTERED))
    create = page.get_by_role("button", name="Create the project")
    expect(page.locator("#questions")).to_contain_text('"Pharmcy" is not a clinic. Did you mean "Pharmacy"?')
    expect(create).to_be_disabled()
    assert_accessible(page)

    page.get_by_label("Pharmcy", exact=True).select_option(label="Same as Pharmacy")
    expect(page.locator("#outcome")).to_contain_text("7,020")
    expect(page.locator("#floors li")).to_have_text([re.compile("1st"), re.compile("G")])
    expect(page.locator("#left-out")).to_contain_text("Read me")
    create.click()
    page.wait_for_url("**/solve")
    solve(page)

    # With the 12 m climb, the rooms are 10, 42 and 52 m apart. The pairs have 100, 20 and 15 trips a week.
    current, best = 52 * (100 * 52 + 20 * 42 + 15 * 10), 52 * (100 * 10 + 20 * 42 + 15 * 52)
    expect(page.locator("main")).to_contain_text(f"{current:,}")
    expect(page.locator("main")).to_contain_text(f"{best:,}")


def test_a_visit_log_is_questioned_corrected_and_undone(page, add_project, saved):
    address = add_project(Project())
    page.goto(f"{address}/import?table=visits")
    assert_accessible(page)
    log = (
        "MRN,Ward,Clinic,Seen\n1,W,Desk,01/02/2025 09:00\n1,W,Cafe,01/02/2025 10:00\n1,W,Lab,02/01/2025 09:00"
    )
    choose_file(page, "log.csv", log.encode())
    expect(page.locator("#questions")).to_be_visible()
    page.wait_for_load_state()  # Until its scripts have loaded, the page sends no answer.
    page.locator("#questions select").select_option(label="Day first")
    expect(page.get_by_label("Counts")).to_have_value("yes")
    page.get_by_label("A journey ends").select_option("never")
    page.get_by_label("Counts").select_option("no")
    page.get_by_label("Cafe", exact=True).select_option(label="Leave it out")
    expect(page.locator(".totals")).to_have_text("1 trip between 2 clinics in 31 days")
    assert_accessible(page)
    page.get_by_label("Return to the first clinic").select_option("yes")
    expect(page.locator(".totals")).to_contain_text("2 trips between 2 clinics")
    page.reload()
    expect(page.get_by_label("Return to the first clinic")).to_have_value("yes")

    page.get_by_role("button", name="Import", exact=True).click()
    page.wait_for_url("**/flows")
    assert flat(saved(address).flows[0].trips) == {("Lab", "Desk"): 1, ("Desk", "Lab"): 1}
    page.get_by_role("button", name="Undo").click()
    expect(page.locator("main")).to_contain_text("Add at least two clinics")
