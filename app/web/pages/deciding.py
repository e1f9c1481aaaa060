"""The tabs of a run that help to decide on it: crowding, whether the saving holds, and the move plan."""

from functools import partial

from fastapi import APIRouter, Response

from app.analysis.crowding import Crowding
from app.analysis.hand_moves import layout_step
from app.analysis.move_plan import plan_moves
from app.analysis.sensitivity import multiplier_matters, sensitivity
from app.model.evaluate import score_is_cost
from app.web.responses.rendering import Render
from app.web.views.drawing.loads import draw_loads
from app.web.views.drawing.movers import movers_of
from app.web.views.drawing.ranges import range_chart
from app.web.views.proposal import Proposal, ShownProposal
from app.web.views.robustness import AskedVariation, TriedCases, move_limit

router = APIRouter(prefix="/projects/{project_id}/runs/{run_id}")


@router.get("/crowding")
def show_crowding(proposal: ShownProposal, render: Render) -> Response:
    comparison = proposal.comparison
    crowding = Crowding(comparison.project, comparison.before, comparison.after)
    return render("deciding/crowding.html", proposal=proposal, crowding=crowding, maps=draw_loads(crowding))


@router.get("/sensitivity")
def show_sensitivity(proposal: ShownProposal, variation: AskedVariation, render: Render) -> Response:
    project = proposal.run.project
    multipliers = variation.multiplier_range(project) if multiplier_matters(project) else None
    return render(
        "deciding/sensitivity.html", proposal=proposal, variation=variation, multipliers=multipliers
    )


@router.get("/sensitivity/range")
def show_range(proposal: ShownProposal, variation: AskedVariation, render: Render) -> Response:
    found = sensitivity(proposal.run.project, proposal.comparison.after, variation)
    return render(
        "deciding/_range.html", proposal=proposal, variation=variation, found=found, chart=range_chart(found)
    )


@router.get("/sensitivity/better-layouts")
def show_better_layouts(proposal: Proposal, cases: TriedCases, render: Render) -> Response:
    return render(
        "deciding/_better_layouts.html",
        proposal=proposal,
        cases=cases,
        max_moves=move_limit(proposal),
        weighted=not score_is_cost(proposal.run.project),
        as_step=partial(layout_step, proposal.run.project),
    )


@router.get("/move-plan")
def show_move_plan(proposal: ShownProposal, render: Render) -> Response:
    phases = plan_moves(proposal.run.project, proposal.comparison.after)
    return render(
        "deciding/move_plan.html", proposal=proposal, phases=phases, movers=movers_of(proposal.comparison)
    )
