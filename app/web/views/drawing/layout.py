"""A layout on a plan: named rooms, marks for moves, and the main flows as lines."""

import math
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass

from app.analysis.comparison import Comparison, PairFlow
from app.model.parts import Layout, Room, RoomKind
from app.model.project import Project
from app.web.views.drawing.labels import Label, fit, shorten
from app.web.views.drawing.plan import Box, Plan, Point, floor_plan

HALF_PAGE = 520
FULL_PAGE = 1060
MAIN_FLOWS = 8
CAPTION_SIZE = 8.5

_CAPTION_HEIGHT = 12
_PADDING = 3


@dataclass(frozen=True)
class DrawnRoom:
    room: Room
    box: Box
    caption: str
    """The room's name, where there is space for it."""
    clinic: str | None
    label: Label | None
    label_y: float
    moved: bool


@dataclass(frozen=True)
class FlowLine:
    flow: PairFlow
    start: Point
    bend: Point
    end: Point
    thickness: float
    changes_floor: bool


@dataclass(frozen=True)
class Drawing:
    plan: Plan
    rooms: list[DrawnRoom]
    corridors: list[tuple[Point, Point]]
    shafts: list[tuple[Room, Point]]
    lines: list[FlowLine]
    key: dict[int, str]
    """The clinics that are shown by number, because their rooms are too small for a name."""


def draw_comparison(comparison: Comparison, width: float = HALF_PAGE) -> tuple[Drawing | None, Drawing]:
    """Before (if there is one) and after, on one plan and with the same flows."""
    project, flows = comparison.project, comparison.flows(MAIN_FLOWS)
    plan, moved = floor_plan(project, width), {move.clinic for move in comparison.moves}
    before = draw_layout(project, plan, comparison.before, moved, flows) if comparison.before else None
    return before, draw_layout(project, plan, comparison.after, moved, flows)


def draw_layout(
    project: Project, plan: Plan, layout: Layout, moved: Collection[str] = (), flows: Sequence[PairFlow] = ()
) -> Drawing:
    holders = {room: clinic for clinic, rooms in layout.items() for room in rooms}
    numbers = {clinic.name: number for number, clinic in enumerate(project.clinics, 1)}
    floors = {room.name: room.floor for room in project.rooms}
    rooms, key = [], {}
    for room in project.clinic_rooms:
        box, clinic = plan.boxes[room.name], holders.get(room.name)
        caption = shorten(room.name, CAPTION_SIZE, box.width - 22) if box.height >= 34 else ""
        top = _CAPTION_HEIGHT if caption else 0
        space = box.width - 2 * _PADDING, box.height - top - _PADDING
        label = fit(clinic or ("closed" if room.closed else "spare"), *space)
        if clinic and label is None:
            key[numbers[clinic]] = clinic
            label = Label((str(numbers[clinic]),), min(10.0, box.width / 2.1, box.height))
        label_y = box.y + (box.height + top * 0.8) / 2
        rooms.append(DrawnRoom(room, box, caption, clinic, label, label_y, clinic in moved))
    return Drawing(
        plan=plan,
        rooms=rooms,
        corridors=[
            (plan.points[corridor.start], plan.points[corridor.end])
            for corridor in project.corridors
            if plan.style != "schematic"
            and floors[corridor.start] == floors[corridor.end]
            and plan.points.keys() >= {corridor.start, corridor.end}
        ],
        shafts=[
            (room, plan.points[room.name])
            for room in project.rooms
            if room.kind in (RoomKind.STAIRS, RoomKind.LIFT) and room.name in plan.points
        ],
        lines=list(_flow_lines(plan, layout, floors, flows)),
        key=dict(sorted(key.items())),
    )


def _flow_lines(
    plan: Plan, layout: Layout, floors: dict[str, str | None], flows: Sequence[PairFlow]
) -> Iterable[FlowLine]:
    busiest = max((flow.trips for flow in flows), default=0)
    for flow in flows:
        first, second = layout[flow.first][0], layout[flow.second][0]
        start, bend, end = _curve(plan.boxes[first], plan.boxes[second])
        thickness = 1.2 + 5.3 * flow.trips / busiest
        yield FlowLine(flow, start, bend, end, thickness, floors[first] != floors[second])


def _curve(first: Box, second: Box) -> tuple[Point, Point, Point]:
    """From edge to edge, so that the line keeps off the names of the two rooms that it joins."""
    (x1, y1), (x2, y2) = first.centre, second.centre
    if abs(y1 - y2) < (first.height + second.height) / 2:
        start, end = (x1, first.y + first.height), (x2, second.y + second.height)
        return start, ((x1 + x2) / 2, max(start[1], end[1]) + min(17, 8 + abs(x1 - x2) / 12)), end
    if abs(x1 - x2) < min(first.width, second.width) / 2 and abs(y1 - y2) > 2 * first.height:
        # Round the side, and not through the names of the rooms in between.
        start, end = (first.x + first.width, y1), (second.x + second.width, y2)
        return start, (max(start[0], end[0]) + min(22, abs(y1 - y2) / 12), (y1 + y2) / 2), end
    start = x1, y1 + math.copysign(first.height / 2, y2 - y1)
    end = x2, y2 + math.copysign(second.height / 2, y1 - y2)
    # A slight bow keeps lines that run along one column apart.
    return start, ((x1 + x2) / 2 + min(40, abs(start[1] - end[1]) / 8), (start[1] + end[1]) / 2), end
