"""Runs: start, poll, stop, check and compare."""

from datetime import datetime
from typing import Annotated

from fastapi import APIRouter, Query
from pydantic import BaseModel, Field

from app.analysis.comparison import Move, PairFlow
from app.analysis.proof_status import ProofStatus, proof_status
from app.model.evaluate import Evaluation
from app.model.outcome import Outcome, RunOptions
from app.model.parts import Layout
from app.runs.one_off import Result, result_of
from app.runs.solve import CHECK_SECONDS
from app.store.projects import StoredProject
from app.store.runs import RunStatus, StoredRun
from app.web.dependencies import App, CurrentEditor, CurrentProject, CurrentRun, EditableProject
from app.web.views.proposal import Proposal, is_out_of_date

router = APIRouter(prefix="/projects/{project_id}/runs", tags=["Runs"])

_FLOWS_LISTED = 20


class RunSummary(BaseModel):
    id: str
    number: int
    revision: int = Field(description="The revision of the project that it solves.")
    status: RunStatus
    options: RunOptions
    cost: float | None
    error: str | None
    created_at: datetime


class RunBody(RunSummary):
    out_of_date: bool
    result: Result = Field(description="The best so far, as `POST /solve` gives it.")
    outcome: Outcome = Field(description="Progress, the cost curve, other layouts and the 1977 trace.")
    proof: ProofStatus | None = Field(description="How good the best layout is, in a planner's words.")

    @classmethod
    def of(cls, stored: StoredProject, run: StoredRun) -> "RunBody":
        return cls(
            **vars(run),
            out_of_date=is_out_of_date(stored, run),
            result=result_of(run.project, run.outcome),
            proof=proof_status(run.project, run.outcome) if run.outcome.best else None,
        )


class ComparisonBody(BaseModel):
    layout: Layout
    current: Evaluation | None
    proposed: Evaluation
    saving: float | None
    moves: list[Move]
    gains: list[PairFlow]
    losses: list[PairFlow]


@router.get("")
def list_runs(stored: CurrentProject, app: App) -> list[RunSummary]:
    return [RunSummary.model_validate(vars(run)) for run in app.runs.listing(stored.id)]


@router.post("", status_code=202)
def start_run(
    stored: EditableProject, app: App, editor: CurrentEditor, options: RunOptions | None = None
) -> RunBody:
    return RunBody.of(stored, app.manager.start(stored, options or RunOptions(), editor.author))


@router.get("/{run_id}")
def read_run(stored: CurrentProject, run: CurrentRun) -> RunBody:
    return RunBody.of(stored, run)


@router.post("/{run_id}/stop", status_code=202)
def stop_run(stored: EditableProject, run: CurrentRun, app: App) -> RunBody:
    """It keeps its best layout. Poll until its status is `done`."""
    app.manager.stop(run)
    return RunBody.of(stored, run)


@router.post("/{run_id}/check", status_code=202)
def check_run(
    stored: EditableProject,
    run: CurrentRun,
    app: App,
    editor: CurrentEditor,
    seconds: Annotated[float, Query(gt=0, le=86_400)] = CHECK_SECONDS,
) -> RunBody:
    """Starts a new run, with this one's inputs and layouts, that proves how much better any layout can be."""
    return RunBody.of(stored, app.manager.check(stored, run, seconds, editor.author))


@router.get("/{run_id}/comparison")
def read_comparison(proposal: Proposal) -> ComparisonBody:
    comparison = proposal.comparison
    return ComparisonBody(
        layout=comparison.after,
        current=comparison.current,
        proposed=comparison.proposed,
        saving=comparison.saving,
        moves=comparison.moves,
        gains=comparison.gains(_FLOWS_LISTED),
        losses=comparison.losses(_FLOWS_LISTED),
    )
