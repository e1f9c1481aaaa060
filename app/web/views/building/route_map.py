"""A route drawn over all floors, in pixels."""

from dataclasses import dataclass
from itertools import pairwise
from statistics import mean

from app.analysis.route import Route
from app.model.building.geometry import heading
from app.model.distances import Leg
from app.model.project import Project
from app.web.views.drawing.fabric import line_through
from app.web.views.drawing.flow_lines import walked_lines
from app.web.views.drawing.layout import FULL_PAGE, READABLE_SHARE, Drawing, draw_rooms
from app.web.views.drawing.plan import Plan, Point, floor_plan

_WIDTH = 620


@dataclass(frozen=True)
class Way:
    """`walks` and `climbs` are SVG paths, and `heading` is that of the last step."""

    walks: str
    climbs: str
    start: Point
    end: Point
    heading: float


@dataclass(frozen=True)
class RouteMap:
    drawing: Drawing
    way: Way | None

    @property
    def wide(self) -> bool:
        return self.drawing.plan.width > _WIDTH


def route_map(project: Project, route: Route | None) -> RouteMap:
    drawing = draw_rooms(project, floor_plan(project, _WIDTH))
    if drawing.plan.is_drawn and mean(drawn.label is not None for drawn in drawing.rooms) < READABLE_SHARE:
        drawing = draw_rooms(project, floor_plan(project, FULL_PAGE))
    return RouteMap(drawing, _way(project, drawing.plan, route) if route and route.legs else None)


def _way(project: Project, plan: Plan, route: Route) -> Way:
    floors = {room.name: room.floor for room in project.rooms}
    # A schematic has no waypoints, so there the line runs straight from room to room.
    shown = [name for name in (route.start, *(leg.end for leg in route.legs)) if name in plan.points]
    known = {(leg.start, leg.end): leg for leg in route.legs}
    legs = [known.get(ends) or Leg(*ends, 0, 0, 0) for ends in pairwise(shown)]
    walks = walked_lines(plan, floors, legs, to_centres=plan.is_drawn)
    climbs = [
        [plan.points[leg.start], plan.points[leg.end]] for leg in legs if floors[leg.start] != floors[leg.end]
    ]
    first, last = ((walks if floors[leg.start] == floors[leg.end] else climbs) for leg in (legs[0], legs[-1]))
    paths = ("".join(map(line_through, lines)) for lines in (walks, climbs))
    return Way(next(paths), next(paths), first[0][0], last[-1][-1], heading(*last[-1][-2:]))
