"""Who is where today: rooms given to clinics."""

from collections.abc import Collection, Sequence

from app.model.edits import named
from app.model.errors import InputError
from app.model.names import clean_name
from app.model.parts import BY_AREA, MAX_ROOMS_NEEDED, Clinic, RoomKind
from app.model.project import Project


def give_rooms(project: Project, rooms: Sequence[str], clinic: str) -> Project:
    """Add rooms to a clinic, new or not, and take them from whoever had them.

    A clinic that comes to hold several is sized by area, unless it was given a number of rooms.
    """
    if not clean_name(clinic):
        raise InputError("Clinic", "It has no name.", "Choose a clinic, or type a new one's name.")
    if not rooms:
        raise InputError(clinic, "No room is chosen.", "Click its rooms on the plan first.")
    places = (named(project.rooms, name, "room") for name in rooms)
    if not (given := [place.name for place in places if place.kind is RoomKind.ROOM]):
        cause = "None of the chosen spaces is a room that a clinic can take."
        raise InputError("Clinic", cause, 'Choose rooms, or first set their use to "Room".')
    known = project.clinic_names.get(clinic)
    old = named(project.clinics, known, "clinic") if known else Clinic(name=clinic)
    held = tuple(dict.fromkeys([*old.current_rooms, *given]))
    new = old.replace(current_rooms=held)
    if len(held) > 1 and old.rooms_needed == 1:
        new = new.replace(rooms_needed=BY_AREA)
    clinics = [new if other is old else _without(other, given) for other in project.clinics]
    return project.replace(clinics=clinics if known else [*clinics, new])


def free_rooms(project: Project, rooms: Collection[str]) -> Project:
    return project.replace(clinics=[_without(clinic, rooms) for clinic in project.clinics])


def holding(clinic: Clinic, rooms: Sequence[str]) -> Clinic:
    """The clinic after its rooms were merged or divided. It needs the same floor space as before."""
    if clinic.rooms_needed != len(clinic.current_rooms) or len(rooms) == len(clinic.current_rooms):
        return clinic.replace(current_rooms=rooms)
    by_area = clinic.rooms_needed == 1 or len(rooms) > MAX_ROOMS_NEEDED
    return clinic.replace(current_rooms=rooms, rooms_needed=BY_AREA if by_area else len(rooms))


def sharing(project: Project, room: str, others: Sequence[str]) -> Project:
    """Whoever holds `room` also gets `others`, which were part of it."""
    clinics = [
        holding(clinic, [*clinic.current_rooms, *others]) if room in clinic.current_rooms else clinic
        for clinic in project.clinics
    ]
    return project.replace(clinics=clinics)


def _without(clinic: Clinic, rooms: Collection[str]) -> Clinic:
    kept = tuple(room for room in clinic.current_rooms if room not in rooms)
    return clinic if kept == clinic.current_rooms else clinic.replace(current_rooms=kept)
