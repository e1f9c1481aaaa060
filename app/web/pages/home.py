"""The home page: what Wardwalk is, and the list of projects."""

from typing import Annotated

from fastapi import APIRouter, Form, Response

from app.examples import EXAMPLES, example_called, example_file
from app.model.project import Project
from app.model.validation import explained
from app.store.retention import DELETED_DAYS
from app.web.dependencies import App, Back, Create, CurrentProject, OwnedProjectId, VisibleProjects
from app.web.responses.rendering import Render, download
from app.web.responses.steps import next_page

router = APIRouter()


@router.get("/")
def show_home(projects: VisibleProjects, render: Render, deleted: str = "") -> Response:
    return render(
        "home.html", projects=projects, examples=EXAMPLES, just_deleted=deleted, days_kept=DELETED_DAYS
    )


@router.post("/projects")
def create_project(create: Create, render: Render, name: Annotated[str, Form()] = "") -> Response:
    with explained("New project"):
        project = Project(name=name) if name.strip() else Project()
    return render.go_to(f"/projects/{create('Created', project).id}/clinics")


@router.post("/examples")
def open_example(example: Annotated[str, Form()], create: Create, render: Render) -> Response:
    stored = create("Opened the example", example_called(example).build())
    return render.go_to(f"/projects/{stored.id}/{next_page(stored.project)}")


@router.get("/examples/{example}/{name}")
def download_example_file(example: str, name: str) -> Response:
    return download(example_file(example, name), name, "application/octet-stream")


@router.post("/projects/{project_id}/duplicate")
def duplicate_project(stored: CurrentProject, create: Create, back: Back) -> Response:
    create.duplicate(stored)
    return back


@router.post("/projects/{project_id}/delete")
def delete_project(project_id: OwnedProjectId, app: App, render: Render) -> Response:
    app.projects.set_deleted(project_id, True)
    return render.go_to(f"/?deleted={project_id}")


@router.post("/projects/{project_id}/undelete")
def undelete_project(project_id: OwnedProjectId, app: App, render: Render) -> Response:
    app.projects.set_deleted(project_id, False)
    return render.go_to("/")
