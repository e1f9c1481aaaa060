"""The distance between every two rooms: as measured, or else by the shortest route."""

import math
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra, floyd_warshall

from app.model.arrays import Flags, Floats, as_matrix, per_project
from app.model.parts import Corridor, Room, RoomKind, RouteKind
from app.model.project import Project
from app.model.route_trees import loads_on_steps

_DENSE_SHARE = 0.1


@dataclass(frozen=True)
class Leg:
    """One step of a route, along a corridor or a measured pair. `vertical` has the multiplier in it."""

    start: str
    end: str
    horizontal: float
    vertical: float
    wait: float

    @property
    def metres(self) -> float:
        return self.horizontal + self.vertical + self.wait


def corridor_length(corridor: Corridor, start: Room, end: Room) -> float | None:
    """Metres on the level: as measured, or else as drawn. None if it is neither."""
    if corridor.metres is not None:
        return corridor.metres
    shaft = start.kind is end.kind and start.kind in (RoomKind.STAIRS, RoomKind.LIFT)
    if shaft and start.floor != end.floor:
        return 0.0  # Two floors' drawings need not line up.
    if start.x is None or start.y is None or end.x is None or end.y is None:
        return None
    return math.hypot(start.x - end.x, start.y - end.y)


class Distances:
    """`metres` and `measured` are indexed by `index`: the rooms proper, in project order.

    Routes run over nodes: those rooms, then the waypoints, then one "inside the car" node for each
    lift stop. Rides join the cars, so the wait is paid on boarding and not again at each floor passed.
    """

    def __init__(self, project: Project, route: RouteKind = RouteKind.ANY) -> None:
        rooms = project.clinic_rooms
        places = [*rooms, *(room for room in project.rooms if room.kind is not RoomKind.ROOM)]
        self.index = {room.name: position for position, room in enumerate(rooms)}
        self._places = places
        self._lifts = [node for node, place in enumerate(places) if place.kind is RoomKind.LIFT]
        self._horizontal, self._vertical, measured = _direct_steps(project, places)
        if route is RouteKind.STEP_FREE:
            self._horizontal[_flights_of_stairs(places)] = np.inf

        proper = slice(len(rooms))
        self.measured: Flags = measured[proper, proper] | np.eye(len(rooms), dtype=bool)
        direct = (self._horizontal + self._vertical)[proper, proper]
        # Only a QAPLIB file gives a room a distance to itself.
        np.fill_diagonal(direct, np.nan_to_num(direct.diagonal(), posinf=0))
        self.metres: Floats = (
            direct if self.measured.all() else np.where(self.measured, direct, self.shortest_routes)
        )

    @property
    def shortest_routes(self) -> Floats:
        """Between rooms, even where a longer distance was measured."""
        return self._search[0][:, : len(self.index)]

    @cached_property
    def unreachable(self) -> list[str]:
        """Rooms outside the largest group whose rooms can all reach each other."""
        if not self.index:
            return []
        both_ways = np.isfinite(self.metres) & np.isfinite(self.metres.T)
        main = both_ways[both_ways.sum(axis=1).argmax()]
        return [room for room, position in self.index.items() if not main[position]]

    def between(self, start: str, end: str) -> float:
        return float(self.metres[self.index[start], self.index[end]])

    def route(self, start: str, end: str) -> list[Leg]:
        """The legs that add up to `between(start, end)`. Empty when there is no route."""
        source, target = self.index[start], self.index[end]
        if source == target or not math.isfinite(self.metres[source, target]):
            return []
        if self.measured[source, target]:
            return [self._leg(source, target, 0.0)]
        previous = self._search[1][source]
        nodes = [target]
        while nodes[-1] != source:
            nodes.append(int(previous[nodes[-1]]))
        legs, wait = [], 0.0
        for here, there in pairwise(map(self._place_of, reversed(nodes))):
            if here == there:
                # Boarding or leaving. The car is left by a step that is not a ride, which drops the wait.
                wait = self._places[here].wait
                continue
            legs.append(self._leg(here, there, wait if self._is_ride(here, there) else 0.0))
            wait = 0.0
        return legs

    def carry(self, trips: Floats) -> dict[Leg, float]:
        """The trips on each leg, when room-to-room `trips` take the shortest routes.

        Boarding a lift is a leg from the lift to itself, as long as the wait.
        """
        legs = {}
        for start, end, carried in loads_on_steps(self._search[1], trips):
            here, there = self._place_of(start), self._place_of(end)
            if here != there:
                legs[self._leg(here, there, 0.0)] = carried
            elif start == here:
                lift = self._places[here]
                legs[Leg(lift.name, lift.name, 0.0, 0.0, lift.wait)] = carried
        return legs

    def _leg(self, start: int, end: int, wait: float) -> Leg:
        names = self._places[start].name, self._places[end].name
        return Leg(*names, float(self._horizontal[start, end]), float(self._vertical[start, end]), wait)

    def _place_of(self, node: int) -> int:
        return node if node < len(self._places) else self._lifts[node - len(self._places)]

    def _is_ride(self, start: int, end: int) -> bool:
        here, there = self._places[start], self._places[end]
        return here.kind is there.kind is RoomKind.LIFT and here.floor != there.floor

    @cached_property
    def _search(self) -> tuple[Floats, NDArray[np.int32]]:
        """From each room: the metres to every node, and the node before it."""
        steps = np.pad(self._horizontal + self._vertical, (0, len(self._lifts)), constant_values=np.inf)
        np.fill_diagonal(steps, np.inf)
        cars = {stop: len(self._places) + position for position, stop in enumerate(self._lifts)}
        for stop, car in cars.items():
            steps[stop, car], steps[car, stop] = self._places[stop].wait, 0.0
            for other in np.flatnonzero(np.isfinite(steps[stop, : len(self._places)])).tolist():
                if self._is_ride(stop, other):
                    steps[car, cars[other]], steps[stop, other] = steps[stop, other], np.inf
        # Built from coordinates, so that a step of zero metres stays a step.
        starts, ends = np.nonzero(np.isfinite(steps))
        graph = csr_array(
            (steps[starts, ends], (starts.astype(np.int32), ends.astype(np.int32))), steps.shape
        )
        rooms = len(self.index)
        if graph.nnz > _DENSE_SHARE * steps.size:
            metres, previous = floyd_warshall(graph, return_predecessors=True)
        else:
            metres, previous = dijkstra(graph, indices=np.arange(rooms), return_predecessors=True)
        return metres[:rooms], previous[:rooms]


