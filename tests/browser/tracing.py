"""Draws in the floor plan editor as a planner would, and traces one made-up building over its picture."""

import io

from PIL import Image, ImageDraw
from playwright.sync_api import expect

PIXELS_PER_METRE = 25
SHEET = (40, 24)
SCALE_BAR = ((2, 22), (22, 22))
ROOMS = [((2, 2), (10, 8)), ((10, 2), (18, 8)), ((22, 12), (30, 18))]
CORRIDOR = [(2, 10), (36, 10), (36, 16)]
STAIRS, LIFT, LIFT_WAIT = (36, 16), (6, 14), 10

# Worked by hand. Every room's centre is 5 m from the corridor, at x = 6, 14 and 26. The lift is 4 m off it
# at x = 6, and the stairs 6 m off it at x = 36. A storey counts 4 × 3 = 12 m, and the lift adds its wait.
_ON_ONE_FLOOR = {("01", "02"): 5 + 8 + 5, ("01", "03"): 5 + 20 + 5, ("02", "03"): 5 + 12 + 5}
_BETWEEN_FLOORS = {
    ("01", "01"): 9 + 22 + 9,
    ("01", "02"): 9 + 22 + 17,
    ("01", "03"): 9 + 22 + 29,
    ("02", "02"): 17 + 22 + 17,
    ("02", "03"): 33 + 12 + 21,  # By the stairs: the lift would be 68.
    ("03", "03"): 21 + 12 + 21,
}
METRES = {
    pair: metres
    for floors, table in [
        ("GG", _ON_ONE_FLOOR),
        ("11", _ON_ONE_FLOOR),
        ("G1", _BETWEEN_FLOORS),
        ("1G", _BETWEEN_FLOORS),
    ]
    for (first, second), metres in table.items()
    for pair in [(floors[0] + first, floors[1] + second), (floors[1] + second, floors[0] + first)]
}
"""(room, room) → metres in the traced building, whose rooms are G01 to G03 and 101 to 103."""


def floor_picture():
    def at(*points):
        return [(x * PIXELS_PER_METRE, y * PIXELS_PER_METRE) for x, y in points]

    image = Image.new("RGB", at(SHEET)[0], "white")
    pen = ImageDraw.Draw(image)
    for corners in [*ROOMS, ((4, 12), (8, 16)), ((34, 12), (38, 18)), ((1, 8), (38, 12))]:
        pen.rectangle(at(*corners), outline="black", width=3)
    pen.line(at(*SCALE_BAR), fill="black", width=5)
    pen.text(at((11, 20.8))[0], "20 m", fill="black", font_size=22)
    buffer = io.BytesIO()
    image.save(buffer, "PNG")
    return {"name": "ground.png", "mimeType": "image/png", "buffer": buffer.getvalue()}


class Editor:
    """Points are metres on the plan."""

    def __init__(self, page):
        self.page = page

    def settle(self):
        expect(self.page.locator("body.saving, body.plan-busy")).to_have_count(0)
        expect(self.page.locator("body:not([data-tool]) #sheet")).to_have_count(0)

    def tool(self, name):
        self.page.get_by_role("radio", name=name, exact=True).check()

    def on_screen(self, point):
        return self.page.evaluate(
            """([x, y]) => {
                const sheet = document.getElementById("sheet");
                const at = new DOMPoint(x, y).matrixTransform(sheet.getScreenCTM());
                return [at.x, at.y];
            }""",
            list(point),
        )

    def click(self, *points):
        for point in points:
            self.page.mouse.click(*self.on_screen(point))

    def drag(self, start, end):
        self.page.mouse.move(*self.on_screen(start))
        self.page.mouse.down()
        self.page.mouse.move(*self.on_screen(end), steps=2)
        self.page.mouse.up()

    def type(self, label, value):
        self.settle()
        field = self.page.get_by_label(label).locator("visible=true")
        field.fill(str(value))
        field.press("Enter")
        self.settle()

    def press(self, button):
        self.settle()
        self.page.get_by_role("button", name=button, exact=True).click()
        self.settle()

    def add_floor(self, button):
        self.settle()
        self.page.get_by_text("Add floor").click()
        self.press(button)

    def upload_and_scale(self):
        self.page.locator("#upload [type=file]").set_input_files(floor_picture())
        expect(self.page.get_by_role("radio", name="Set scale")).to_be_checked()
        shown = float(self.page.locator("#picture").get_attribute("width")) / SHEET[0]
        self.click(*[(x * shown, y * shown) for x, y in SCALE_BAR])
        self.type("Length between the two points", 20)


def trace_two_floors(page, address):
    """Trace the building of `METRES` into the project at `address`, which has no rooms yet."""
    editor = Editor(page)
    page.goto(f"{address}/plan")
    editor.upload_and_scale()
    editor.tool("Room")
    for corners in ROOMS:
        editor.drag(*corners)
    editor.tool("Stairs")
    editor.click(STAIRS)
    editor.tool("Lift")
    editor.click(LIFT)
    editor.type("Wait at every stop", LIFT_WAIT)
    editor.tool("Corridor")
    editor.click(*CORRIDOR)
    editor.press("Join to the nearest corridor")
    editor.add_floor("Copy this floor")
    expect(page.get_by_text("Every room can be reached.")).to_be_visible()
    return editor
