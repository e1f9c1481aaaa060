"""Rooms for a clinic that is sized by area, when a planner points at one room."""

from collections.abc import Collection

import numpy as np

from app.model.adjoining import adjoining_rooms
from app.model.parts import MAX_ROOMS_BY_AREA, Clinic
from app.model.project import Project
from app.model.readiness import out_of_use
from app.model.rules.fit import area_needed, area_of, missing_needs, spare_rooms
from app.model.rules.site import TOLERANCE, site_of


def grow_by_area(
    project: Project, clinic: Clinic, start: str, permitted: Collection[str]
) -> tuple[str, ...] | None:
    """One compact piece round `start`, of permitted rooms that are open and meet the clinic's needs.

    None if there is no such piece that is large enough. `start` itself is left out only when the rest would
    do without it. Written rules are not looked at.
    """
    site, joined = site_of(project), adjoining_rooms(project)
    names, metres, permitted = list(site.rooms), site.distances.metres, set(permitted) - out_of_use(project)
    is_open = np.array(
        [name in permitted and not missing_needs(clinic, room) for name, room in site.rooms.items()]
    )
    room, needed = site.distances.index[start], area_needed(project, clinic) - TOLERANCE
    held, touches, remoteness = [start], joined[room].copy(), metres[room] + metres[:, room]
    while area_of(project, held) < needed:
        is_open[room] = False
        if not (touches & is_open).any():
            return None
        room = int(np.where(touches & is_open, remoteness, np.inf).argmin())
        held.append(names[room])
        touches |= joined[room]
        remoteness += metres[room] + metres[:, room]
    while spare := next(spare_rooms(project, clinic, held[::-1]), None):
        held.remove(spare)
    return (
        tuple(sorted(held, key=site.distances.index.__getitem__)) if len(held) <= MAX_ROOMS_BY_AREA else None
    )
