"""Who is where: the plan with nothing but the tools that give rooms to clinics."""

from fastapi import APIRouter, Response

from app.web.dependencies import CurrentProject
from app.web.pages import plan_places, plan_spaces
from app.web.responses.rendering import Render
from app.web.views.building.editing import saved_plan
from app.web.views.building.plan_page import AskedFor, plan_page

router = APIRouter(prefix="/projects/{project_id}/who-is-where")


@router.get("")
def show_holders(stored: CurrentProject, render: Render, asked: AskedFor) -> Response:
    page = plan_page(stored.project, f"/projects/{stored.id}/who-is-where", asked)
    return render("plan/who_is_where.html", **page)


for part in (plan_places.edits, plan_spaces.edits):
    router.include_router(part, dependencies=[saved_plan("who-is-where")])
