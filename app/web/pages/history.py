"""A project's earlier versions, and going back to one."""

from typing import Annotated

from fastapi import APIRouter, Query, Response

from app.model.changes import changed_parts
from app.store import retention
from app.web.dependencies import App, Before, CurrentProject, Edit, RevisionNumber
from app.web.responses.rendering import Render

router = APIRouter(prefix="/projects/{project_id}/history")

_A_PAGE = 50


@router.get("")
def show_history(
    stored: CurrentProject,
    app: App,
    render: Render,
    before: Before = None,
    version: Annotated[int | None, Query(ge=1, lt=2**31)] = None,
) -> Response:
    revisions = app.projects.history(stored.id, before, most=_A_PAGE + 1)
    return render(
        "history.html",
        revisions=revisions[:_A_PAGE],
        has_older=len(revisions) > _A_PAGE,
        has_newer=before is not None,
        chosen=version,
        changes=sorted(changed_parts(app.projects.as_at(stored.id, version), stored.project))
        if version
        else [],
        kept=retention,
    )


@router.post("/{revision}/restore")
def restore(revision: RevisionNumber, edit: Edit, render: Render) -> Response:
    stored = edit.projects.restore(edit.stored.id, revision, edit.editor)
    return render.go_to(f"/projects/{stored.id}/history")
