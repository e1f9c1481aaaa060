"""The distance between every two rooms: as measured, or else by the shortest route, traced or drawn."""

import math
from collections import defaultdict
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import Annotated

import numpy as np
from numpy.typing import NDArray
from pydantic import Field
from scipy.sparse import csr_array
from scipy.sparse.csgraph import connected_components, dijkstra, floyd_warshall

from app.model.arrays import Flags, Floats, as_matrix, per_project
from app.model.parts import Corridor, Room, RoomKind, RouteKind, RuleKind
from app.model.project import Project
from app.model.route_trees import loads_on_steps, sums_along
from app.model.routes.walks import LAST_RESORT, drawn_floors
from app.model.shapes import Point

_DENSE_SHARE = 0.1


@dataclass(frozen=True)
class Leg:
    """One step of a route, along a corridor, a measured pair or a drawn floor.

    `vertical` has the multiplier in it. `path` is the way across a drawn floor, in metres on its plan.
    """

    start: str
    end: str
    horizontal: float
    vertical: float
    wait: float
    path: Annotated[tuple[Point, ...], Field(exclude_if=lambda path: not path)] = ()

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


@dataclass(frozen=True)
class Carried:
    """The trips on each step of the shortest routes."""

    legs: dict[Leg, float]
    """Boarding a lift is a leg from the lift to itself, as long as the wait."""
    walks: dict[str, Floats]
    """For each drawn floor: the trips from each of its places to each other."""


