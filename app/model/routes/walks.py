"""The shortest walks between the places of one drawn floor."""

import threading
from collections import defaultdict
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from cachetools import LRUCache
from numpy.typing import NDArray
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

from app.model.arrays import Floats, per_project
from app.model.project import Project
from app.model.route_trees import loads_on_steps
from app.model.routes.polygons import Indices, Points
from app.model.routes.remembered import per_drawing
from app.model.routes.sight_lines import sight_lines_of
from app.model.routes.zones import Spot, Zones, zones_of
from app.model.shapes import FloorShapes, Point

LAST_RESORT = 1e6
"""Metres that the search adds for a third room. No way round is as long, and no distance includes it."""

_SAME_POINT = 1e-4


@dataclass(frozen=True)
class Stop:
    spot: Spot
    spaces: tuple[str, ...]


@dataclass(frozen=True)
class _Search:
    metres: Floats
    third_rooms: Floats
    points: Points
    previous: NDArray[np.int32]


class FloorWalks:
    """Tables are indexed as `stops` is. Nothing is searched until a length or a path is asked for."""

    def __init__(self, shapes: FloorShapes, stops: tuple[Stop, ...]) -> None:
        self.shapes, self.stops = shapes, stops
        self._zones = zones_of(shapes)
        groups = np.array([self._zones.groups[stop.spot.zone] for stop in stops])
        self.joined = groups[:, None] == groups[None, :]

    @property
    def metres(self) -> Floats:
        return self._search.metres

    @property
    def third_rooms(self) -> Floats:
        """How many other rooms each walk has to go through."""
        return self._search.third_rooms

    def path(self, start: int, end: int) -> tuple[Point, ...]:
        previous, nodes = self._search.previous[start], [end]
        while previous[nodes[-1]] >= 0:
            nodes.append(int(previous[nodes[-1]]))
        points = self._search.points[nodes[::-1]]
        moved = np.r_[True, np.hypot(*np.diff(points, axis=0).T) > _SAME_POINT]
        return tuple((x, y) for x, y in points[moved].round(3).tolist())

    def carry(self, trips: Floats) -> tuple[Points, Points, Floats]:
        """The start, end and trips of each straight step, when stop-to-stop `trips` take these walks."""
        steps = np.array(list(loads_on_steps(self._search.previous, trips))).reshape(-1, 3)
        starts, ends = (self._search.points[steps[:, column].astype(np.intp)] for column in (0, 1))
        return starts, ends, steps[:, 2]

    @cached_property
    def _search(self) -> _Search:
        """The stops are the first nodes."""
        sight, count = sight_lines_of(self.shapes), len(self.stops)
        points = np.concatenate([[stop.spot.point for stop in self.stops], sight.nodes.points])
        zone_of = np.array([stop.spot.zone for stop in self.stops])
        lines = [sight.lines + count]
        for zone in np.unique(zone_of).tolist():
            here = np.flatnonzero(zone_of == zone)
            lines.append(sight.lines_from(zone, points[here], here - count) + count)
        within = np.concatenate(lines)
        rooms = _rooms_by_zone(self._zones, self.stops)
        # Going into a room and coming out of it each count as half.
        halves = _thresholds(*rooms[sight.zone_of[sight.crossings]].T)
        weights = np.r_[np.hypot(*(points[within[:, 0]] - points[within[:, 1]]).T), halves * LAST_RESORT]
        starts, ends = np.concatenate([within, sight.crossings + count]).astype(np.int32).T
        graph = csr_array(
            (np.r_[weights, weights], (np.r_[starts, ends], np.r_[ends, starts])), (len(points),) * 2
        )
        searched, previous = dijkstra(graph, indices=np.arange(count), return_predecessors=True)
        reached = np.isfinite(searched[:, :count])
        crossed, metres = np.divmod(np.where(reached, searched[:, :count], 0), LAST_RESORT)
        own = _thresholds(rooms[zone_of][:, None], rooms[zone_of][None, :])
        metres = np.where(reached, np.minimum(metres, metres.T), np.inf)
        return _Search(metres, np.maximum(crossed - own, 0) / 2, points, previous)


def _thresholds(here: Indices, there: Indices) -> Indices:
    """The rooms left and entered, where 0 stands for the corridors."""
    return np.where(here == there, 0, np.sign(here) + np.sign(there))


def _rooms_by_zone(zones: Zones, stops: tuple[Stop, ...]) -> Indices:
    """A number for each zone: one for all of a suite, its inner doorways too, and 0 for the corridors."""
    numbers = {name: number for number, name in enumerate(zones.ground.spaces, start=len(stops) + 1)}
    numbers |= {name: number for number, stop in enumerate(stops, start=1) for name in stop.spaces}
    rooms = np.array([numbers[owner] if owner else 0 for owner in zones.owners], dtype=np.intp)
    neighbours = defaultdict(set)
    for here, there in zones.opening_zones.tolist():
        neighbours[here].add(rooms[there])
        neighbours[there].add(rooms[here])
    for zone, around in neighbours.items():
        if not rooms[zone] and len(around) == 1:
            rooms[zone] = around.pop()
    return rooms


@per_drawing
def _latest_walks(shapes: FloorShapes) -> LRUCache[tuple[Stop, ...], FloorWalks]:
    return LRUCache(2)


_latest_lock = threading.Lock()


@dataclass(frozen=True)
class DrawnFloor:
    """`places` names the stops of `walks`, and gives each its index."""

    places: dict[str, int]
    walks: FloorWalks


@per_project
def drawn_floors(project: Project) -> dict[str, DrawnFloor]:
    floors = {}
    for floor in project.floors:
        here = [place for place in project.rooms if place.floor == floor.name] if floor.shapes else []
        if not floor.shapes or not here:
            continue
        zones = zones_of(floor.shapes)
        if stops := {
            place.name: Stop(spot, place.spaces) for place in here if (spot := zones.spot_of(place))
        }:
            latest, key = _latest_walks(floor.shapes), tuple(stops.values())
            with _latest_lock:
                walks = latest[key] = latest.get(key) or FloorWalks(floor.shapes, key)
            floors[floor.name] = DrawnFloor({name: index for index, name in enumerate(stops)}, walks)
    return floors
