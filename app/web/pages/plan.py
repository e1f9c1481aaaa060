"""The floor plan editor, and its floors."""

from typing import Annotated

from fastapi import APIRouter, Form, Response

from app.model.building.floors import add_floor, remove_floor
from app.model.edits import rename_floors
from app.model.names import clean_name
from app.web.dependencies import CurrentProject
from app.web.pages import plan_corridors, plan_pictures, plan_places, plan_spaces
from app.web.responses.rendering import Render
from app.web.views.building.editing import Draw, saved_plan
from app.web.views.building.plan_page import AskedFor, plan_page

router = APIRouter(prefix="/projects/{project_id}/plan")
edits = APIRouter()


@router.get("")
def show_plan(stored: CurrentProject, render: Render, asked: AskedFor) -> Response:
    return render("plan/editor.html", **plan_page(stored.project, f"/projects/{stored.id}/plan", asked))


@edits.post("/floors")
def new_floor(
    name: Annotated[str, Form()],
    draw: Draw,
    level: Annotated[float | None, Form()] = None,
    as_copy: Annotated[bool, Form()] = False,
) -> Response:
    summary = "Copied a floor" if as_copy else "Added a floor"
    project = draw(summary, lambda project: add_floor(project, name, level, draw.floor if as_copy else None))
    return draw.show(project.floors[-1].name)


@edits.post("/floors/rename")
def rename_floor(draw: Draw, value: Annotated[str, Form()] = "") -> Response:
    draw("Renamed a floor", lambda project: rename_floors(project, {draw.floor: value}))
    return draw.show(clean_name(value))


@edits.post("/floors/remove")
def delete_floor(draw: Draw) -> Response:
    draw("Removed a floor", lambda project: remove_floor(project, draw.floor))
    return draw.show()


for part in (edits, plan_places.edits, plan_spaces.edits, plan_corridors.edits, plan_pictures.edits):
    router.include_router(part, dependencies=[saved_plan("plan")])
