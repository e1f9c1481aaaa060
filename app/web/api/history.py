"""A project's earlier revisions."""

from fastapi import APIRouter

from app.model.project import Project
from app.store.projects import Revision
from app.web.api.projects import ProjectBody
from app.web.dependencies import App, Before, CurrentProject, Edit, RevisionNumber

router = APIRouter(prefix="/projects/{project_id}/history", tags=["History"])


@router.get("")
def list_revisions(stored: CurrentProject, app: App, before: Before = None) -> list[Revision]:
    """Up to 100 of the revisions that are kept, latest first."""
    return app.projects.history(stored.id, before)


@router.get("/{revision}")
def get_revision(revision: RevisionNumber, stored: CurrentProject, app: App) -> Project:
    """The project as it was."""
    return app.projects.as_at(stored.id, revision)


@router.post("/{revision}/restore")
def restore_revision(revision: RevisionNumber, edit: Edit) -> ProjectBody:
    """Add a new revision with the content of this one. Nothing is removed from the history."""
    return ProjectBody.of(edit.projects.restore(edit.stored.id, revision, edit.editor))
