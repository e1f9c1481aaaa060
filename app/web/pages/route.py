"""The route between any two rooms."""

from typing import Annotated

from fastapi import APIRouter, Query, Response

from app.analysis.route import route_between, stages
from app.analysis.typos import likely_typos
from app.model.parts import RouteKind
from app.web.dependencies import CurrentProject
from app.web.responses.rendering import Render
from app.web.views.building.route_map import route_map

router = APIRouter(prefix="/projects/{project_id}")


@router.get("/route")
def show_route(
    stored: CurrentProject,
    render: Render,
    start: Annotated[str, Query(alias="from")] = "",
    end: Annotated[str, Query(alias="to")] = "",
    kind: Annotated[RouteKind, Query(alias="route")] = RouteKind.ANY,
) -> Response:
    project = stored.project
    route = route_between(project, start, end, kind) if start and end else None
    ends = {route.start, route.end} if route else set()
    return render(
        "plan/route.html",
        start=route.start if route else start,
        end=route.end if route else end,
        holders={room: clinic.name for clinic in project.clinics for room in clinic.current_rooms},
        route=route,
        stages=stages(project, route) if route else [],
        way_back=route and route_between(project, end, start, kind),
        step_free=kind is RouteKind.STEP_FREE,
        by_any_route=route and route_between(project, start, end),
        typos=[typo for typo in likely_typos(project) if {typo.start, typo.end} == ends],
        map=route_map(project, route) if project.clinic_rooms else None,
    )
