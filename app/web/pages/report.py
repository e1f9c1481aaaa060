"""The report and the SVG plans, of a run's layout or of a pair of scenarios."""

from typing import Annotated

from fastapi import APIRouter, Depends, Response

from app.web.dependencies import App
from app.web.responses.rendering import download
from app.web.views.reports import (
    REPORT_POLICY,
    Subject,
    Which,
    plan_svg,
    report_html,
    run_subject,
    scenario_subject,
)

router = APIRouter(prefix="/projects/{project_id}")

OfRun = Annotated[Subject, Depends(run_subject)]
OfScenarios = Annotated[Subject, Depends(scenario_subject)]


@router.get("/runs/{run_id}/report.html")
def get_run_report(subject: OfRun, app: App, view: bool = False) -> Response:
    return _report(subject, app, view)


@router.get("/scenarios/report.html")
def get_scenario_report(subject: OfScenarios, app: App, view: bool = False) -> Response:
    return _report(subject, app, view)


@router.get("/runs/{run_id}/plan.svg")
def get_run_plan(subject: OfRun, app: App, which: Which = "proposed") -> Response:
    filename = subject.filename(which, f"{which} plan.svg")
    return download(plan_svg(subject, which, app), filename, "image/svg+xml")


@router.get("/scenarios/plan.svg")
def get_scenario_plan(subject: OfScenarios, app: App, which: Which = "proposed") -> Response:
    return download(plan_svg(subject, which, app), subject.filename(which, "plan.svg"), "image/svg+xml")


def _report(subject: Subject, app: App, view: bool) -> Response:
    html = report_html(subject, app)
    if view:
        policy = f"{REPORT_POLICY}; frame-ancestors 'none'"
        return Response(html, media_type="text/html", headers={"Content-Security-Policy": policy})
    return download(html, subject.filename("proposed", "report.html"), "text/html")
