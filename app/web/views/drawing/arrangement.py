"""How rooms are set out on the canvas: to scale, by position, or as a schematic."""

import math
from dataclasses import dataclass, field, replace
from typing import Literal

import numpy as np
import shapely
from scipy.optimize import linear_sum_assignment
from shapely.geometry.base import BaseGeometry

from app.model.arrays import Floats
from app.model.distances import distances_of
from app.model.parts import Floor, Room, RoomKind
from app.model.project import Project
from app.model.routes.polygons import centre_of, polygon_of
from app.web.views.drawing.fabric import fabric_of, merged

Style = Literal["scale", "positions", "schematic"]
Point = tuple[float, float]
Group = tuple[Floor | None, list[Room]]

_ROOM_GAP = 10
_CORRIDOR_GAP = 24
_ROOM_HEIGHT = 52
_WIDEST_ROOM = 124
_NARROWEST_ROOM = 24
_TALLEST_FLOOR = 900
_MOST_PIXELS_PER_METRE = 22
_UNSIZED_ROOM = 4.0
_PARKED_IN_A_ROW = 10


@dataclass(frozen=True)
class Arrangement:
    """Centres and sizes in pixels, about any origin. The `outlines` of drawn rooms stay in metres."""

    style: Style
    centres: dict[str, Point]
    sizes: dict[str, Point]
    scale: float = 1
    outlines: dict[str, BaseGeometry] = field(default_factory=dict)

    def extent(self, floor: Floor | None, rooms: list[Room], axis: int, waypoint: float = 16) -> Point:
        edges = [
            self.centres[room.name][axis] + side * self.sizes.get(room.name, (waypoint, waypoint))[axis] / 2
            for room in rooms
            if room.name in self.centres and room.name not in self.outlines
            for side in (-1, 1)
        ]
        drawn = [self.outlines[room.name].bounds for room in rooms if room.name in self.outlines]
        if floor and floor.shapes and (bounds := fabric_of(floor.shapes).bounds):
            drawn.append(bounds)
        edges += [edge * self.scale for bounds in drawn for edge in bounds[axis::2]]
        return min(edges, default=0), max(edges, default=0)


def arrange(project: Project, groups: list[Group], width: float) -> Arrangement:
    floors = [rooms for _, rooms in groups]
    in_metres = _as_drawn(groups) or _as_boxes(floors)
    if in_metres is None:
        return _by_position(floors, width) or _schematic(project, floors, width)
    wide, deep = (
        max(np.ptp(in_metres.extent(*group, axis, waypoint=2)) for group in groups) for axis in (0, 1)
    )
    scale = float(min(width / wide, _TALLEST_FLOOR / deep, _MOST_PIXELS_PER_METRE))
    centres, sizes = _scaled(in_metres.centres, scale, scale), _scaled(in_metres.sizes, scale, scale)
    return replace(in_metres, centres=centres, sizes=sizes, scale=scale)


def _as_drawn(groups: list[Group]) -> Arrangement | None:
    """In metres. A room that has no place on the plan waits in a row below its floor."""
    if not any(floor and floor.shapes for floor, _ in groups):
        return None
    found = Arrangement("scale", {}, {})
    for floor, rooms in groups:
        spaces = {space.name: space for space in floor.shapes.spaces} if floor and floor.shapes else {}
        for room in rooms:
            if own := [spaces[name] for name in room.spaces]:
                found.centres[room.name] = centre_of(own)
            elif room.x is not None and room.y is not None:
                found.centres[room.name] = room.x, room.y
            if room.kind is RoomKind.ROOM:
                found.sizes[room.name] = room.width or _UNSIZED_ROOM, room.depth or _UNSIZED_ROOM
                if not shapely.is_empty(parts := [polygon_of(space) for space in own]).all():
                    found.outlines[room.name] = merged(parts)
        left, bottom, pitch = (
            found.extent(floor, rooms, 0, 2)[0],
            found.extent(floor, rooms, 1, 2)[1],
            _UNSIZED_ROOM + 1,
        )
        for position, room in enumerate([r for r in _proper(rooms) if r.name not in found.centres]):
            row, column = divmod(position, _PARKED_IN_A_ROW)
            found.centres[room.name] = left + _UNSIZED_ROOM / 2 + column * pitch, bottom + (row + 1) * pitch
            found.sizes[room.name] = _UNSIZED_ROOM, _UNSIZED_ROOM
    return found


def _proper(rooms: list[Room]) -> list[Room]:
    return [room for room in rooms if room.kind is RoomKind.ROOM]


def _positions(floors: list[list[Room]]) -> dict[str, Point] | None:
    """In metres. None unless every room has x and y."""
    placed = {r.name: (r.x, r.y) for rooms in floors for r in rooms if r.x is not None and r.y is not None}
    return placed if all(room.name in placed for rooms in floors for room in _proper(rooms)) else None


