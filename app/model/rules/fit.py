"""How rooms can fail a clinic itself, apart from any written rule."""

from collections.abc import Iterator, Sequence

import numpy as np

from app.model.names import name_key
from app.model.parts import Clinic, Room
from app.model.project import Project
from app.model.rules.site import TOLERANCE, site_of
from app.model.wording import count, listed, number


def missing_needs(clinic: Clinic, room: Room) -> list[str]:
    offered = {name_key(offer) for offer in room.offers}
    return [need for need in clinic.needs if name_key(need) not in offered]


def misfits(project: Project, clinic: Clinic, names: Sequence[str]) -> Iterator[str]:
    """Each fault, as the end of a sentence that begins with the clinic's name."""
    site = site_of(project)
    rooms = [site.rooms[name] for name in names]
    if not clinic.is_by_area and len(rooms) != clinic.fewest_rooms:
        yield f"needs {count(clinic.fewest_rooms, 'room')}, but has {len(rooms)}"
    for room in rooms:
        if room.closed:
            yield f"is in room {room.name}, which is closed"
        if clinic.needs and (missing := missing_needs(clinic, room)):
            yield f"needs {listed(missing)}, which room {room.name} does not offer"
    # A room whose area is not given is taken to be large enough.
    area = sum(np.inf if room.area is None else room.area for room in rooms)
    if clinic.area is not None and area < clinic.area - TOLERANCE:
        yield f"needs {number(clinic.area)} m², but has {number(area)} m²"
    if len(rooms) == 1:
        return
    if len(site.floors(names)) > 1:
        yield f"must have its rooms on one floor, but they are on {site.floors_in_words(names)}"
        return
    positions = [site.distances.index[name] for name in names]
    metres = site.distances.metres[np.ix_(positions, positions)]
    next_door = np.maximum(metres, metres.T) <= project.next_door + TOLERANCE
    chained = np.linalg.matrix_power(next_door | np.eye(len(rooms), dtype=bool), len(rooms) - 1)
    if not chained.all():
        gap = np.maximum(metres, metres.T)[~chained].min()
        limit = f"within {number(project.next_door)} m, as set on Rules"
        yield f"must have its rooms next door ({limit}), but {listed(names)} are {number(gap)} m apart"
