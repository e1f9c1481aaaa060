"""A route drawn over all floors, in pixels."""

from dataclasses import dataclass
from itertools import pairwise

from app.analysis.route import Route
from app.model.building.geometry import heading
from app.model.building.shafts import SHAFT_KINDS
from app.model.parts import Room
from app.model.project import Project
from app.web.views.drawing.labels import Label, fit, text_width
from app.web.views.drawing.plan import Box, Plan, Point, floor_plan

_WIDTH = 620
_SMALLEST_TYPE = 6


@dataclass(frozen=True)
class Stroke:
    start: Point
    end: Point
    changes_floor: bool

    @property
    def heading(self) -> float:
        return heading(self.start, self.end)


@dataclass(frozen=True)
class RouteMap:
    plan: Plan
    rooms: list[tuple[str, Box, Label | None]]
    corridors: list[tuple[Point, Point]]
    shafts: list[tuple[Room, Point]]
    strokes: list[Stroke]


def route_map(project: Project, route: Route | None) -> RouteMap:
    plan = floor_plan(project, _WIDTH)
    floors, points = {room.name: room.floor for room in project.rooms}, plan.points
    passed = [route.start, *(leg.end for leg in route.legs)] if route else []
    # A schematic has no waypoints, so there the line runs straight from room to room.
    shown = [name for name in passed if name in points]
    return RouteMap(
        plan=plan,
        rooms=[(name, box, _label(name, box)) for name, box in plan.boxes.items()],
        corridors=[
            (points[c.start], points[c.end])
            for c in project.corridors
            if plan.style != "schematic"
            and floors[c.start] == floors[c.end]
            and {c.start, c.end} <= points.keys()
        ],
        shafts=[(r, points[r.name]) for r in project.rooms if r.kind in SHAFT_KINDS and r.name in points],
        strokes=[
            Stroke(_door(plan, start, end), _door(plan, end, start), floors[start] != floors[end])
            for start, end in pairwise(shown)
        ],
    )


def _door(plan: Plan, name: str, towards: str) -> Point:
    """Where the line leaves a room, so that it keeps off the room's name."""
    (x, y), (far_x, far_y) = plan.points[name], plan.points[towards]
    if not (box := plan.boxes.get(name)):
        return x, y
    share = 1 / max(1, 2 * abs(far_x - x) / box.width, 2 * abs(far_y - y) / box.height)
    return x + share * (far_x - x), y + share * (far_y - y)


def _label(name: str, box: Box) -> Label | None:
    """A room's name is often short enough for a box in which a clinic's would never fit."""
    size = min(box.height - 2, (box.width - 2) / text_width(name, 1))
    small = Label((name,), round(size, 1)) if size >= _SMALLEST_TYPE else None
    return fit(name, box.width - 4, box.height - 2) or small
