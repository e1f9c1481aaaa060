"""Moving one clinic by hand: where it and its neighbours end up, and what each room would save or cost."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass
from functools import cache, cached_property

import numpy as np

from app.analysis.department_move import DepartmentMoves
from app.analysis.rule_check import rule_check_of
from app.model.arrays import Floats
from app.model.evaluate import evaluator_of, score_is_cost
from app.model.parts import Layout
from app.model.project import Project
from app.model.readiness import out_of_use
from app.model.rules import TOLERANCE, missing_needs, moved_clinics, price_of
from app.model.rules.moves import exceeded_limits
from app.model.walking import RoomSwaps

_NO_CHANGE = 1e-6


@dataclass(frozen=True)
class Option:
    """What moving a clinic to `room` would do. A change below zero is a saving."""

    room: str
    rooms: tuple[str, ...]
    """All the rooms that the clinic would then hold."""
    displaced: tuple[str, ...]
    """The clinics that would take the rooms that it leaves."""
    cost_change: float
    score_change: float
    breaks: tuple[str, ...]
    displaced_to: Layout
    """The rooms that each of the displaced would then hold."""


@dataclass(frozen=True)
class Partner:
    clinic: str
    trips: float
    metres: float


def busiest_partners(project: Project, layout: Layout, clinic: str, most: int) -> list[Partner]:
    """The clinics that it has most trips with, both ways together, and the length of the average trip."""
    evaluator = evaluator_of(project)
    own, walked = evaluator.index[clinic], evaluator.walking.walked(layout)
    trips, metres = evaluator.trips[own] + evaluator.trips[:, own], walked[own] + walked[:, own]
    trips[own] = 0
    return [
        Partner(project.clinics[other].name, float(trips[other]), float(metres[other] / trips[other]))
        for other in np.argsort(-trips, kind="stable")[:most]
        if trips[other]
    ]


def relocate(layout: Layout, clinic: str, rooms: Sequence[str]) -> Layout:
    """The clinic takes `rooms`, and whoever held them takes the rooms that it leaves."""
    swaps = _swaps(layout[clinic], rooms)
    return {name: tuple(swaps.get(room, room) for room in held) for name, held in layout.items()}


def _swaps(held: Sequence[str], rooms: Sequence[str]) -> dict[str, str]:
    left = [room for room in held if room not in rooms]
    taken = [room for room in rooms if room not in held]
    return dict(zip([*left, *taken], [*taken, *left], strict=True))


class WhatIf:
    """The moves open to one clinic. With `only`, just that one of its rooms moves."""

    def __init__(
        self,
        project: Project,
        layout: Layout,
        clinic: str,
        pinned: Collection[str] = (),
        only: str | None = None,
    ) -> None:
        self.project, self.layout, self.clinic = project, layout, clinic
        self._staying = tuple(room for room in layout[clinic] if only and room != only)
        self._pinned = set(pinned) - {clinic}
        self._evaluator = evaluator_of(project)
        self._check = rule_check_of(project)
        self._holders = {room: name for name, held in layout.items() for room in held}
        self._names = list(self._evaluator.distances.index)
        self._moved = set(moved_clinics(project, layout))
        self._score_is_cost = score_is_cost(project)
        self._any_by_area = any(each.is_by_area for each in project.clinics)
        self._departments = DepartmentMoves(project, layout, clinic, self._pinned)
        self._swaps_from = cache(
            lambda weighted: RoomSwaps(self._evaluator.walking, layout, weighted=weighted)
        )

    def options(self) -> list[Option]:
        """One for each room that the clinic does not hold, in project order."""
        return [self.option(room) for room in self._names if room not in self.layout[self.clinic]]

    def option(self, room: str) -> Option:
        resized = self._resized(room)
        rooms = resized[self.clinic] if resized else self.rooms_around(room)
        swaps = {} if resized else _swaps(self.layout[self.clinic], rooms)
        swapped = dict.fromkeys(self._holders[name] for name in swaps if name in self._holders)
        changes = resized or {m: tuple(swaps.get(name, name) for name in self.layout[m]) for m in swapped}
        after, displaced = self.layout | changes, {m: new for m, new in changes.items() if m != self.clinic}
        moved = (self._moved - changes.keys()) | {m for m in changes if self._has_moved(m, after)}
        breaks = [
            *(f"{name} is pinned" for name in displaced if name in self._pinned),
            *self._check.newly_broken(self.layout, after, changes),
            *self._over_limits(moved),
        ]
        cost = score = self._change(after, swaps, weighted=False)
        if not self._score_is_cost:
            charges = sum(
                ((m in moved) - (m in self._moved)) * self._check.clinics[m].move_cost for m in changes
            )
            score = self._change(after, swaps, weighted=True) + charges
        return Option(room, rooms, tuple(displaced), cost, score, tuple(breaks), displaced)

    def resizes(self, room: str) -> bool:
        """Whether the move is more than an exchange of rooms, one for one."""
        return self._resized(room) is not None

    def _resized(self, room: str) -> Layout | None:
        if self._staying or room in self.layout[self.clinic] or not self._any_by_area:
            return None
        if self._check.clinics[self.clinic].is_by_area:
            rooms = self._departments.rooms_around(room)
            return self._departments.taking(rooms) if rooms else None
        rooms = self.rooms_around(room)
        holders = (self._check.clinics[self._holders[each]] for each in rooms if each in self._holders)
        return self._departments.taking(rooms) if any(holder.is_by_area for holder in holders) else None

    def rooms_around(self, room: str) -> tuple[str, ...]:
        """`room`, and for a clinic with several rooms the nearest others that it could use with it."""
        size = len(self.layout[self.clinic])
        if room in self.layout[self.clinic]:
            return self.layout[self.clinic]
        if size == len(self._staying) + 1:
            return (*self._staying, room)
        floors, metres = self._evaluator.room_floors, self._evaluator.distances.metres
        next_door = self.project.next_door + TOLERANCE
        newest = self._evaluator.distances.index[room]
        chosen, other_floor, apart = [newest], floors != floors[newest], np.full(len(floors), np.inf)
        while len(chosen) < size:
            apart = np.minimum(apart, np.maximum(metres[newest], metres[:, newest]))
            apart[chosen] = np.inf
            still_needed = (self._check.clinics[self.clinic].area or 0) - self._areas[chosen].sum()
            too_small = self._areas * (size - len(chosen)) < still_needed - TOLERANCE
            # The last key decides first.
            keys = apart, too_small, self._upheaval, apart > next_door, other_floor, np.isinf(apart)
            chosen.append(newest := int(np.lexsort(keys)[0]))
        return tuple(self._names[position] for position in chosen)

    @cached_property
    def _areas(self) -> Floats:
        return np.array([np.inf if room.area is None else room.area for room in self._check.rooms.values()])

    @cached_property
    def _upheaval(self) -> Floats:
        """For each room, how unwelcome it is as a further room for the clinic."""

        def rank(room: str) -> int:
            holder = self._holders.get(room)
            if room in out_of_use(self.project) or holder in self._pinned:
                return 2
            splits = holder is not None and holder != self.clinic and len(self.layout[holder]) > 1
            return int(
                splits or bool(missing_needs(self._check.clinics[self.clinic], self._check.rooms[room]))
            )

        return np.array([rank(room) for room in self._names], dtype=np.float64)

    def _has_moved(self, clinic: str, layout: Layout) -> bool:
        today = self._check.clinics[clinic].current_rooms
        return bool(today) and set(today) != set(layout[clinic])

    def _change(self, after: Layout, swaps: dict[str, str], *, weighted: bool) -> float:
        if swaps:
            change = self._swaps_from(weighted).change(swaps)
        else:
            walked = self._evaluator.walking.walked
            change = float((walked(after, weighted=weighted) - walked(self.layout, weighted=weighted)).sum())
        return change if abs(change) > _NO_CHANGE else 0.0

    def _over_limits(self, moved: set[str]) -> list[str]:
        """A limit that is broken already counts only against a move that goes further beyond it."""
        project = self.project
        if project.max_moves is None and project.budget is None:
            return []
        dearer = (price_of(project, moved) or 0) > (price_of(project, self._moved) or 0)
        goes_further = dearer or len(moved) > len(self._moved)
        return [demand for demand, _ in exceeded_limits(project, moved)] if goes_further else []
