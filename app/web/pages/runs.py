"""A run: its progress, the comparison, its other layouts, and how it was found."""

from fastapi import APIRouter, Response

from app.analysis.typos import likely_typos
from app.model.evaluate import current_evaluation, score_is_cost
from app.runs.solve import CHECK_SECONDS
from app.web.dependencies import App, Back, CurrentEditor, CurrentProject, CurrentRun, EditableProject
from app.web.responses.rendering import Render
from app.web.views import run_charts
from app.web.views.consequences import consequences_of
from app.web.views.drawing.layout import FULL_PAGE, HALF_PAGE, draw_comparison
from app.web.views.proof_card import proof_card, shows_layout
from app.web.views.proposal import RECOMMENDED, Pick, ShownProposal, is_out_of_date, proposal_of

router = APIRouter(prefix="/projects/{project_id}")


@router.get("/compare")
def show_latest_run(stored: CurrentProject, app: App, render: Render) -> Response:
    for run in app.runs.listing(stored.id, most=1):
        return render.go_to(f"/projects/{stored.id}/runs/{run.id}")
    return render("runs/none.html")


@router.get("/runs/{run_id}")
def show_run(
    stored: CurrentProject, run: CurrentRun, render: Render, pick: Pick = RECOMMENDED, large: bool = False
) -> Response:
    if run.status.active and not shows_layout(run):
        current, curve = current_evaluation(run.project), run_charts.cost_curve(run)
        return render("runs/progress.html", run=run, current=current, curve=curve)
    if run.outcome.best is None:
        return render("runs/no_layout.html", run=run, out_of_date=is_out_of_date(stored, run))
    proposal = proposal_of(stored, run, pick)
    large = large or proposal.comparison.before is None
    return render(
        "runs/compare.html",
        proposal=proposal,
        consequences=consequences_of(proposal.comparison),
        drawings=draw_comparison(proposal.comparison, FULL_PAGE if large else HALF_PAGE),
        large=large,
        typos=likely_typos(run.project),
        proof=proof_card(run),
        move_curve=run_charts.move_curve(proposal),
    )


@router.get("/runs/{run_id}/options")
def show_options(proposal: ShownProposal, render: Render) -> Response:
    run = proposal.run
    return render(
        "runs/options.html",
        proposal=proposal,
        move_curve=run_charts.move_curve(proposal),
        alternatives=run_charts.alternatives(run),
        score_is_cost=score_is_cost(run.project),
    )


@router.get("/runs/{run_id}/method")
def show_method(proposal: ShownProposal, render: Render) -> Response:
    run = proposal.run
    return render(
        "runs/method.html",
        proposal=proposal,
        curve=run_charts.cost_curve(run),
        proof=proof_card(run),
        score_is_cost=score_is_cost(run.project),
    )


@router.get("/runs/{run_id}/proof")
def show_proof(proposal: ShownProposal, render: Render, shown: str = "") -> Response:
    """The card alone, which polls while the run goes on. `shown` says what the page around it shows."""
    proof = proof_card(proposal.run, shown)
    if proof.is_page_stale:
        return Response(headers={"HX-Refresh": "true"})
    return render("runs/_proof_update.html", proposal=proposal, proof=proof)


@router.post("/runs/{run_id}/check")
def check_run(
    stored: EditableProject, run: CurrentRun, app: App, editor: CurrentEditor, render: Render
) -> Response:
    check = app.manager.check(stored, run, CHECK_SECONDS, editor.author)
    return render.go_to(f"/projects/{stored.id}/runs/{check.id}")


@router.post("/runs/{run_id}/stop")
def stop_run(_: EditableProject, run: CurrentRun, app: App, back: Back) -> Response:
    app.manager.stop(run)
    return back
