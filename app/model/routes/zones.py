"""A floor's clear ground, cut at the rooms' outlines into zones, and the openings between those."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import shapely
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components
from shapely import STRtree
from shapely.geometry.base import BaseGeometry

from app.model.parts import Room, RoomKind
from app.model.routes.ground import OPEN_USES, Ground, ground_of
from app.model.routes.polygons import nearest_inside, pieces_of, shared_sides
from app.model.routes.remembered import per_drawing
from app.model.shapes import FloorShapes, Point

_SCRAP_SHARE = 0.25
_SHAFT_REACH = 1.5


@dataclass(frozen=True)
class Spot:
    """Where walks start and end."""

    zone: int
    point: Point


class Zones:
    """`owners` gives each zone's space, or None where anybody may walk. Walks stay within one `group`."""

    def __init__(self, ground: Ground) -> None:
        self.ground = ground
        rooms = [name for name, space in ground.spaces.items() if space.use not in OPEN_USES]
        # Where outlines overlap, the smaller is a room within the larger.
        rooms.sort(key=lambda name: -ground.outlines[name].area)
        outlines = np.array([ground.outlines[name] for name in rooms], dtype=object)
        self.polygons = _cut(ground.clear, outlines)
        self._tree = STRtree(self.polygons)
        self.owners: list[str | None] = [None] * len(self.polygons)
        room, zone = STRtree(shapely.point_on_surface(self.polygons)).query(outlines, "contains")
        for position, owner in zip(zone.tolist(), room.tolist(), strict=True):
            self.owners[position] = rooms[owner]
        self.openings, self.opening_zones = shared_sides(self.polygons)
        joins = coo_array((np.ones(len(self.openings)), tuple(self.opening_zones.T)), (len(self.owners),) * 2)
        self.groups: list[int] = connected_components(joins, directed=False)[1].tolist()
        self._group_areas = np.bincount(np.array(self.groups, dtype=np.intp), shapely.area(self.polygons))
        self._centres: dict[tuple[str, ...], Spot | None] = {}
        self._standing: dict[tuple[float, float, bool], Spot | None] = {}

    def group_of(self, space: str) -> int | None:
        """None for a space in which nobody can stand."""
        return self.groups[pieces[0][0]] if (pieces := self._pieces.get(space)) else None

    def centre(self, spaces: Sequence[str]) -> Spot | None:
        """The centre of gravity of a room or a suite, or else the nearest place to stand in it."""
        key = tuple(spaces)
        if key not in self._centres:
            self._centres[key] = self._centre([name for name in spaces if name in self._pieces])
        return self._centres[key]

    def spot_of(self, place: Room) -> Spot | None:
        """A place without spaces, such as stairs in a hall, counts where it stands on the ground."""
        if place.spaces:
            return self.centre(place.spaces)
        if place.x is None or place.y is None:
            return None
        key = place.x, place.y, place.kind in (RoomKind.STAIRS, RoomKind.LIFT)
        if key not in self._standing:
            self._standing[key] = self._spot_near(shapely.Point(key[:2]), is_shaft=key[2])
        return self._standing[key]

    def _spot_near(self, point: shapely.Point, is_shaft: bool) -> Spot | None:
        near = self._tree.query(point, "dwithin", _SHAFT_REACH if is_shaft else 0).tolist()
        # What was traced between rooms that were drawn by hand must gain no short cut through them.
        may_enter = is_shaft and bool(self.ground.shapes.walls)
        nearby = [(zone, self.polygons[zone]) for zone in sorted(near) if may_enter or not self.owners[zone]]
        if not nearby:
            return None
        in_use = {self.groups[pieces[0][0]] for pieces in self._pieces.values()}
        at_hand = [
            (zone, shape)
            for zone, shape in nearby
            if self.groups[zone] in in_use
            and not self.ground.walls.crosses(shapely.shortest_line(shape, point))
        ]
        # A lift may stand in a shaft whose door is not drawn, and only then is a wall crossed.
        zone, shape = min(at_hand or self._best_joined(nearby), key=lambda piece: piece[1].distance(point))
        x, y = shapely.shortest_line(shape, point).coords[0]
        return Spot(zone, (x, y))

    def _centre(self, spaces: list[str]) -> Spot | None:
        if not spaces:
            return None
        middle = shapely.GeometryCollection([self.ground.outlines[name] for name in spaces]).centroid
        pieces = self._best_joined([piece for name in spaces for piece in self._pieces[name]])
        zone, shape = min(pieces, key=lambda piece: round(piece[1].distance(middle), 6))
        return Spot(zone, nearest_inside(shape, middle))

    @cached_property
    def _pieces(self) -> dict[str, list[tuple[int, BaseGeometry]]]:
        """The ground of each space, by zone. A wall or a sloppy outline can leave it in several pieces."""
        by_space: dict[str, list[tuple[int, BaseGeometry]]] = defaultdict(list)
        for zone, owner in enumerate(self.owners):
            if owner is not None:
                by_space[owner].append((zone, self.polygons[zone]))
        for name in self.ground.spaces.keys() - by_space.keys():
            outline = self.ground.outlines[name]
            zones = sorted(self._tree.query(outline).tolist())
            for zone in [zone for zone in zones if self.owners[zone] is None] + zones:
                if name in by_space and self.owners[zone] is not None:
                    break
                if all(zone != taken for taken, _ in by_space.get(name, [])):
                    for piece in pieces_of(self.polygons[zone] & outline):
                        by_space[name].append((zone, piece))
        return {name: self._best_joined(_without_scraps(pieces)) for name, pieces in by_space.items()}

    def _best_joined(self, pieces: list[tuple[int, BaseGeometry]]) -> list[tuple[int, BaseGeometry]]:
        best = max((self.groups[zone] for zone, _ in pieces), key=lambda group: self._group_areas[group])
        return [piece for piece in pieces if self.groups[piece[0]] == best]


def _without_scraps(pieces: list[tuple[int, BaseGeometry]]) -> list[tuple[int, BaseGeometry]]:
    largest = max(shape.area for _, shape in pieces)
    return [piece for piece in pieces if piece[1].area >= _SCRAP_SHARE * largest]


def _cut(clear: BaseGeometry, outlines: np.ndarray) -> np.ndarray:
    """Cut all at once, so that neighbours share their corners exactly."""
    if clear.is_empty:
        return np.empty(0, dtype=object)
    lines = shapely.union_all([clear.boundary, *shapely.get_rings(shapely.get_parts(outlines))])
    faces = shapely.get_parts(shapely.polygonize(shapely.get_parts(lines)))
    shapely.prepare(clear)
    inside: np.ndarray = shapely.orient_polygons(
        faces[shapely.contains(clear, shapely.point_on_surface(faces))]
    )
    return inside


@per_drawing
def zones_of(shapes: FloorShapes) -> Zones:
    return Zones(ground_of(shapes))
