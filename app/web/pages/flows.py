"""The Flows step: trips of each kind, the kinds' weights, and closeness ratings."""

from typing import Annotated, Literal

from fastapi import APIRouter, Form, Response

from app.model.flow_sources import as_a_year, describe_source
from app.web.dependencies import Back, CurrentProject, Edit
from app.web.responses.rendering import Render
from app.web.views.flow_chart import flow_chart
from app.web.views.grids import flows
from app.web.views.grids.entry import GridEntry
from app.web.views.grids.paging import Offset
from app.web.views.grids.tables import FLOW_KINDS
from app.web.views.typed_numbers import required_number

router = APIRouter(prefix="/projects/{project_id}/flows")


@router.get("")
def show_flows(
    stored: CurrentProject,
    render: Render,
    kind: str = "",
    view: Literal["grid", "list"] = "grid",
    row: Offset = 0,
    column: Offset = 0,
    search: str = "",
) -> Response:
    shown = flows.flow_kind(stored.project, kind)
    table = flows.flow_table(stored.project, shown)
    pairs = table.as_list(row, search) if view == "list" else flows.flow_grid(table, row, column)
    return render(
        "steps/flows.html",
        kind=shown,
        view=view,
        pairs=pairs,
        names=table.names,
        source=describe_source(shown) if shown.source and shown.trips else [],
        chart=flow_chart([shown], table.names),
    )


@router.post("/year")
def scale_to_year(edit: Edit, back: Back) -> Response:
    edit(
        "Scaled the flows to a year", lambda project: project.replace(flows=[*map(as_a_year, project.flows)])
    )
    return back


@router.post("")
def enter_flows(entry: GridEntry, edit: Edit, back: Back, kind: str = "") -> Response:
    edit(entry.summary("flows"), lambda project: flows.enter_flows(project, kind, entry))
    return back


@router.get("/kinds")
def show_kinds(stored: CurrentProject, render: Render) -> Response:
    return render("steps/flow_kinds.html", kinds=FLOW_KINDS.view(stored.project))


@router.post("/kinds")
def enter_kinds(entry: GridEntry, edit: Edit, back: Back) -> Response:
    edit(entry.summary("kinds of flow"), lambda project: FLOW_KINDS.enter(project, entry))
    return back


@router.post("/kinds/remove")
def remove_kind(name: Annotated[str, Form()], edit: Edit, back: Back) -> Response:
    edit(f"Removed the flows of {name}", lambda project: FLOW_KINDS.remove(project, name))
    return back


@router.get("/ratings")
def show_ratings(stored: CurrentProject, render: Render, row: Offset = 0, column: Offset = 0) -> Response:
    return render(
        "steps/ratings.html", pairs=flows.rating_grid(flows.rating_table(stored.project), row, column)
    )


@router.post("/ratings")
def enter_ratings(entry: GridEntry, edit: Edit, back: Back) -> Response:
    edit(entry.summary("closeness ratings"), lambda project: flows.enter_ratings(project, entry))
    return back


@router.post("/ratings/weight")
def set_rating_weight(edit: Edit, back: Back, weight: Annotated[str, Form()] = "") -> Response:
    trips = required_number(weight, "Trips a year for one point")
    edit("Changed the ratings' weight", lambda project: project.replace(rating_weight=trips))
    return back
