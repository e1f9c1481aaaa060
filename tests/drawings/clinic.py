"""A made-up clinic on two floors. Rooms are 4 m square, 0.2 m apart, above a corridor 2 m wide.

| n01 | n02 | n03 | n04 | nS | nL |     n04 has no door, nS is the stairs and nL the lift
|             corridor nC         |
"""

from app.drawings.building import DrawnBuilding
from app.examples.ifc_file import Flight, box, ifc_file, walls_around
from app.model.parts import Floor
from app.model.shapes import Door, FloorShapes, Space

BAYS = [("01", "Exam"), ("02", "Exam"), ("03", "Exam"), ("04", "Exam"), ("S", "Stairs"), ("L", "Lift")]
USES = {"Stairs": "stairs", "Lift": "lift", "Store": "service", "Shaft": "ignored"}
FLIGHT = Flight("Ground", "First", (18.8, 3.5), (18.8, 0.5))


def clinic_floor(level, bays=BAYS, left=0):
    """A bay that is None stays empty."""
    corridor = box(left, 4.2, left + 25, 6.2)
    spaces, doors = [Space(name=f"{level}C", label="Corridor", use="circulation", outline=corridor)], []
    for position, bay in enumerate(bays):
        if bay:
            x, (number, label) = left + 4.2 * position, bay
            outline, use = box(x, 0, x + 4, 4), USES.get(label, "room")
            spaces.append(Space(name=f"{level}{number}", label=label, use=use, outline=outline))
            doors += [] if number == "04" else [Door(start=(x + 1.5, 4.1), end=(x + 2.5, 4.1))]
    shapes = FloorShapes(spaces=spaces, walls=walls_around(spaces), doors=doors)
    return Floor(name=["Ground", "First", "Second"][level], level=level, elevation=4 * level, shapes=shapes)


def clinic(ground=BAYS, first=BAYS, **more):
    return DrawnBuilding(floors=[clinic_floor(0, ground), clinic_floor(1, first)], **more)


def clinic_file(**options):
    return ifc_file(clinic().floors, **{"flights": [FLIGHT], **options})
