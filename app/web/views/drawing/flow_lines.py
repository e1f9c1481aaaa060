"""The main flows as lines: along the real walks on a drawn plan, and as curves on any other."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import shapely
from shapely.geometry.base import BaseGeometry

from app.analysis.comparison import PairFlow
from app.model.distances import Leg
from app.model.parts import Layout
from app.model.project import Project
from app.model.walking import walking_of
from app.web.views.drawing.fabric import line_through
from app.web.views.drawing.plan import Box, Plan, Point

_INTO_THE_ROOM = 3
_ROUND_THE_NAME = 16


@dataclass(frozen=True)
class FlowLine:
    flow: PairFlow
    path: str
    start: Point
    end: Point
    thickness: float
    changes_floor: bool
    step_free: bool = False


def flow_lines(project: Project, plan: Plan, layout: Layout, flows: Sequence[PairFlow]) -> Iterator[FlowLine]:
    busiest = max((flow.trips for flow in flows), default=0)
    floors = {room.name: room.floor for room in project.rooms}
    thickest = min(5.3, max(2.5, 0.6 * plan.scale)) if plan.is_drawn else 5.3
    for flow in flows:
        first, second = _middle_room(plan, layout[flow.first]), _middle_room(plan, layout[flow.second])
        for trips, legs, step_free in (
            _ways(project, flow, first, second) if plan.is_drawn else [(flow.trips, [], False)]
        ):
            if any(leg.path for leg in legs):
                lines = walked_lines(plan, floors, legs)
                path, start, end = "".join(map(line_through, lines)), lines[0][0], lines[-1][-1]
            else:
                start, bend, end = _curve(plan.boxes[first], plan.boxes[second])
                path = f"{line_through([start])}Q{line_through([bend, end])[1:].replace('L', ' ')}"
            thickness, changes_floor = 1.2 + thickest * trips / busiest, floors[first] != floors[second]
            yield FlowLine(replace(flow, trips=trips), path, start, end, thickness, changes_floor, step_free)


def walked_lines(
    plan: Plan, floors: dict[str, str | None], legs: Sequence[Leg], to_centres: bool = False
) -> list[list[Point]]:
    """A line for each leg on the level. They stop just inside the end rooms, or near their centres."""
    lines = []
    for leg in legs:
        if leg.path:
            panel = plan.panel(floors[leg.start])
            (left, top), scale = panel.origin, panel.scale
            lines.append(
                [(left + scale * x, top + scale * y) for x, y in leg.path * (1 + (len(leg.path) == 1))]
            )
        elif floors[leg.start] == floors[leg.end] and plan.points.keys() >= {leg.start, leg.end}:
            lines.append([plan.points[leg.start], plan.points[leg.end]])
    if lines:
        lines[0] = _leaving(plan, legs[0].start, lines[0], to_centres)
        lines[-1] = _leaving(plan, legs[-1].end, lines[-1][::-1], to_centres)[::-1]
    return lines


def _leaving(plan: Plan, room: str, points: list[Point], to_centres: bool) -> list[Point]:
    inner: BaseGeometry = plan.outlines[room].buffer(-_INTO_THE_ROOM)
    if to_centres:
        inner &= shapely.Point(points[0]).buffer(_ROUND_THE_NAME)
    if not inner.intersects(shapely.Point(points[0])):
        return points
    for position in range(1, len(points)):
        crossings = shapely.get_coordinates(
            shapely.LineString(points[position - 1 : position + 1]) & inner.boundary
        )
        if len(crossings):
            x, y = min(crossings.tolist(), key=lambda point: math.dist(point, points[position - 1]))
            return [(x, y), *points[position:]]
    return points


def _ways(project: Project, flow: PairFlow, first: str, second: str) -> list[tuple[float, list[Leg], bool]]:
    """The trips and legs of each route that the flow takes, and whether it is the step-free one alone."""
    walking = walking_of(project)
    one, other = walking.index[flow.first], walking.index[flow.second]
    ways = [
        (trips, route.distances.route(first, second), route is not walking.routes[0])
        for route in walking.routes
        if (trips := float(route.trips[one, other] + route.trips[other, one]))
    ]
    return [(flow.trips, ways[0][1], False)] if len(ways) == 2 and ways[0][1] == ways[1][1] else ways


def _middle_room(plan: Plan, rooms: Sequence[str]) -> str:
    return min(
        rooms, key=lambda room: sum(math.dist(plan.points[room], plan.points[other]) for other in rooms)
    )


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
