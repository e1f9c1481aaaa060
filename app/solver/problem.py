"""The solver's input: arrays only, indexed by clinic and by room."""

from dataclasses import dataclass
from enum import IntEnum

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Flags = NDArray[np.bool_]

Placement = tuple[tuple[int, ...], ...]
"""A layout by index: each clinic's rooms, in rising order."""

MOST_ROOMS_BY_AREA = 100


class Tie(IntEnum):
    WITHIN = 0
    AT_LEAST = 1
    SAME_FLOOR = 2


@dataclass(frozen=True)
class PairRule:
    """WITHIN holds if some room of each is at most `metres` apart both ways.

    AT_LEAST holds if all their rooms are at least `metres` apart both ways.
    """

    tie: Tie
    first: int
    second: int
    metres: float = 0.0


@dataclass(frozen=True, eq=False)
class Route:
    """Flows that have distances of their own, such as those that cannot use stairs."""

    flows: Floats
    distances: Floats
    """Finite, even where the route is missing."""
    needed: Flags
    """[clinic, clinic]: the route must lead from every room of the one to every room of the other."""
    missing: Flags
    """[room, room]"""


@dataclass(frozen=True, eq=False)
class Problem:
    """Minimise Σ flows[a, b] × mean distance from a's rooms to b's, plus the move costs of moved clinics.

    The sum runs over all of `tables`. flows[a, a] meets only distances[r, r]. Flows may be negative. Limits
    on metres, areas and money already allow for rounding, so they are compared exactly.
    """

    flows: Floats
    """Without those of `other_routes`."""
    distances: Floats
    """The rules use these."""
    other_routes: tuple[Route, ...]
    rooms_needed: Ints
    """A clinic's rooms share a floor, and are chained by steps of at most `next_door` both ways.
    It is 1 for a clinic that is sized by area."""
    next_door: float
    by_area: Flags
    """[clinic]: it takes rooms that are joined by `adjoining` and add up to its area, and no unpinned room
    that it could do without. Or else it stays in exactly its current rooms, whatever their area and shape."""
    adjoining: Flags
    """[room, room]: the same both ways, and only within a floor."""
    touching: Flags
    """[room, room]: side by side, or face to face. No rule reads it, but it makes for better shapes."""
    allowed: Flags
    """[clinic, room]: it may take the room."""
    pinned: Flags
    """[clinic, room]: it must take the room."""
    room_floors: Ints
    room_areas: Floats
    """Infinite where unknown."""
    clinic_areas: Floats
    """The least that a clinic's rooms add up to."""
    pair_rules: tuple[PairRule, ...]
    current: Placement
    """It may break rules. A clinic with no current room never counts as moved."""
    move_costs: Floats
    max_moves: int | None
    move_prices: Floats
    budget: float | None
    """The most that the prices of the moved clinics add up to."""

    @property
    def tables(self) -> list[tuple[Floats, Floats]]:
        """Each table of flows with its distances."""
        return [(self.flows, self.distances), *((way.flows, way.distances) for way in self.other_routes)]

    @property
    def has_by_area(self) -> bool:
        return bool(self.by_area.any())

    @property
    def clinic_count(self) -> int:
        return len(self.flows)

    @property
    def room_count(self) -> int:
        return len(self.distances)

    @classmethod
    def without_rules(cls, flows: Floats, distances: Floats) -> "Problem":
        clinics, rooms = len(flows), len(distances)
        return cls(
            flows=np.asarray(flows, dtype=np.float64),
            distances=np.asarray(distances, dtype=np.float64),
            other_routes=(),
            rooms_needed=np.ones(clinics, dtype=np.int64),
            next_door=0.0,
            by_area=np.zeros(clinics, dtype=np.bool_),
            adjoining=np.zeros((rooms, rooms), dtype=np.bool_),
            touching=np.zeros((rooms, rooms), dtype=np.bool_),
            allowed=np.ones((clinics, rooms), dtype=np.bool_),
            pinned=np.zeros((clinics, rooms), dtype=np.bool_),
            room_floors=np.zeros(rooms, dtype=np.int64),
            room_areas=np.full(rooms, np.inf),
            clinic_areas=np.zeros(clinics),
            pair_rules=(),
            current=((),) * clinics,
            move_costs=np.zeros(clinics),
            max_moves=None,
            move_prices=np.zeros(clinics),
            budget=None,
        )
