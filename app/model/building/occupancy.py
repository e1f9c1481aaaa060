"""Who is where today: rooms chosen to clinics."""

from collections.abc import Collection, Sequence

from app.model.building.naming import Namer
from app.model.building.spaces import set_use, shapes_of, spaces_named
from app.model.edits import named
from app.model.errors import InputError
from app.model.names import clean_name
from app.model.parts import BY_AREA, MAX_ROOMS_NEEDED, Clinic, Room, RoomKind, Rule, RuleKind
from app.model.project import Project
from app.model.routes.polygons import centre_of
from app.model.routes.zones import zones_of
from app.model.shapes import SpaceUse

_SPOT_AREA = 4


def give_rooms(project: Project, rooms: Sequence[str], clinic: str) -> Project:
    """Add rooms to a clinic, new or not, and take them from whoever had them.

    A clinic that comes to hold several is sized by area, unless it was given a number of rooms.
    """
    if not clean_name(clinic):
        raise InputError("Clinic", "It has no name.", "Choose a clinic, or type a new one's name.")
    if not rooms:
        raise InputError(clinic, "No room is chosen.", "Click its rooms, or one hall, on the plan first.")
    places = (named(project.rooms, name, "room") for name in rooms)
    if not (chosen := [place.name for place in places if place.kind is RoomKind.ROOM]):
        cause = "None of the chosen spaces is a room that a clinic can take."
        raise InputError("Clinic", cause, 'Choose rooms, or first set their use to "Room".')
    known = project.clinic_names.get(clinic)
    old = named(project.clinics, known, "clinic") if known else Clinic(name=clinic)
    held = tuple(dict.fromkeys([*old.current_rooms, *chosen]))
    new = old.replace(current_rooms=held)
    if len(held) > 1 and old.rooms_needed == 1:
        new = new.replace(rooms_needed=BY_AREA)
    clinics = [new if other is old else _without(other, chosen) for other in project.clinics]
    return project.replace(clinics=clinics if known else [*clinics, new])


def give_space(project: Project, floor: str, name: str, clinic: str) -> Project:
    """Give a clinic a space that is no room. A store becomes one, and a hall stays a way through.

    In a hall, a clinic such as an entrance or a desk gets a spot in the middle, and is pinned to it.
    """
    on = named(project.floors, floor, "floor")
    (space,) = spaces_named(on, [name])
    if space.use is not SpaceUse.CIRCULATION:
        project = set_use(project, floor, [name], SpaceUse.ROOM)
        return give_rooms(project, [room.name for room in project.rooms if name in room.spaces], clinic)
    middle = zones_of(shapes_of(on)).centre([name])
    x, y = (round(metres, 4) for metres in middle.point) if middle else centre_of([space])
    spot = Room(name=Namer(project).another(name), floor=on.name, area=_SPOT_AREA, x=x, y=y)
    project = give_rooms(project.replace(rooms=[*project.rooms, spot]), [spot.name], clinic)
    holder = next(each for each in project.clinics if spot.name in each.current_rooms)
    pin = Rule(clinic=holder.name, kind=RuleKind.PINNED, room=spot.name)
    return project.replace(rules=[*project.rules, pin])


def free_rooms(project: Project, rooms: Collection[str]) -> Project:
    return project.replace(clinics=[_without(clinic, rooms) for clinic in project.clinics])


def with_current_rooms(clinic: Clinic, rooms: Sequence[str]) -> Clinic:
    """The clinic after its rooms were merged or divided. It needs the same floor space as before."""
    if clinic.rooms_needed != len(clinic.current_rooms) or len(rooms) == len(clinic.current_rooms):
        return clinic.replace(current_rooms=rooms)
    by_area = clinic.rooms_needed == 1 or len(rooms) > MAX_ROOMS_NEEDED
    return clinic.replace(current_rooms=rooms, rooms_needed=BY_AREA if by_area else len(rooms))


def give_parts(project: Project, room: str, others: Sequence[str]) -> Project:
    """Whoever holds `room` also gets `others`, which were part of it."""
    clinics = [
        with_current_rooms(clinic, [*clinic.current_rooms, *others])
        if room in clinic.current_rooms
        else clinic
        for clinic in project.clinics
    ]
    return project.replace(clinics=clinics)


def _without(clinic: Clinic, rooms: Collection[str]) -> Clinic:
    kept = tuple(room for room in clinic.current_rooms if room not in rooms)
    return clinic if kept == clinic.current_rooms else clinic.replace(current_rooms=kept)
