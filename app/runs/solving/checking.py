"""The check: once the search has its layout, prove how much better any other could be."""

import math

from app.model.errors import InputError
from app.model.outcome import Method, Outcome, RunOptions
from app.runs.solving.findings import Findings
from app.runs.solving.proving import Proof
from app.runs.solving.slice_runner import SliceRunner
from app.solver.bounds import with_fixed_sizes
from app.solver.exact import can_prove
from app.solver.exact.few_moves import has_few_moves
from app.solver.problem import Problem
from app.solver.relaxation import can_relax
from app.solver.rulebook import rulebook_of

_MOST_MOVES = 6
_FOUND_BETTER = (
    "The check found a better layout than the search had, and that is the one shown. "
    "The other options come from the search."
)


def is_within_reach(problem: Problem) -> bool:
    """Whether a check could say more than the bound that every run reports."""
    is_limited = rulebook_of(problem).max_moves <= _MOST_MOVES
    return (
        has_few_moves(problem) or can_relax(with_fixed_sizes(problem)) or (is_limited and can_prove(problem))
    )


def check_of(options: RunOptions, outcome: Outcome, seconds: float) -> tuple[RunOptions, Outcome]:
    """The options and the starting point of a run that only checks another run's best layout."""
    if outcome.best is None or not (outcome.phase == "done" or outcome.is_checking):
        raise InputError("Check", "This run has no finished layout to check.", "Solve first, and let it end.")
    start = outcome.replace(phase="checking", check_seconds=0, trace=())
    return options.replace(method=Method.EXACT, check_seconds=seconds), start


def check(proof: Proof, slices: SliceRunner, findings: Findings, seconds: float, so_far: Outcome) -> None:
    """`so_far` has the time that the search took, and any that the check took before it was cut off."""
    slices.start(so_far.seconds + seconds, math.inf, so_far.seconds + so_far.check_seconds)
    findings.note(proven_optimal=so_far.proven_optimal)
    findings.start_checking(so_far.seconds)
    searched = findings.outcome.best
    proof.run()
    if findings.outcome.proven_optimal:
        findings.note(ending="proved")
    if (best := findings.outcome.best) is not None and best != searched:
        findings.warn(_FOUND_BETTER)
        if curve := findings.outcome.move_curve:
            findings.note(move_curve=(*(point for point in curve if point.moves < best.moves), best))
        if curve := findings.outcome.price_curve:
            cheaper = (point for point in curve if (point.price or 0) < (best.price or 0))
            findings.note(price_curve=(*cheaper, best))
