"""A made-up hospital with true shapes: a ring of corridors on each floor, and a wing at an angle."""

import math
import random
from itertools import pairwise

import shapely
from shapely import affinity

from app.model.parts import Corridor, Floor, Room
from app.model.project import Project
from app.model.shapes import Area, Door, FloorShapes, Space

DEPTH, CORRIDOR, WALL = 5.0, 2.4, 0.15
PITCH = 2 * DEPTH + CORRIDOR


def corners(ring):
    return [(round(x, 3), round(y, 3)) for x, y in ring.coords[:-1]]


def area_of(polygon):
    return {"outline": corners(polygon.exterior), "holes": [corners(ring) for ring in polygon.interiors]}


def bar(chance, rooms_a_side, length):
    """A corridor along y = 0 with rooms on both sides: their boxes, and their doors as lines."""
    rooms, doors = [], []
    for side in (-1, 1):
        widths = [chance.uniform(2.8, 5.5) for _ in range(rooms_a_side)]
        left, front = 0.0, side * CORRIDOR / 2
        for position, width in enumerate(width * length / sum(widths) for width in widths):
            rooms.append(shapely.box(left, front, left + width, front + side * DEPTH))
            door = left + chance.uniform(0.3, width - 1.2)
            doors.append(shapely.LineString([(door, front), (door + 0.9, front)]))
            if position and chance.random() < 0.15:
                doors.append(shapely.LineString([(left, front + side * 2), (left, front + side * 2.9)]))
            left += width
    return rooms, doors, [shapely.box(0, -CORRIDOR / 2, length, CORRIDOR / 2)]


def drawn_floor(level, bars, rooms_a_side, walls=True, seed=0):
    chance, length = random.Random(f"{seed} {level}"), 4.0 * rooms_a_side
    parts = [
        [
            [affinity.translate(shape, 0, row * PITCH) for shape in shapes]
            for shapes in bar(chance, rooms_a_side, length)
        ]
        for row in range(bars)
    ]
    angle, start = math.radians(25 + 5 * seed), length + CORRIDOR + 4.5
    turn = [math.cos(angle), math.sin(angle), -math.sin(angle), math.cos(angle), start, -2]
    wing = bar(chance, rooms_a_side * 2 // 3, 4.0 * (rooms_a_side * 2 // 3))
    parts.append([[affinity.affine_transform(shape, turn) for shape in shapes] for shapes in wing])
    rooms, doors, halls = ([shape for part in parts for shape in part[kind]] for kind in range(3))
    bottom = (bars - 1) * PITCH + CORRIDOR / 2
    halls += [shapely.box(x, -CORRIDOR / 2, x + CORRIDOR, bottom) for x in (-CORRIDOR, length)]
    bend = shapely.LineString(
        [(length + 1, 0), (start - 2 / math.tan(angle), 0), (start + math.cos(angle), -2 - math.sin(angle))]
    )
    hall = shapely.union_all(
        [*halls, bend.buffer(CORRIDOR / 2, cap_style="flat", join_style="mitre")]
    ).buffer(0.01, join_style="mitre")
    uses = {0: "stairs", rooms_a_side - 1: "lift", 2 * rooms_a_side - 1: "stairs", 3: "service"}
    spaces = [
        Space(
            name=f"{level + 1}{number:02}",
            use=uses.get(number, "room"),
            **area_of(room.buffer(-WALL / 2, join_style="mitre") if walls else room),
        )
        for number, room in enumerate(rooms)
    ]
    spaces.append(Space(name=f"Corridor {level}", use="circulation", **area_of(hall)))
    solid = shapely.union_all([shape.boundary.buffer(WALL / 2, join_style="mitre") for shape in rooms])
    shapes = FloorShapes(
        spaces=spaces,
        walls=[Area(**area_of(part)) for part in shapely.get_parts(solid)] if walls else (),
        doors=[Door(start=door.coords[0], end=door.coords[1]) for door in doors],
    )
    return Floor(name=str(level), level=level, shapes=shapes)


def drawn_hospital(floors=3, bars=2, rooms_a_side=10, most_rooms=500, **more):
    """About `floors` × (`bars` + 2/3) × 2 × `rooms_a_side` spaces. Stairs and the lift join every floor."""
    drawn = [drawn_floor(level, bars, rooms_a_side, **more) for level in range(floors)]
    rooms, shafts = [], []
    for floor in drawn:
        places = [
            Room(
                name=s.name, floor=floor.name, kind=s.use.value, spaces=[s.name], wait=20 * (s.use == "lift")
            )
            for s in floor.shapes.spaces
            if s.use in ("room", "stairs", "lift")
        ]
        proper = [place for place in places if place.kind == "room"]
        rooms += proper[:: math.ceil(len(proper) * floors / most_rooms)]
        shafts.append([place for place in places if place.kind != "room"])
    links = [
        Corridor(start=lower.name, end=upper.name)
        for below, above in pairwise(shafts)
        for lower, upper in zip(below, above, strict=True)
    ]
    places = [*rooms, *(shaft for floor in shafts for shaft in floor)]
    return Project(name="Made-up drawn hospital", floors=drawn, rooms=places, corridors=links)
