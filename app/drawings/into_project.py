"""A drawn building put into a project. Where the project has it already, this is a revision."""

from collections.abc import Collection, Iterable
from dataclasses import dataclass

from app.drawings.building import DrawnBuilding
from app.drawings.changes import Changes, changes_between
from app.drawings.joining import renamed, with_names
from app.drawings.lining_up import moved_onto, names_by_position
from app.drawings.naming import UniqueNames
from app.drawings.revised_floors import floor_names_in, revised_floor
from app.model.building.spaces import ROOM_KINDS, following, room_of, take_in, waiting_spaces
from app.model.edits import named, rename_rooms
from app.model.names import name_key
from app.model.parts import BY_AREA, MAX_ROOMS, Clinic, Corridor, Floor, Room, RoomKind
from app.model.project import Project
from app.model.shapes import Space
from app.model.wording import count, quoted


@dataclass(frozen=True)
class Placed:
    project: Project
    changes: Changes
    warnings: tuple[str, ...]
    """The drawing's own warnings are not among them."""


def into_project(
    project: Project, drawn: DrawnBuilding, floors: Collection[str] | None = None, departments: bool = False
) -> Placed:
    """`floors` are those of the drawing to take. With `departments`, its departments become clinics.

    Spaces are matched with the project's spaces and rooms by number. What matches keeps its clinic, its
    rules, its suite, its links and its corrections.
    """
    chosen = drawn.floors if floors is None else [named(drawn.floors, name, "floor") for name in floors]
    drawn = _only_floors(drawn, {floor.name for floor in chosen})
    names = floor_names_in(project, drawn.floors)
    drawn = renamed(drawn, names, UniqueNames(_names_elsewhere(project, set(names.values()))))
    drawn = moved_onto(project, drawn)
    drawn = with_names(drawn, {}, names_by_position(project, drawn))
    revised = {floor.name: revised_floor(project, floor) for floor in drawn.floors}

    rooms = _rooms(project, revised.values(), drawn.landings)
    gone = {room.name: None for room in project.rooms if room.name not in rooms}
    placed = rename_rooms(project, gone).replace(
        floors=list(({floor.name: floor for floor in project.floors} | revised).values()),
        rooms=list(rooms.values()),
    )
    placed = _with_links(take_in(placed, {s.name for f in revised.values() for s in _spaces(f)}), drawn.links)
    if departments:
        placed = with_departments(placed, drawn.departments)
    return Placed(placed, changes_between(project, placed, drawn), _too_many_rooms(placed))


def _with_links(project: Project, links: Iterable[tuple[str, str]]) -> Project:
    """Each link names two spaces or landings. It is left out unless both are stairs, or both lifts."""
    rooms = {name: room for room in project.rooms for name in room.spaces or [room.name]}
    corridors, linked = list(project.corridors), {frozenset((c.start, c.end)) for c in project.corridors}
    for start, end in ((rooms[a], rooms[b]) for a, b in links if a in rooms and b in rooms):
        ends = frozenset((start.name, end.name))
        if start.kind is end.kind is not RoomKind.ROOM and start.floor != end.floor and ends not in linked:
            corridors.append(Corridor(start=start.name, end=end.name))
            linked.add(ends)
    return project.replace(corridors=corridors)


def _too_many_rooms(project: Project) -> tuple[str, ...]:
    if not (waiting := waiting_spaces(project)):
        return ()
    floors = quoted(dict.fromkeys(floor.name for floor, _ in waiting))
    return (
        f"A solve takes at most {MAX_ROOMS} rooms, so it leaves out {count(len(waiting), 'room')} "
        f"on {floors}. They stay on the plan. Choose fewer floors, mark the rooms that no clinic may take "
        "as service, or merge rooms into suites.",
    )


def _spaces(floor: Floor) -> tuple[Space, ...]:
    return floor.shapes.spaces if floor.shapes else ()


