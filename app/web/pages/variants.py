"""What if? Variants of the project, solved and compared side by side."""

from typing import Annotated

from fastapi import APIRouter, Form, Response

from app.analysis.variants import edits
from app.analysis.variants.side_by_side import cases_of, side_by_side
from app.jobs.variants import solve_variants
from app.model.readiness import gaps
from app.web.dependencies import App, Back, Create, CurrentEditor, CurrentProject, Edit, EditableProject
from app.web.responses.rendering import Render
from app.web.views.variants import ChangeForm, layouts_to_try, lift_choices

router = APIRouter(prefix="/projects/{project_id}/variants")

Text = Annotated[str, Form()]


@router.get("")
def show_variants(stored: CurrentProject, app: App, render: Render) -> Response:
    project, missing = stored.project, gaps(stored.project)
    is_shown = project.variants and not missing
    return render(
        "variants/show.html",
        gaps=missing,
        cases=cases_of(project)[1:] if is_shown else [],
        table=side_by_side(project, layouts_to_try(stored, app.runs)) if is_shown else None,
        has_run=any(run.cost is not None for run in app.runs.listing(stored.id, most=20)),
        lifts=lift_choices(project),
    )


@router.post("")
def add_change(form: Annotated[ChangeForm, Form()], edit: Edit, back: Back) -> Response:
    edit("Added a variant", lambda project: edits.with_change(project, form.change(project), form.into))
    return back


@router.post("/remove")
def remove_variant(name: Text, edit: Edit, back: Back) -> Response:
    edit(f'Removed the variant "{name}"', lambda project: edits.without_variant(project, name))
    return back


@router.post("/solve")
def solve_all(edit: Edit, app: App, editor: CurrentEditor, back: Back) -> Response:
    solved = solve_variants(app.manager, edit.stored.project, editor.author)
    edit("Solved the variants", lambda project: edits.with_solutions(project, solved))
    return back


@router.post("/open")
def open_as_project(
    name: Text, stored: EditableProject, app: App, create: Create, render: Render
) -> Response:
    pictures = app.projects.pictures(stored.id, stored.project).values()
    made = create(
        f"Made from a variant of {stored.project.name}", edits.as_own_project(stored.project, name), pictures
    )
    return render.go_to(f"/projects/{made.id}/solve")
