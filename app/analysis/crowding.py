"""Where the trips go, before and after: corridors, stairs and lifts, floors, and trips by length."""

import math
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import TypeVar

import numpy as np

from app.analysis.landmarks import Landmarks, SegmentKind
from app.analysis.loads import Loads, loads_of
from app.model.arrays import Flags, Floats
from app.model.evaluate import evaluator_of
from app.model.floors import floor_title
from app.model.parts import Layout, Room, RoomKind
from app.model.project import Project
from app.model.wording import number

Ends = tuple[str, str]
Measure = TypeVar("Measure")

_NO_CHANGE = 1e-6
_LINKS_A_PLACE = 2
_LENGTH_BANDS = 5


@dataclass(frozen=True)
class Segment:
    """Trips a year in both directions. A doorway is a room's only link, if that leads to a waypoint."""

    start: Room
    end: Room
    kind: SegmentKind
    title: str
    before: float | None
    after: float

    @property
    def busiest(self) -> float:
        return max(self.before or 0, self.after)


@dataclass(frozen=True)
class Peak:
    """The busiest segment of a kind before, and the busiest after. They need not be the same one."""

    kind: SegmentKind
    before: Segment | None
    after: Segment

    @property
    def worse(self) -> bool:
        return self.before is not None and self.after.after > (self.before.before or 0) + _NO_CHANGE


@dataclass(frozen=True)
class Tally:
    """Trips a year."""

    title: str
    before: float | None
    after: float


