"""The Clinics step."""

from typing import Annotated

from fastapi import APIRouter, Form, Response

from app.model.readiness import warnings
from app.web.dependencies import Back, CurrentProject, Edit
from app.web.responses.rendering import Render
from app.web.views.grids.entry import GridEntry
from app.web.views.grids.paging import Offset
from app.web.views.grids.tables import CLINICS

router = APIRouter(prefix="/projects/{project_id}/clinics")


@router.get("")
def show_clinics(stored: CurrentProject, render: Render, start: Offset = 0) -> Response:
    clinics = CLINICS.view(stored.project, start)
    return render("steps/clinics.html", clinics=clinics, warnings=warnings(stored.project))


@router.post("")
def enter_clinics(entry: GridEntry, edit: Edit, back: Back) -> Response:
    edit(entry.summary("clinics"), lambda project: CLINICS.enter(project, entry))
    return back


@router.post("/remove")
def remove_clinic(name: Annotated[str, Form()], edit: Edit, back: Back) -> Response:
    edit(f"Removed {name}, with its flows and rules", lambda project: CLINICS.remove(project, name))
    return back
