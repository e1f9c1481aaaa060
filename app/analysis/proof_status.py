"""How good a run's answer is, worded so that a weak bound does not read as a bad layout."""

from dataclasses import dataclass

from app.model.evaluate import score_is_cost
from app.model.outcome import Outcome
from app.model.project import Project
from app.model.wording import figure, percent

_ENDINGS = {
    "converged": "The search went on until it had stopped finding better layouts.",
    "limit": "This is the best layout that the search found in the time allowed.",
    "stopped": "This is the best layout that the search had found when it was stopped.",
    "finished": "This is the best layout that the method found.",
}


@dataclass(frozen=True)
class ProofStatus:
    proven: bool
    headline: str
    explanation: str


def proof_status(project: Project, outcome: Outcome) -> ProofStatus:
    """Of the run's best layout."""
    plain = score_is_cost(project)
    if outcome.proven_optimal:
        measure = "costs less" if plain else "does better once weights, ratings and move costs are counted"
        return ProofStatus(True, "Proven optimal", f"No layout that keeps the rules {measure}.")
    explanation = _ENDINGS.get(outcome.ending or "", "This is the best layout found so far.")
    best, bound = outcome.best, outcome.lower_bound if plain else outcome.score_bound
    if best and bound is not None:
        reached, limit = (best.cost, "a cost") if plain else (best.score, "a weighted score")
        gap = f", {percent(1 - bound / reached)} under this one" if reached > 0 and bound >= 0 else ""
        explanation += (
            f" It is proved that no layout has {limit} below {figure(bound)}{gap}."
            " That lower bound is cautious: it does not mean that a better layout exists."
        )
    return ProofStatus(False, "Best found", explanation)
