"""The trips that a layout sends along each step of each route. Each kind of flow takes its own route."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import shapely
from shapely import STRtree

from app.model.arrays import Floats
from app.model.distances import Leg
from app.model.evaluate import evaluator_of
from app.model.parts import Layout
from app.model.project import Project
from app.model.provenance import DAYS_A_YEAR
from app.model.routes.polygons import Points, lines_between
from app.model.routes.stretches import stretches_of
from app.model.routes.walks import FloorWalks, drawn_floors


class FloorLoads:
    """The straight steps of the walks across a drawn floor, each direction apart, and their trips."""

    starts: Points
    ends: Points
    trips: Floats

    def __init__(self, walks: FloorWalks, between_stops: Floats) -> None:
        self._walks, self._setting_out = walks, between_stops.sum(axis=1)
        self.starts, self.ends, self.trips = walks.carry(between_stops)

    @property
    def metres(self) -> float:
        return float(self.trips @ np.hypot(*(self.ends - self.starts).T))

    @cached_property
    def by_stretch(self) -> Floats:
        """The trips that enter each stretch of corridor, or set out from stairs that stand in it."""
        stretches = np.array(stretches_of(self._walks.shapes), dtype=object)
        stretch, step = STRtree(lines_between(self.starts, self.ends)).query(stretches, "intersects")
        enters = ~shapely.intersects_xy(stretches[stretch], *self.starts[step].T)
        stops = shapely.points([stop.spot.point for stop in self._walks.stops])
        home, stop = STRtree(stops).query(stretches, "intersects")
        trips = np.r_[self.trips[step[enters]], self._setting_out[stop]]
        return np.bincount(np.r_[stretch[enters], home], trips, len(stretches)).astype(np.float64)


@dataclass(frozen=True)
class Loads:
    """Trips × metres, over all four parts, add up to the cost."""

    legs: dict[Leg, float]
    """Each direction apart. Boarding a lift is a leg from the lift to itself, as long as the wait."""
    floors: dict[str, FloorLoads]
    measured: Floats
    """Room to room: the trips whose distance was measured, and so follow no worked-out route."""
    stranded: Floats
    """Room to room: the trips that have no route of their kind, such as beds where there is no lift."""


def loads_of(project: Project, layout: Layout, shares: Mapping[str, float] | None = None) -> Loads:
    """`shares` gives the part of each kind's trips to count. Without it, all count."""
    walking, drawn = evaluator_of(project).walking, drawn_floors(project)
    legs: dict[Leg, float] = defaultdict(float)
    walks = {name: np.zeros((len(floor.places),) * 2) for name, floor in drawn.items()}
    measured, stranded = np.zeros((2, *walking.distances.measured.shape))
    for route in walking.routes:
        counted = route.trips
        if shares is not None:
            parts = (shares.get(kind, 0) * walking.trips_by_kind[kind] for kind in route.kinds)
            counted = sum(parts, np.zeros_like(counted))
        trips, distances = walking.trips_by_room(layout, counted), route.distances
        no_route = np.isinf(distances.known_metres)
        measured += trips * distances.measured
        stranded += trips * no_route
        if (routed := trips * ~(distances.measured | no_route)).any():
            carried = distances.carry(routed)
            for leg, load in carried.legs.items():
                legs[leg] += load
            for name, between_stops in carried.walks.items():
                walks[name] += between_stops
    floors = {name: FloorLoads(drawn[name].walks, trips) for name, trips in walks.items() if trips.any()}
    return Loads(dict(legs), floors, measured, stranded)


def busiest_hour_shares(project: Project) -> dict[str, float]:
    """Where it is known: the part of all a kind's trips that falls in an average day's busiest hour."""
    return {
        kind.name: kind.source.busiest_hour_share / (kind.days or DAYS_A_YEAR)
        for kind in project.flows
        if kind.trips and kind.source and kind.source.busiest_hour_share and not kind.source.per
    }
