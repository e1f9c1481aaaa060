"""The Solve step: start a run, and list the earlier ones."""

from typing import Annotated

from fastapi import APIRouter, Form, Response

from app.analysis.typos import likely_typos
from app.analysis.what_can_move import unasked_risks
from app.model.evaluate import current_evaluation
from app.model.outcome import Method, RunOptions
from app.model.readiness import gaps, warnings
from app.model.validation import explained
from app.runs.solve import is_warm
from app.web.dependencies import App, CurrentEditor, CurrentProject, EditableProject
from app.web.responses.rendering import Render
from app.web.views.run_list import page_run_options, revisions_up_to_date

router = APIRouter(prefix="/projects/{project_id}")

_DEFAULTS = RunOptions()


@router.get("/solve")
def show_solve(stored: CurrentProject, app: App, render: Render) -> Response:
    missing, runs = gaps(stored.project), app.runs.listing(stored.id, most=100)
    return render(
        "steps/solve.html",
        gaps=missing,
        warnings=warnings(stored.project),
        typos=likely_typos(stored.project),
        current=None if missing else current_evaluation(stored.project),
        runs=runs,
        up_to_date=revisions_up_to_date(stored, app.runs, runs),
        risks=unasked_risks(stored.project),
        warm=is_warm(),
        defaults=_DEFAULTS,
    )


@router.post("/runs")
def start_run(
    stored: EditableProject,
    app: App,
    editor: CurrentEditor,
    render: Render,
    method: Annotated[Method, Form()] = _DEFAULTS.method,
    seconds: Annotated[float | None, Form()] = None,
    seed: Annotated[int, Form()] = _DEFAULTS.seed,
    patience: Annotated[int, Form()] = _DEFAULTS.patience,
) -> Response:
    with explained():
        options = page_run_options(method=method, seconds=seconds, seed=seed, patience=patience)
    run = app.manager.start(stored, options, editor.author)
    return render.go_to(f"/projects/{stored.id}/runs/{run.id}")
