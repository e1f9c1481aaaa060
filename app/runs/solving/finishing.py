"""Tidies the best layout, and picks its alternatives."""

import math
from functools import partial

from app.model.outcome import Candidate
from app.runs.solving.findings import Findings
from app.runs.solving.slice_runner import SliceRunner
from app.solver.engines import engine_for
from app.solver.problem import Placement, Problem
from app.solver.search.effort import iteration_work
from app.solver.search.variety import Variety

_ALTERNATIVES = 4
_GOOD_WITHIN = 0.1
"""An alternative's score is at most this share above the best."""
_TIDYING_ITERATIONS = 600


def finishing_work(problem: Problem) -> float:
    """To keep back from a time limit."""
    return 1e7 + 1.5e5 * problem.room_count + 600 * problem.room_count**2


def finish(
    problem: Problem, slices: SliceRunner, findings: Findings, variety: Variety, current: Candidate | None
) -> None:
    """`current` is the current layout if it keeps the rules. What does not beat it is no alternative."""
    if findings.placement is None or findings.outcome.best is None:
        return
    score = findings.outcome.best.score
    worst = min(score + _GOOD_WITHIN * abs(score), math.inf if current is None else current.score)
    others = variety.apart_from(findings.placement, variety.placements(worst), _ALTERNATIVES)
    tidied = engine_for(problem).tidied
    work = 3e6 + _TIDYING_ITERATIONS * iteration_work(problem)
    if (best := slices.run(partial(tidied, problem, findings.placement, work), needed=True)) is not None:
        findings.offer(best)

    judged: dict[Placement, Candidate] = {}
    for placement in slices.run_all([partial(tidied, problem, other, work) for other in others]):
        if placement is not None and slices.seconds_left > 2 * findings.judging_seconds:
            candidate = findings.offer(placement)
            if candidate is not None and candidate != current:
                judged[placement] = candidate
    # Tidying may have brought some together.
    distinct = variety.apart_from(
        findings.placement, [(judged[each].score, each) for each in judged], _ALTERNATIVES
    )
    findings.note(alternatives=tuple(judged[placement] for placement in distinct))
