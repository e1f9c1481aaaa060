"""Does the saving hold? The question, as the page and the API both ask it."""

from typing import Annotated

from fastapi import Depends

from app.analysis.better_layouts import Case
from app.analysis.sensitivity import Variation
from app.jobs.robustness import Challenge
from app.model.validation import explained
from app.web.dependencies import App, CurrentEditor
from app.web.views.proposal import Proposal, RunProposal, choices

_DEFAULTS = Variation()


def _variation(
    percent: float = _DEFAULTS.percent,
    lowest_multiplier: float | None = None,
    highest_multiplier: float | None = None,
    seed: int = _DEFAULTS.seed,
) -> Variation:
    with explained():
        return Variation(
            percent=percent,
            lowest_multiplier=lowest_multiplier,
            highest_multiplier=highest_multiplier,
            seed=seed,
        )


AskedVariation = Annotated[Variation, Depends(_variation)]


def move_limit(proposal: RunProposal) -> int | None:
    """A layout that was picked for its few moves is beaten only by one with no more moves."""
    if proposal.choice.pick.startswith(("moves-", "price-", "few", "value")):
        return proposal.choice.candidate.moves
    return proposal.run.project.max_moves


def _cases(proposal: Proposal, variation: AskedVariation, app: App, editor: CurrentEditor) -> list[Case]:
    run, choice = proposal.run, proposal.choice
    challenge = Challenge(
        (run.id, choice.pick, choice.candidate.score),
        variation,
        run.project.model_copy(update={"max_moves": move_limit(proposal)}),
        choice.candidate.layout,
        {other.title: other.candidate.layout for other in choices(run.outcome).values()},
    )
    return challenge.cases(app.manager, editor.author)


TriedCases = Annotated[list[Case], Depends(_cases)]
