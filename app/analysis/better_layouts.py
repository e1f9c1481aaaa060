"""Looks for a layout that would beat the proposal, if the flows or the floor multiplier were otherwise."""

import time
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from itertools import chain, zip_longest

import numpy as np

from app.analysis.sensitivity import Variation, multipliers, with_multiplier
from app.analysis.solve_again import Solve, starting_from
from app.model.arrays import Floats
from app.model.evaluate import evaluate, evaluator_of
from app.model.parts import Layout
from app.model.project import Project
from app.model.wording import number

SECONDS = 8.0
"""For all the fresh solves together. One that has begun is let finish."""
FRESH = "A fresh solve"

_MOST_SECONDS_A_CASE = 0.8
_RANDOM_CASES = 3
_TIE = 1e-9


@dataclass(frozen=True)
class BetterLayout:
    title: str
    layout: Layout
    margin: float
    """How far its score is under the proposal's in this case, as a share. Below zero, it is over."""
    differences: int
    """The clinics that it puts elsewhere than the proposal does."""


@dataclass(frozen=True)
class Case:
    title: str
    solved: bool
    """False when no fresh solve gave a layout in time, so that only those already known were tried."""
    keeps_rules: bool
    winner: BetterLayout | None


@dataclass(frozen=True)
class _Assumption:
    title: str
    multiplier: float
    factors: Floats | None = None

    def applied(self, project: Project) -> Project:
        varied = with_multiplier(project, self.multiplier)
        return varied if self.factors is None else _with_flows_scaled(varied, self.factors)


def find_better_layouts(
    project: Project,
    layout: Layout,
    known: Mapping[str, Layout],
    variation: Variation,
    solve: Solve,
    seconds: float = SECONDS,
) -> list[Case]:
    """Each case is solved afresh, and tried with the `known` layouts and all that earlier cases found."""
    deadline, others = time.monotonic() + seconds, list(known.items())
    assumptions, cases = list(_assumptions(project, layout, variation)), {}
    for done, position in enumerate(_solving_order(assumptions)):
        varied = assumptions[position].applied(project)
        # Half is kept back for setting each case up and scoring it.
        budget = min((deadline - time.monotonic()) / (len(assumptions) - done) / 2, _MOST_SECONDS_A_CASE)
        found = solve(starting_from(varied, layout), budget) if budget > 0 else None
        if found and all(found != other for _, other in others):
            others.append((FRESH, found))
        cases[position] = _judge(varied, layout, others, assumptions[position].title, found is not None)
    return [cases[position] for position in sorted(cases)]


def _solving_order(assumptions: list[_Assumption]) -> list[int]:
    """Flows and multipliers take turns, so that both are tried even if the time runs out."""
    flows = [position for position, one in enumerate(assumptions) if one.factors is not None]
    rest = [position for position, one in enumerate(assumptions) if one.factors is None]
    turns = chain.from_iterable(zip_longest([rest[0], *rest[:0:-1]], flows[::-1]))
    return [position for position in turns if position is not None]


def _assumptions(project: Project, layout: Layout, variation: Variation) -> Iterator[_Assumption]:
    own, share, percent = project.floor_multiplier, variation.percent / 100, number(variation.percent)
    yield _Assumption("Everything as entered", own)
    for multiplier in multipliers(project, variation):
        if multiplier != own:
            yield _Assumption(f"Floor multiplier {number(multiplier)}", multiplier)
    evaluator = evaluator_of(project)
    if not share or not evaluator.trips.any():
        return
    chance = np.random.default_rng(variation.seed)
    for draw in range(1, _RANDOM_CASES + 1):
        errors = np.triu(chance.uniform(-share, share, evaluator.trips.shape))
        factors = 1 + errors + np.triu(errors, 1).T
        yield _Assumption(f"Flows out by up to {percent}% at random, draw {draw}", own, factors)
    metres = evaluator.metres_between(layout)
    longer = (metres + metres.T) / 2 > np.average(metres, weights=evaluator.trips)
    title = f"{percent}% more of its long trips, {percent}% fewer of its short ones"
    yield _Assumption(title, own, np.where(longer, 1 + share, 1 - share))


def _with_flows_scaled(project: Project, factors: Floats) -> Project:
    index, rows = evaluator_of(project).index, factors.tolist()
    flows = tuple(
        kind.model_copy(
            update={
                "trips": {
                    start: {end: trips * rows[index[start]][index[end]] for end, trips in row.items()}
                    for start, row in kind.trips.items()
                }
            }
        )
        for kind in project.flows
    )
    return project.model_copy(update={"flows": flows})


def _judge(
    project: Project, layout: Layout, others: list[tuple[str, Layout]], title: str, solved: bool
) -> Case:
    proposal = evaluate(project, layout)
    to_beat = np.inf if proposal.broken_rules else proposal.score - _TIE * abs(proposal.score)
    evaluator, winner = evaluator_of(project), None
    for name, other in others:
        if evaluator.walking.walked(other, weighted=True).sum() >= to_beat:
            continue  # Most are ruled out by their walking alone, which is far quicker than a full check.
        differences = sum(set(other[clinic]) != set(rooms) for clinic, rooms in layout.items())
        if differences and not (scored := evaluate(project, other)).broken_rules and scored.score < to_beat:
            to_beat = scored.score - _TIE * abs(scored.score)
            margin = (proposal.score - scored.score) / (abs(proposal.score) or 1)
            winner = BetterLayout(name, other, margin, differences)
    return Case(title, solved, not proposal.broken_rules, winner)
