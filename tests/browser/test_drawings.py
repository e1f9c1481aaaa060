import pytest
from playwright.sync_api import expect

from app.model.distances import distances_of
from app.model.edits import named
from app.model.parts import Clinic, FlowKind
from app.model.project import Project
from tests.browser.checks import assert_accessible
from tests.browser.drawn_clinic import CENTRES, NEXT_DOOR, TWO_ALONG, UPSTAIRS, as_dxf, as_ifc
from tests.browser.journeys import solve
from tests.browser.tracing import Editor

TWO_CLINICS = Project(
    clinics=[Clinic(name="Eye"), Clinic(name="Skin")], flows=[FlowKind(trips={"Eye": {"Skin": 1000}})]
)


def review(page, address, name, data):
    page.goto(f"{address}/plan")
    file = {"name": name, "mimeType": "application/octet-stream", "buffer": data}
    page.locator("#upload [type=file]").set_input_files(file)
    return read(page)


def read(page):
    expect(page.get_by_role("button", name="Accept")).to_be_enabled(timeout=120_000)
    editor = Editor(page)
    editor.settle()
    return editor


def accept(page):
    page.get_by_role("button", name="Accept").click()
    expect(page.get_by_text("Saved · Imported")).to_be_visible()


def assert_solving_brings_them_next_door(page, address):
    page.goto(f"{address}/solve")
    solve(page)
    costs = [page.locator(f"#{layout}-cost").inner_text() for layout in ("current", "proposed")]
    assert [float(cost.replace(",", "")) for cost in costs] == pytest.approx(
        [1000 * TWO_ALONG, 1000 * NEXT_DOOR], rel=0.03
    )


def test_an_ifc_file_is_reviewed_mended_and_solved(page, add_project, saved):
    address = add_project(TWO_CLINICS)
    editor = review(page, address, "clinic.ifc", as_ifc(departments={"101": "Eye", "103": "Skin"}))
    expect(page.get_by_role("heading", name="6 rooms on 2 floors")).to_be_visible()
    expect(page.get_by_text("103. It has no door.")).to_be_visible()
    assert_accessible(page)
    editor.press("Add a door to 103")
    expect(page.get_by_text("Every room can be reached.")).to_be_visible()
    assert saved(address) == TWO_CLINICS
    accept(page)
    assert distances_of(saved(address)).between("101", "201") == pytest.approx(UPSTAIRS, rel=0.03)
    assert_solving_brings_them_next_door(page, address)


def test_a_dxf_file_is_reviewed_given_to_clinics_and_solved(page, add_project, saved):
    address = add_project(TWO_CLINICS)
    editor = review(page, address, "Ground.dxf", as_dxf())
    editor.tool("Pick walls")
    editor.click((0.9, 1))
    expect(page.get_by_role("combobox", name="FURNITURE")).to_have_value("walls")
    page.locator("#undo button").click()
    expect(page.get_by_role("combobox", name="FURNITURE")).to_have_value("unused")
    accept(page)

    page.goto(f"{address}/who-is-where")
    editor.settle()
    editor.click(CENTRES["101"])
    editor.press("Eye")
    page.keyboard.type("/")
    page.keyboard.type("103\n")
    assert_accessible(page)
    page.keyboard.type("skin\n")
    expect(page.get_by_text("Every clinic has a room.")).to_be_visible()
    assert saved(address).current_layout == {"Eye": ("101",), "Skin": ("103",)}
    assert_solving_brings_them_next_door(page, address)


def test_rooms_are_drawn_named_shaped_and_merged(page, add_project, saved):
    address, editor = add_project(Project()), Editor(page)
    page.goto(f"{address}/plan")
    editor.tool("Room")
    editor.drag((4, 4), (10, 8))
    page.keyboard.type("Scans")
    page.keyboard.press("Backspace")
    editor.tool("Outline")
    editor.click((14, 4), (22, 4), (22, 12), (14, 4))
    page.keyboard.type("Lab\n")
    editor.settle()
    assert {room.name: room.area for room in saved(address).rooms} == {"Scan": 24, "Lab": 32}

    editor.tool("Select")
    editor.drag((18, 8), (14, 12))
    editor.settle()
    editor.tool("Split")
    editor.drag((16, 2), (16, 14))
    editor.settle()
    assert [room.area for room in saved(address).rooms] == [24, 48, 16]

    editor.tool("Select")
    editor.click((7, 6))
    editor.type("Turn by", 90)
    editor.drag((7, 6), (14, 6))
    expect(page.get_by_text("1 overlap")).to_be_visible()
    editor.press("Undo")

    editor.tool("Lasso")
    editor.drag((13, 2), (24, 14))
    expect(page.get_by_text("2 rooms, 64 m²")).to_be_visible()
    assert_accessible(page)
    editor.press("Merge into a suite")
    editor.type("Give to a clinic", "Pathology")
    project = saved(address)
    assert named(project.rooms, project.current_layout["Pathology"][0], "room").area == 64
    assert sorted(project.floors[0].shapes.spaces[-1].outline) == [(5, 3), (5, 9), (9, 3), (9, 9)]
