"""Trips × metres, in the one place where it is worked out. Each kind of flow takes its own route.

Clinics are indexed by `Walking.index`, and rooms by `Distances.index`. A clinic's trips spread evenly over
its rooms, and a trip from a clinic to itself stays in its room.
"""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass

import numpy as np
from scipy.sparse import csr_array

from app.model.arrays import Flags, Floats, as_matrix, per_project
from app.model.distances import Distances, distances_of, step_free_distances_of
from app.model.parts import RATING_POINTS, Layout, RouteKind
from app.model.project import Project


@dataclass(frozen=True, eq=False)
class RouteFlows:
    """The flows of all the kinds that share one table of distances."""

    kinds: tuple[str, ...]
    distances: Distances
    trips: Floats
    weighted_trips: Floats
    """With the kinds' weights. Those of the `any` route hold the closeness ratings too."""
    metres: Floats
    """Where there is no such route, the `any` distance stands in, so that the layout still has a cost."""
    no_route: Flags


class Walking:
    def __init__(self, project: Project) -> None:
        self.index = {clinic.name: position for position, clinic in enumerate(project.clinics)}
        self.distances = distances_of(project)
        self.trips_by_kind = {kind.name: as_matrix(kind.trips, self.index, 0) for kind in project.flows}
        self.trips: Floats = np.sum(list(self.trips_by_kind.values()), axis=0)
        self.closeness = _closeness_pull(project, self.index)
        self._weights = {kind.name: kind.weight for kind in project.flows}
        apart = [kind.name for kind in project.flows if kind.route is RouteKind.STEP_FREE and kind.trips]
        rest = [kind for kind in self.trips_by_kind if kind not in apart]
        self.routes = [self._route_flows(rest, self.distances, self.closeness)]
        """The `any` route, and then the step-free one if any flow takes it."""
        if apart:
            self.routes.append(self._route_flows(apart, step_free_distances_of(project), 0))

    def _route_flows(self, kinds: list[str], distances: Distances, pull: Floats | float) -> RouteFlows:
        nothing, no_route = np.zeros_like(self.trips), np.isinf(distances.metres)
        return RouteFlows(
            tuple(kinds),
            distances,
            sum((self.trips_by_kind[kind] for kind in kinds), nothing),
            sum((self._weights[kind] * self.trips_by_kind[kind] for kind in kinds), nothing + pull),
            np.where(no_route, self.distances.metres, distances.metres),
            no_route,
        )

    def metres_by_kind(self, layout: Layout) -> dict[str, Floats]:
        """Clinic to clinic: the length of one trip."""
        lengths = {route: self.between(layout, route.metres) for route in self.routes}
        by_kind = {kind: lengths[route] for route in self.routes for kind in route.kinds}
        return {kind: by_kind[kind] for kind in self.trips_by_kind}

    def walked_by_kind(self, layout: Layout) -> dict[str, Floats]:
        """Clinic to clinic: the metres of all the trips."""
        return {kind: self.trips_by_kind[kind] * one for kind, one in self.metres_by_kind(layout).items()}

    def walked(self, layout: Layout, *, weighted: bool = False) -> Floats:
        """Clinic to clinic: the metres of all the trips, of all kinds."""
        total = np.zeros_like(self.trips)
        for route in self.routes:
            total += (route.weighted_trips if weighted else route.trips) * self.between(layout, route.metres)
        return total

    def stranded(self, layout: Layout) -> Iterator[tuple[str, str]]:
        """The pairs of clinics with step-free trips for which there is no step-free route."""
        names = list(self.index)
        for route in self.routes[1:]:
            if route.no_route.any():
                cut = (route.trips > 0) & (self.between(layout, route.no_route.astype(np.float64)) > 0)
                yield from ((names[a], names[b]) for a, b in np.argwhere(np.triu(cut | cut.T)).tolist())

    def between(self, layout: Layout, by_room: Floats) -> Floats:
        """Clinic to clinic: the mean of a figure that is given from room to room."""
        rooms = [self.distances.index[room] for clinic in self.index for room in layout[clinic]]
        means: Floats = by_room[np.ix_(rooms, rooms)]
        if len(rooms) > len(self.index):
            sizes = np.array([len(layout[clinic]) for clinic in self.index])
            firsts = np.cumsum(sizes) - sizes
            means = np.add.reduceat(np.add.reduceat(means, firsts, 0), firsts, 1) / np.outer(sizes, sizes)
            np.fill_diagonal(means, np.add.reduceat(by_room.diagonal()[rooms], firsts) / sizes)
        return means

    def room_shares(self, layout: Layout) -> csr_array:
        """Clinic by room: the share of the clinic's trips that use the room."""
        rooms = self.distances.index
        shares = np.zeros((len(self.index), len(rooms)))
        for clinic, held in layout.items():
            shares[self.index[clinic], [rooms[room] for room in held]] = 1 / len(held)
        return csr_array(shares)

    def trips_by_room(self, layout: Layout, trips: Floats) -> Floats:
        """Room to room, so that these times their route's metres add up to the cost."""
        to_rooms = self.room_shares(layout).T
        between = trips - np.diag(trips.diagonal())
        by_room: Floats = (to_rooms @ (to_rooms @ between).T).T + np.diag(to_rooms @ trips.diagonal())
        return by_room

    def savings(self, today: Layout, layout: Layout) -> tuple[Floats, Floats]:
        """What each clinic saves by moving alone, and what each two save beyond that when both have moved."""
        old = self.room_shares(today)
        shift = self.room_shares(layout) - old
        alone, both = np.zeros(len(self.index)), np.zeros_like(self.trips)
        for route in self.routes:
            metres, own_trips = route.metres, route.trips.diagonal()
            trips = route.trips - np.diag(own_trips)
            outward, inward = trips * (shift @ metres @ old.T), trips * (old @ metres @ shift.T)
            alone -= outward.sum(axis=1) + inward.sum(axis=0) + own_trips * (shift @ metres.diagonal())
            both -= trips * (shift @ metres @ shift.T)
        return alone, both + both.T


class RoomSwaps:
    """What exchanging rooms' holders would add to one layout's walking, quickly enough to try every room."""

    def __init__(self, walking: Walking, layout: Layout, *, weighted: bool = False) -> None:
        self._index = walking.distances.index
        self._tables = [
            (walking.trips_by_room(layout, route.weighted_trips if weighted else route.trips), route.metres)
            for route in walking.routes
        ]

    def change(self, swaps: Mapping[str, str]) -> float:
        """Only the trips from and to the swapped rooms change their length."""
        old, new = [self._index[room] for room in swaps], [self._index[room] for room in swaps.values()]
        goes_to, change = np.arange(len(self._index)), 0.0
        goes_to[old] = new
        for trips, metres in self._tables:
            outward = trips[old] * (metres[new][:, goes_to] - metres[old])
            inward = trips[:, old] * (metres[:, new] - metres[:, old])
            inward[old] = 0
            change += float(outward.sum() + inward.sum())
        return change


def _closeness_pull(project: Project, index: dict[str, int]) -> Floats:
    """Ratings as trips a year. A pair counts once, half each way, even when rated in both directions."""
    rated = {a: {b: RATING_POINTS[rating] for b, rating in row.items()} for a, row in project.ratings.items()}
    points = as_matrix(rated, index, np.nan)
    points = np.nan_to_num(np.where(np.isnan(points), points.T, points))
    np.fill_diagonal(points, 0)
    return project.rating_weight * (points + points.T) / 4


@per_project
def walking_of(project: Project) -> Walking:
    return Walking(project)
