"""The card that says how good a run's layout is, and follows the run for as long as it goes on."""

from dataclasses import dataclass
from typing import Literal

from app.analysis.proof_status import ProofStatus, proof_status
from app.runs.solve import can_be_checked
from app.store.runs import StoredRun

_FIRST_ANSWER = "first"


@dataclass(frozen=True)
class ProofCard:
    status: ProofStatus
    stage: Literal["first answer", "checking", "can be checked", "too large", "settled"]
    shown: str
    """Names the layout on the page, so that a later poll can tell whether it is still the one to show."""
    is_page_stale: bool = False


def shows_layout(run: StoredRun) -> bool:
    """Whether a run that goes on has a layout to show in place of its progress."""
    return run.outcome.is_checking or run.outcome.is_first_answer


def proof_card(run: StoredRun, shown: str = "") -> ProofCard:
    outcome, status = run.outcome, proof_status(run.project, run.outcome)
    if run.status.active and not outcome.is_checking:
        return ProofCard(status, "first answer", _FIRST_ANSWER)
    best = str(outcome.best.score if outcome.best else "")
    is_page_stale = shown not in ("", best)
    if run.status.active:
        return ProofCard(status, "checking", best, is_page_stale)
    if status.proven:
        return ProofCard(status, "settled", best, is_page_stale)
    return ProofCard(
        status, "can be checked" if can_be_checked(run.project) else "too large", best, is_page_stale
    )
