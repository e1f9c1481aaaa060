"""An edit that is made on one floor's plan, and answered with that plan.

The plan is a saved project's or a drawing's under review. A router says which by its dependencies.
"""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Annotated

from fastapi import Depends, Form, Request, params
from fastapi.responses import RedirectResponse
from pydantic import BaseModel, Json

from app.model.building.floors import with_a_floor
from app.model.building.geometry import Point, Segment
from app.model.building.reshaping import outlined
from app.model.building.spaces import rooms_by_space, shapes_of
from app.model.edits import named
from app.model.parts import Coordinate
from app.model.project import Project
from app.model.shapes import Ring
from app.model.wording import listed
from app.store.projects import Change
from app.web.dependencies import Edit
from app.web.views.building.panels import plan_address

Degrees = Annotated[float, Form(ge=-720, le=720)]


class Spot(BaseModel):
    x: Coordinate
    y: Coordinate

    @property
    def point(self) -> Point:
        return self.x, self.y


class Span(BaseModel):
    x1: Coordinate
    y1: Coordinate
    x2: Coordinate
    y2: Coordinate

    @property
    def segment(self) -> Segment:
        return (self.x1, self.y1), (self.x2, self.y2)


class Corners(BaseModel):
    corners: Json[Ring]


@dataclass(frozen=True)
class Selection:
    """What is chosen on the plan: places from the table of rooms, and spaces that are in none."""

    rooms: list[str]
    spaces: list[str]

    def __str__(self) -> str:
        return listed([*self.rooms, *self.spaces], 3)

    def drawn(self, project: Project) -> list[str]:
        """The spaces that it has already."""
        return [*(s for name in self.rooms for s in named(project.rooms, name, "room").spaces), *self.spaces]

    def outlined(self, project: Project) -> tuple[Project, list[str]]:
        """All of it as spaces."""
        project, spaces = outlined(project, self.rooms)
        return project, [*spaces, *self.spaces]


async def _selection(rooms: Annotated[str, Form()] = "", spaces: Annotated[str, Form()] = "") -> Selection:
    # A name a line, since a lasso may catch more than a form may have fields.
    return Selection(rooms.splitlines(), spaces.splitlines())


Selected = Annotated[Selection, Depends(_selection)]


@dataclass(frozen=True)
class Plan:
    address: str
    edit: Callable[[str, Change, Iterable[bytes]], Project]


def saved_plan(page: str) -> params.Depends:
    """For a router whose edits are saved at once, and answered with this page of the project."""

    async def enter(request: Request, edit: Edit) -> None:
        request.state.plan = Plan(f"/projects/{edit.stored.id}/{page}", lambda *change: edit(*change).project)

    return params.Depends(enter)


@dataclass(frozen=True)
class FloorEditing:
    plan: Plan
    floor: str

    def __call__(self, summary: str, change: Change, pictures: Iterable[bytes] = ()) -> Project:
        return self.plan.edit(summary, lambda project: change(with_a_floor(project)), pictures)

    def on_spaces(
        self, summary: str, chosen: Selection, change: Callable[[Project, list[str]], Project]
    ) -> Project:
        return self(summary, lambda project: change(*chosen.outlined(project)))

    def show(self, floor: str | None = None, room: str = "", space: str = "") -> RedirectResponse:
        return RedirectResponse(
            plan_address(self.plan.address, floor or self.floor, room=room, space=space), 303
        )

    def show_latest(self, project: Project) -> RedirectResponse:
        """With the space that has just been drawn chosen."""
        space = shapes_of(named(project.floors, self.floor, "floor")).spaces[-1].name
        room = rooms_by_space(project).get(space)
        return self.show(room=room.name) if room else self.show(space=space)

    def show_again(self, chosen: Selection) -> RedirectResponse:
        """The browser itself remembers a choice of several."""
        if len(chosen.rooms) + len(chosen.spaces) > 1:
            return self.show()
        return self.show(room="".join(chosen.rooms), space="".join(chosen.spaces))


async def _floor_editing(floor: str, request: Request) -> FloorEditing:
    return FloorEditing(request.state.plan, floor)


Draw = Annotated[FloorEditing, Depends(_floor_editing)]