class Distances:
    """`metres` and `measured` are indexed by `index`: the rooms proper, in project order.

    Routes run over nodes: those rooms, then the waypoints, then one "inside the car" node for each
    lift stop. Rides join the cars, so the wait is paid on boarding and not again at each floor passed.
    Last comes a "setting out" node for each place on a drawn floor. Walks across the floor start there,
    and only other steps lead there, so that no route cuts through a room by joining two walks.
    """

    def __init__(self, project: Project, route: RouteKind = RouteKind.ANY) -> None:
        rooms = project.clinic_rooms
        places = [*rooms, *(room for room in project.rooms if room.kind is not RoomKind.ROOM)]
        self.index = {room.name: position for position, room in enumerate(rooms)}
        self._project, self._places = project, places
        self._floors = drawn_floors(project)
        node_of = {place.name: node for node, place in enumerate(places)}
        self._drawn = [np.array([node_of[name] for name in floor.places]) for floor in self._floors.values()]
        self._lifts = [node for node, place in enumerate(places) if place.kind is RoomKind.LIFT]
        self._place_of = [*range(len(places)), *self._lifts, *(n for d in self._drawn for n in d.tolist())]
        self._first_outset = len(places) + len(self._lifts)
        self._horizontal, self._vertical, measured = _direct_steps(project, places)
        self._linked = np.isfinite(self._horizontal)
        if route is RouteKind.STEP_FREE:
            self._horizontal[_flights_of_stairs(places)] = np.inf
        self.measured: Flags = measured[: len(rooms), : len(rooms)] | np.eye(len(rooms), dtype=bool)

    @cached_property
    def known_metres(self) -> Floats:
        """Infinite where there is no route."""
        proper = slice(len(self.index))
        direct: Floats = (self._horizontal + self._vertical)[proper, proper]
        # Only a QAPLIB file gives a room a distance to itself.
        np.fill_diagonal(direct, np.nan_to_num(direct.diagonal(), posinf=0))
        return direct if self.measured.all() else np.where(self.measured, direct, self.shortest_routes)

    @cached_property
    def metres(self) -> Floats:
        """As `known_metres`, but the longest distance stands in for the rooms that are set aside."""
        known = self.known_metres
        if not self.set_aside:
            return known
        aside = np.array([room in self.set_aside for room in self.index])
        unknown = np.isinf(known)
        return np.where(
            unknown & (aside[:, None] | aside[None, :]), known.max(initial=0, where=~unknown), known
        )

    @property
    def shortest_routes(self) -> Floats:
        """Between rooms, even where a longer distance was measured."""
        return self._search[0][:, : len(self.index)]

    @cached_property
    def unreachable(self) -> list[str]:
        """Rooms outside the main group whose rooms can all reach each other, by any route.

        That is the largest group, or in a drawn building the one where most of the clinics are.
        """
        if not self.index or self.measured.all():
            return []
        linked = self._linked.copy()
        for nodes, floor in zip(self._drawn, self._floors.values(), strict=True):
            linked[np.ix_(nodes, nodes)] |= floor.walks.joined
        groups = connected_components(csr_array(linked), connection="strong")[1][: len(self.index)]
        weights = [1 + len(self.index) * bool(self._floors and room in self._wanted) for room in self.index]
        main = groups[np.bincount(groups, weights)[groups].argmax()]
        return [room for room, group in zip(self.index, groups, strict=True) if group != main]

    @cached_property
    def set_aside(self) -> frozenset[str]:
        """Unreachable rooms that are closed or drawn, and that no clinic has. No clinic may take them."""
        rooms = [self._places[self.index[name]] for name in self.unreachable if name not in self._wanted]
        return frozenset(room.name for room in rooms if room.closed or (room.spaces and self._has_main_group))

    def between(self, start: str, end: str) -> float:
        return float(self.known_metres[self.index[start], self.index[end]])

    def route(self, start: str, end: str) -> list[Leg]:
        """The legs that add up to `between(start, end)`. Empty when there is no route."""
        source, target = self.index[start], self.index[end]
        if source == target or not math.isfinite(self.known_metres[source, target]):
            return []
        if self.measured[source, target]:
            return [self._leg(source, target, 0.0)]
        previous = self._search[1][source]
        nodes = [target]
        while previous[nodes[-1]] >= 0:
            nodes.append(int(previous[nodes[-1]]))
        legs, wait = [], 0.0
        for before, after in pairwise(reversed(nodes)):
            here, there = self._place_of[before], self._place_of[after]
            if here == there:
                # Boarding or leaving. The car is left by a step that is not a ride, which drops the wait.
                wait = self._places[here].wait
                continue
            if before >= self._first_outset:
                legs.append(self._walk(self._places[here], self._places[there]))
            else:
                legs.append(self._leg(here, there, wait if self._is_ride(here, there) else 0.0))
            wait = 0.0
        return legs

    def carry(self, trips: Floats) -> Carried:
        """When room-to-room `trips` take the shortest routes."""
        legs: dict[Leg, float] = defaultdict(float)
        walks = {name: np.zeros((len(floor.places),) * 2) for name, floor in self._floors.items()}
        for start, end, carried in loads_on_steps(self._search[1], trips):
            here, there = self._place_of[start], self._place_of[end]
            place = self._places[here]
            if here != there and start >= self._first_outset:
                stops = self._floors[place.floor or ""].places
                walks[place.floor or ""][stops[place.name], stops[self._places[there].name]] += carried
            elif here != there:
                legs[self._leg(here, there, 0.0)] += carried
            elif start == here:
                legs[Leg(place.name, place.name, 0.0, 0.0, place.wait)] += carried
        return Carried(dict(legs), walks)

    @cached_property
    def _wanted(self) -> set[str]:
        pinned = {rule.room for rule in self._project.rules if rule.kind is RuleKind.PINNED and rule.room}
        return pinned.union(*(clinic.current_rooms for clinic in self._project.clinics))

    @property
    def _has_main_group(self) -> bool:
        return len(self.index) - len(self.unreachable) > 1

    def _leg(self, start: int, end: int, wait: float) -> Leg:
        names = self._places[start].name, self._places[end].name
        return Leg(*names, float(self._horizontal[start, end]), float(self._vertical[start, end]), wait)

    def _walk(self, start: Room, end: Room) -> Leg:
        floor = self._floors[start.floor or ""]
        stops = floor.places[start.name], floor.places[end.name]
        return Leg(start.name, end.name, float(floor.walks.metres[stops]), 0.0, 0.0, floor.walks.path(*stops))

    def _is_ride(self, start: int, end: int) -> bool:
        here, there = self._places[start], self._places[end]
        return here.kind is there.kind is RoomKind.LIFT and here.floor != there.floor

    def _steps_and_rides(self) -> Floats:
        steps = np.pad(self._horizontal + self._vertical, (0, len(self._lifts)), constant_values=np.inf)
        np.fill_diagonal(steps, np.inf)
        cars = {stop: len(self._places) + position for position, stop in enumerate(self._lifts)}
        for stop, car in cars.items():
            steps[stop, car], steps[car, stop] = self._places[stop].wait, 0.0
            for other in np.flatnonzero(np.isfinite(steps[stop, : len(self._places)])).tolist():
                if self._is_ride(stop, other):
                    steps[car, cars[other]], steps[stop, other] = steps[stop, other], np.inf
        return steps

    @cached_property
    def _search(self) -> tuple[Floats, NDArray[np.int32]]:
        """From each room: the metres to every node, and the node before it."""
        steps, size = self._steps_and_rides(), len(self._place_of)
        outset = np.arange(size)
        outset[self._place_of[self._first_outset :]] = np.arange(self._first_outset, size)
        starts, ends = np.nonzero(np.isfinite(steps))
        edges = [(starts, outset[ends], steps[starts, ends], np.zeros(len(starts)))]
        for nodes, floor in zip(self._drawn, self._floors.values(), strict=True):
            walks, pairs = floor.walks, np.nonzero(floor.walks.joined)
            edges.append(
                (outset[nodes[pairs[0]]], nodes[pairs[1]], walks.metres[pairs], walks.third_rooms[pairs])
            )
        starts, ends, lengths, third_rooms = map(np.concatenate, zip(*edges, strict=True))
        # Built from coordinates, so that a step of zero metres stays a step.
        coordinates = starts.astype(np.int32), ends.astype(np.int32)
        graph = csr_array((lengths + LAST_RESORT * third_rooms, coordinates), (size, size))
        sources = outset[: len(self.index)]
        if not self._floors and graph.nnz > _DENSE_SHARE * size**2:
            metres, previous = floyd_warshall(graph, return_predecessors=True)
            metres, previous = metres[sources], previous[sources]
        else:
            metres, previous = dijkstra(graph, indices=sources, return_predecessors=True)
        if third_rooms.any():
            walked = sums_along(previous, csr_array((lengths, coordinates), (size, size)).toarray())
            metres = np.where(np.isfinite(metres), walked, np.inf)
        return metres, previous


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


def distances_by(project: Project, route: RouteKind) -> Distances:
    return step_free_distances_of(project) if route is RouteKind.STEP_FREE else distances_of(project)
