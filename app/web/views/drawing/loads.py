"""Trips drawn on the corridors, the stairs and the lifts: thicker, or darker, is busier."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, replace
from statistics import median

import numpy as np

from app.analysis.crowding import Crowding
from app.analysis.loads import Loads
from app.analysis.segments import Segment
from app.model.arrays import Floats
from app.model.parts import Layout
from app.model.routes.polygons import nearest_inside
from app.web.views.drawing.board import brief
from app.web.views.drawing.fabric import line_through, path_of
from app.web.views.drawing.labels import text_width
from app.web.views.drawing.layout import FULL_PAGE, HALF_PAGE, READABLE_SHARE, Drawing, draw_layout
from app.web.views.drawing.plan import Box, Plan, Point, floor_plan

_THICKEST = 15
_FIGURE_SIZE = 9
_FIGURE_HEIGHT = 12
_SHAFT = 18
_READABLE_BOX = 40
_TITLE_WIDTH = 110
_MOST_STEPS = 1500
_MARKS = "ABCDEFGHIJKLMNOPQRSTUVWXYZ"

MOST_LISTED = 10


@dataclass(frozen=True)
class Stroke:
    segment: Segment
    trips: float
    start: Point
    end: Point
    thickness: float
    peak: bool
    """The busiest of its kind."""
    area: str = ""
    """The SVG path of a stretch of drawn corridor. Its `start` and `end` are one point inside it."""
    strength: float = 1


@dataclass(frozen=True)
class Figure:
    text: str
    box: Box
    peak: bool


@dataclass(frozen=True)
class LoadMap:
    drawing: Drawing
    strokes: list[Stroke]
    figures: list[Figure]
    walks: dict[float, str]
    """The real paths across drawn floors, by thickness."""
    marks: dict[str, str]
    """On a drawn plan, the letters that lead from the titles of the busiest places to those places."""


def draw_loads(crowding: Crowding) -> tuple[LoadMap | None, LoadMap] | None:
    """Before and after, at one scale. None when the corridors have no place on the plan."""
    if not crowding.segments:
        return None
    plan = floor_plan(crowding.project, HALF_PAGE)
    if plan.style == "schematic":
        return None
    if not crowding.before or not _is_readable(crowding, plan):
        plan = floor_plan(crowding.project, FULL_PAGE)
    segments = [s for s in crowding.segments if plan.points.keys() >= {s.start.name, s.end.name}]
    if not segments:
        return None
    listed = [segment.title for segment in crowding.busiest(MOST_LISTED) if plan.is_drawn]
    marks = dict(zip(dict.fromkeys(listed), _MARKS, strict=False))
    busiest = max(segment.busiest for segment in segments)

    def draw(layout: Layout, trips: list[float], loads: Loads) -> LoadMap:
        drawing, strokes = draw_layout(crowding.project, plan, layout), list(_strokes(plan, segments, trips))
        return LoadMap(
            drawing, strokes, _figures(drawing, strokes, marks), _walks(plan, loads, busiest), marks
        )

    old, new = crowding.loads
    before = (
        draw(crowding.before, [s.before or 0 for s in segments], old) if crowding.before and old else None
    )
    return before, draw(crowding.after, [segment.after for segment in segments], new)


def _is_readable(crowding: Crowding, plan: Plan) -> bool:
    if plan.is_drawn:
        return draw_layout(crowding.project, plan, crowding.after).named_share >= READABLE_SHARE
    return median(box.width for box in plan.boxes.values()) >= _READABLE_BOX


def _strokes(plan: Plan, segments: list[Segment], loads: list[float]) -> Iterator[Stroke]:
    """The thinnest first, so that the peak is drawn on top."""
    busiest = max(segment.busiest for segment in segments)
    ranked = sorted(zip(segments[::-1], loads[::-1], strict=True), key=lambda pair: pair[1])
    peaks = {segment.kind: trips for segment, trips in ranked}
    for segment, trips in ranked:
        if not trips:
            continue
        peak = segment.kind != "doorway" and trips == peaks[segment.kind]
        if segment.shape:
            shape = plan.panel(segment.start.floor).place(segment.shape)
            middle = nearest_inside(shape, shape.centroid)
            yield Stroke(segment, trips, middle, middle, 0, peak, path_of(shape), trips / busiest)
            continue
        start, end = plan.points[segment.start.name], plan.points[segment.end.name]
        if segment.start.floor != segment.end.floor:
            start, end = _between_floors(plan, max(start, end, key=lambda point: point[1]))
        yield Stroke(segment, trips, start, end, max(_THICKEST * trips / busiest, 1), peak)


def _walks(plan: Plan, loads: Loads, busiest: float) -> dict[float, str]:
    """The steps that carry most, as one path for each thickness."""
    paths: dict[float, str] = defaultdict(str)
    for floor, steps in loads.floors.items():
        panel = plan.panel(floor)
        for step in np.argsort(-steps.trips)[:_MOST_STEPS].tolist():
            ends = np.array([steps.starts[step], steps.ends[step]]) * panel.scale + panel.origin
            thickness = 0.4 + round(8 * min(1, steps.trips[step] / busiest) ** 0.5) * 0.3
            paths[round(thickness, 1)] += line_through(ends.tolist())
    return dict(sorted(paths.items()))


def _between_floors(plan: Plan, foot: Point) -> tuple[Point, Point]:
    """A short bar across the gap above the lower floor. A line from end to end would run through rooms."""
    top = max(panel.frame.y for panel in plan.floors if panel.frame.y <= foot[1])
    return (foot[0], top - 19), (foot[0], top + (4 if foot[0] < _TITLE_WIDTH else 7))


def _figures(drawing: Drawing, strokes: list[Stroke], marks: dict[str, str]) -> list[Figure]:
    """Those with a letter and then the busiest, for as long as there is a clear place."""
    taken, figures = np.array([_edges(box) for box in _obstacles(drawing, strokes)]).reshape(-1, 4), []
    for stroke in sorted(strokes, key=lambda stroke: stroke.segment.title in marks)[::-1]:
        mark = marks.get(stroke.segment.title, "")
        places = [
            place
            for place in _places_for(stroke, mark)
            if 0 <= place[1].x <= drawing.plan.width - place[1].width
        ]
        clear = (place for place in places if not _overlaps(taken, place[1]))
        # The table refers to the letters, so those are always shown.
        if place := next(clear, places[-1] if mark and places else None):
            text, box = place
            figures.append(Figure(text, box, stroke.peak))
            taken = np.vstack([taken, _edges(_around(box.centre, box.width + 6, box.height + 2))])
    return figures


def _overlaps(taken: Floats, box: Box) -> bool:
    edges = _edges(box)
    return bool(((taken[:, :2] < edges[2:]) & (taken[:, 2:] > edges[:2])).all(axis=1).any())


def _obstacles(drawing: Drawing, strokes: list[Stroke]) -> Iterator[Box]:
    plan = drawing.plan
    if plan.is_drawn:
        for left, top, right, bottom in (tag.slot.shape.bounds for tag in drawing.tags):
            yield Box(left, top + 1, right - left, bottom - top - 2)
    else:
        # A figure in a narrow corridor may just cross a room's wall.
        yield from (replace(box, y=box.y + 2, height=box.height - 4) for box in plan.boxes.values())
    for stroke in strokes:
        if stroke.segment.start.floor != stroke.segment.end.floor:
            yield _around(_middle(stroke), stroke.thickness, _FIGURE_HEIGHT)
            for place in stroke.segment.start, stroke.segment.end:
                yield _around(plan.points[place.name], _SHAFT, _SHAFT)


def _places_for(stroke: Stroke, mark: str) -> Iterator[tuple[str, Box]]:
    segment, (x, y), figure = stroke.segment, _middle(stroke), brief(stroke.trips)
    lead = f"{mark}: " if mark else ""
    if segment.start.floor != segment.end.floor:
        for text in f"{lead}{segment.kind} {figure}", lead + figure:
            for side in 1, -1:
                width = text_width(text, _FIGURE_SIZE) + 6
                yield text, _around((x + side * (stroke.thickness + width + 2) / 2, y), width, _FIGURE_HEIGHT)
    elif segment.kind == "corridor":
        for text in filter(None, [lead + figure, mark]):
            for shift in (0, -_SHAFT, _SHAFT) if mark else (0,):
                yield text, _around((x, y + shift), text_width(text, _FIGURE_SIZE) + 6, _FIGURE_HEIGHT)


def _middle(stroke: Stroke) -> Point:
    return (stroke.start[0] + stroke.end[0]) / 2, (stroke.start[1] + stroke.end[1]) / 2


def _around(centre: Point, width: float, height: float) -> Box:
    return Box(centre[0] - width / 2, centre[1] - height / 2, width, height)


def _edges(box: Box) -> tuple[float, float, float, float]:
    return box.x, box.y, box.x + box.width, box.y + box.height
