"""Which rooms join, so that a clinic that is sized by area can be in one piece."""

import numpy as np

from app.model.arrays import Flags, per_project
from app.model.distances import distances_of
from app.model.project import Project

_TOLERANCE = 1e-6


@per_project
def adjoining_rooms(project: Project) -> Flags:
    """Room to room, indexed as the distances are. It is the same both ways, and no room joins itself."""
    metres = distances_of(project).metres
    floors = np.array([room.floor or "" for room in project.clinic_rooms])
    joined: Flags = np.maximum(metres, metres.T) <= project.next_door + _TOLERANCE
    joined &= floors[:, None] == floors[None, :]
    np.fill_diagonal(joined, False)
    return joined
