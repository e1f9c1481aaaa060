import pytest
from playwright.sync_api import expect

from app.model.parts import Clinic
from app.model.project import Project
from tests.browser.checks import wait_for_save
from tests.browser.grids import cell, paste_at, type_from
from tests.small_hospital import small_hospital


@pytest.fixture
def address(add_project):
    return add_project(small_hospital())


def test_arrows_tab_and_enter_move_as_in_a_spreadsheet(page, address):
    page.goto(f"{address}/flows")
    cell(page, "Reception to GP").click()
    for key, label in [
        ("ArrowDown", "GP to GP"),
        ("ArrowLeft", "GP to Reception"),
        ("Tab", "GP to GP"),
        ("Tab", "GP to Lab"),
        ("Enter", "Lab to Reception"),
        ("Control+ArrowUp", "Reception to Reception"),
    ]:
        page.keyboard.press(key)
        expect(cell(page, label)).to_be_focused()
    page.keyboard.press("Escape")
    page.keyboard.press("Tab")
    expect(page.get_by_role("link", name="Next: Distances")).to_be_focused()


def test_mirrored_entry_pasting_clearing_and_undo(page, address, saved):
    page.goto(f"{address}/flows")
    page.get_by_label("Mirror").check()
    type_from(page, "Reception to Lab", "1200\n")
    expect(cell(page, "Lab to Reception")).to_have_value("1,200")

    page.get_by_label("Mirror").uncheck()
    paste_at(page, "Reception to Reception", "\t1\t2\r\n3\t\t4\r\n5\t6\t\r\n")
    expect(cell(page, "Lab to GP")).to_have_value("6")

    cell(page, "GP to Reception").click()
    for key in ["Shift+ArrowDown", "Shift+ArrowRight", "Delete"]:
        page.keyboard.press(key)
    expect(cell(page, "Lab to GP")).to_have_value("")
    assert saved(address).flows[0].trips == {"Reception": {"GP": 1, "Lab": 2}, "GP": {"Lab": 4}}

    page.keyboard.press("Control+z")
    expect(cell(page, "GP to Reception")).to_have_value("3")


def test_a_bad_figure_stays_on_the_page_and_is_not_stored(page, address, saved):
    page.goto(f"{address}/flows")
    type_from(page, "Reception to GP", "lots\t7\n")
    expect(page.get_by_role("alert")).to_contain_text('Reception to GP: "lots"')
    expect(cell(page, "Reception to GP")).to_have_value("lots")
    expect(cell(page, "Reception to GP")).to_have_attribute("aria-invalid", "true")
    assert saved(address).flows[0].trips["Reception"] == {"GP": 100, "Lab": 7}

    type_from(page, "Reception to GP", "90\n")
    expect(page.get_by_role("alert")).to_be_empty()


def test_a_refused_name_spoils_neither_its_twin_nor_the_next_row(page, address, saved):
    page.goto(f"{address}/clinics")
    type_from(page, "New clinic: Clinic", "lab\t\t25\nCardiology\tA\t30\n")
    expect(page.get_by_role("alert")).to_contain_text('The name "lab" is used twice')
    expect(cell(page, "Cardiology: Current room")).to_have_value("A")
    expect(page.locator("[aria-invalid]")).to_have_count(2)
    assert [(c.name, c.area) for c in saved(address).clinics[2:]] == [("Lab", None), ("Cardiology", 30)]

    page.locator("[aria-invalid]").first.click()
    page.keyboard.type("Lab two\n")
    expect(cell(page, "Lab two: Area, m²")).to_have_value("25")
    expect(page.get_by_role("alert")).to_be_empty()
    assert saved(address).clinics[-1] == Clinic(name="Lab two", area=25)


def test_two_current_rooms_can_be_swapped_by_typing(page, address, saved):
    page.goto(f"{address}/clinics")
    type_from(page, "Reception: Current room", "D\nB\n")
    expect(page.get_by_role("button", name="Undo")).to_be_visible()
    expect(page.locator("[aria-invalid]")).to_have_count(0)
    assert saved(address).current_layout == {"Reception": ("D",), "GP": ("B",), "Lab": ("C",)}


def test_a_removed_row_comes_back_with_the_undo_key(page, address):
    page.goto(f"{address}/clinics")
    page.get_by_role("button", name="Remove GP").click()
    expect(cell(page, "GP: Clinic")).to_have_count(0)
    expect(cell(page, "Lab: Clinic")).to_be_focused()
    page.keyboard.press("Control+z")
    expect(cell(page, "GP: Current room")).to_have_value("D")


