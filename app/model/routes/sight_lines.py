"""The straight lines that a shortest walk can be made of: a visibility graph within each zone.

A shortest walk bends only where it wraps round a corner. It changes zone at one of a few points along an
opening, and each such point is a node on both sides.
"""

from dataclasses import dataclass

import numpy as np
import shapely
from shapely import Polygon

from app.model.routes.polygons import Indices, Points, lines_between
from app.model.routes.remembered import per_drawing
from app.model.routes.zones import Zones, zones_of
from app.model.shapes import FloorShapes

_SLACK = 1e-4
_SPACING = 0.3
_MOST_STEPS_A_HALF = 10
_DOOR_WIDTH = 1.6
_NEAR = 6
_PAIRS_AT_ONCE = 200_000
_FEW = 200


@dataclass(frozen=True)
class Nodes:
    """`before` and `after` point along a corner's two sides, and are zero for any other node."""

    points: Points
    before: Points
    after: Points
    reach: Points

    def __getitem__(self, chosen: Indices | slice) -> "Nodes":
        return Nodes(self.points[chosen], self.before[chosen], self.after[chosen], self.reach[chosen])

    @classmethod
    def plain(cls, points: Points) -> "Nodes":
        return cls(points, np.zeros_like(points), np.zeros_like(points), np.full(len(points), np.inf))


class SightLines:
    """`lines` join nodes within a zone, and `crossings` join the two nodes at one point of an opening."""

    def __init__(self, zones: Zones) -> None:
        corners, corner_zones = _corners(zones.polygons)
        points, reach, sides = _opening_points(zones)
        flat = np.zeros((2 * len(points), 2))
        self.nodes = Nodes(
            np.concatenate([corners.points, points, points]),
            np.concatenate([corners.before, flat]),
            np.concatenate([corners.after, flat]),
            np.concatenate([corners.reach, reach, reach]),
        )
        self.zone_of: Indices = np.concatenate([corner_zones, *sides.T])
        first = len(corner_zones) + np.arange(len(points))
        self.crossings: Indices = np.column_stack([first, first + len(points)])
        # A line along a wall is inside a zone that has grown by a hair.
        self._grown = shapely.buffer(zones.polygons, _SLACK, join_style="mitre")
        ends = np.cumsum(np.bincount(self.zone_of, minlength=len(self._grown)))
        self._members = np.split(np.argsort(self.zone_of, kind="stable"), ends[:-1])
        lines = [
            members[_in_sight(zone, self.nodes[members])]
            for zone, members in zip(self._grown, self._members, strict=False)
        ]
        self.lines: Indices = np.concatenate([np.empty((0, 2), dtype=np.intp), *lines])

    def lines_from(self, zone: int, points: Points, numbers: Indices) -> Indices:
        """The lines that join further points in a zone, which have these numbers, to the graph."""
        members = self._members[zone]
        new, old = Nodes.plain(points), self.nodes[members]
        both = Nodes(
            *(np.concatenate(pair) for pair in zip(vars(new).values(), vars(old).values(), strict=True))
        )
        return np.concatenate([numbers, members])[_in_sight(self._grown[zone], both, len(points))]


def _corners(polygons: np.ndarray) -> tuple[Nodes, Indices]:
    """The corners that jut into their zone."""
    rings, zone_of_ring = shapely.get_rings(polygons, return_index=True)
    points, ring = shapely.get_coordinates(rings, return_index=True)
    real = ring[:-1] == ring[1:]
    after, ring, points = np.diff(points, axis=0)[real], ring[:-1][real], points[:-1][real]
    after /= np.maximum(np.hypot(*after.T), 1e-12)[:, None]
    previous = np.arange(len(ring)) - 1
    firsts = np.flatnonzero(np.diff(ring, prepend=-1))
    previous[firsts] += np.diff(firsts, append=len(ring))
    before = -after[previous]
    juts = before[:, 0] * after[:, 1] - before[:, 1] * after[:, 0] > 1e-9
    return Nodes(points, before, after, np.full(len(points), np.inf))[np.flatnonzero(juts)], zone_of_ring[
        ring[juts]
    ]


