"""Names for corridors, stairs and lifts that a reader can find on a plan, which labels only the rooms."""

from collections import Counter, defaultdict, deque
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import combinations
from typing import Literal

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from app.model.floors import floor_title
from app.model.parts import Room, RoomKind
from app.model.project import Project
from app.model.routes.ground import ground_of
from app.model.routes.walks import drawn_floors
from app.model.wording import listed

SegmentKind = Literal["corridor", "stairs", "lift", "doorway"]

_CHOICE_OF_PLACES = 4


class Landmarks:
    def __init__(self, project: Project, links: Iterable[tuple[str, str]]) -> None:
        self._places = {room.name: room for room in project.rooms}
        self._floors = drawn_floors(project)
        self._nearest = _nearest_rooms(self._places, links)
        for floor in self._floors.values():
            rooms = {name: stop for name, stop in floor.places.items() if self._is_room(name)}
            for name, stop in floor.places.items():
                if rooms and name not in rooms:
                    self._nearest[name] = list(rooms)[floor.walks.metres[stop, list(rooms.values())].argmin()]

    def beside(self, floor: str, stretches: Sequence[BaseGeometry]) -> Iterator[tuple[Room, Room, str]]:
        """For each stretch of a drawn floor: two places beside it, and a title that no other has."""
        drawn = self._floors[floor]
        places, outlines = (
            [self._places[name] for name in drawn.places],
            ground_of(drawn.walks.shapes).outlines,
        )
        shapes = [
            shapely.union_all([shapely.Point(stop.spot.point), *(outlines.get(name) for name in stop.spaces)])
            for stop in drawn.walks.stops
        ]
        unnamed = np.array([place.kind is RoomKind.JUNCTION for place in places])
        titles: Counter[str] = Counter()
        for stretch in stretches:
            gaps = shapely.distance(shapes, stretch) + shapely.distance(shapes, stretch.point_on_surface())
            near = [places[stop] for stop in np.lexsort((gaps, unnamed))[:_CHOICE_OF_PLACES].tolist()]
            pairs = [sorted(pair, key=lambda place: place.name) for pair in combinations(near, 2)] or [
                near * 2
            ]
            named = [(start, end, self._stretch_title(start, end)) for start, end in pairs]
            start, end, title = min(named, key=lambda choice: titles[choice[2]])
            titles[title] += 1
            yield start, end, title + (f" ({titles[title]})" if titles[title] > 1 else "")

    def title(self, kind: SegmentKind, start: Room, end: Room) -> str:
        """Such as "Corridor by G03 and G04, Ground floor"."""
        floors = " to ".join(dict.fromkeys(floor_title(place.floor) for place in (start, end) if place.floor))
        return ", ".join(filter(None, [self._name(kind, start, end), floors]))

    def _name(self, kind: SegmentKind, start: Room, end: Room) -> str:
        rooms = [place.name for place in (start, end) if place.kind is RoomKind.ROOM]
        if kind == "doorway":
            return f"Doorway of {rooms[0]}"
        if kind == "corridor":
            marks = [self._mark(start), self._mark(end)]
        else:
            marks = [self._nearest.get(start.name) or self._nearest.get(end.name)]
        has_junction = RoomKind.JUNCTION in (start.kind, end.kind)
        if len(rooms) == 2 or not (any(marks) or has_junction):
            return f"{kind.capitalize()} from {start.name} to {end.name}"
        return _by(kind, marks)

    def _stretch_title(self, start: Room, end: Room) -> str:
        marks = sorted([self._mark(start), self._mark(end)], key=lambda mark: mark not in self._places)
        return f"{_by('corridor', marks)}, {floor_title(start.floor)}"

    def _is_room(self, name: str) -> bool:
        return self._places[name].kind is RoomKind.ROOM

    def _mark(self, place: Room) -> str | None:
        is_shaft = place.kind in (RoomKind.STAIRS, RoomKind.LIFT)
        return f"the {place.kind}" if is_shaft else self._nearest.get(place.name)


def _by(kind: SegmentKind, marks: Iterable[str | None]) -> str:
    known = listed(dict.fromkeys(filter(None, marks)))
    return f"{kind.capitalize()} by {known}" if known else kind.capitalize()


def _nearest_rooms(places: Mapping[str, Room], links: Iterable[tuple[str, str]]) -> dict[str, str]:
    """For each place, the room on its floor that is the fewest links away."""
    neighbours = defaultdict(list)
    for start, end in links:
        if places[start].floor == places[end].floor:
            neighbours[start].append(end)
            neighbours[end].append(start)
    nearest = {name: name for name, place in places.items() if place.kind is RoomKind.ROOM}
    waiting = deque(nearest)
    while waiting:
        here = waiting.popleft()
        for name in neighbours[here]:
            if name not in nearest:
                nearest[name] = nearest[here]
                waiting.append(name)
    return nearest
