"""Small made-up floors, on which distances can be worked out by hand."""

import shapely

from app.model.parts import Clinic, Corridor, Floor, FlowKind, Room
from app.model.project import Project
from app.model.shapes import Area, Door, FloorShapes, Space


def box(left, top, right, bottom):
    return (left, top), (right, top), (right, bottom), (left, bottom)


def space(name, left, top, right, bottom, use="room", **more):
    return Space(name=name, outline=box(left, top, right, bottom), use=use, **more)


def door_across(x, y, width=1.0, **more):
    return Door(start=(x - width / 2, y), end=(x + width / 2, y), **more)


def door_down(x, y, width=1.0, **more):
    return Door(start=(x, y - width / 2), end=(x, y + width / 2), **more)


def walls_round(spaces):
    """0.2 m thick, on the outlines of all but the corridors."""
    rings = [shapely.LinearRing(s.outline) for s in spaces if s.use != "circulation"]
    walls = shapely.get_parts(shapely.union_all(shapely.buffer(rings, 0.1, join_style="mitre")))
    return [Area(outline=w.exterior.coords[:-1], holes=[h.coords[:-1] for h in w.interiors]) for w in walls]


def floor_of(spaces, doors=(), name="G", level=0, walls=False, **more):
    shapes = FloorShapes(spaces=spaces, doors=doors, walls=walls_round(spaces) if walls else (), **more)
    return Floor(name=name, level=level, shapes=shapes)


def rooms_of(floors):
    return [
        Room(name=s.name, floor=floor.name, kind=s.use.value, spaces=[s.name])
        for floor in floors
        for s in floor.shapes.spaces
        if s.use in ("room", "stairs", "lift")
    ]


def project_of(*floors, **more):
    return Project(**{"floors": floors, "rooms": rooms_of(floors)} | more)


def wing(prefix="", **more):
    """A 2 m corridor. A, B and C are on its north side, and D, stairs S and lift L on its south side.

    Every room is 4 m square, with a 1 m door in the middle of its corridor wall.
    """
    uses = {"S": "stairs", "L": "lift"}
    spaces = [space(f"{prefix}Hall", 0, 4, 12, 6, "circulation")]
    for names, top in (("ABC", 0), ("DSL", 6)):
        for at, name in enumerate(names):
            spaces.append(space(prefix + name, 4 * at, top, 4 * at + 4, top + 4, uses.get(name, "room")))
    doors = [door_across(x, y) for x in (2, 6, 10) for y in (4, 6)]
    return floor_of(**{"spaces": spaces, "doors": doors} | more)


def two_floors(wait=30, **more):
    floors = wing("0"), wing("1", name="1", level=1)
    rooms = [room.replace(wait=wait) if room.kind == "lift" else room for room in rooms_of(floors)]
    links = [Corridor(start="0S", end="1S"), Corridor(start="0L", end="1L")]
    return project_of(*floors, rooms=rooms, corridors=links, **more)


def with_clinics(project, rooms, trips):
    clinics = [Clinic(name=name, current_rooms=[room]) for name, room in rooms.items()]
    return project.replace(clinics=clinics, flows=[FlowKind(trips=trips)])


def ward_block():
    """Both clinics face the stairs, one above the other."""
    project = with_clinics(two_floors(), {"Ward": "1B", "X-ray": "0B"}, {"Ward": {"X-ray": 3650}})
    beds = FlowKind(name="beds", route="step-free", trips={"X-ray": {"Ward": 730}})
    return project.replace(flows=[*project.flows, beds])
