"""Which rooms join, so that a clinic that is sized by area can be in one piece.

Drawn rooms join if they share a wall or face each other across a corridor. For others, `next door` decides.
"""

import numpy as np

from app.model.arrays import Flags, per_project
from app.model.distances import distances_of
from app.model.project import Project
from app.model.routes.neighbours import neighbours_of

_TOLERANCE = 1e-6


@per_project
def adjoining_rooms(project: Project) -> Flags:
    """Room to room, indexed as the distances are. It is the same both ways, and no room joins itself."""
    rooms = project.clinic_rooms
    drawn = np.array([bool(room.spaces) for room in rooms], dtype=bool)
    joined: Flags = np.zeros((len(rooms), len(rooms)), dtype=bool)
    if not drawn.all():
        metres, floors = distances_of(project).known_metres, np.array([room.floor or "" for room in rooms])
        next_door = np.maximum(metres, metres.T) <= project.next_door + _TOLERANCE
        joined = next_door & (floors[:, None] == floors[None, :]) & ~(drawn[:, None] & drawn[None, :])
    room_of = {space: position for position, room in enumerate(rooms) for space in room.spaces}
    for floor in project.floors:
        for one, other in neighbours_of(floor.shapes).joining if floor.shapes else ():
            if one in room_of and other in room_of:
                joined[room_of[one], room_of[other]] = joined[room_of[other], room_of[one]] = True
    np.fill_diagonal(joined, False)
    return joined
