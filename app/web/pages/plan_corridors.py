"""Corridors: traced on the plan, or kept as a table."""

from typing import Annotated

from fastapi import APIRouter, Form, Query, Response

from app.model.building.corridors import add_corridor, change_corridor, remove_corridor
from app.model.building.tracing import join_to_corridors, trace
from app.web.dependencies import Back, CurrentProject, Edit
from app.web.responses.rendering import Render
from app.web.views.building.editing import Draw, Span
from app.web.views.building.panels import checks_of, links_of

router = APIRouter(prefix="/projects/{project_id}/plan/corridors")
edits = APIRouter(prefix="/corridors")

ROWS_A_PAGE = 100

Text = Annotated[str, Form()]
Metres = Annotated[float | None, Form()]
Switch = Annotated[bool, Form()]


@router.get("")
def show_corridors(
    stored: CurrentProject, render: Render, search: str = "", first: Annotated[int, Query(ge=0)] = 0
) -> Response:
    links = links_of(stored.project, search)
    return render(
        "plan/corridors.html",
        links=links,
        first=first if first < len(links) else 0,
        rows_a_page=ROWS_A_PAGE,
        search=search,
        checks=checks_of(stored.project, links_of(stored.project)),
    )


@router.post("")
def add(
    edit: Edit, back: Back, start: Text = "", end: Text = "", metres: Metres = None, one_way: Switch = False
) -> Response:
    edit("Added a corridor", lambda project: add_corridor(project, start, end, metres, one_way))
    return back


@edits.post("/trace")
def trace_segment(span: Annotated[Span, Form()], draw: Draw) -> Response:
    draw("Traced a corridor", lambda project: trace(project, draw.floor, span.segment))
    return draw.show()


@edits.post("/join")
def join_rooms(draw: Draw) -> Response:
    draw("Joined rooms to the corridors", lambda project: join_to_corridors(project, draw.floor))
    return draw.show()


@router.post("/length")
def overtype(start: str, end: str, edit: Edit, back: Back, metres: Metres = None) -> Response:
    edit("Changed a corridor's length", lambda project: change_corridor(project, (start, end), metres=metres))
    return back


@router.post("/direction")
def direct(
    start: str, end: str, edit: Edit, back: Back, one_way: Switch = False, turn: Switch = False
) -> Response:
    changes = {"one_way": one_way} | ({"start": end, "end": start} if turn else {})
    edit("Changed a corridor's direction", lambda project: change_corridor(project, (start, end), **changes))
    return back


@router.post("/remove")
def remove(start: str, end: str, edit: Edit, back: Back) -> Response:
    edit("Deleted a corridor", lambda project: remove_corridor(project, (start, end)))
    return back
