"""Drawings for paper and for files: a floor at a time, with the pictures and the key inside them."""

import base64
from collections.abc import Mapping
from dataclasses import dataclass, replace

from app.analysis.comparison import Comparison
from app.files.open.pictures import media_type
from app.web.views.drawing.layout import Drawing, draw_layout
from app.web.views.drawing.movers import movers_of
from app.web.views.drawing.plan import Box, FloorPanel, floor_plan

_ENLARGEMENTS = (1, 1.2)
"""A plan that is drawn wider than its place is printed smaller, so that is done only to get the names in."""


@dataclass(frozen=True)
class PrintedFloor:
    """One floor, which `frame` cuts out of the whole plan. It is printed at `size`."""

    frame: Box
    size: tuple[int, int]
    title: str
    before: Drawing | None
    after: Drawing

    @property
    def has_moves(self) -> bool:
        return bool(self.after.movers)

    @property
    def cut_short(self) -> list[str]:
        drawings = filter(None, (self.before, self.after))
        return sorted({room.clinic or "" for drawing in drawings for room in drawing.cut_short})

    @property
    def key_length(self) -> int:
        return len({*self.after.key.values(), *self.after.movers, *self.cut_short})


def printed_floors(
    comparison: Comparison, width: float, height: float, *, with_before: bool = True
) -> list[PrintedFloor]:
    """From the lowest floor up. Each drawing fits a place of that width and height."""
    project, moved = comparison.project, movers_of(comparison)
    for enlargement in _ENLARGEMENTS:
        plan = floor_plan(project, round(width * enlargement))
        after = draw_layout(project, plan, comparison.after, moved, before=comparison.before)
        if after.named_share == 1:
            break
    before = (
        draw_layout(project, plan, comparison.before, moved) if comparison.before and with_before else None
    )
    floors = []
    for panel in reversed(plan.floors):
        frame, old, new = panel.frame, before and _floor_of(before, panel), _floor_of(after, panel)
        scale = min(width / frame.width, height / frame.height)
        size = round(scale * frame.width), round(scale * frame.height)
        floors.append(PrintedFloor(frame, size, panel.title, old, new))
    return floors


def embedded(pictures: Mapping[str, bytes]) -> dict[str, str]:
    return {
        digest: f"data:{media_type(data)};base64,{base64.b64encode(data).decode()}"
        for digest, data in pictures.items()
    }


def _floor_of(drawing: Drawing, panel: FloorPanel) -> Drawing:
    def is_here(y: float) -> bool:
        return panel.frame.y <= y <= panel.frame.y + panel.frame.height

    rooms = [drawn for drawn in drawing.rooms if is_here(drawn.box.centre[1])]
    badges = [badge for badge in drawing.badges if is_here(badge.centre[1])]
    clinics = {drawn.clinic for drawn in rooms} | {badge.mover.clinic for badge in badges}
    return replace(
        drawing,
        plan=replace(drawing.plan, floors=[panel]),
        rooms=rooms,
        departments=[one for one in drawing.departments if is_here(one.shape.centroid.y)],
        tags=[tag for tag in drawing.tags if is_here(tag.centre[1])],
        badges=badges,
        movers={clinic: mover for clinic, mover in drawing.movers.items() if clinic in clinics},
        corridors=[(start, end) for start, end in drawing.corridors if is_here(start[1])],
        shafts=[(shaft, point) for shaft, point in drawing.shafts if is_here(point[1])],
        key={number: clinic for number, clinic in drawing.key.items() if clinic in clinics},
    )
