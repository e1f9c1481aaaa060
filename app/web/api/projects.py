"""Projects: list, create, read, replace, undo and delete; and scoring a layout."""

from datetime import datetime

from fastapi import APIRouter
from pydantic import BaseModel, Field

from app.examples import example_called
from app.model.distances import distances_of
from app.model.errors import InputError
from app.model.evaluate import Evaluation, evaluate
from app.model.parts import Layout, Part
from app.model.project import Project
from app.model.readiness import Gap, gaps
from app.store.projects import StoredProject
from app.web.dependencies import App, Create, CurrentProject, Edit, OwnedProjectId, VisibleProjects

router = APIRouter(tags=["Projects"])


class ProjectSummary(BaseModel):
    id: str
    name: str
    updated_at: datetime
    deleted_at: datetime | None


class ProjectBody(BaseModel):
    id: str
    revision: int = Field(description="Send it as X-Revision with an edit, so as to overwrite nobody.")
    project: Project
    gaps: list[Gap] = Field(description="What is missing before it can be solved.")

    @classmethod
    def of(cls, stored: StoredProject) -> "ProjectBody":
        return cls(id=stored.id, revision=stored.revision, project=stored.project, gaps=gaps(stored.project))


class DistanceTable(BaseModel):
    rooms: list[str]
    metres: list[list[float | None]] = Field(description="From row to column. Null where there is no route.")
    measured: list[list[bool]] = Field(description="False where it was derived from the shortest route.")


class LayoutBody(Part):
    layout: Layout | None = Field(None, description="Each clinic's rooms. Null means the current layout.")


@router.get("/projects")
def list_projects(projects: VisibleProjects, deleted: bool = False) -> list[ProjectSummary]:
    wanted = (project for project in projects if bool(project.deleted_at) == deleted)
    return [ProjectSummary.model_validate(project, from_attributes=True) for project in wanted]


@router.post("/projects", status_code=201)
def create_project(project: Project, create: Create) -> ProjectBody:
    return ProjectBody.of(create("Created through the API", project))


@router.post("/examples/{example}", status_code=201)
def open_example(example: str, create: Create) -> ProjectBody:
    """Create a project from `ahmed-maher`, `made-up` or `general-hospital`."""
    return ProjectBody.of(create("Opened the example", example_called(example).build()))


@router.get("/projects/{project_id}")
def read_project(stored: CurrentProject) -> ProjectBody:
    return ProjectBody.of(stored)


@router.put("/projects/{project_id}")
def replace_project(project: Project, edit: Edit) -> ProjectBody:
    return ProjectBody.of(edit("Edited through the API", lambda _: project))


@router.post("/projects/{project_id}/undo")
def undo_edit(edit: Edit) -> ProjectBody:
    return ProjectBody.of(edit.undo())


@router.post("/projects/{project_id}/duplicate", status_code=201)
def duplicate_project(stored: CurrentProject, create: Create) -> ProjectBody:
    return ProjectBody.of(create.duplicate(stored))


@router.delete("/projects/{project_id}", status_code=204)
def delete_project(project_id: OwnedProjectId, app: App) -> None:
    app.projects.set_deleted(project_id, True)


@router.post("/projects/{project_id}/undelete", status_code=204)
def undelete_project(project_id: OwnedProjectId, app: App) -> None:
    app.projects.set_deleted(project_id, False)


@router.get("/projects/{project_id}/distances")
def read_distances(stored: CurrentProject) -> DistanceTable:
    """The distances that a solve uses, with floor changes."""
    distances = distances_of(stored.project)
    # JSON has no infinity, so pydantic writes null for it.
    metres, measured = distances.known_metres.tolist(), distances.measured.tolist()
    return DistanceTable(rooms=list(distances.index), metres=metres, measured=measured)


@router.post("/projects/{project_id}/evaluate")
def evaluate_layout(body: LayoutBody, stored: CurrentProject) -> Evaluation:
    """Score a layout, and list the rules that it breaks. Nothing is stored."""
    layout = stored.project.current_layout if body.layout is None else body.layout
    if layout is None:
        raise InputError(
            "layout", "None was sent, and there is no current layout.", "Send each clinic's rooms."
        )
    return evaluate(stored.project, layout)