def _only_floors(drawn: DrawnBuilding, chosen: set[str]) -> DrawnBuilding:
    """Stairs and lifts still pass through a floor that is left out."""
    dropped = {space.name for floor in drawn.floors if floor.name not in chosen for space in _spaces(floor)}
    dropped |= {stop.name for stop in drawn.landings if stop.floor not in chosen}
    links = list(drawn.links)
    for stop in sorted(dropped & {end for link in links for end in link}):
        ends = list(dict.fromkeys(end for link in links if stop in link for end in link if end != stop))
        links = [link for link in links if stop not in link] + [(ends[0], end) for end in ends[1:]]
    return drawn.replace(
        floors=[floor for floor in drawn.floors if floor.name in chosen],
        landings=[stop for stop in drawn.landings if stop.floor in chosen],
        links=links,
        departments={space: who for space, who in drawn.departments.items() if space not in dropped},
        layers=(),
    )


def _names_elsewhere(project: Project, floors: set[str]) -> list[str]:
    """The names on the other drawn floors. A room that is not drawn yet may still be matched."""
    others = {floor.name: floor for floor in project.floors if floor.name not in floors and floor.shapes}
    spaces = [space.name for floor in others.values() for space in _spaces(floor)]
    return [*spaces, *(room.name for room in project.rooms if room.floor in others)]


def _rooms(project: Project, floors: Iterable[Floor], landings: Iterable[Room]) -> dict[str, Room]:
    """The rooms that the project keeps, fitted to their spaces, and the landings."""
    revised = {floor.name: floor for floor in floors}
    free = {name_key(s.name): (s, floor.name) for floor in revised.values() for s in _spaces(floor)}
    before = {space.name: space for floor in project.floors for space in _spaces(floor)}
    rooms: dict[str, Room] = {}
    for room in sorted(project.rooms, key=lambda room: not room.spaces):
        keys = [key for key in map(name_key, room.spaces or [room.name]) if key in free]
        keys = [key for key in keys if ROOM_KINDS.get(free[key][0].use) is room.kind]
        if keys:
            floor = free[keys[0]][1]
            spaces = [free.pop(key)[0] for key in keys if free[key][1] == floor]
            fitted = following(room, [before[name] for name in room.spaces], spaces)
            if not room.spaces and room.area is None:
                fitted = fitted.replace(area=room_of(spaces, floor).area)
            rooms[room.name] = fitted.replace(floor=floor, width=None, depth=None)
        elif not room.spaces or room.floor not in revised:
            rooms[room.name] = room
    rooms = {room.name: rooms[room.name] for room in project.rooms if room.name in rooms}
    return rooms | {stop.name: _moved(rooms.get(stop.name), stop) for stop in landings}


def _moved(old: Room | None, landing: Room) -> Room:
    if old is None:
        return landing
    is_same = old.kind is landing.kind and not old.spaces
    return old.replace(floor=landing.floor, x=landing.x, y=landing.y) if is_same else old


def with_departments(project: Project, departments: dict[str, str]) -> Project:
    """Each department becomes a clinic that is sized by area. One that is known keeps any size it has."""
    clinics = {name_key(clinic.name): clinic for clinic in project.clinics}
    held: dict[str, list[Room]] = {}
    spelt: dict[str, str] = {}
    for room in project.clinic_rooms:
        if who := next((departments[space] for space in room.spaces if space in departments), None):
            held.setdefault(name_key(who), []).append(room)
            spelt.setdefault(name_key(who), who)
    taken = {room.name for rooms in held.values() for room in rooms}
    drawn = {room.name for room in project.rooms if room.spaces}
    for key, clinic in clinics.items():
        clinics[key] = clinic.replace(current_rooms=[r for r in clinic.current_rooms if r not in taken])
    for key, rooms in held.items():
        clinic = clinics.get(key) or Clinic(name=spelt[key], rooms_needed=BY_AREA)
        if clinic.rooms_needed == 1 and len(rooms) > 1:
            clinic = clinic.replace(rooms_needed=BY_AREA)
        elsewhere = [room for room in clinic.current_rooms if room not in drawn]
        clinics[key] = clinic.replace(current_rooms=[*elsewhere, *(room.name for room in rooms)])
    return project.replace(clinics=list(clinics.values()))
