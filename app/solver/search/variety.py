"""Keeps a few good layouts that really differ from each other."""

from collections.abc import Iterable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from app.solver.problem import Flags, Placement, Problem
from app.solver.rulebook import limits_on_moving
from app.solver.search.encoding import as_searched, from_rooms, to_rooms
from app.solver.units import first_units, owners

Encoded = NDArray[Any]
"""A layout in its search's own form."""
Ranked = tuple[float, Encoded]

_DIFFERENT_SHARE = 0.25
_KEPT = 16


class Variety:
    """Two layouts really differ when a quarter of the clinics that may move, and at least two, are elsewhere,
    and those clinics have a quarter of the trips. Shuffling the quiet clinics is not enough, and the nearest
    room, such as the one across the corridor, is not elsewhere."""

    def __init__(self, problem: Problem) -> None:
        self._problem = problem
        self._kept: list[Ranked] = []
        self._owners, self._first_units = owners(problem), first_units(problem)[:-1]
        metres = as_searched(problem).distances + np.diag(np.full(problem.room_count, np.inf))
        self._is_far = metres > metres.min(axis=1, keepdims=True)
        is_free = (problem.pinned.sum(axis=1) < problem.rooms_needed) | problem.by_area
        flows, free = (
            np.sum([np.abs(trips) for trips, _ in as_searched(problem).tables], axis=0),
            int(is_free.sum()),
        )
        movers = min(free, limits_on_moving(problem)[0])
        self._trips = (flows.sum(axis=0) + flows.sum(axis=1)) * is_free
        self._least_clinics = max(2, _DIFFERENT_SHARE * movers)
        self._least_trips = _DIFFERENT_SHARE * self._trips.sum() * movers / max(free, 1)

    @property
    def best(self) -> Ranked | None:
        return self._kept[0] if self._kept else None

    def add(self, layouts: Iterable[Ranked]) -> Placement | None:
        """Returns the best of them, if it is the best so far."""
        record = self.best
        self._kept = self._choose([*self._kept, *layouts], _KEPT)
        return None if self.best is record else self._decode(self._kept[0][1])

    def add_placement(self, score: float, placement: Placement) -> None:
        self.add([(score, self._encode(placement))])

    def placements(self, worst: float) -> list[tuple[float, Placement]]:
        return [(score, self._decode(rooms)) for score, rooms in self._kept if score <= worst]

    def apart_from(
        self, best: Placement, others: Iterable[tuple[float, Placement]], count: int
    ) -> list[Placement]:
        """The best few of the others that differ from `best` and from each other."""
        layouts = [(score, self._encode(placement)) for score, placement in [(-np.inf, best), *others]]
        return [self._decode(rooms) for _, rooms in self._choose(layouts, count + 1)[1:]]

    def _choose(self, layouts: list[Ranked], count: int) -> list[Ranked]:
        """The best, then the best that differs from it, then the best that differs from both, and so on."""
        layouts = sorted(layouts, key=lambda layout: layout[0])
        table, is_open = np.array([rooms for _, rooms in layouts]), np.ones(len(layouts), dtype=np.bool_)
        chosen: list[Ranked] = []
        while is_open.any() and len(chosen) < count:
            chosen.append(layouts[is_open.argmax()])
            is_open &= self._differ(table, chosen[-1][1])
        return chosen

    def _differ(self, table: Encoded, layout: Encoded) -> Flags:
        elsewhere = self._elsewhere(table, layout)
        many = elsewhere.sum(axis=1) >= self._least_clinics
        return np.asarray(many & ((elsewhere * self._trips).sum(axis=1) >= self._least_trips))

    def _encode(self, placement: Placement) -> Encoded:
        return to_rooms(self._problem, placement)

    def _decode(self, layout: Encoded) -> Placement:
        return from_rooms(self._problem, layout)

    def _elsewhere(self, table: Encoded, layout: Encoded) -> Flags:
        """[row of the table, clinic]"""
        units = len(self._owners)
        clinics = np.full(len(layout), -1)
        clinics[layout[:units]] = self._owners
        others = table[:, :units]
        has_left = (clinics[others] != self._owners) & self._is_far[layout[:units], others]
        return np.logical_or.reduceat(has_left, self._first_units, axis=1)
