"""Where the trips go, before and after: corridors, stairs and lifts, floors, and trips by length."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import TypeVar

import numpy as np

from app.analysis.landmarks import SegmentKind
from app.analysis.loads import Loads, busiest_hour_shares, loads_of
from app.analysis.segments import Segment, network_of
from app.model.arrays import Flags, Floats
from app.model.evaluate import evaluator_of
from app.model.floors import floor_title
from app.model.parts import Layout
from app.model.project import Project
from app.model.wording import number

Measure = TypeVar("Measure")

_NO_CHANGE = 1e-6
_MOST_IN_THE_HOUR = {"lift": 8, "stairs": 2, "corridor": 3}
_LENGTH_BANDS = 5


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


def _hourly_rise(segment: Segment) -> float:
    return (segment.hour_after or 0) - (segment.hour_before or 0)


class Crowding:
    def __init__(self, project: Project, before: Layout | None, after: Layout) -> None:
        self.project, self.before, self.after = project, before, after
        self._evaluator = evaluator_of(project)
        self._network = network_of(project)
        self._hour_shares = busiest_hour_shares(project)

    @cached_property
    def segments(self) -> list[Segment]:
        """Busiest first. Empty when the project says nothing of the routes that people take."""
        passages = self._network.passages
        if not passages:
            return []
        hourly = self._both(self._hour_loads) if self._hour_shares else (None, None)
        columns = [
            self._network.trips(loads).tolist() if loads else [None] * len(passages)
            for loads in (*self.loads, *hourly)
        ]
        segments = [
            Segment(*vars(passage).values(), *trips)
            for passage, *trips in zip(passages, *columns, strict=True)
        ]
        used = [segment for segment in segments if segment.busiest > 0]
        return sorted(used, key=lambda segment: -round(segment.busiest, 6))

    @property
    def kinds_without_hour(self) -> list[str]:
        """The kinds of flow that the figures for the busiest hour leave out."""
        return [kind.name for kind in self.project.flows if kind.trips and kind.name not in self._hour_shares]

    @cached_property
    def in_busiest_hour(self) -> list[Segment]:
        """The busiest lifts, stairs and corridors, and the one that gains most. Empty if no hour is known."""
        ranked = sorted(self.segments, key=lambda s: -max(s.hour_before or 0, s.hour_after or 0))
        ranked = [segment for segment in ranked if segment.hour_before or segment.hour_after]
        busiest = [
            segment
            for kind, most in _MOST_IN_THE_HOUR.items()
            for segment in [segment for segment in ranked if segment.kind == kind][:most]
        ]
        rising = [s for s in ranked if s.kind != "doorway" and self.before and _hourly_rise(s) > _NO_CHANGE]
        worst = sorted(rising, key=_hourly_rise)[-1:]
        return busiest + [segment for segment in worst if segment not in busiest]

    @property
    def stranded_trips(self) -> tuple[float | None, float]:
        """Before and after: the trips that have no route of their kind. They are on no segment."""
        before, after = self.loads
        return float(before.stranded.sum()) if before else None, float(after.stranded.sum())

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
        if not self._network.passages:
            return 1.0
        metres, shares = self._evaluator.distances.metres, [0.0]
        for loads, layout in zip(self.loads, (self.before, self.after), strict=True):
            if loads and layout and (cost := float(self._evaluator.walking.walked(layout).sum())):
                off_legs = sum(
                    trips * leg.metres for leg, trips in loads.legs.items() if not self._network.has(leg)
                )
                shares.append(
                    (off_legs + float((loads.measured * metres)[~self._network.linked].sum())) / cost
                )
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
        metres = np.array([route.metres for route in self._evaluator.walking.routes])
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
        pairs = np.broadcast_to(pairs, after.shape)
        return Tally(title, None if before is None else float(before[pairs].sum()), float(after[pairs].sum()))

    def _both(self, measure: Callable[[Layout], Measure]) -> tuple[Measure | None, Measure]:
        return measure(self.before) if self.before else None, measure(self.after)

    @cached_property
    def _trips(self) -> tuple[Floats | None, Floats]:
        """By route, from room to room."""
        walking = self._evaluator.walking
        return self._both(
            lambda layout: np.array([walking.trips_by_room(layout, r.trips) for r in walking.routes])
        )

    @cached_property
    def loads(self) -> tuple[Loads | None, Loads]:
        return self._both(lambda layout: loads_of(self.project, layout))

    def _hour_loads(self, layout: Layout) -> Loads:
        return loads_of(self.project, layout, self._hour_shares)
