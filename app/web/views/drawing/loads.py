"""Trips drawn on the corridors, the stairs and the lifts: thicker is busier."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from statistics import median

import numpy as np

from app.analysis.crowding import Crowding, Segment
from app.model.parts import Layout
from app.web.views.drawing.board import brief
from app.web.views.drawing.labels import text_width
from app.web.views.drawing.layout import FULL_PAGE, HALF_PAGE, Drawing, draw_layout
from app.web.views.drawing.plan import Box, Plan, Point, floor_plan

_THICKEST = 15
_FIGURE_SIZE = 9
_FIGURE_HEIGHT = 12
_SHAFT = 18
_READABLE_BOX = 40
_TITLE_WIDTH = 110


@dataclass(frozen=True)
class Stroke:
    segment: Segment
    trips: float
    start: Point
    end: Point
    thickness: float
    peak: bool
    """The busiest of its kind."""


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


def draw_loads(crowding: Crowding) -> tuple[LoadMap | None, LoadMap] | None:
    """Before and after, at one scale. None when the corridors have no place on the plan."""
    if not crowding.segments:
        return None
    plan = floor_plan(crowding.project, HALF_PAGE)
    if plan.style == "schematic":
        return None
    if not crowding.before or median(box.width for box in plan.boxes.values()) < _READABLE_BOX:
        plan = floor_plan(crowding.project, FULL_PAGE)
    segments = [s for s in crowding.segments if plan.points.keys() >= {s.start.name, s.end.name}]
    if not segments:
        return None

    def draw(layout: Layout, loads: list[float]) -> LoadMap:
        strokes = list(_strokes(plan, segments, loads))
        return LoadMap(draw_layout(crowding.project, plan, layout), strokes, _figures(plan, strokes))

    before = draw(crowding.before, [s.before or 0 for s in segments]) if crowding.before else None
    return before, draw(crowding.after, [segment.after for segment in segments])


def _strokes(plan: Plan, segments: list[Segment], loads: list[float]) -> Iterator[Stroke]:
    """The thinnest first, so that the peak is drawn on top."""
    busiest = max(segment.busiest for segment in segments)
    ranked = sorted(zip(segments, loads, strict=True), key=lambda pair: pair[1])
    peaks = {segment.kind: trips for segment, trips in ranked}
    for segment, trips in ranked:
        if trips:
            start, end = plan.points[segment.start.name], plan.points[segment.end.name]
            if segment.start.floor != segment.end.floor:
                start, end = _between_floors(plan, max(start, end, key=lambda point: point[1]))
            thickness = max(_THICKEST * trips / busiest, 1)
            peak = segment.kind != "doorway" and trips == peaks[segment.kind]
            yield Stroke(segment, trips, start, end, thickness, peak)


def _between_floors(plan: Plan, foot: Point) -> tuple[Point, Point]:
    """A short bar across the gap above the lower floor. A line from end to end would run through rooms."""
    top = max(panel.frame.y for panel in plan.floors if panel.frame.y <= foot[1])
    return (foot[0], top - 19), (foot[0], top + (4 if foot[0] < _TITLE_WIDTH else 7))


def _figures(plan: Plan, strokes: list[Stroke]) -> list[Figure]:
    """The busiest first, for as long as there is a clear place."""
    taken, figures = np.array([_edges(box) for box in _obstacles(plan, strokes)]), []
    for stroke in reversed(strokes):
        for text, box in _places_for(stroke):
            edges = _edges(box)
            overlaps = ((taken[:, :2] < edges[2:]) & (taken[:, 2:] > edges[:2])).all(axis=1).any()
            if 0 <= box.x <= plan.width - box.width and not overlaps:
                figures.append(Figure(text, box, stroke.peak))
                taken = np.vstack([taken, _edges(_around(box.centre, box.width + 6, box.height + 2))])
                break
    return figures


def _obstacles(plan: Plan, strokes: list[Stroke]) -> Iterator[Box]:
    for box in plan.boxes.values():
        # A figure in a narrow corridor may just cross a room's wall.
        yield replace(box, y=box.y + 2, height=box.height - 4)
    for stroke in strokes:
        if stroke.segment.start.floor != stroke.segment.end.floor:
            yield _around(_middle(stroke), stroke.thickness, _FIGURE_HEIGHT)
            for place in stroke.segment.start, stroke.segment.end:
                yield _around(plan.points[place.name], _SHAFT, _SHAFT)


def _places_for(stroke: Stroke) -> Iterator[tuple[str, Box]]:
    segment, (x, y), figure = stroke.segment, _middle(stroke), brief(stroke.trips)
    if segment.start.floor != segment.end.floor:
        for text in f"{segment.kind} {figure}", figure:
            for side in 1, -1:
                width = text_width(text, _FIGURE_SIZE) + 6
                yield text, _around((x + side * (stroke.thickness + width + 2) / 2, y), width, _FIGURE_HEIGHT)
    elif segment.kind == "corridor":
        yield figure, _around((x, y), text_width(figure, _FIGURE_SIZE) + 6, _FIGURE_HEIGHT)


def _middle(stroke: Stroke) -> Point:
    return (stroke.start[0] + stroke.end[0]) / 2, (stroke.start[1] + stroke.end[1]) / 2


def _around(centre: Point, width: float, height: float) -> Box:
    return Box(centre[0] - width / 2, centre[1] - height / 2, width, height)


def _edges(box: Box) -> tuple[float, float, float, float]:
    return box.x, box.y, box.x + box.width, box.y + box.height