def _direct_steps(project: Project, places: list[Room]) -> tuple[Floats, Floats, Flags]:
    """Horizontal and vertical metres of each single step, and which steps are measured pairs."""
    index = {place.name: node for node, place in enumerate(places)}
    typed = as_matrix(project.distances, index, np.inf)
    horizontal = np.where(np.isfinite(typed), typed, typed.T)
    measured = np.isfinite(horizontal)
    drawn = np.zeros_like(measured)
    for corridor in project.corridors:
        start, end = index[corridor.start], index[corridor.end]
        length = corridor_length(corridor, places[start], places[end])
        if length is not None and not measured[start, end]:
            for step in [(start, end)] if corridor.one_way else [(start, end), (end, start)]:
                horizontal[step], drawn[step] = length, corridor.metres is None

    elevations = {floor.name: project.elevation(floor) for floor in project.floors}
    heights = np.array([elevations.get(place.floor or "", 0.0) for place in places])
    vertical = project.floor_multiplier * np.abs(heights[:, None] - heights[None, :])
    if project.distances_include_floors:
        vertical *= drawn  # A length taken from a flat drawing cannot include the climb.
    return horizontal, vertical, measured


def _flights_of_stairs(places: list[Room]) -> Flags:
    """A landing may be walked past. Without floors, that cannot be told from climbing."""
    stairs = np.array([place.kind is RoomKind.STAIRS for place in places], dtype=bool)
    floors = np.array([place.floor or "" for place in places])
    climbs = (floors[:, None] != floors[None, :]) | (floors == "")
    flights: Flags = (stairs[:, None] | stairs[None, :]) & climbs
    return flights


@per_project
def distances_of(project: Project) -> Distances:
    return Distances(project)


@per_project
def step_free_distances_of(project: Project) -> Distances:
    return Distances(project, RouteKind.STEP_FREE)
