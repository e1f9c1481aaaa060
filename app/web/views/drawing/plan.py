"""Where each floor and room goes on the canvas: to scale, by position, or as a schematic."""

import math
from dataclasses import dataclass, field
from typing import Literal

import numpy as np
from scipy.optimize import linear_sum_assignment

from app.model.arrays import Floats
from app.model.distances import distances_of
from app.model.floors import floor_title
from app.model.parts import Floor, Room, RoomKind
from app.model.project import Project

Style = Literal["scale", "positions", "schematic"]
Point = tuple[float, float]

_MARGIN = 12
_TITLE_HEIGHT = 28
_FLOOR_GAP = 12
_ROOM_GAP = 10
_CORRIDOR_GAP = 24
_ROOM_HEIGHT = 52
_WIDEST_ROOM = 124
_NARROWEST_ROOM = 24
_TALLEST_FLOOR = 900
_MOST_PIXELS_PER_METRE = 22


@dataclass(frozen=True)
class Box:
    x: float
    y: float
    width: float
    height: float

    @property
    def centre(self) -> Point:
        return self.x + self.width / 2, self.y + self.height / 2


@dataclass(frozen=True)
class FloorPanel:
    floor: Floor | None
    title: str
    frame: Box
    picture: Box | None


@dataclass
class Plan:
    """Floors are stacked, the top one first. `points` holds the centres of rooms and waypoints."""

    style: Style
    width: float
    height: float = 0
    floors: list[FloorPanel] = field(default_factory=list)
    boxes: dict[str, Box] = field(default_factory=dict)
    points: dict[str, Point] = field(default_factory=dict)


@dataclass(frozen=True)
class _Arrangement:
    """Centres and sizes in pixels, about any origin."""

    style: Style
    centres: dict[str, Point]
    sizes: dict[str, Point]
    scale: float = 1


def floor_plan(project: Project, width: float) -> Plan:
    """The same for every layout of a project, so that two drawings can be compared room by room."""
    stack: list[Floor | None] = [*reversed(project.floors_upward), None]
    groups = [(floor, [r for r in project.rooms if r.floor == (floor and floor.name)]) for floor in stack]
    floors = [rooms for _, rooms in groups if rooms]
    inner = width - 2 * _MARGIN
    arranged = _to_scale(floors, inner) or _by_position(floors, inner) or _schematic(project, floors, inner)
    plan = Plan(arranged.style, width)
    left, right = _extent(arranged, [room for rooms in floors for room in rooms], axis=0)
    for floor, rooms in groups:
        if any(room.name in arranged.centres for room in rooms):
            # Floors keep their place above each other, unless they are too far apart to share the canvas.
            span = (left, right) if right - left <= inner + 1 else _extent(arranged, rooms, axis=0)
            _add_floor(plan, arranged, floor, rooms, shift_x=(width - sum(span)) / 2)
    return plan


def _add_floor(
    plan: Plan, arranged: _Arrangement, floor: Floor | None, rooms: list[Room], shift_x: float
) -> None:
    top, bottom = _extent(arranged, rooms, axis=1)
    frame_y = plan.height + _FLOOR_GAP * bool(plan.floors)
    frame = Box(0, frame_y, plan.width, _TITLE_HEIGHT + bottom - top + _MARGIN)
    shift_y = frame.y + _TITLE_HEIGHT - top
    for room in rooms:
        if room.name in arranged.centres:
            x, y = arranged.centres[room.name]
            x, y = plan.points[room.name] = x + shift_x, y + shift_y
            if room.kind is RoomKind.ROOM:
                width, height = arranged.sizes[room.name]
                plan.boxes[room.name] = Box(x - width / 2, y - height / 2, width, height)
    backdrop = None
    if arranged.style == "scale" and floor and (picture := floor.picture) and picture.metres_per_pixel:
        zoom = picture.metres_per_pixel * arranged.scale
        corner = picture.x * arranged.scale + shift_x, picture.y * arranged.scale + shift_y
        backdrop = Box(*corner, picture.width * zoom, picture.height * zoom)
    plan.floors.append(FloorPanel(floor, floor_title(floor.name if floor else None), frame, backdrop))
    plan.height = frame.y + frame.height


def _extent(arranged: _Arrangement, rooms: list[Room], axis: int) -> Point:
    waypoint = (16.0, 16.0)
    edges = [
        arranged.centres[room.name][axis] + side * arranged.sizes.get(room.name, waypoint)[axis] / 2
        for room in rooms
        if room.name in arranged.centres
        for side in (-1, 1)
    ]
    return min(edges, default=0), max(edges, default=0)


def _proper(rooms: list[Room]) -> list[Room]:
    return [room for room in rooms if room.kind is RoomKind.ROOM]


def _positions(floors: list[list[Room]]) -> dict[str, Point] | None:
    """In metres. None unless every room has x and y."""
    placed = {r.name: (r.x, r.y) for rooms in floors for r in rooms if r.x is not None and r.y is not None}
    return placed if all(room.name in placed for rooms in floors for room in _proper(rooms)) else None


def _to_scale(floors: list[list[Room]], width: float) -> _Arrangement | None:
    positions = _positions(floors)
    proper = [room for rooms in floors for room in _proper(rooms)]
    sizes = {room.name: (room.width, room.depth) for room in proper if room.width and room.depth}
    if not positions or len(sizes) < len(proper):
        return None
    in_metres = _Arrangement("scale", positions, dict.fromkeys(positions, (2.0, 2.0)) | sizes)
    wide, deep = (max(np.ptp(_extent(in_metres, rooms, axis)) for rooms in floors) for axis in (0, 1))
    scale = float(min(width / wide, _TALLEST_FLOOR / deep, _MOST_PIXELS_PER_METRE))
    return _Arrangement("scale", _scaled(positions, scale, scale), _scaled(sizes, scale, scale), scale)


def _by_position(floors: list[list[Room]], width: float) -> _Arrangement | None:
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
                return _Arrangement("positions", _scaled(positions, float(across), float(down)), dict(sizes))
    return None


def _offsets(points: Floats) -> Floats:
    """|dx| and |dy| of every pair."""
    first, second = np.triu_indices(len(points), k=1)
    return np.abs(points[first] - points[second]).reshape(-1, 2)


def _scaled(points: dict[str, Point], across: float, down: float) -> dict[str, Point]:
    return {name: (x * across, y * down) for name, (x, y) in points.items()}


def _schematic(project: Project, floors: list[list[Room]], width: float) -> _Arrangement:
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
    return _Arrangement("schematic", centres, dict.fromkeys(centres, size))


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
