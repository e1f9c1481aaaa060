"""The gaps in walls that may be doors.

The surest are found first and closed, so that a later, looser search does not cut across them.
"""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import shapely
from shapely import Geometry, LineString, Point, Polygon, STRtree

from app.drawings.linework.geometry import (
    around,
    as_lines,
    cross,
    extent,
    grown,
    lengths,
    polygons,
    segments,
    turned,
    union,
)
from app.drawings.linework.sheet import Points, Stroke
from app.drawings.linework.swings import Swing
from app.drawings.linework.walls import SKIN

SINGLE_DOOR, DOUBLE_DOOR, OPEN_FRONT = 1.4, 2.6, 4.0
"""The widest gap of each kind."""
NARROWEST_DOOR = 0.5
_THICKEST_END = 0.7
_WIDEST_COLUMN = 0.9


@dataclass(frozen=True, eq=False)
class Opening:
    start: Points
    end: Points
    thickness: float
    between_ends: bool = False
    """Two wall ends face each other across it."""
    drawn: bool = False
    """The plan shows a door in it."""

    @cached_property
    def width(self) -> float:
        return float(np.hypot(*(self.end - self.start)))

    @cached_property
    def middle(self) -> Points:
        return (self.start + self.end) / 2

    @cached_property
    def along(self) -> Points:
        return (self.end - self.start) / self.width

    @cached_property
    def plug(self) -> Polygon:
        """What closes it. It reaches a little into both jambs."""
        jambs = LineString([self.start - 3 * SKIN * self.along, self.end + 3 * SKIN * self.along])
        return jambs.buffer(self.thickness / 2, cap_style="flat")

    def beside(self, metres: float) -> Points:
        """A point on each side, this far from the wall's faces."""
        step = turned(self.along) * (self.thickness / 2 + metres)
        return np.array([self.middle + step, self.middle - step])


class _Faces:
    """The edges of the walls, each with its wall on the left."""

    def __init__(self, solid: Geometry) -> None:
        parts = polygons(shapely.orient_polygons(shapely.simplify(solid, SKIN / 2)))
        rings = [
            (shapely.get_coordinates(ring), extent(part) < _WIDEST_COLUMN)
            for part in parts
            for ring in (part.exterior, *part.interiors)
        ]
        self.edges = segments(ring for ring, _ in rings)
        self.on_column = np.array([column for ring, column in rings for _ in ring[1:]], dtype=bool)
        counts = np.array([len(ring) - 1 for ring, _ in rings], dtype=int)
        first, size = np.repeat(np.cumsum(counts) - counts, counts), np.repeat(counts, counts)
        place = np.arange(len(self.edges)) - first
        self.before, self.after = first + (place - 1) % size, first + (place + 1) % size
        steps = self.edges[:, 1] - self.edges[:, 0]
        self.sizes = lengths(steps)
        self.along = steps / np.maximum(self.sizes, 1e-9)[:, None]
        self.bends = cross(self.along[self.before], self.along)
        """At each edge's start. Above zero at a corner that juts out."""
        self.lines = as_lines(self.edges)
        self.tree = STRtree(self.lines)
        self.is_end = (self.bends > 0.6) & (self.bends[self.after] > 0.6) & (self.sizes < _THICKEST_END)


def find_openings(solid: Geometry, swings: list[Swing], symbols: list[Stroke]) -> list[Opening]:
    """`symbols` are the strokes that the drawing itself calls doors."""
    shapely.prepare(solid)
    faces = _Faces(solid)
    gaps = _apart(list(_from_ends(faces, SINGLE_DOOR, DOUBLE_DOOR)), [])
    gaps = _with_drawn_doors(
        gaps, [*_swung(solid, swings, gaps), *_from_symbols(solid, faces, symbols, swings)]
    )
    for search in (
        lambda faces: _from_ends(faces, SINGLE_DOOR, DOUBLE_DOOR),
        _necks,
        lambda faces: _from_ends(faces, DOUBLE_DOOR, OPEN_FRONT),
    ):
        closed = union([solid, *(opening.plug for opening in gaps)])
        gaps += _apart(list(search(_Faces(closed))), gaps)
    return gaps


