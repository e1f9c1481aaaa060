"""Where each floor and room goes on the canvas."""

from dataclasses import dataclass, field
from functools import cached_property

import shapely
from shapely.geometry.base import BaseGeometry

from app.model.arrays import per_project
from app.model.floors import floor_title
from app.model.parts import Floor, Room, RoomKind
from app.model.project import Project
from app.model.routes.ground import ground_of
from app.model.routes.polygons import mended
from app.web.views.drawing.arrangement import Arrangement, Style, arrange
from app.web.views.drawing.fabric import Fabric, fabric_of, path_of
from app.web.views.drawing.slots import Slot, slot_in

Point = tuple[float, float]

_MARGIN = 12
_TITLE_HEIGHT = 28
_TITLE_WIDTH = 170
_FLOOR_GAP = 6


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
    """A point on the floor's own plan is drawn at `origin` + `scale` × its metres."""

    floor: Floor | None
    title: str
    frame: Box
    picture: Box | None
    origin: Point
    scale: float
    fabric: Fabric | None

    def place(self, shape: BaseGeometry) -> BaseGeometry:
        return mended(shapely.transform(shape, lambda points: points * self.scale + self.origin))


@dataclass(eq=False)
class Plan:
    """Floors are stacked, the top one first. `points` holds the centres of rooms and waypoints.

    Every room has an outline, and a box around that. `paths` has the SVG paths of those that are not boxes.
    """

    style: Style
    width: float
    scale: float
    height: float = 0
    floors: list[FloorPanel] = field(default_factory=list)
    boxes: dict[str, Box] = field(default_factory=dict)
    points: dict[str, Point] = field(default_factory=dict)
    outlines: dict[str, BaseGeometry] = field(default_factory=dict)
    paths: dict[str, str] = field(default_factory=dict)

    @property
    def is_drawn(self) -> bool:
        return any(panel.fabric for panel in self.floors)

    def panel(self, floor: str | None) -> FloorPanel:
        return next(panel for panel in self.floors if (panel.floor and panel.floor.name) == floor)

    @cached_property
    def slots(self) -> dict[str, Slot]:
        """Where each room has space for its name."""
        return {
            name: slot_in(self.outlines[name])
            if name in self.paths
            else Slot(box.centre, box.width, box.height)
            for name, box in self.boxes.items()
        }


def floor_plan(project: Project, width: float, first: str | None = None) -> Plan:
    """The same for every layout of a project, so that two drawings can be compared room by room.

    `first` names a floor to put at the top, out of its turn.
    """
    plans = _plans_drawn(project)
    if (width, first) not in plans:
        plans[width, first] = _floor_plan(project, width, first)
    return plans[width, first]


@per_project
def _plans_drawn(project: Project) -> dict[tuple[float, str | None], Plan]:
    return {}


def _floor_plan(project: Project, width: float, first: str | None) -> Plan:
    floors = sorted(project.floors_upward, key=lambda floor: floor.name == first)
    stack: list[Floor | None] = [*reversed(floors), None]
    groups = [(floor, [r for r in project.rooms if r.floor == (floor and floor.name)]) for floor in stack]
    groups = [(floor, rooms) for floor, rooms in groups if rooms]
    inner = width - 2 * _MARGIN
    arranged = arrange(project, groups, inner)
    plan = Plan(arranged.style, width, arranged.scale)
    spans = [arranged.extent(floor, rooms, axis=0) for floor, rooms in groups]
    shown = [(*group, span) for group, span in zip(groups, spans, strict=True) if span[0] < span[1]]
    left, right = min(span[0] for *_, span in shown), max(span[1] for *_, span in shown)
    for floor, rooms, span in shown:
        # Floors keep their place above each other, unless they are too far apart to share the canvas.
        middle = (left + right if right - left <= inner + 1 else sum(span)) / 2
        _add_floor(plan, arranged, floor, rooms, shift_x=width / 2 - middle)
    return plan


def _has_empty_corner(floor: Floor | None, scale: float, left: float, top: float) -> bool:
    """Whether a drawn floor leaves room for its title beside it, so that it needs no line of its own."""
    if not (floor and floor.shapes) or floor.picture:
        return False
    corner = shapely.box(
        left / scale, top / scale, (left + _TITLE_WIDTH) / scale, (top + _TITLE_HEIGHT) / scale
    )
    return not shapely.intersects(list(ground_of(floor.shapes).outlines.values()), corner).any()


def _add_floor(
    plan: Plan, arranged: Arrangement, floor: Floor | None, rooms: list[Room], shift_x: float
) -> None:
    top, bottom = arranged.extent(floor, rooms, axis=1)
    frame_y = plan.height + _FLOOR_GAP * bool(plan.floors)
    head = _MARGIN / 2 if _has_empty_corner(floor, arranged.scale, -shift_x, top) else _TITLE_HEIGHT
    frame = Box(0, frame_y, plan.width, head + bottom - top + _MARGIN)
    shift_y = frame.y + head - top
    backdrop = None
    if arranged.style == "scale" and floor and (picture := floor.picture) and picture.metres_per_pixel:
        zoom = picture.metres_per_pixel * arranged.scale
        corner = picture.x * arranged.scale + shift_x, picture.y * arranged.scale + shift_y
        backdrop = Box(*corner, picture.width * zoom, picture.height * zoom)
    shapes = floor.shapes if floor else None
    title, fabric = floor_title(floor.name if floor else None), fabric_of(shapes) if shapes else None
    panel = FloorPanel(floor, title, frame, backdrop, (shift_x, shift_y), arranged.scale, fabric)
    for room in rooms:
        if room.name not in arranged.centres:
            continue
        x, y = arranged.centres[room.name]
        x, y = plan.points[room.name] = x + shift_x, y + shift_y
        if room.name in arranged.outlines:
            outline = plan.outlines[room.name] = panel.place(arranged.outlines[room.name])
            left, top, right, bottom = outline.bounds
            plan.boxes[room.name], plan.paths[room.name] = (
                Box(left, top, right - left, bottom - top),
                path_of(outline),
            )
        elif room.kind is RoomKind.ROOM:
            width, height = arranged.sizes[room.name]
            box = plan.boxes[room.name] = Box(x - width / 2, y - height / 2, width, height)
            plan.outlines[room.name] = shapely.box(box.x, box.y, box.x + width, box.y + height)
    plan.floors.append(panel)
    plan.height = frame.y + frame.height
