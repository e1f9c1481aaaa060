"""Try changes: move clinics by hand, see what each room would cost, pin some and solve the rest."""

from typing import Annotated

from fastapi import APIRouter, Form, Response

from app.analysis.scenarios import free_name, with_scenario
from app.analysis.solve_again import pin_rules
from app.model.errors import InputError
from app.model.evaluate import current_evaluation, score_is_cost
from app.model.readiness import gaps
from app.model.wording import listed
from app.web.dependencies import App, Back, CurrentEditor, CurrentProject, Edit
from app.web.responses.rendering import Render
from app.web.views.drawing.board import draw_board
from app.web.views.run_list import page_run_options
from app.web.views.try_changes import AskedTryState, starts

router = APIRouter(prefix="/projects/{project_id}/try")


@router.get("")
def show_try_changes(
    stored: CurrentProject,
    asked: AskedTryState,
    app: App,
    editor: CurrentEditor,
    render: Render,
    to: str | None = None,
    release: bool = False,
    toggle: str | None = None,
    undo: bool = False,
    solve: bool = False,
) -> Response:
    """None of these actions stores anything: each answers with the address that holds its result."""
    project = stored.project
    try:
        state = asked.open()
    except InputError as fault:
        return render("try/cannot_start.html", fault=fault, gaps=gaps(project), starts=starts(stored, app))
    if to:
        state.move_to(to)
    if release:
        state.selected = state.only = None
    if toggle:
        state.toggle_pin(toggle)
    if undo:
        state.undo()
    solved = state.solve_the_rest(app, editor.author) if solve else ""
    response = render(
        "try/show.html",
        state=state,
        solved=solved,
        starts=starts(stored, app),
        board=draw_board(state.comparison, state.options, state.size),
        current=current_evaluation(project),
        weighted=not score_is_cost(project),
        free_name=free_name(project, "Option"),
    )
    response.headers["HX-Replace-Url"] = f"/projects/{stored.id}/try?{state.query}".removesuffix("?")
    return response


@router.post("/scenario")
def save_as_scenario(name: Annotated[str, Form()], asked: AskedTryState, edit: Edit, back: Back) -> Response:
    layout = asked.open().moves.layout
    edit(f'Saved the scenario "{name}"', lambda project: with_scenario(project, name, layout))
    return back


@router.post("/run")
def run_with_pins(
    asked: AskedTryState, edit: Edit, app: App, editor: CurrentEditor, render: Render
) -> Response:
    """A run's report lists the rules that it kept, so the pins have to become rules."""
    state = asked.open()
    state.require_pins_to_hold()
    stored = edit(
        f"Pinned {listed(state.pins, 3) or 'nothing'}",
        lambda project: project.replace(rules=pin_rules(project, state.moves.layout, state.pins)),
    )
    run = app.manager.start(stored, page_run_options(), editor.author)
    return render.go_to(f"/projects/{stored.id}/runs/{run.id}")
