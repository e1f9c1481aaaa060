"""The step before a solve: which clinics stay, the area that each needs, and the limits."""

from typing import Annotated

from fastapi import APIRouter, Form, Response

from app.analysis.hard_to_move import ENTRANCE
from app.analysis.pricing import weighed_by_cost
from app.analysis.what_can_move import USUAL_TOLERANCE, clinics_today, empty_rooms, is_answered
from app.model.readiness import gaps
from app.web.dependencies import App, Back, CurrentEditor, CurrentProject, Edit
from app.web.responses.rendering import Render
from app.web.views.run_list import page_run_options
from app.web.views.what_can_move import Answers, draw_today

router = APIRouter(prefix="/projects/{project_id}")


@router.get("/what-can-move")
def show_questions(stored: CurrentProject, render: Render) -> Response:
    project, rows = stored.project, clinics_today(stored.project)
    return render(
        "steps/what_can_move.html",
        rows=rows,
        entrance=ENTRANCE,
        empty_rooms=empty_rooms(project),
        drawing=draw_today(project) if rows else None,
        answered=is_answered(project),
        tolerance=project.area_tolerance if is_answered(project) else USUAL_TOLERANCE,
        gaps=gaps(project),
    )


@router.post("/what-can-move")
def answer(
    answers: Annotated[Answers, Form()],
    edit: Edit,
    app: App,
    editor: CurrentEditor,
    render: Render,
    back: Back,
) -> Response:
    stored = edit("Said what can move", answers.applied)
    if not answers.solve:
        return back
    run = app.manager.start(stored, page_run_options(), editor.author)
    return render.go_to(f"/projects/{stored.id}/runs/{run.id}")


@router.post("/flows/kinds/weigh")
def weigh_kinds(edit: Edit, back: Back) -> Response:
    edit("Weighed the kinds of flow by their cost", weighed_by_cost)
    return back
