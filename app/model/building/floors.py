"""Floors added, copied and removed with all that is drawn on them."""

from collections.abc import Sequence

from app.model.building.naming import Namer
from app.model.building.pictures import set_picture
from app.model.building.shafts import SHAFT_KINDS, continue_shaft, next_floors, stops_of
from app.model.building.spaces import shapes_of
from app.model.edits import named, new_floor, rename_floors, rename_rooms
from app.model.parts import Floor, FloorPicture
from app.model.project import Project

_STOREYS = ("Ground", "First", "Second", "Third", "Fourth", "Fifth", "Sixth", "Seventh", "Eighth", "Ninth")


def with_a_floor(project: Project) -> Project:
    """Drawing needs a floor. A project with none gets a ground floor, which changes no distance."""
    if project.floors:
        return project
    floor = Floor(name=next_floor_name(project), level=0)
    return project.replace(floors=[floor], rooms=[room.replace(floor=floor.name) for room in project.rooms])


def next_floor_name(project: Project) -> str:
    level = max(0, int(max((floor.level for floor in project.floors), default=-1)) + 1)
    return f"{_STOREYS[level]} floor" if level < len(_STOREYS) else f"Floor {level}"


def add_floor(project: Project, name: str, level: float | None = None, copy_of: str | None = None) -> Project:
    """A copy has the picture, shapes and corridors, and its stairs and lifts are linked to the next floor."""
    floor = new_floor(project.floors, name) if level is None else Floor(name=name, level=level)
    if copy_of is None:
        return project.replace(floors=(*project.floors, floor))
    source, namer = named(project.floors, copy_of, "floor"), Namer(project)
    rooms, drawn = [room for room in project.rooms if room.floor == source.name], shapes_of(source).spaces
    used = dict.fromkeys([*(room.name for room in rooms), *(space.name for space in drawn)])
    new = {name: namer.copy(name, source, floor) for name in used}
    copies = {
        room.name: room.replace(name=new[room.name], floor=floor.name, spaces=[new[s] for s in room.spaces])
        for room in rooms
    }
    shapes = source.shapes and source.shapes.replace(spaces=[s.replace(name=new[s.name]) for s in drawn])
    corridors = [
        corridor.replace(start=copies[corridor.start].name, end=copies[corridor.end].name)
        for corridor in project.corridors
        if corridor.start in copies and corridor.end in copies
    ]
    project = project.replace(
        floors=(*project.floors, floor.replace(picture=source.picture, shapes=shapes)),
        rooms=(*project.rooms, *copies.values()),
        corridors=(*project.corridors, *corridors),
    )
    if floor.level == source.level:
        return project  # Another building, with stairs and lifts of its own.
    near = {other.name for other in next_floors(project, floor)}
    for original, copy in copies.items():
        if copy.kind in SHAFT_KINDS:
            for stop in stops_of(project, named(project.rooms, original, "room")):
                if stop.floor in near:
                    project = continue_shaft(project, stop.name, floor.name, copy.name)
    return project


def with_pictures(project: Project, first: str, pictures: Sequence[FloorPicture]) -> Project:
    """One picture behind the floor called `first`, which may be new, and the others on new floors above."""
    for number, picture in enumerate(pictures):
        name = next_floor_name(project) if number else first
        if all(floor.name != name for floor in project.floors):
            project = add_floor(project, name) if project.floors else with_a_floor(project)
            name = project.floors[-1].name
        project = set_picture(project, name, picture)
    return project


def remove_floor(project: Project, name: str) -> Project:
    floor = named(project.floors, name, "floor")
    emptied = rename_rooms(project, {room.name: None for room in project.rooms if room.floor == floor.name})
    return rename_floors(emptied, {floor.name: None})
