"""Scenarios: layouts saved under a name, to compare and to adopt."""

from typing import Annotated
from urllib.parse import urlencode

from fastapi import APIRouter, Form, Response

from app.analysis import scenarios
from app.analysis.typos import likely_typos
from app.model.readiness import gaps
from app.web.dependencies import ID_PATTERN, App, Back, CurrentProject, Edit, EditableProject
from app.web.responses.rendering import Render
from app.web.views.consequences import consequences_of
from app.web.views.drawing.layout import FULL_PAGE, HALF_PAGE, draw_comparison
from app.web.views.proposal import BEST, proposal_of

router = APIRouter(prefix="/projects/{project_id}/scenarios")

Text = Annotated[str, Form()]


@router.get("")
def show_scenarios(
    stored: CurrentProject,
    render: Render,
    first: str | None = None,
    second: str | None = None,
    large: bool = False,
) -> Response:
    standings = scenarios.standings(stored.project)
    pair = scenarios.compared_pair(stored.project, standings, first, second)
    return render(
        "scenarios/show.html",
        gaps=gaps(stored.project),
        standings=standings,
        pair=pair,
        typos=pair and likely_typos(stored.project),
        large=large,
        consequences=pair and consequences_of(pair.comparison),
        drawings=pair and draw_comparison(pair.comparison, FULL_PAGE if large else HALF_PAGE),
    )


@router.post("")
def save_run_layout(
    name: Text,
    run: Annotated[str, Form(pattern=ID_PATTERN)],
    stored: EditableProject,
    app: App,
    edit: Edit,
    render: Render,
    pick: Text = BEST,
) -> Response:
    layout = proposal_of(stored, app.runs.get(stored.id, run), pick).choice.candidate.layout
    saved = edit(
        f'Saved the scenario "{name}"', lambda project: scenarios.with_scenario(project, name, layout)
    )
    query = urlencode({"second": saved.project.scenarios[-1].name})
    return render.go_to(f"/projects/{stored.id}/scenarios?{query}")


@router.post("/rename")
def rename_scenario(name: Text, new_name: Text, edit: Edit, back: Back) -> Response:
    summary = f'Renamed the scenario "{name}"'
    edit(summary, lambda project: scenarios.with_scenario_renamed(project, name, new_name))
    return back


@router.post("/delete")
def delete_scenario(name: Text, edit: Edit, back: Back) -> Response:
    edit(f'Deleted the scenario "{name}"', lambda project: scenarios.without_scenario(project, name))
    return back


@router.post("/adopt")
def adopt_scenario(name: Text, edit: Edit, back: Back) -> Response:
    edit(f'Adopted "{name}" as the current layout', lambda project: scenarios.adopted(project, name))
    return back
