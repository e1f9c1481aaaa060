"""How rooms can fail a clinic itself, apart from any written rule."""

from collections.abc import Collection, Iterator, Sequence

import numpy as np

from app.model.adjoining import adjoining_rooms
from app.model.arrays import Flags, per_project
from app.model.names import name_key
from app.model.parts import MAX_ROOMS_BY_AREA, Clinic, Room, RuleKind
from app.model.project import Project
from app.model.rules.site import TOLERANCE, site_of
from app.model.wording import count, listed, number


def missing_needs(clinic: Clinic, room: Room) -> list[str]:
    offered = {name_key(offer) for offer in room.offers}
    return [need for need in clinic.needs if name_key(need) not in offered]


def area_needed(project: Project, clinic: Clinic) -> float:
    """A clinic that is sized by area, but has none given, needs the area that it is known to have today."""
    if clinic.area is None and clinic.is_by_area:
        return sum(site_of(project).rooms[room].area or 0 for room in clinic.current_rooms)
    return clinic.area or 0


def area_of(project: Project, names: Collection[str]) -> float:
    """A room whose area is not given is taken to be large enough."""
    areas = (site_of(project).rooms[name].area for name in names)
    return sum(np.inf if area is None else area for area in areas)


def misfits(project: Project, clinic: Clinic, names: Sequence[str]) -> Iterator[str]:
    """Each fault, as the end of a sentence that begins with the clinic's name."""
    site = site_of(project)
    rooms = [site.rooms[name] for name in names]
    if not clinic.is_by_area and len(rooms) != clinic.fewest_rooms:
        yield f"needs {count(clinic.fewest_rooms, 'room')}, but has {len(rooms)}"
    for room in rooms:
        if room.closed:
            yield f"is in room {room.name}, which is closed"
        elif room.name in site.distances.set_aside:
            yield f"is in room {room.name}, to which no route leads"
        if clinic.needs and (missing := missing_needs(clinic, room)):
            yield f"needs {listed(missing)}, which room {room.name} does not offer"
    if clinic.is_by_area and set(names) == set(clinic.current_rooms):
        return
    area, needed = area_of(project, names), area_needed(project, clinic)
    if area < needed - TOLERANCE:
        yield f"needs {number(needed)} m², but has {number(area)} m²"
    if len(rooms) == 1:
        return
    if len(site.floors(names)) > 1:
        yield f"must have its rooms on one floor, but they are on {site.floors_in_words(names)}"
    elif clinic.is_by_area:
        yield from _misshapen(project, clinic, names)
    else:
        yield from _not_next_door(project, names)


def spare_rooms(project: Project, clinic: Clinic, names: Sequence[str]) -> Iterator[str]:
    """Each room that it could give up and still be whole and large enough. It cannot give up a pinned one."""
    needed, pins = area_needed(project, clinic) - TOLERANCE, _pins(project)
    for name in names:
        rest = [other for other in names if other != name]
        could_go = (clinic.name, name) not in pins and area_of(project, rest) >= needed
        if could_go and len(_pieces(project, rest)) == 1:
            yield name


@per_project
def _pins(project: Project) -> set[tuple[str, str | None]]:
    return {(rule.clinic, rule.room) for rule in project.rules if rule.kind is RuleKind.PINNED}


def _misshapen(project: Project, clinic: Clinic, names: Sequence[str]) -> Iterator[str]:
    if len(names) > MAX_ROOMS_BY_AREA:
        yield f"may have at most {MAX_ROOMS_BY_AREA} rooms, but has {len(names)}"
    elif len(pieces := _pieces(project, names)) > 1:
        apart = [name for name in names if name not in max(pieces, key=len)]
        verb = "does" if len(apart) == 1 else "do"
        yield f"must be in one piece, but {listed(apart)} {verb} not join its other rooms"
    elif spare := next(spare_rooms(project, clinic, names), None):
        yield f"needs {number(area_needed(project, clinic))} m², and would have that without room {spare}"


def _pieces(project: Project, names: Sequence[str]) -> list[list[str]]:
    positions = [site_of(project).distances.index[name] for name in names]
    joined: Flags = adjoining_rooms(project)[np.ix_(positions, positions)]
    unseen, pieces = set(range(len(names))), []
    while unseen:
        piece = [min(unseen)]
        unseen.remove(piece[0])
        for here in piece:
            reached = unseen.intersection(joined[here].nonzero()[0].tolist())
            piece += reached
            unseen -= reached
        pieces.append([names[index] for index in piece])
    return pieces


def _not_next_door(project: Project, names: Sequence[str]) -> Iterator[str]:
    distances = site_of(project).distances
    positions = [distances.index[name] for name in names]
    metres = distances.metres[np.ix_(positions, positions)]
    next_door = np.maximum(metres, metres.T) <= project.next_door + TOLERANCE
    chained = np.linalg.matrix_power(next_door | np.eye(len(names), dtype=bool), len(names) - 1)
    if not chained.all():
        gap = np.maximum(metres, metres.T)[~chained].min()
        limit = f"within {number(project.next_door)} m, as set on Rules"
        yield f"must have its rooms next door ({limit}), but {listed(names)} are {number(gap)} m apart"
