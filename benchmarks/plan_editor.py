"""How quickly the floor plan editor answers, in a real browser: python -m benchmarks.plan_editor"""

import tempfile
import time
from pathlib import Path

import numpy as np
from playwright.sync_api import sync_playwright

from app.drawings.building import DrawnBuilding
from app.drawings.unreviewed import unreviewed
from app.drawings.uses import guess_use
from app.model.building.floors import add_floor, next_floor_name, with_a_floor
from app.model.building.places import put_place
from app.model.building.tracing import join_to_corridors, trace
from app.model.parts import Room, RoomKind
from app.model.project import Project
from app.settings import Settings
from app.store.projects import Editor as Author
from app.web.application import create_app
from benchmarks.buildings import hospital_floor
from tests.browser.conftest import launch_chromium
from tests.browser.tracing import Editor
from tests.servers import serving

REPEATS, STEPS = 3, 20
FLOOR = "Ground floor"

# Runs from the pointer's release to the frame after the server's answer is on the page.
TIME_NEXT_ACTION = """() => {
    window.took = new Promise((resolve) => addEventListener("pointerup", () => {
        const began = performance.now();
        const stop = () => resolve(performance.now() - began);
        const afterPaint = () => requestAnimationFrame(() => setTimeout(stop));
        document.addEventListener("htmx:finally:request", afterPaint, { once: true });
    }, { once: true, capture: true }));
}"""


def building(wings, rooms_a_side, floors):
    """A made-up comb of wings, with rooms of 6 × 5 m on both sides of each."""
    centres = [
        (7 + 6 * bay, 16 * wing + side)
        for wing in range(wings)
        for side in (-4, 4)
        for bay in range(rooms_a_side)
    ]
    rooms = [Room(name=f"G{n:02}", x=x, y=y, width=6, depth=5) for n, (x, y) in enumerate(centres, 1)]
    project = with_a_floor(Project(name="Made-up comb", rooms=rooms))
    project = trace(project, FLOOR, ((0, -6), (0, 16 * wings - 10)))
    for wing in range(wings):
        project = trace(project, FLOOR, ((0, 16 * wing), (6 * rooms_a_side + 4, 16 * wing)))
    project = join_to_corridors(put_place(project, FLOOR, RoomKind.LIFT, (0, -6)), FLOOR)
    for _ in range(floors - 1):
        project = add_floor(project, next_floor_name(project), copy_of=FLOOR)
    return project


def hospital(floors, spaces):
    """The made-up hospital of three angled wings, as a reader would give it."""
    drawn = []
    for floor in (hospital_floor(level, spaces // floors) for level in range(floors)):
        used = [space.replace(use=guess_use(space.label, None)) for space in floor.shapes.spaces]
        drawn.append(floor.replace(shapes=floor.shapes.replace(spaces=used)))
    return unreviewed(Project(name="Made-up hospital"), DrawnBuilding(floors=drawn)).project


class Timer:
    """Medians in milliseconds. Processor time is the server's and the page's, and holds on a busy machine."""

    def __init__(self, page):
        self.page, self.editor = page, Editor(page)
        self.browser = page.context.new_cdp_session(page)
        self.browser.send("Performance.enable", {"timeDomain": "threadTicks"})

    def spent(self):
        metrics = {
            each["name"]: each["value"] for each in self.browser.send("Performance.getMetrics")["metrics"]
        }
        return 1000 * np.array([time.process_time() - time.thread_time(), metrics["TaskDuration"]])

    def answer(self, act, points, before=lambda point: None):
        rows = []
        for point in points:
            before(point)
            self.editor.settle()
            self.page.evaluate(TIME_NEXT_ACTION)
            start = self.spent()
            act(point)
            rows.append([self.page.evaluate("window.took"), *(self.spent() - start)])
        return "{:.0f} ms (server {:.0f}, page {:.0f})".format(*np.median(rows, axis=0))

    def frame(self, button):
        """The page's work for each step of the pointer, while it hovers or while it pans."""
        self.page.mouse.move(500, 400)
        if button:
            self.page.mouse.down(button=button)
        start = self.spent()
        self.page.mouse.move(700, 500, steps=STEPS)
        each = (self.spent() - start)[1] / STEPS
        if button:
            self.page.mouse.up(button=button)
        return f"{each:.1f} ms"


def measure(timer, title, project):
    editor, page = timer.editor, timer.page
    rooms = [room for room in project.clinic_rooms if room.floor == project.floors[0].name]
    points = [(room.x, room.y) for room in rooms[:REPEATS]]
    editor.settle()
    hover, pan = timer.frame(None), timer.frame("middle")
    page.get_by_role("button", name="Fit").click()
    # Close enough that a drag takes the room and not one of its handles.
    page.mouse.move(*editor.on_screen(points[REPEATS // 2]))
    while editor.on_screen((1, 0))[0] - editor.on_screen((0, 0))[0] < 7:
        page.mouse.wheel(0, -100)
        page.wait_for_timeout(50)

    def prepare_to_give(point):
        editor.click(point)
        page.get_by_label("Give to a clinic").fill("Eye")

    chosen = timer.answer(editor.click, points)
    given = timer.answer(lambda _: page.get_by_role("button", name="Give").click(), points, prepare_to_give)
    moved = timer.answer(lambda at: editor.drag(at, (at[0], at[1] + 1.5)), points, editor.click)
    print(f"{title}: hover {hover}, pan {pan}, choose {chosen}, give {given}, move {moved}", flush=True)


def main():
    buildings = {
        "100 rectangles on one floor (the baseline)": lambda: building(5, 10, 1),
        "2,000 spaces on eight floors": lambda: hospital(8, 2000),
        "2,000 spaces on one floor": lambda: hospital(1, 2000),
        "500 rectangles on one floor": lambda: building(10, 25, 1),
    }
    with tempfile.TemporaryDirectory() as folder, sync_playwright() as playwright:
        app = create_app(Settings(data_dir=Path(folder)))
        with serving(app) as server:
            page = launch_chromium(playwright).new_page(viewport={"width": 1366, "height": 800})
            page.set_default_timeout(120_000)
            for title, build in buildings.items():
                stored = app.state.services.projects.create(build(), "Created", Author())
                page.goto(f"{server}/projects/{stored.id}/plan")
                measure(Timer(page), title, stored.project)


if __name__ == "__main__":
    main()