def test_a_block_with_headings_opens_the_import_preview(page, address):
    page.goto(f"{address}/clinics")
    paste_at(page, "New clinic: Clinic", "Specialty\tLocated in\nEye\tG1\nSkin\tG2\n")
    expect(page.get_by_role("heading", level=1)).to_have_text("Check the import")


def test_a_cell_still_being_typed_is_saved_on_leaving_the_page(page, address):
    page.goto(f"{address}/flows")
    type_from(page, "Lab to GP", "50")
    page.get_by_role("link", name="Next: Distances").click()
    expect(page.get_by_role("heading", level=1)).to_have_text("Distances")
    expect(page.get_by_role("navigation", name="Project")).to_contain_text("200 trips a year")


def test_two_tabs_merge_different_cells_and_never_overwrite_the_same_one(page, address, saved):
    other = page.context.new_page()
    for tab in (page, other):
        tab.goto(f"{address}/flows")
    type_from(other, "GP to Lab", "41\n")
    type_from(page, "Reception to GP", "101\n")
    expect(cell(page, "GP to Lab")).to_have_value("41")

    type_from(other, "Reception to GP", "102\n")
    expect(other.get_by_role("alert")).to_contain_text("Another person or tab changed")
    expect(cell(other, "Reception to GP")).to_have_value("102")
    assert saved(address).flows[0].trips["Reception"] == {"GP": 101}


def test_the_list_view_adds_and_removes(page, address, saved):
    page.goto(f"{address}/distances?view=list")
    for label, text in [("From", "b"), ("To", "d"), ("Metres", "8")]:
        cell(page, label).fill(text)
    page.keyboard.press("Enter")
    expect(cell(page, "D to B")).to_have_value("8")
    expect(page.locator("#result-grid")).to_contain_text("20")
    cell(page, "A to C").click()
    page.keyboard.press("Delete")
    wait_for_save(page)
    assert "C" not in saved(address).distances["A"]


def test_the_keyboard_crosses_into_the_next_part_of_a_large_grid(page, add_project):
    page.goto(add_project(Project(clinics=[Clinic(name=f"C{number}") for number in range(1, 61)])) + "/flows")
    cell(page, "C40 to C2").click()
    page.keyboard.press("ArrowDown")
    expect(cell(page, "C41 to C2")).to_be_focused()


def test_a_paste_keeps_its_good_cells_and_each_bad_one_has_its_own_reason(page, address, saved):
    page.goto(f"{address}/clinics")
    paste_at(page, "Reception: Area, m²", "12\t1\nbig\t1\n30\t1.5\n")
    expect(page.get_by_role("alert")).to_contain_text("2 cells were left out")
    assert [clinic.area for clinic in saved(address).clinics] == [12, None, 30]
    expect(cell(page, "GP: Area, m²")).to_have_value("big")

    cell(page, "Lab: Needs").click()
    type_from(page, "Reception: Area, m²", "vast\t")
    expect(page.get_by_role("alert")).to_contain_text('"vast"')
    for label, reason in [("GP: Area, m²", '"big"'), ("Lab: Rooms needed", "whole number")]:
        cell(page, label).click()
        expect(page.get_by_role("alert")).to_contain_text(reason)


@pytest.mark.parametrize("status", [502, 200])
def test_a_proxys_own_page_is_no_save(page, address, status):
    page.goto(f"{address}/flows")
    page.route(f"**{address}/flows*", lambda route: route.fulfill(status=status, body="<h1>Gateway</h1>"))
    type_from(page, "Reception to GP", "7\n")
    expect(page.get_by_role("alert")).to_contain_text("Not saved")
    expect(cell(page, "Reception to GP")).to_have_attribute("aria-invalid", "true")


def test_a_page_says_when_a_script_did_not_load(page, address):
    page.goto(f"{address}/flows")
    expect(page.locator("#no-scripts")).to_have_count(0)
    page.route("**/cells.js", lambda route: route.fulfill(content_type="text/plain", body=""))
    page.reload()
    expect(page.get_by_text("scripts did not load")).to_be_visible()


def test_the_api_can_be_browsed_and_tried(page):
    page.goto("/docs")
    page.get_by_text("/healthz").click()
    page.get_by_role("button", name="Try it out").click()
    page.get_by_role("button", name="Execute").click()
    expect(page.locator(".live-responses-table")).to_contain_text('"ok"')
