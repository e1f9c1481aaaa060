"""The facts about rooms that rules are checked against."""

from collections.abc import Iterator, Sequence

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

    def ways(self, starts: Sequence[str], ends: Sequence[str]) -> Iterator[tuple[float, float]]:
        """The metres there and back, for each room of the one with each room of the other."""
        between = self.distances.between
        return ((between(start, end), between(end, start)) for start in starts for end in ends)


@per_project
def site_of(project: Project) -> Site:
    return Site(project)
