"""The facts about rooms that rules are checked against."""

import math
from collections.abc import Callable, Sequence
from functools import cached_property

from app.model.arrays import per_project
from app.model.distances import distances_of
from app.model.floors import floor_title
from app.model.project import Project
from app.model.wording import listed

TOLERANCE = 1e-6
"""Sums of decimal metres or areas miss their round total by less than this."""


class Site:
    def __init__(self, project: Project) -> None:
        self.rooms = {room.name: room for room in project.clinic_rooms}
        self.distances = distances_of(project)

    def floors(self, rooms: Sequence[str]) -> list[str | None]:
        return list(dict.fromkeys(self.rooms[room].floor for room in rooms))

    def floors_in_words(self, rooms: Sequence[str]) -> str:
        return listed(floor_title(floor) if floor else "no floor" for floor in self.floors(rooms))

    def apart(
        self, starts: Sequence[str], ends: Sequence[str], way: Callable[[float, float], float]
    ) -> float:
        """Between their nearest two rooms. `way` picks from the metres there and the metres back."""
        metres, index, nearest = self._metres, self.distances.index, math.inf
        for start in starts:
            for end in ends:
                nearest = min(
                    nearest, way(metres[index[start]][index[end]], metres[index[end]][index[start]])
                )
        return nearest

    @cached_property
    def _metres(self) -> list[list[float]]:
        """Lists are several times quicker than an array to read one figure from."""
        return list(self.distances.known_metres.tolist())


@per_project
def site_of(project: Project) -> Site:
    return Site(project)
