"""The Rooms and floors step."""

from typing import Annotated

from fastapi import APIRouter, Form, Response

from app.web.dependencies import Back, CurrentProject, Edit
from app.web.responses.rendering import Render
from app.web.views.grids.entry import GridEntry
from app.web.views.grids.paging import Offset
from app.web.views.grids.tables import FLOORS, JUNCTIONS, ROOMS

router = APIRouter(prefix="/projects/{project_id}")


@router.get("/rooms")
def show_rooms(
    stored: CurrentProject, render: Render, start: Offset = 0, floors: Offset = 0, junctions: Offset = 0
) -> Response:
    project = stored.project
    return render(
        "steps/rooms.html",
        rooms=ROOMS.view(project, start),
        floors=FLOORS.view(project, floors),
        junctions=JUNCTIONS.view(project, junctions),
    )


@router.post("/rooms")
def enter_rooms(entry: GridEntry, edit: Edit, back: Back) -> Response:
    edit(entry.summary("rooms"), lambda project: ROOMS.enter(project, entry))
    return back


@router.post("/junctions")
def enter_junctions(entry: GridEntry, edit: Edit, back: Back) -> Response:
    edit(entry.summary("junctions"), lambda project: JUNCTIONS.enter(project, entry))
    return back


@router.post("/junctions/remove")
@router.post("/rooms/remove")
def remove_room(name: Annotated[str, Form()], edit: Edit, back: Back) -> Response:
    edit(f"Removed {name}, with its distances and rules", lambda project: ROOMS.remove(project, name))
    return back


@router.post("/floors")
def enter_floors(entry: GridEntry, edit: Edit, back: Back) -> Response:
    edit(entry.summary("floors"), lambda project: FLOORS.enter(project, entry))
    return back


@router.post("/floors/remove")
def remove_floor(name: Annotated[str, Form()], edit: Edit, back: Back) -> Response:
    edit(f"Removed floor {name}", lambda project: FLOORS.remove(project, name))
    return back
