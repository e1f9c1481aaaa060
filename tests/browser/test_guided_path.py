"""From the example's drawing and untidy log to the board's report, as a first-time planner goes."""

import pypdfium2
import pytest
from playwright.sync_api import expect

from app.analysis.cautions import known_area
from app.examples import EXAMPLES
from app.model.distances import step_free_distances_of
from tests.browser.checks import assert_accessible

MOST_ACTIONS = 25


class Planner:
    """Counts every click and entry."""

    def __init__(self, page):
        self.page, self.actions = page, 0

    def press(self, name, role="button"):
        self.actions += 1
        self.page.get_by_role(role, name=name).first.click(timeout=120_000)

    def enter(self, label, text):
        self.actions += 1
        self.page.get_by_label(label).fill(text)

    def choose_files(self, files):
        self.actions += 2
        with self.page.expect_file_chooser() as chooser:
            self.page.get_by_text("Start from your floor plans and visit log").click()
        chooser.value.set_files(files)


def test_from_two_files_to_the_report(page, services, tmp_path, monkeypatch):
    monkeypatch.setattr("app.runs.solve.time_limit", lambda problem, options: 3.0)  # In place of 15 s.
    page.set_viewport_size({"width": 1366, "height": 768})
    page.goto("/")
    for name in EXAMPLES["general-hospital"].files:
        with page.expect_download() as download:
            page.get_by_role("link", name=name).click()
        download.value.save_as(tmp_path / name)

    planner = Planner(page)
    planner.choose_files(sorted(tmp_path.glob("made-up-*")))
    planner.press("Accept")
    planner.press("Accept all 3 suggestions")
    planner.press("Import")
    expect(page.get_by_role("heading", level=1)).to_have_text("What can move?")
    expect(page.get_by_role("checkbox", name="Main Entrance")).to_be_checked()
    assert_accessible(page)
    for label, text in {
        "price per m²": "120",
        "Currency": "£",
        "hour, Walking": "6",
        "hour, Bed": "44",
    }.items():
        planner.enter(label, text)
    planner.press("Confirm and solve")
    expect(page.locator("#recommendation")).to_be_in_viewport(timeout=240_000)
    expect(page.locator(".side-by-side .drawing").last).to_be_in_viewport()
    assert_accessible(page)
    with page.expect_download(timeout=120_000) as download:
        planner.press("Board report", "link")
    assert planner.actions <= MOST_ACTIONS

    first_page = " ".join(
        pypdfium2.PdfDocument(download.value.path())[0].get_textpage().get_text_range().split()
    )
    assert all(words in first_page for words in ("£", "Payback", "made-up-visits.csv", "March 2026"))

    project_id, run_id = page.url.split("?")[0].split("/projects/")[1].split("/runs/")
    run = services.runs.get(project_id, run_id)
    project, today = run.project, run.project.current_layout
    (beds,) = (kind for kind in project.flows if kind.name == "Bed")
    # The example's bed journeys make 27,900 trips a year.
    assert sum(sum(row.values()) for row in beds.trips.values()) == pytest.approx(27_900, rel=0.01)
    assert beds.route == "step-free" and run.outcome.best.layout != today
    for layout in (found.layout for found in (run.outcome.best, *run.outcome.move_curve)):
        assert layout["Main Entrance"] == today["Main Entrance"]
        assert all(known_area(project, layout[c]) >= 0.9 * known_area(project, today[c]) - 0.1 for c in today)
    stairs, layout = {room.name for room in project.rooms if room.kind == "stairs"}, run.outcome.best.layout
    for start, end in ((start, end) for start, row in beds.trips.items() for end in row):
        legs = step_free_distances_of(project).route(layout[start][0], layout[end][0])
        assert legs and not any(leg.vertical and leg.start in stairs for leg in legs)
