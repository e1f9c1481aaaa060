"""Several rooms merged into a suite, which counts as one, and parted again."""

from collections.abc import Collection, Iterable

from app.model.building.naming import Namer
from app.model.building.occupancy import give_parts, with_current_rooms
from app.model.building.spaces import following, room_of, rooms_by_space, spaces_named, take_in
from app.model.edits import named, rename_rooms
from app.model.errors import InputError
from app.model.parts import MAX_ROOMS, Corridor, Room
from app.model.project import Project
from app.model.shapes import SpaceUse
from app.model.wording import quoted


def merge_spaces(project: Project, floor: str, names: Iterable[str]) -> Project:
    """The rooms among these become one, last in the list, with their clinic, rules and corridors.

    Measured distances were to the old rooms' centres, so only those of the first are kept.
    """
    on, listed = named(project.floors, floor, "floor"), rooms_by_space(project)
    chosen = [space.name for space in spaces_named(on, names) if space.use is SpaceUse.ROOM]
    rooms = list({listed[name].name: listed[name] for name in chosen if name in listed}.values())
    waiting = [name for name in chosen if name not in listed]
    if len(rooms) + len(waiting) < 2:
        raise InputError(
            "Suite", "It takes two rooms or more.", "Choose more rooms, with Shift or the lasso."
        )
    spaces = spaces_named(on, [*(name for room in rooms for name in room.spaces), *waiting])
    suites = [room.name for room in rooms if len(room.spaces) > 1]
    suite = room_of(spaces, on.name, suites[0] if suites else Namer(project).like(f"Suite {spaces[0].name}"))
    if rooms:
        areas = [room.area for room in rooms] + [
            room_of([s], on.name).area for s in spaces_named(on, waiting)
        ]
        suite = suite.replace(
            area=None if None in areas else round(sum(area or 0 for area in areas), 2),
            offers=tuple(dict.fromkeys(offer for room in rooms for offer in room.offers)),
            closed=all(room.closed for room in rooms),
        )
        first = next((room.name for room in rooms if room.name == suite.name), rooms[0].name)
        project = _absorbed(project, first, {room.name for room in rooms} - {first})
        project = rename_rooms(project, {first: suite.name})
    return project.replace(rooms=[*(room for room in project.rooms if room.name != suite.name), suite])


def part_suite(project: Project, name: str) -> Project:
    """Each space is a room again, held by the suite's clinic. Rules and corridors stay with the first."""
    suite = named(project.rooms, name, "room")
    spaces = spaces_named(named(project.floors, suite.floor or "", "floor"), suite.spaces)
    if len(spaces) < 2:
        raise InputError(f'"{suite.name}"', "It is not a suite.", "To divide a room, use Split.")
    if len(project.clinic_rooms) + len(spaces) - 1 > MAX_ROOMS:
        cause = f"Parting it would make more than the {MAX_ROOMS} rooms that a project holds."
        raise InputError(f'"{suite.name}"', cause, "Merge other rooms first.")
    first = following(suite, spaces, spaces[:1]).replace(area=room_of(spaces[:1], name).area)
    project = project.replace(rooms=[first if room is suite else room for room in project.rooms])
    project = with_parts(project, first, suite.spaces[1:])
    taken = project.room_names.get(spaces[0].name)
    return project if taken else rename_rooms(project, {suite.name: spaces[0].name})


def with_parts(project: Project, whole: Room, spaces: Collection[str]) -> Project:
    """Rooms for spaces that were part of `whole`. They offer what it does, and go to its clinic."""
    known = len(project.rooms)
    project = take_in(project, spaces)
    parts = [room.replace(offers=whole.offers, closed=whole.closed) for room in project.rooms[known:]]
    project = project.replace(rooms=[*project.rooms[:known], *parts])
    return give_parts(project, whole.name, [part.name for part in parts])


def _absorbed(project: Project, first: str, others: set[str]) -> Project:
    """Whatever named one of the others names the first instead."""

    def now(name: str) -> str:
        return first if name in others else name

    holders = [clinic for clinic in project.clinics if first in map(now, clinic.current_rooms)]
    if len(holders) > 1:
        cause = (
            f"A suite holds one clinic, and {quoted(clinic.name for clinic in holders)} are in these rooms."
        )
        raise InputError("Suite", cause, "Give them all to one clinic first.")
    corridors: dict[frozenset[str] | tuple[str, str], Corridor] = {}
    for corridor in project.corridors:
        start, end = now(corridor.start), now(corridor.end)
        if first not in (start, end):
            corridors[start, end] = corridor
        elif start != end:
            corridors.setdefault(frozenset((start, end)), corridor.replace(start=start, end=end))
    project = project.replace(
        clinics=[
            with_current_rooms(clinic, list(dict.fromkeys(map(now, clinic.current_rooms))))
            if clinic in holders
            else clinic
            for clinic in project.clinics
        ],
        rules=list(dict.fromkeys(rule.replace(room=rule.room and now(rule.room)) for rule in project.rules)),
        corridors=list(corridors.values()),
    )
    return rename_rooms(project, dict.fromkeys(others))
