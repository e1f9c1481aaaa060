"""How good a run's answer is, worded so that a weak bound does not read as a bad layout."""

import math
from dataclasses import dataclass

from app.analysis.what_can_move import staying
from app.model.evaluate import current_evaluation, score_is_cost
from app.model.outcome import Candidate, Outcome
from app.model.parts import RuleKind
from app.model.project import Project
from app.model.wording import count, figure, listed, money, percent

_ENDINGS = {
    "converged": "The search went on until it had stopped finding better layouts.",
    "limit": "This is the best layout that the search found in the time allowed.",
    "stopped": "This is the best layout that the search had found when it was stopped.",
    "finished": "This is the best layout that the method found.",
}
_WEIGHTED = "once weights, ratings and move costs are counted"
_CAUTIOUS = "That limit is proved but cautious: it does not mean that a better layout exists."


@dataclass(frozen=True)
class ProofStatus:
    proven: bool
    headline: str
    explanation: str
    """All that there is to say, with the ceiling and what was assumed."""
    ceiling: str = ""
    """How much better any layout could be. Empty if this one is proven, or if nothing is known."""


def proof_status(project: Project, outcome: Outcome) -> ProofStatus:
    """Of the run's best layout."""
    if outcome.proven_optimal:
        measure = "has less walking" if score_is_cost(project) else f"does better {_WEIGHTED}"
        claim = f"No layout that keeps the rules {measure}."
        return ProofStatus(True, "Proven optimal", f"{claim} {_assumed(project)}")
    sentences = [_ENDINGS.get(outcome.ending or "", "This is the best layout found so far.")]
    best, bound = outcome.best, outcome.score_bound
    ceiling = _ceiling(project, best, bound) if best and bound is not None else ""
    if ceiling:
        sentences += [ceiling, _CAUTIOUS, _assumed(project)]
    return ProofStatus(False, "Best found", " ".join(sentences), ceiling)


def _ceiling(project: Project, best: Candidate, bound: float) -> str:
    """As a saving where there is one to compare with. A bound of zero or less says nothing in per cent."""
    current, plain = current_evaluation(project), score_is_cost(project)
    if bound <= 0:
        return "" if plain else f"No layout could score below {figure(bound)} {_WEIGHTED}."
    if current is None or current.score < best.score:
        most = _percent_up(1 - bound / best.score)
        if plain:
            return f"No layout could have more than {most} less walking than this one."
        return f"No layout could beat this one by more than {most} {_WEIGHTED}."
    saved, most = percent(1 - best.score / current.score), _percent_up(1 - bound / current.score)
    if plain:
        return f"This layout saves {saved}, and no layout could save more than {most}."
    return f"{_WEIGHTED.capitalize()}, this layout saves {saved}, and no layout could save more than {most}."


def _percent_up(share: float) -> str:
    """A ceiling that was rounded down would claim too much."""
    return percent(math.ceil(round(1000 * share, 9)) / 1000)


def _assumed(project: Project) -> str:
    stays = staying(project)
    rules = [rule for rule in project.rules if rule.kind is not RuleKind.PINNED or rule.clinic not in stays]
    counts = [(len(stays), "clinic that stays", "clinics that stay"), (len(rules), "rule", "rules")]
    given = [f"the {count(*each)}".replace("the 1 ", "the ") for each in counts if each[0]]
    if project.max_moves is not None:
        given.append(f"the limit of {count(project.max_moves, 'move')}")
    if project.budget is not None:
        given.append(f"the budget of {money(project.budget, project.currency)}")
    given += ["the clinics' needs", "the flows", "the distances"]
    return f"This assumes {listed(given)} as entered."