def _as_boxes(floors: list[list[Room]]) -> Arrangement | None:
    """In metres. None unless every room has a position and a size."""
    positions = _positions(floors)
    proper = [room for rooms in floors for room in _proper(rooms)]
    sizes = {room.name: (room.width, room.depth) for room in proper if room.width and room.depth}
    return Arrangement("scale", positions, sizes) if positions and len(sizes) == len(proper) else None


def _by_position(floors: list[list[Room]], width: float) -> Arrangement | None:
    """Equal boxes at the rooms' positions, as large as they can be without touching."""
    if not (positions := _positions(floors)):
        return None
    spans = [
        np.ptp([positions[r.name] for r in rooms if r.name in positions] or [(0, 0)], axis=0)
        for rooms in floors
    ]
    wide, deep = np.max(spans, axis=0)
    apart = np.concatenate(
        [_offsets(np.array([positions[r.name] for r in _proper(rooms)])) for rooms in floors]
    )
    has_waypoints = len(positions) > sum(len(_proper(rooms)) for rooms in floors)
    row_gap = _CORRIDOR_GAP if has_waypoints else 1.6 * _ROOM_GAP
    for box_width in range(_WIDEST_ROOM, _NARROWEST_ROOM - 1, -4):
        gap = min(_ROOM_GAP, box_width / 10)
        across = (width - box_width) / wide if wide else 1.0
        box_height = min(_ROOM_HEIGHT, box_width)
        # Rooms that the horizontal scale does not part must be parted by the vertical one.
        closest = apart[apart[:, 0] * across < box_width + gap, 1].min(initial=np.inf)
        if closest > 0:
            down = max((box_height + row_gap) / closest, min(across, 2 * _ROOM_HEIGHT / deep) if deep else 0)
            # A few rooms need not be strung out over a wide canvas.
            sideways = apart[apart[:, 1] * down < box_height + gap, 0].min(initial=np.inf)
            across = min(across, 1.5 * _WIDEST_ROOM / sideways) if np.isfinite(sideways) else across
            if down * deep <= _TALLEST_FLOOR and (
                down <= 1.5 * across or down * deep <= width / 2 or not wide
            ):
                sizes = {room.name: (box_width, box_height) for rooms in floors for room in _proper(rooms)}
                return Arrangement("positions", _scaled(positions, float(across), float(down)), dict(sizes))
    return None


def _offsets(points: Floats) -> Floats:
    """|dx| and |dy| of every pair."""
    first, second = np.triu_indices(len(points), k=1)
    return np.abs(points[first] - points[second]).reshape(-1, 2)


def _scaled(points: dict[str, Point], across: float, down: float) -> dict[str, Point]:
    return {name: (x * across, y * down) for name, (x, y) in points.items()}


def _schematic(project: Project, floors: list[list[Room]], width: float) -> Arrangement:
    """A tidy grid for each floor, in which rooms that are near each other stay near."""
    distances = distances_of(project)
    most = max(len(_proper(rooms)) for rooms in floors)
    roomy = max(1, int(width // 120))
    columns = max(min(most, roomy), min(round(math.sqrt(most * 0.8)), int(width // 50)))
    pitch = (
        min((width + _ROOM_GAP) / columns, _WIDEST_ROOM + 3 * _ROOM_GAP),
        _ROOM_HEIGHT + (2.8 if columns <= roomy else 1.2) * _ROOM_GAP,
    )
    centres: dict[str, Point] = {}
    for rooms in filter(None, map(_proper, floors)):
        index = [distances.index[room.name] for room in rooms]
        cells = np.array([(cell % columns, cell // columns) for cell in range(len(rooms))], dtype=np.float64)
        order = _nearest_cells(distances.metres[np.ix_(index, index)], cells)
        centres |= {
            room.name: (cells[c, 0] * pitch[0], cells[c, 1] * pitch[1])
            for room, c in zip(rooms, order, strict=True)
        }
    size = pitch[0] - min(1.6 * _ROOM_GAP, pitch[0] / 8), float(_ROOM_HEIGHT)
    return Arrangement("schematic", centres, dict.fromkeys(centres, size))


def _nearest_cells(metres: Floats, cells: Floats) -> list[int]:
    """Flatten the distances to two dimensions (classical scaling), then snap the rooms to the cells."""
    if len(cells) < 3 or not np.isfinite(metres).all():
        return list(range(len(cells)))
    squared = ((metres + metres.T) / 2) ** 2
    centred = squared - squared.mean(axis=0) - squared.mean(axis=1)[:, None] + squared.mean()
    axes = np.linalg.eigh(-centred)[1][:, -2:]
    # An eigenvector's sign is arbitrary: put the first room towards the top left.
    axes *= np.where(axes[0] > 0, -1, 1)
    if np.ptp(cells[:, 0]) > np.ptp(cells[:, 1]):
        axes = axes[:, ::-1]
    return [
        int(cell) for cell in linear_sum_assignment(axes @ (cells - cells.mean(axis=0)).T, maximize=True)[1]
    ]
