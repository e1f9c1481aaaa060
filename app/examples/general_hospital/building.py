"""Three like floors: a main block with rooms on both sides of a corridor, and a wing at an angle to it."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache
from itertools import pairwise

from app.examples.ifc_file import Flight, box, walls_around
from app.model.parts import Floor
from app.model.shapes import Door, FloorShapes, Point, Space, SpaceUse

_FLOORS = {"Ground floor": "G", "First floor": "1", "Second floor": "2"}
_WALL, _HALF_CORRIDOR, _DOOR = 0.2, 1.4, 1.2
_DEPTHS = {-1: 6.0, 1: 5.0}
"""Of the rooms on the north and south sides."""
_WING_ANGLE = math.radians(-25)
_BEND = 2.4
"""The metres of corridor on each side of the bend that have no rooms."""

# The widths of each pair of facing spaces, from the west end.
_MAIN_BAYS = [3.6, 4.8, 4.8, 3.6, 4.8, 6.0, 4.8, 3.6, 3.6, 4.8, 6.0, 4.8, 3.6, 4.8, 4.8, 3.6, 4.8]
_WING_BAYS = [4.8, 3.6, 4.8, 4.8, 3.6, 6.0, 4.8, 3.6, 4.8, 4.8, 3.6]
_SHAFTS = {
    (0, -1): ("West stairs", SpaceUse.STAIRS),
    (7, -1): ("Main lift", SpaceUse.LIFT),
    (8, -1): ("Main stairs", SpaceUse.STAIRS),
    (15, -1): ("Toilets", SpaceUse.SERVICE),
    (21, 1): ("Wing lift", SpaceUse.LIFT),
    (27, -1): ("Wing stairs", SpaceUse.STAIRS),
}
"""By bay and side."""

# Who has how many rooms, from the west end. A blank name is spare.
_DEPARTMENTS = {
    "G": [
        ("Medical Records", 5), ("Finance Office", 4), ("Training Rooms", 4), ("Main Entrance", 1),
        ("Reception", 2), ("Staff Offices", 6), ("", 1), ("Imaging", 9), ("Physiotherapy", 6),
        ("Emergency", 11), ("", 1),
    ],
    "1": [
        ("Eye Clinic", 6), ("Dermatology", 4), ("Library", 3), ("Human Resources", 4), ("", 1),
        ("Laboratory", 6), ("Cardiology", 6), ("Theatres", 10), ("Day Ward", 6), ("Audiology", 3), ("", 1),
    ],
    "2": [
        ("Surgical Ward", 9), ("Pharmacy", 4), ("Diabetes Centre", 4), ("", 2), ("Medical Ward", 10),
        ("General Outpatients", 6), ("Blood Tests", 2), ("Paediatrics", 5), ("Orthopaedics", 6), ("", 2),
    ],
}  # fmt: skip

_MAIN_LENGTH = sum(width + _WALL for width in _MAIN_BAYS) + _BEND
_WING_LENGTH = sum(width + _WALL for width in _WING_BAYS) + _BEND - _WALL


@dataclass(frozen=True)
class _Bay:
    outline: tuple[Point, ...]
    door: Door
    label: str | None
    use: SpaceUse


def _in_wing(point: Point) -> Point:
    """From metres along and across the wing's corridor."""
    (along, across), cos, sin = point, math.cos(_WING_ANGLE), math.sin(_WING_ANGLE)
    return round(_MAIN_LENGTH + along * cos - across * sin, 3), round(along * sin + across * cos, 3)


def _bays() -> Iterator[_Bay]:
    start = 0.0
    for number, width in enumerate([*_MAIN_BAYS, *_WING_BAYS]):
        is_wing = number >= len(_MAIN_BAYS)
        start = _BEND if number == len(_MAIN_BAYS) else start
        for side, depth in _DEPTHS.items():
            front, wall, middle = (
                side * (_HALF_CORRIDOR + _WALL),
                side * (_HALF_CORRIDOR + _WALL / 2),
                start + width / 2,
            )
            points = [
                *box(start, front, start + width, front + side * depth),
                (middle - _DOOR / 2, wall),
                (middle + _DOOR / 2, wall),
            ]
            *outline, hinge, latch = (
                _in_wing(p) if is_wing else (round(p[0], 3), round(p[1], 3)) for p in points
            )
            yield _Bay(
                tuple(outline),
                Door(start=hinge, end=latch),
                *_SHAFTS.get((number, side), (None, SpaceUse.ROOM)),
            )
        start += width + _WALL


def _corridor() -> tuple[Point, ...]:
    def side(across: float) -> list[Point]:
        bend = round(_MAIN_LENGTH - across * math.tan(_WING_ANGLE / 2), 3), across
        return [(0, across), bend, _in_wing((_WING_LENGTH, across))]

    return *side(-_HALF_CORRIDOR), *reversed(side(_HALF_CORRIDOR))


def _number(mark: str, position: int) -> str:
    return f"{mark}{position + 1:02}"


@cache
def floors() -> tuple[Floor, ...]:
    bays, built = list(_bays()), []
    for level, (name, mark) in enumerate(_FLOORS.items()):
        spaces = [
            Space(name=_number(mark, position), label=bay.label or "Room", use=bay.use, outline=bay.outline)
            for position, bay in enumerate(bays)
        ]
        spaces.append(
            Space(name=f"{mark}00", label="Corridor", use=SpaceUse.CIRCULATION, outline=_corridor())
        )
        shapes = FloorShapes(
            spaces=tuple(spaces), walls=walls_around(spaces), doors=tuple(b.door for b in bays)
        )
        built.append(Floor(name=name, level=level, shapes=shapes))
    return tuple(built)


def departments() -> dict[str, str]:
    """Each space that is in use, and who is in it."""
    rooms = [position for position, bay in enumerate(_bays()) if bay.use is SpaceUse.ROOM]
    return {
        _number(mark, position): who
        for mark, holders in _DEPARTMENTS.items()
        for position, who in zip(rooms, (who for who, count in holders for _ in range(count)), strict=True)
        if who
    }


def shaft_links() -> tuple[tuple[str, str], ...]:
    shafts = [position for position, bay in enumerate(_bays()) if bay.use in (SpaceUse.STAIRS, SpaceUse.LIFT)]
    return tuple((_number(a, p), _number(b, p)) for p in shafts for a, b in pairwise(_FLOORS.values()))


def _flights() -> Iterator[Flight]:
    for bay in (bay for bay in _bays() if bay.use is SpaceUse.STAIRS):
        (ax, ay), (bx, by), (cx, cy), (dx, dy) = bay.outline
        front, back = ((ax + bx) / 2, (ay + by) / 2), ((cx + dx) / 2, (cy + dy) / 2)
        foot, head = (
            (front[0] + share * (back[0] - front[0]), front[1] + share * (back[1] - front[1]))
            for share in (0.2, 0.8)
        )
        yield from (Flight(lower, upper, foot, head) for lower, upper in pairwise(_FLOORS))


FLIGHTS = tuple(_flights())
