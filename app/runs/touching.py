"""Which rooms a planner would see as side by side, or face to face.

The rules let a department's rooms be as far apart as `next door`, which allows chequerboards. The search
prefers departments whose rooms touch.
"""

import numpy as np

from app.model.adjoining import adjoining_rooms
from app.model.distances import distances_of
from app.model.project import Project
from app.solver.problem import Flags

_NEAREST = 12
_SLACK = 1.05


def touching_rooms(project: Project) -> Flags:
    """Drawn rooms touch if they join. Others touch if they join, and no third room lies between them."""
    rooms, joined = project.clinic_rooms, adjoining_rooms(project)
    is_placed = all(room.x is not None and room.y is not None for room in rooms)
    if is_placed:
        places = np.array([complex(room.x or 0, room.y or 0) for room in rooms])
        metres = np.abs(places[:, None] - places)
    else:
        metres = distances_of(project).metres + distances_of(project).metres.T
    touching = joined.copy()
    for room in (index for index, room in enumerate(rooms) if not room.spaces):
        others = np.flatnonzero(joined[room])
        thirds = others[np.argsort(metres[room, others], kind="stable")[:_NEAREST]]
        direct, first, second = metres[room, others], metres[room, thirds][:, None], metres[thirds][:, others]
        is_between = np.maximum(first, second) * _SLACK < direct
        if is_placed:
            is_between &= first**2 + second**2 <= _SLACK * direct**2
        touching[room, others] = ~is_between.any(axis=0)
    both_ways: Flags = touching | touching.T
    return both_ways