def _opening_points(zones: Zones) -> tuple[Points, Points, Indices]:
    """Points along the openings, how far each needs to see, and the zones on its two sides."""
    starts, steps = zones.openings[:, 0], zones.openings[:, 1] - zones.openings[:, 0]
    widths = np.hypot(*steps.T)
    halves = np.clip(np.ceil(widths / 2 / _SPACING), 1, _MOST_STEPS_A_HALF).astype(np.intp)
    counts = 2 * halves + 1
    opening = np.repeat(np.arange(len(counts)), counts)
    place = np.arange(len(opening)) - (np.cumsum(counts) - counts)[opening]
    points = starts[opening] + (place / (2 * halves[opening]))[:, None] * steps[opening]
    # Seen from afar, the middle of a door is as good as any other part of it.
    reach = np.where((widths[opening] < _DOOR_WIDTH) & (place != halves[opening]), _NEAR, np.inf)
    return points, reach, zones.opening_zones[opening]


def _in_sight(zone: Polygon, nodes: Nodes, first: int | None = None) -> Indices:
    """The pairs worth joining, of which one is among the `first` nodes. The cheap tests come first."""
    count = len(nodes.points)
    first = count if first is None else first
    block = max(1, _PAIRS_AT_ONCE // max(count, 1))
    found = [np.empty((0, 2), dtype=np.intp)]
    shapely.prepare(zone)
    for low in range(0, first, block):
        pairs = low + _tangent_pairs(nodes[low : min(low + block, first)], nodes[low:])
        for share in (0.5, 0.1, 0.9, 0.3, 0.7) if len(pairs) > _FEW else ():
            probes = (1 - share) * nodes.points[pairs[:, 0]] + share * nodes.points[pairs[:, 1]]
            pairs = pairs[shapely.contains_xy(zone, *probes.T)]
        found.append(pairs)
    pairs = np.concatenate(found)
    if len(pairs) > _FEW and first == count:
        pairs = _without_overtaking(pairs, nodes.points)
    walls = zone.boundary
    shapely.prepare(walls)
    blocked = shapely.intersects(walls, lines_between(nodes.points[pairs[:, 0]], nodes.points[pairs[:, 1]]))
    shapely.destroy_prepared(zone)
    return pairs[~blocked]


def _tangent_pairs(some: Nodes, others: Nodes) -> Indices:
    """A line that would run into a corner, if it went on, is part of no shortest walk."""
    dx, dy = (others.points[None, :, axis] - some.points[:, None, axis] for axis in (0, 1))
    squared = dx * dx + dy * dy
    useful = squared <= np.minimum(some.reach[:, None], others.reach[None, :]) ** 2
    for before, after in ((some.before[:, None], some.after[:, None]), (others.before, others.after)):
        sides = (dx * before[..., 1] - dy * before[..., 0]) * (dx * after[..., 1] - dy * after[..., 0])
        useful &= sides >= -1e-6 * squared
    return np.argwhere(np.triu(useful, 1))


def _without_overtaking(pairs: Indices, points: Points) -> Indices:
    """Along a wall of doors every corner sees every other, but it only needs the next."""
    both = np.concatenate([pairs, pairs[:, ::-1]])
    steps = points[both[:, 1]] - points[both[:, 0]]
    lengths = np.hypot(*steps.T)
    heading = np.round(np.arctan2(steps[:, 1], steps[:, 0]) * 1e6)
    keys = both[:, 0] * 1e7 + np.where(lengths > _SLACK, heading, 4e6)
    _, ray = np.unique(keys, return_inverse=True)
    nearest = np.full(len(both), np.inf)
    np.minimum.at(nearest, ray, lengths)
    is_next = (lengths <= nearest[ray] + _SLACK).reshape(2, -1)
    kept: Indices = pairs[is_next.any(axis=0)]
    return kept


@per_drawing
def sight_lines_of(shapes: FloorShapes) -> SightLines:
    return SightLines(zones_of(shapes))
