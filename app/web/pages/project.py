"""A project as a whole: its name and notes, undo, and where it opens."""

from typing import Annotated

from fastapi import APIRouter, Form, Response

from app.web.dependencies import App, Back, CurrentProject, Edit
from app.web.responses.rendering import Render
from app.web.responses.steps import next_page

router = APIRouter(prefix="/projects/{project_id}")


@router.get("")
def open_project(stored: CurrentProject, app: App, render: Render) -> Response:
    solved = app.runs.listing(stored.id, most=1)
    return render.go_to(f"/projects/{stored.id}/{'compare' if solved else next_page(stored.project)}")


@router.get("/details")
def show_details(stored: CurrentProject, render: Render) -> Response:
    return render("details.html")


@router.post("/details")
def save_details(
    name: Annotated[str, Form()],
    current_label: Annotated[str, Form()],
    edit: Edit,
    back: Back,
    notes: Annotated[str, Form()] = "",
) -> Response:
    details = {"name": name, "current_label": current_label, "notes": notes.replace("\r\n", "\n")}
    edit("Changed the details", lambda project: project.replace(**details))
    return back


@router.post("/rename")
def rename(name: Annotated[str, Form()], edit: Edit, back: Back) -> Response:
    edit("Renamed the project", lambda project: project.replace(name=name))
    return back


@router.post("/undo")
def undo(edit: Edit, back: Back) -> Response:
    edit.undo()
    return back
