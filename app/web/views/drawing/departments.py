"""A clinic's rooms as one piece of the plan, so that it reads as a department and has one label."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import shapely
from shapely.geometry.base import BaseGeometry

from app.model.routes.door_sites import THICKEST_WALL
from app.model.routes.neighbours import WIDEST_CORRIDOR
from app.model.routes.polygons import offset, pieces_of
from app.web.views.drawing.fabric import merged, path_of
from app.web.views.drawing.plan import Plan
from app.web.views.drawing.slots import Slot, slot_in

_WIDEST_GAP_BETWEEN_BOXES = 30


@dataclass(frozen=True)
class Department:
    """`shape` spans the corridors between its rooms, and `blocks` are the runs of rooms between those."""

    clinic: str
    rooms: tuple[str, ...]
    shape: BaseGeometry
    blocks: BaseGeometry

    @cached_property
    def slots(self) -> list[Slot]:
        """For its name, the best first."""
        return sorted(map(slot_in, pieces_of(self.blocks)), key=lambda slot: -slot.width * slot.height)[:3]

    @property
    def path(self) -> str:
        return path_of(self.shape)

    @property
    def blocks_path(self) -> str:
        return path_of(self.blocks)


def departments_of(plan: Plan, clinic: str, rooms: Sequence[str]) -> list[Department]:
    """One, unless the clinic's rooms lie apart."""
    if len(rooms) == 1:
        return [Department(clinic, (rooms[0],), plan.outlines[rooms[0]], plan.outlines[rooms[0]])]
    corridor = wall = float(_WIDEST_GAP_BETWEEN_BOXES)
    if plan.style == "scale":
        corridor, wall = WIDEST_CORRIDOR * plan.scale, THICKEST_WALL * plan.scale
    found = []
    for panel in plan.floors:
        top, bottom = panel.frame.y, panel.frame.y + panel.frame.height
        here = {room: plan.outlines[room] for room in rooms if top <= plan.points[room][1] <= bottom}
        if not here:
            continue
        spread = merged(list(here.values()), corridor)
        others = [outline for room, outline in plan.outlines.items() if room not in here]
        if between := [others[other] for other in shapely.intersects(others, spread).nonzero()[0]]:
            cleared = spread - offset(shapely.union_all(between), min(wall / 2, 2))
            spread = shapely.union_all([cleared, *here.values()])
        for piece in pieces_of(spread):
            if held := tuple(
                room for room, outline in here.items() if piece.intersects(outline.point_on_surface())
            ):
                blocks = merged([here[room] for room in held], wall)
                found.append(Department(clinic, held, piece, piece if wall == corridor else blocks))
    return found
