"""The report and the plans, of a run's layout or of a pair of scenarios."""

from typing import Annotated

from fastapi import APIRouter, Depends, Response

from app.files.export.printing import as_pdf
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
    slides_zip,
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


@router.get("/runs/{run_id}/report.pdf")
def get_run_pdf(subject: OfRun, app: App) -> Response:
    return _pdf(subject, app)


@router.get("/scenarios/report.pdf")
def get_scenario_pdf(subject: OfScenarios, app: App) -> Response:
    return _pdf(subject, app)


@router.get("/runs/{run_id}/plans.zip")
def get_run_slides(subject: OfRun, app: App) -> Response:
    return _slides(subject, app)


@router.get("/scenarios/plans.zip")
def get_scenario_slides(subject: OfScenarios, app: App) -> Response:
    return _slides(subject, app)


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


def _pdf(subject: Subject, app: App) -> Response:
    return download(
        as_pdf(report_html(subject, app)), subject.filename("proposed", "report.pdf"), "application/pdf"
    )


def _slides(subject: Subject, app: App) -> Response:
    return download(slides_zip(subject, app), subject.filename("proposed", "plans.zip"), "application/zip")
