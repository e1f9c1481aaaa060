"""Made-up hospitals of departments, in buildings of several shapes, with unequal rooms."""

import random
from itertools import pairwise

from app.model.distances import distances_of
from app.model.parts import MAX_ROOMS_NEEDED, Clinic, Corridor, Floor, FlowKind, Room, Rule
from app.model.project import Project
from app.model.readiness import out_of_use
from app.runs.touching import touching_rooms

_STEP = 4
"""Metres between doors along a corridor."""


def _line(start, end):
    (x, y), (last_x, last_y) = start, end
    steps = abs(last_x - x) + abs(last_y - y)
    return [(x + (last_x - x) * step // steps, y + (last_y - y) * step // steps) for step in range(steps + 1)]


# Each shape's corridors, as corners on a grid, and then the places of its stairs and its lift.
SHAPES = {
    "corridor": ([[(0, 0), (24, 0)]], (6, 0), (18, 0)),
    "branches": (
        [[(0, 0), (16, 0)], [(4, 0), (4, 7)], [(12, 0), (12, 7)], [(8, 0), (8, -6)]],
        (4, 0),
        (12, 0),
    ),
    "ring": ([[(0, 0), (9, 0), (9, 6), (0, 6), (0, 0)]], (0, 0), (9, 6)),
    "blocks": (
        [[(0, 0), (6, 0), (6, 3), (0, 3), (0, 0)], [(6, 0), (13, 0)], [(13, -5), (13, 6)]],
        (0, 0),
        (13, 0),
    ),
}


def department_project(shape, seed=0, floors=3, departments=30, spare=0.05, pinned=3, by_area=True):
    """Today's departments are grown at random. Each needs 88% to 100% of the area that it has."""
    chance = random.Random(f"{shape} {seed}")
    rooms, corridors = _building(chance, shape, floors)
    empty = Project(
        name=f"Made-up hospital: {shape}",
        floors=[Floor(name=str(level), level=level) for level in range(floors)],
        rooms=rooms,
        corridors=corridors,
        next_door=10,
    )
    return with_departments(empty, chance, departments, spare, pinned, by_area)


def _building(chance, shape, floors):
    lines, stairs, lift = SHAPES[shape]
    walks = [_line(start, end) for corners in lines for start, end in pairwise(corners)]
    cells = {cell for walk in walks for cell in walk}
    doors = {}
    for walk in walks:
        across = (0, 1) if walk[0][1] == walk[1][1] else (1, 0)
        for x, y in walk:
            for side in (1, -1):
                cell = x + side * across[0], y + side * across[1]
                is_link = shape == "blocks" and y == 0 and 7 < x < 13
                if cell not in cells and not is_link:
                    doors.setdefault(cell, (x, y))
    rooms, corridors = [], []
    for level in range(floors):

        def place(name, cell, level=level, **more):
            return Room(name=name, floor=str(level), x=_STEP * cell[0], y=_STEP * cell[1], **more)

        def junction(cell, level=level):
            return f"J{level} {cell[0]} {cell[1]}"

        rooms += [place(junction(cell), cell, kind="junction") for cell in sorted(cells)]
        corridors += [
            Corridor(start=junction(a), end=junction(b)) for walk in walks for a, b in pairwise(walk)
        ]
        for number, (cell, door) in enumerate(doors.items()):
            rooms.append(
                place(f"R{level}.{number:02}", cell, area=chance.choice([9, 12, 12, 14, 16, 16, 20, 24, 35]))
            )
            corridors.append(Corridor(start=rooms[-1].name, end=junction(door), metres=3))
        for kind, cell in [("stairs", stairs), ("lift", lift)]:
            rooms.append(place(f"{kind} {level}", cell, kind=kind))
            corridors.append(Corridor(start=f"{kind} {level}", end=junction(cell), metres=2))
            corridors += [Corridor(start=f"{kind} {level}", end=f"{kind} {level - 1}")] * (level > 0)
    return rooms, corridors


def with_departments(empty, chance, departments, spare=0.05, pinned=3, by_area=True):
    """Fill any building that has no clinics yet."""
    rooms, touching = empty.clinic_rooms, touching_rooms(empty)
    usable = [
        index
        for index, room in enumerate(rooms)
        if room.name not in distances_of(empty).unreachable and room.name not in out_of_use(empty)
    ]
    held = [[room] for room in chance.sample(usable, departments)]
    free, growing = set(usable) - {own[0] for own in held}, list(range(departments))
    appetites = [chance.choice([0.2, 1, 1, 2, 4]) for _ in held]
    while growing and len(free) > spare * len(usable):
        (number,) = chance.choices(growing, [appetites[each] / len(held[each]) for each in growing])
        own = held[number]
        beside = [other for room in own for other in touching[room].nonzero()[0].tolist() if other in free]
        if beside and (by_area or len(own) < MAX_ROOMS_NEEDED):
            own.append(beside[0])
            free.remove(beside[0])
        else:
            growing.remove(number)
    names = [f"D{number}" for number in range(departments)]
    clinics = [
        Clinic(
            name=name,
            current_rooms=[rooms[room].name for room in own],
            rooms_needed="by area" if by_area else len(own),
            area=round(sum(rooms[room].area for room in own) * chance.uniform(0.88, 1)) if by_area else None,
            move_price=1000 * len(own),
        )
        for name, own in zip(names, held, strict=True)
    ]
    trips = {
        name: {
            other: round(200 * min(chance.paretovariate(1.3), 30))
            for other in chance.sample(names, 4)
            if other != name
        }
        for name in names
    }
    pins = [Rule(clinic=each.name, kind="pinned", room=each.current_rooms[0]) for each in clinics[:pinned]]
    return empty.replace(clinics=clinics, flows=[FlowKind(trips=trips)], rules=pins)
