"""One made-up building as an architect would send it, with distances worked by hand.

On each floor, bays of 6 × 4 m stand in a row behind walls of 20 cm, and a corridor runs in front of them.
"""

import io
import math

import ezdxf

from app.examples.ifc_file import box, ifc_file, walls_around
from app.model.parts import Floor
from app.model.shapes import Door, FloorShapes, Space

BAY = 6.2
CENTRES = {"101": (3, 2), "102": (9.2, 2), "103": (15.4, 2)}

# A walk keeps 20 cm clear of walls. From a room's centre it rounds the jamb of its door, 1 m wide, at a
# point 30 cm along and 2.4 m down. It then follows the corridor to the same point of the other door.
_OUT = math.hypot(0.3, 2.4)
NEXT_DOOR, TWO_ALONG, TO_THE_STAIRS = (2 * _OUT + bays * BAY - 0.6 for bays in (1, 2, 3))
UPSTAIRS = TO_THE_STAIRS + 4 * 3 + TO_THE_STAIRS
"""From 101 to 201. A storey is 4 m, and counts three times."""


def floor(level, labels=("Exam", "Exam", "Exam", "Stairs"), without_door=()):
    names = [f"{level + 1}{bay + 1:02}" for bay in range(len(labels))]
    spaces = [
        Space(name=name, label=label, outline=box(BAY * bay, 0, BAY * bay + 6, 4))
        for bay, (name, label) in enumerate(zip(names, labels, strict=True))
    ]
    hall = box(0, 4.2, BAY * len(labels) - 0.2, 6.2)
    spaces.append(Space(name=f"{level + 1}00", label="Corridor", use="circulation", outline=hall))
    doors = [
        Door(start=(BAY * bay + 2.5, 4.1), end=(BAY * bay + 3.5, 4.1))
        for bay, name in enumerate(names)
        if name not in without_door
    ]
    shapes = FloorShapes(spaces=spaces, walls=walls_around(spaces), doors=doors)
    return Floor(name=f"Level {level + 1}", level=level, shapes=shapes)


def as_ifc(*floors, **options):
    return ifc_file(floors or [floor(0, without_door=["103"]), floor(1)], **options)


def as_dxf():
    """The ground floor in millimetres. Its walls are lines, with a gap for each door."""
    document = ezdxf.new(units=ezdxf.units.MM)
    sheet, shapes = document.modelspace(), floor(0, ["Exam"] * 3).shapes

    def draw(layer, points, close=True):
        scaled = [(1000 * x, -1000 * y) for x, y in points]
        sheet.add_lwpolyline(scaled, close=close, dxfattribs={"layer": layer})

    for space in shapes.spaces:
        draw("A-AREA", space.outline)
        (left, top), (right, bottom) = space.outline[0], space.outline[2]
        for line, words in enumerate([space.name, space.label]):
            at = 500 * (left + right), -500 * (top + bottom) - 400 * line
            sheet.add_text(words, height=250, dxfattribs={"layer": "A-TEXT", "insert": at})
    for x in (3, 9.2, 15.4):
        room = [(-0.5, 4.2), (-0.5, 4), (-3, 4), (-3, 0), (3, 0), (3, 4), (0.5, 4), (0.5, 4.2)]
        draw("A-WALL", [(x + right, y) for right, y in room], close=False)
        draw("FURNITURE", box(x - 2.7, 0.3, x - 1.5, 1))
    for left, right in [(3.5, 8.7), (9.7, 14.9)]:
        draw("A-WALL", [(left, 4.2), (right, 4.2)], close=False)
    draw("A-WALL", [(2.5, 4.2), (0, 4.2), (0, 6.2), (18.4, 6.2), (18.4, 4.2), (15.9, 4.2)], close=False)
    draw("A-WALL", box(-0.2, -0.2, 18.6, 6.4))
    text = io.StringIO()
    document.write(text)
    return text.getvalue().encode()
