"""The layout of a run that a page is about: the recommended one, or one picked from the others."""

from dataclasses import dataclass
from functools import cached_property
from typing import Annotated

from fastapi import Depends, Query

from app.analysis.benefit import Benefit
from app.analysis.comparison import Comparison, compare
from app.analysis.recommendation import Option, Recommendation, recommend
from app.model.changes import same_inputs
from app.model.errors import InputError
from app.model.outcome import Candidate, Outcome
from app.model.wording import count
from app.store.errors import NotFoundError
from app.store.projects import StoredProject
from app.store.runs import StoredRun
from app.web.dependencies import CurrentProject, CurrentRun

BEST = "best"
RECOMMENDED = "recommended"
Pick = Annotated[
    str,
    Query(
        description="`best`, `recommended`, `few`, `value`, `moves-N`, `price-N` or `alternative-N` (from 1)."
    ),
]


@dataclass(frozen=True)
class Choice:
    pick: str
    title: str
    candidate: Candidate


def choices(outcome: Outcome) -> dict[str, Choice]:
    """Every layout that the run kept."""
    found = [Choice(BEST, "Proposed layout", outcome.best)] if outcome.best else []
    for number, candidate in enumerate(outcome.alternatives, 1):
        found.append(Choice(f"alternative-{number}", f"Alternative {number}", candidate))
    curves = [(f"moves-{candidate.moves}", candidate) for candidate in outcome.move_curve]
    curves += [(f"price-{number}", candidate) for number, candidate in enumerate(outcome.price_curve, 1)]
    found += [Choice(pick, f"Layout with {count(one.moves, 'move')}", one) for pick, one in curves]
    return {choice.pick: choice for choice in found}


@dataclass(frozen=True)
class RunProposal:
    run: StoredRun
    choice: Choice
    recommendation: Recommendation
    out_of_date: bool

    @cached_property
    def comparison(self) -> Comparison:
        return compare(self.run.project, self.choice.candidate.layout)

    @cached_property
    def benefit(self) -> Benefit:
        return Benefit(self.comparison)

    @property
    def is_best(self) -> bool:
        return self.choice.candidate == self.run.outcome.best

    @property
    def is_recommended(self) -> bool:
        return self.choice.candidate == self.recommendation.chosen.candidate

    @property
    def options_shown(self) -> list[Option]:
        """The options, and this layout if it is none of them."""
        options, choice = self.recommendation.options, self.choice
        if any(option.candidate == choice.candidate for option in options):
            return options
        return [*options, Option(choice.pick, choice.title, choice.candidate, self.benefit)]

    @property
    def query(self) -> str:
        """Keeps the pick in a link. It is always given, as pages and downloads have different defaults."""
        return f"?pick={self.choice.pick}"


def proposal_of(stored: CurrentProject, run: CurrentRun, pick: Pick = BEST) -> RunProposal:
    if run.outcome.best is None:
        cure = "Wait for it to find one." if run.status.active else "Open the run to see why."
        raise InputError(f"Run {run.number}", "It has no layout.", cure)
    advised = recommend(run.project, run.outcome)
    if option := advised.chosen if pick == RECOMMENDED else advised.option(pick):
        choice = Choice(option.pick, option.title, option.candidate)
    elif (found := choices(run.outcome).get(pick)) is None:
        raise NotFoundError("layout in this run")
    else:
        choice = found
    return RunProposal(run, choice, advised, is_out_of_date(stored, run))


def _shown_proposal(stored: CurrentProject, run: CurrentRun, pick: Pick = RECOMMENDED) -> RunProposal:
    return proposal_of(stored, run, pick)


def is_out_of_date(stored: StoredProject, run: StoredRun) -> bool:
    return run.revision != stored.revision and not same_inputs(run.project, stored.project)


Proposal = Annotated[RunProposal, Depends(proposal_of)]
ShownProposal = Annotated[RunProposal, Depends(_shown_proposal)]
"""For pages, which lead with the recommendation."""