class Crowding:
    def __init__(self, project: Project, before: Layout | None, after: Layout) -> None:
        self.project, self.before, self.after = project, before, after
        self._evaluator = evaluator_of(project)
        self._places = {room.name: room for room in project.rooms}
        self._links = _links(project)

    @cached_property
    def segments(self) -> list[Segment]:
        """Busiest first. Empty when the project says nothing of the routes that people take."""
        if not self._links:
            return []
        old, new = self._loads
        before, after = self._by_ends(old) if old else None, self._by_ends(new)
        neighbours = Counter(name for ends in self._links for name in ends)
        landmarks, segments = Landmarks(self._places, self._links), []
        for ends, names in self._links.items():
            start, end = (self._places[name] for name in names)
            was = None if before is None else before.get(ends, 0.0)
            kind = _kind(start, end, neighbours)
            title = landmarks.title(kind, start, end)
            segments.append(Segment(start, end, kind, title, was, after.get(ends, 0.0)))
        used = [segment for segment in segments if segment.busiest > 0]
        return sorted(used, key=lambda segment: -segment.busiest)

    def busiest(self, most: int) -> list[Segment]:
        """The `most` busiest, and each kind's peaks wherever they rank.

        Doorways are left out unless there is nothing else: their trips go with the clinic wherever it is.
        """
        ranked = [segment for segment in self.segments if segment.kind != "doorway"] or self.segments
        return ranked[:most] + [segment for segment in ranked[most:] if self.peak_times(segment)]

    def peak_times(self, segment: Segment) -> list[str]:
        """When it is the busiest of its kind: "before", "after", both or neither."""
        before = segment.before and any(peak.before is segment for peak in self.peaks)
        after = segment.after and any(peak.after is segment for peak in self.peaks)
        return [time for time, is_peak in (("before", before), ("after", after)) if is_peak]

    @cached_property
    def peaks(self) -> list[Peak]:
        peaks = []
        for kind in ("corridor", "stairs", "lift"):
            if alike := [segment for segment in self.segments if segment.kind == kind]:
                before = max(alike, key=lambda segment: segment.before or 0) if self.before else None
                peaks.append(Peak(alike[0].kind, before, max(alike, key=lambda segment: segment.after)))
        return peaks

    @cached_property
    def untraced_share(self) -> float:
        """The share of the walking that is on no known segment, in whichever layout has more of it."""
        if not self._links:
            return 1.0
        metres, shares = self._evaluator.distances.metres, [0.0]
        for loads, trips in zip(self._loads, self._trips, strict=True):
            if loads is not None and trips is not None and (cost := float((trips * metres).sum())):
                off_legs = sum(
                    carried * leg.metres
                    for leg, carried in loads.legs.items()
                    if leg.start != leg.end and _ends(leg.start, leg.end) not in self._links
                )
                shares.append((off_legs + float((loads.measured * metres)[~self._linked].sum())) / cost)
        return max(shares)

    @cached_property
    def floor_crossings(self) -> list[Tally]:
        """The trips between the floors below and above each boundary, whichever way they go."""
        floors, used = self._evaluator.room_floors, {room.floor for room in self.project.clinic_rooms}
        upward = [floor for floor in self.project.floors_upward if floor.name in used]
        below, crossings = np.zeros(len(floors), dtype=bool), []
        for lower, upper in pairwise(upward):
            below |= floors == self.project.floors.index(lower)
            title = f"{floor_title(lower.name)} and {floor_title(upper.name)}"
            crossings.append(self._tally(title, below[:, None] != below[None, :]))
        return crossings

    @cached_property
    def trip_lengths(self) -> list[Tally]:
        metres = self._evaluator.distances.metres
        longest = max(metres[trips > 0].max(initial=0) for trips in self._trips if trips is not None)
        return list(self._length_bands(metres, float(longest))) if longest else []

    def _length_bands(self, metres: Floats, longest: float) -> Iterator[Tally]:
        unit = 10.0 ** math.floor(math.log10(longest / _LENGTH_BANDS))
        width = next(unit * size for size in (1, 2, 2.5, 5, 10) if unit * size * _LENGTH_BANDS >= longest)
        bands = np.maximum(np.ceil(metres / width), 1)
        for band in range(1, math.ceil(longest / width) + 1):
            start = f"Over {number((band - 1) * width)}, up to" if band > 1 else "Up to"
            yield self._tally(f"{start} {number(band * width)} m", bands == band)

    def _tally(self, title: str, pairs: Flags) -> Tally:
        before, after = self._trips
        return Tally(title, None if before is None else float(before[pairs].sum()), float(after[pairs].sum()))

    def _both(self, measure: Callable[[Layout], Measure]) -> tuple[Measure | None, Measure]:
        return measure(self.before) if self.before else None, measure(self.after)

    @cached_property
    def _trips(self) -> tuple[Floats | None, Floats]:
        return self._both(lambda layout: self._evaluator.walking.trips_by_room(layout, self._evaluator.trips))

    @cached_property
    def _loads(self) -> tuple[Loads | None, Loads]:
        return self._both(lambda layout: loads_of(self.project, layout))

    @cached_property
    def _linked(self) -> Flags:
        """The pairs of rooms that a segment joins directly."""
        index = self._evaluator.distances.index
        linked = np.zeros((len(index), len(index)), dtype=bool)
        for start, end in self._links:
            if start in index and end in index:
                linked[index[start], index[end]] = True
        return linked | linked.T

    def _by_ends(self, loads: Loads) -> dict[Ends, float]:
        totals: dict[Ends, float] = defaultdict(float)
        for leg, trips in loads.legs.items():
            totals[_ends(leg.start, leg.end)] += trips
        names = list(self._evaluator.distances.index)
        for start, end in np.argwhere(self._linked):
            totals[_ends(names[start], names[end])] += float(loads.measured[start, end])
        return totals


def _ends(start: str, end: str) -> Ends:
    return (start, end) if start < end else (end, start)


def _links(project: Project) -> dict[Ends, Ends]:
    """The stretches that people really walk, each with its ends as they were entered.

    A measured pair of rooms is a whole journey by an unknown route, unless so few were measured that
    they can only be neighbours, from which the other distances are worked out.
    """
    distances = evaluator_of(project).distances
    rooms = distances.index
    pairs = (int(distances.measured.sum()) - len(rooms)) / 2
    sparse = not distances.measured.all() and pairs <= _LINKS_A_PLACE * len(project.rooms)
    neighbours_only = sparse and not project.corridors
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