def count_door_gaps(solid: Geometry) -> int:
    """The gaps between two wall ends that have a door's usual width."""
    gaps = _apart(list(_from_ends(_Faces(solid), 0, SINGLE_DOOR)), [])
    return sum(0.65 < gap.width < 1.3 for gap in gaps)


def _from_ends(faces: _Faces, to_a_face: float, to_an_end: float) -> Iterator[Opening]:
    """Carries each wall's end straight on to the next wall."""
    for edge in np.flatnonzero(faces.is_end & ~faces.on_column):
        # The wall's longer face gives its direction, since an end may be cut at a slant.
        before, after = faces.before[edge], faces.after[edge]
        ahead = faces.along[before] if faces.sizes[before] > faces.sizes[after] else -faces.along[after]
        start, thickness = faces.edges[edge].mean(axis=0), float(faces.sizes[edge])
        path = LineString([start + 0.2 * ahead, start + to_an_end * ahead])
        beam = path.buffer(thickness / 2 + 0.03, cap_style="flat")
        met = faces.tree.query(beam, "intersects")
        if not len(met):
            continue
        touches, which = shapely.get_coordinates(
            shapely.intersection(faces.lines[met], beam), return_index=True
        )
        reaches = (touches - start) @ ahead
        width = float(reaches.min())
        first = met[which[reaches < width + 0.1]]
        facing = bool((faces.is_end[first] & (np.abs(faces.along[first] @ ahead) < 0.4)).any())
        if width > 0.3 and (facing or width <= to_a_face):
            yield Opening(start, start + width * ahead, thickness, between_ends=facing)


def _necks(faces: _Faces) -> Iterator[Opening]:
    """From a corner to the nearest wall, where nothing else is nearer: a door without a jamb in line."""
    corners = np.flatnonzero((faces.bends > 0.3) & ~faces.on_column)
    which, edge = faces.tree.query(shapely.points(faces.edges[corners, 0]), "dwithin", SINGLE_DOOR)
    corner = corners[which]
    starts, bases = faces.edges[corner, 0], faces.edges[edge, 0]
    shares = np.clip(((starts - bases) * faces.along[edge]).sum(axis=1), 0, faces.sizes[edge])
    ends = bases + shares[:, None] * faces.along[edge]
    widths = lengths(ends - starts)
    wide = (widths > 0.3) & ~faces.on_column[edge]
    starts, ends, widths = starts[wide], ends[wide], widths[wide]
    _, clear = faces.tree.query_nearest(
        shapely.points((starts + ends) / 2), return_distance=True, all_matches=False
    )
    for neck in np.flatnonzero(clear > 0.47 * widths):
        yield Opening(starts[neck], ends[neck], 2 * SKIN)


def _apart(candidates: list[Opening], taken: list[Opening]) -> list[Opening]:
    """Of candidates that cross or repeat each other, the surest and then the narrowest."""
    ranked = [
        *taken,
        *sorted(candidates, key=lambda o: (not o.between_ends, round(o.width, 2), -o.thickness)),
    ]
    cores = [LineString([o.start + 0.15 * o.along, o.end - 0.14 * o.along]) for o in ranked]
    tree, kept = STRtree(cores), set(range(len(taken)))
    for number in range(len(taken), len(ranked)):
        if kept.isdisjoint(tree.query(cores[number], "dwithin", 0.1 + ranked[number].thickness / 2).tolist()):
            kept.add(number)
    return [ranked[number] for number in sorted(kept) if number >= len(taken)]


