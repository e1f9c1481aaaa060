"""The floor plan editor, and its floors."""

from typing import Annotated

from fastapi import APIRouter, Form, Response

from app.model.building.floors import add_floor, next_floor_name, remove_floor, with_a_floor
from app.model.building.places import lost_with
from app.model.building.tracing import unjoined
from app.model.edits import rename_floors
from app.model.names import clean_name
from app.web.dependencies import CurrentProject
from app.web.responses.rendering import Render
from app.web.views.building import panels
from app.web.views.building.editing import Draw
from app.web.views.building.editor_floor import editor_floor

router = APIRouter(prefix="/projects/{project_id}/plan")


@router.get("")
def show_plan(
    stored: CurrentProject, render: Render, floor: str = "", room: str = "", start: str = "", end: str = ""
) -> Response:
    project = with_a_floor(stored.project)
    shown, links = panels.floor_shown(project, floor, room), panels.links_of(project)
    checks = panels.checks_of(stored.project, links)
    return render(
        "plan/editor.html",
        floors=project.floors_upward,
        canvas=editor_floor(project, shown, {room.name for room in checks.unreachable}),
        place=panels.chosen_place(project, links, shown, room),
        link=panels.chosen_link(links, start, end),
        checks=checks,
        unjoined=unjoined(project, shown.name),
        floor_losses=lost_with(project, {room.name for room in project.rooms if room.floor == shown.name}),
        next_floor_name=next_floor_name(project),
        address=panels.plan_address(stored.id, shown.name, room=room, start=start, end=end),
    )


@router.post("/floors")
def new_floor(
    name: Annotated[str, Form()],
    draw: Draw,
    level: Annotated[float | None, Form()] = None,
    as_copy: Annotated[bool, Form()] = False,
) -> Response:
    summary = "Copied a floor" if as_copy else "Added a floor"
    project = draw(summary, lambda project: add_floor(project, name, level, draw.floor if as_copy else None))
    return draw.show(project.floors[-1].name)


@router.post("/floors/rename")
def rename_floor(draw: Draw, value: Annotated[str, Form()] = "") -> Response:
    draw("Renamed a floor", lambda project: rename_floors(project, {draw.floor: value}))
    return draw.show(clean_name(value))


@router.post("/floors/remove")
def delete_floor(draw: Draw) -> Response:
    draw("Removed a floor", lambda project: remove_floor(project, draw.floor))
    return draw.show()
