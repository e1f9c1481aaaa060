"""An edit that is made on one floor's plan, and answered with that plan."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Annotated

from fastapi import Depends
from fastapi.responses import RedirectResponse
from pydantic import BaseModel

from app.model.building.floors import with_a_floor
from app.model.building.geometry import Segment
from app.model.parts import Coordinate
from app.model.project import Project
from app.store.projects import Change
from app.web.dependencies import Edit, ProjectEditing
from app.web.views.building.panels import plan_address


class Span(BaseModel):
    x1: Coordinate
    y1: Coordinate
    x2: Coordinate
    y2: Coordinate

    @property
    def segment(self) -> Segment:
        return (self.x1, self.y1), (self.x2, self.y2)


@dataclass(frozen=True)
class FloorEditing:
    editing: ProjectEditing
    floor: str

    def __call__(self, summary: str, change: Change, pictures: Iterable[bytes] = ()) -> Project:
        return self.editing(summary, lambda project: change(with_a_floor(project)), pictures).project

    def show(self, floor: str | None = None, room: str | None = None) -> RedirectResponse:
        return RedirectResponse(plan_address(self.editing.stored.id, floor or self.floor, room=room), 303)


async def _floor_editing(floor: str, edit: Edit) -> FloorEditing:
    return FloorEditing(edit, floor)


Draw = Annotated[FloorEditing, Depends(_floor_editing)]