def _swung(solid: Geometry, swings: list[Swing], gaps: list[Opening]) -> Iterator[Opening]:
    """Each swing's leaf, shut."""
    hung = [swing for swing in swings if shapely.dwithin(solid, Point(swing.hinge), 0.25)]
    tips = STRtree([shapely.MultiPoint(swing.ends) for swing in hung])
    plugs = STRtree([gap.plug for gap in gaps])
    for number, swing in enumerate(hung):
        ranked = []
        for tip in swing.ends:
            middle = Point((swing.hinge + tip) / 2)
            along = (tip - swing.hinge) / swing.radius
            partners = [hung[i] for i in tips.query(Point(tip), "dwithin", 0.12) if i != number]
            hinges = [p.hinge for p in partners if (p.hinge - tip) @ along > 0.95 * p.radius]
            shut = Opening(swing.hinge, hinges[0] if hinges else tip, 2 * SKIN, drawn=True)
            if any(abs(gaps[i].along @ along) > 0.9 for i in plugs.query(middle, "dwithin", 0.2)):
                ranked.append((0, shut))
            elif hinges or shapely.dwithin(solid, Point(tip), 0.2):
                if not shapely.dwithin(solid, middle, 0.2):
                    ranked.append((1, _to_the_jambs(solid, shut)))
                elif shapely.dwithin(solid, middle, 0.03) and swing.has_leaf:
                    ranked.append((2, _through(solid, shut)))
        # With a wall along both ends of the arc, a wrong guess would breach one of them.
        if ranked and [rank for rank, _ in ranked] != [2, 2]:
            yield min(ranked, key=lambda choice: choice[0])[1]


def _from_symbols(
    solid: Geometry, faces: _Faces, symbols: list[Stroke], swings: list[Swing]
) -> Iterator[Opening]:
    """Doors drawn with no swing, such as sliding ones: a thin shape from wall to wall."""
    by_door = defaultdict(list)
    for stroke in symbols:
        by_door[stroke.door].append(stroke.line)
    hinges = STRtree([Point(swing.hinge) for swing in swings])
    for lines in by_door.values():
        box = shapely.oriented_envelope(grown(shapely.multilinestrings(lines), SKIN))
        corners = shapely.get_coordinates(box)
        if len(corners) < 5 or len(hinges.query(box, "dwithin", 0.1)):
            continue
        if lengths(corners[1] - corners[0]) > lengths(corners[2] - corners[1]):
            corners = corners[1:]
        door = Opening(corners[:2].mean(axis=0), corners[2:4].mean(axis=0), 2 * SKIN, drawn=True)
        is_thin = lengths(corners[1] - corners[0]) < 0.45 and 0.6 < door.width < OPEN_FRONT
        slants = np.abs(faces.along[faces.tree.query(box, "dwithin", 0.2)] @ door.along)
        # A line at a slant to every wall near it is the chord of a swing.
        is_square = ((slants > 0.95) | (slants < 0.3)).any()
        if (
            is_thin
            and is_square
            and shapely.dwithin(solid, shapely.points([door.start, door.end]), 0.2).all()
        ):
            yield _through(solid, door)


def _through(solid: Geometry, door: Opening) -> Opening:
    """Where the wall runs on unbroken behind a door's symbol, the door is as thick as that wall."""
    probe = LineString(door.beside(_THICKEST_END))
    for part in shapely.get_parts(shapely.intersection(around(solid, probe), probe)):
        if part.length and part.distance(Point(door.middle)) < 0.1:
            shift = shapely.get_coordinates(part.centroid)[0] - door.middle
            return replace(door, start=door.start + shift, end=door.end + shift, thickness=part.length)
    return _to_the_jambs(solid, door)


def _to_the_jambs(solid: Geometry, door: Opening) -> Opening:
    ways = shapely.shortest_line(around(solid, door.plug), shapely.points([door.start, door.end]))
    start, end = shapely.get_coordinates(ways)[::2]
    return replace(door, start=start, end=end) if lengths(end - start) > door.width / 2 else door


def _with_drawn_doors(gaps: list[Opening], doors: list[Opening]) -> list[Opening]:
    """A drawn door confirms the gap that it stands in, and overrules a gap that it crosses."""
    plugs = STRtree([gap.plug for gap in gaps])
    confirmed, extra = set(), []
    for door in doors:
        near = plugs.query(Point(door.middle), "dwithin", 0.25)
        same = {int(i) for i in near if abs(gaps[i].along @ door.along) > 0.9}
        confirmed |= same
        if not same:
            extra.append(door)
    sure = [replace(gaps[i], drawn=True) for i in sorted(confirmed)]
    sure += _apart(extra, sure)
    return sure + _apart([gap for i, gap in enumerate(gaps) if i not in confirmed], sure)
