"""The layout of a run that a page is about: its best, or one picked from the others that it found."""

from dataclasses import dataclass
from functools import cached_property
from typing import Annotated

from fastapi import Depends, Query

from app.analysis.comparison import Comparison, compare
from app.model.changes import same_inputs
from app.model.errors import InputError
from app.model.outcome import Candidate, Outcome
from app.model.wording import count
from app.store.errors import NotFoundError
from app.store.projects import StoredProject
from app.store.runs import StoredRun
from app.web.dependencies import CurrentProject, CurrentRun

BEST = "best"
Pick = Annotated[str, Query(description="`best`, `alternative-N` (from 1) or `moves-N`.")]


@dataclass(frozen=True)
class Choice:
    pick: str
    title: str
    candidate: Candidate


def choices(outcome: Outcome) -> dict[str, Choice]:
    found = [Choice(BEST, "Proposed layout", outcome.best)] if outcome.best else []
    for number, candidate in enumerate(outcome.alternatives, 1):
        found.append(Choice(f"alternative-{number}", f"Alternative {number}", candidate))
    for candidate in outcome.move_curve:
        found.append(
            Choice(f"moves-{candidate.moves}", f"Layout with {count(candidate.moves, 'move')}", candidate)
        )
    return {choice.pick: choice for choice in found}


@dataclass(frozen=True)
class RunProposal:
    run: StoredRun
    choice: Choice
    out_of_date: bool

    @cached_property
    def comparison(self) -> Comparison:
        return compare(self.run.project, self.choice.candidate.layout)

    @property
    def is_best(self) -> bool:
        return self.choice.candidate == self.run.outcome.best

    @property
    def query(self) -> str:
        """Keeps the pick in a link to another page of the run."""
        return "" if self.choice.pick == BEST else f"?pick={self.choice.pick}"


def proposal_of(stored: CurrentProject, run: CurrentRun, pick: Pick = BEST) -> RunProposal:
    if run.outcome.best is None:
        cure = "Wait for it to find one." if run.status.active else "Open the run to see why."
        raise InputError(f"Run {run.number}", "It has no layout.", cure)
    if (choice := choices(run.outcome).get(pick)) is None:
        raise NotFoundError("layout in this run")
    return RunProposal(run, choice, is_out_of_date(stored, run))


def is_out_of_date(stored: StoredProject, run: StoredRun) -> bool:
    return run.revision != stored.revision and not same_inputs(run.project, stored.project)


Proposal = Annotated[RunProposal, Depends(proposal_of)]
