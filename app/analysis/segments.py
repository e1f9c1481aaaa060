"""The corridors, stairs and lifts of a building, traced or drawn, with the trips on each."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from shapely.geometry.base import BaseGeometry

from app.analysis.landmarks import Landmarks, SegmentKind
from app.analysis.loads import Loads
from app.model.arrays import Flags, Floats, per_project
from app.model.distances import Leg, distances_of
from app.model.parts import Room, RoomKind
from app.model.project import Project
from app.model.routes.stretches import stretches_of
from app.model.routes.walks import drawn_floors

Ends = tuple[str, str]

_LINKS_A_PLACE = 2


@dataclass(frozen=True)
class Passage:
    """A doorway is a room's only link, if that leads to a waypoint.

    A stretch of drawn corridor has a `shape`, in metres. Its `start` and `end` are the rooms beside it.
    """

    start: Room
    end: Room
    kind: SegmentKind
    title: str
    shape: BaseGeometry | None


@dataclass(frozen=True)
class Segment(Passage):
    """Trips in both directions: in the flows' period, and in the busiest hour where that is known."""

    before: float | None
    after: float
    hour_before: float | None = None
    hour_after: float | None = None

    @property
    def busiest(self) -> float:
        return max(self.before or 0, self.after)


class Network:
    """`passages` is empty when the project says nothing of the routes that people take."""

    def __init__(self, project: Project) -> None:
        self._index, self._links = distances_of(project).index, _links(project)
        floors = drawn_floors(project)
        self._stretches = {name: stretches_of(floor.walks.shapes) for name, floor in floors.items()}
        self.passages = list(self._passages(project))
        self.linked: Flags = np.zeros((len(self._index),) * 2, dtype=bool)
        """The pairs of rooms that a passage joins directly."""
        for start, end in self._links:
            if start in self._index and end in self._index:
                self.linked[self._index[start], self._index[end]] = True
        self.linked |= self.linked.T

    def has(self, leg: Leg) -> bool:
        return leg.start == leg.end or _ends(leg.start, leg.end) in self._links

    def trips(self, loads: Loads) -> Floats:
        """On each passage."""
        totals: dict[Ends, float] = defaultdict(float)
        for leg, trips in loads.legs.items():
            totals[_ends(leg.start, leg.end)] += trips
        names = list(self._index)
        for start, end in np.argwhere(self.linked):
            totals[_ends(names[start], names[end])] += float(loads.measured[start, end])
        drawn = [
            loads.floors[name].by_stretch if name in loads.floors else np.zeros(len(stretches))
            for name, stretches in self._stretches.items()
        ]
        return np.concatenate([np.array([totals[ends] for ends in self._links]), *drawn])

    def _passages(self, project: Project) -> Iterator[Passage]:
        places, landmarks = {room.name: room for room in project.rooms}, Landmarks(project, self._links)
        neighbours = Counter(name for ends in self._links for name in ends)
        for names in self._links.values():
            start, end = (places[name] for name in names)
            kind = _kind(start, end, neighbours)
            yield Passage(start, end, kind, landmarks.title(kind, start, end), None)
        for floor, stretches in self._stretches.items():
            for stretch, (start, end, title) in zip(
                stretches, landmarks.beside(floor, stretches), strict=True
            ):
                yield Passage(start, end, "corridor", title, stretch)


@per_project
def network_of(project: Project) -> Network:
    return Network(project)


def _ends(start: str, end: str) -> Ends:
    return (start, end) if start < end else (end, start)


def _links(project: Project) -> dict[Ends, Ends]:
    """The stretches that people really walk, each with its ends as they were entered.

    A measured pair of rooms is a whole journey by an unknown route, unless so few were measured that
    they can only be neighbours, from which the other distances are worked out.
    """
    distances = distances_of(project)
    rooms = distances.index
    pairs = (int(distances.measured.sum()) - len(rooms)) / 2
    sparse = not distances.measured.all() and pairs <= _LINKS_A_PLACE * len(project.rooms)
    neighbours_only = sparse and not project.corridors and not drawn_floors(project)
    links = [(corridor.start, corridor.end) for corridor in project.corridors]
    for start, row in project.distances.items():
        ends = row.keys() if neighbours_only or start not in rooms else row.keys() - rooms.keys()
        links += [(start, end) for end in sorted(ends) if end != start]
    return {_ends(*link): link for link in links}


def _kind(start: Room, end: Room, neighbours: Counter[str]) -> SegmentKind:
    if start.floor != end.floor:
        if RoomKind.STAIRS in (start.kind, end.kind):
            return "stairs"
        if RoomKind.LIFT in (start.kind, end.kind):
            return "lift"
    rooms = [place.name for place in (start, end) if place.kind is RoomKind.ROOM]
    return "doorway" if len(rooms) == 1 and neighbours[rooms[0]] == 1 else "corridor"
