"""A layout that saves walking overall still lengthens some walks. This finds whose."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from app.analysis.comparison import Comparison
from app.model.arrays import Floats
from app.model.walking import walking_of

_NOTICEABLE_METRES = 0.05


@dataclass(frozen=True)
class Walk:
    """The average trip of a clinic, of a kind of flow, or between two clinics. It is in metres."""

    name: str
    trips: float
    before: float | None
    after: float

    @property
    def change(self) -> float:
        change = 0.0 if self.before is None else self.after - self.before
        return change if abs(change) >= _NOTICEABLE_METRES else 0.0


@dataclass(frozen=True)
class WhoLoses:
    comparison: Comparison

    @cached_property
    def clinics(self) -> list[Walk]:
        """Over the trips to and from each clinic, of all kinds. The one that loses most comes first."""
        comparison, walking = self.comparison, walking_of(self.comparison.project)
        trips = _both_ways(walking.trips).sum(axis=1)
        before = _both_ways(walking.walked(comparison.before)).sum(axis=1) if comparison.before else None
        after = _both_ways(walking.walked(comparison.after)).sum(axis=1)
        walks = [
            _walk(clinic.name, trips, before, after, at)
            for at, clinic in enumerate(comparison.project.clinics)
            if trips[at]
        ]
        return sorted(walks, key=lambda walk: (-walk.change, -walk.after))

    @property
    def losing_clinics(self) -> list[Walk]:
        return [walk for walk in self.clinics if walk.change > 0]

    @cached_property
    def kinds(self) -> list[Walk]:
        current, proposed = self.comparison.current, self.comparison.proposed
        return [
            Walk(
                kind,
                trips,
                current.cost_by_kind[kind] / trips if current else None,
                proposed.cost_by_kind[kind] / trips,
            )
            for kind, table in walking_of(self.comparison.project).trips_by_kind.items()
            if (trips := float(table.sum()))
        ]

    @property
    def losing_kinds(self) -> list[Walk]:
        return [walk for walk in self.kinds if walk.change > 0]

    def longest(self, most: int) -> list[Walk]:
        """The longest walks in the layout after. Each kind counts apart, on its own route."""
        names, walks = [clinic.name for clinic in self.comparison.project.clinics], []
        for kind, (trips, before, after) in self._by_kind.items():
            pairs = np.argwhere(np.triu(trips) > 0)
            lengths = after[*pairs.T] / trips[*pairs.T]
            suffix = f" ({kind})" if len(self._by_kind) > 1 else ""
            for a, b in pairs[np.argsort(-lengths, kind="stable")[:most]].tolist():
                walks.append(_walk(f"{names[a]} and {names[b]}{suffix}", trips, before, after, (a, b)))
        return sorted(walks, key=lambda walk: -walk.after)[:most]

    @cached_property
    def longest_before(self) -> float | None:
        lengths = [
            float((before[trips > 0] / trips[trips > 0]).max(initial=0))
            for trips, before, _ in self._by_kind.values()
            if before is not None
        ]
        return max(lengths, default=None)

    @cached_property
    def longer_share(self) -> float:
        """Of all the trips between clinics, the share that gets longer."""
        longer = total = 0.0
        for trips, before, after in self._by_kind.values():
            total += float(trips.sum())
            if before is not None:
                longer += float(trips[after - before > _NOTICEABLE_METRES * trips].sum())
        return longer / total if total else 0.0

    @cached_property
    def _by_kind(self) -> dict[str, tuple[Floats, Floats | None, Floats]]:
        """Clinic to clinic, with both directions together: trips, and metres before and after."""
        comparison, walking = self.comparison, walking_of(self.comparison.project)
        before = walking.walked_by_kind(comparison.before) if comparison.before else None
        after = walking.walked_by_kind(comparison.after)
        return {
            kind: (_both_ways(trips), _both_ways(before[kind]) if before else None, _both_ways(after[kind]))
            for kind, trips in walking.trips_by_kind.items()
            if trips.any()
        }


def _both_ways(directed: Floats) -> Floats:
    """Trips from a clinic to itself are no walk between clinics."""
    together: Floats = directed + directed.T
    np.fill_diagonal(together, 0)
    return together


def _walk(name: str, trips: Floats, before: Floats | None, after: Floats, at: int | tuple[int, int]) -> Walk:
    made = float(trips[at])
    return Walk(name, made, None if before is None else float(before[at]) / made, float(after[at]) / made)
