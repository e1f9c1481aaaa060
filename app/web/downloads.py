"""Downloads that the pages and the API both offer: the template, a whole project, and a run's results."""

from fastapi import APIRouter, Response

from app.analysis.proof_status import proof_status
from app.files.export.project import project_workbook, template_workbook
from app.files.export.results import RunResults, results_csv, results_workbook
from app.files.open.document import write_document
from app.web.dependencies import App, CurrentProject
from app.web.responses.rendering import download
from app.web.views.proposal import Proposal

router = APIRouter()

XLSX = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"


def _file_of(media_type: str) -> dict[int | str, dict[str, object]]:
    return {200: {"content": {media_type: {}}}}


@router.get("/template.xlsx", response_class=Response, responses=_file_of(XLSX))
def download_template() -> Response:
    """A blank workbook with a sheet for each table."""
    return download(template_workbook(), "Wardwalk template.xlsx", XLSX)


@router.get("/projects/{project_id}/export.xlsx", response_class=Response, responses=_file_of(XLSX))
def export_workbook(stored: CurrentProject) -> Response:
    """The whole project, but for its floor pictures."""
    return download(project_workbook(stored.project), f"{stored.project.name}.xlsx", XLSX)


@router.get(
    "/projects/{project_id}/export.json", response_class=Response, responses=_file_of("application/json")
)
def export_json(stored: CurrentProject, app: App) -> Response:
    """The whole project with its floor pictures, in a versioned format."""
    document = write_document(stored.project, app.projects.pictures(stored.id, stored.project))
    return download(document, f"{stored.project.name}.json", "application/json")


@router.get(
    "/projects/{project_id}/runs/{run_id}/results.xlsx", response_class=Response, responses=_file_of(XLSX)
)
def export_results_workbook(proposal: Proposal) -> Response:
    """Summary, options, layout, moves, and flows before and after."""
    run = proposal.run
    results = RunResults(
        proposal.comparison,
        proposal.choice.title,
        run.number,
        run.created_at,
        run.options,
        proof_status(run.project, run.outcome) if proposal.is_best else None,
        proposal.out_of_date,
        proposal.recommendation,
    )
    return download(results_workbook(results), f"{run.project.name}, run {run.number}.xlsx", XLSX)


@router.get(
    "/projects/{project_id}/runs/{run_id}/results.csv",
    response_class=Response,
    responses=_file_of("text/csv"),
)
def export_results_csv(proposal: Proposal) -> Response:
    """Each clinic's current and proposed rooms."""
    run = proposal.run
    return download(results_csv(proposal.comparison), f"{run.project.name}, run {run.number}.csv", "text/csv")
