"""The valid layouts that a search starts from."""

import math
from functools import partial

from app.runs.solving.findings import Findings
from app.runs.solving.slice_runner import WORK_A_SECOND, SliceRunner
from app.solver.elshafei import SLICE_WORK, solve_elshafei
from app.solver.feasible import Finding, find_valid
from app.solver.problem import Placement, Problem

_FIRST_TRY = 0.1
_LONGEST_TRY = 0.5
"""Seconds. A try cannot be resumed, and hard rules need long ones, so these grow beyond the usual slice."""
_KEPT_FOR_CLASH = 0.3
_ELSHAFEI_SHARE = 0.01


def find_first(problem: Problem, slices: SliceRunner, findings: Findings) -> Finding:
    """A valid layout near the current one. With a layout already in hand, it is worth only one try."""
    budget, tries = _FIRST_TRY, 0
    with slices.keeping_back(_KEPT_FOR_CLASH):
        while tries == 0 or not (slices.is_over or findings.placement):
            copies = slices.threads if tries else 1
            jobs = [partial(find_valid, problem, budget, slices.next_seed()) for _ in range(copies)]
            for finding in slices.run_all(jobs, needed=tries == 0):
                if finding is not None and (finding.impossible or findings.offer(finding.placement)):
                    return finding
            slices.count(budget * WORK_A_SECOND)
            budget, tries = min(1.3 * budget, _LONGEST_TRY), tries + 1
            findings.publish()
    return Finding()


def elshafei_start(
    problem: Problem, patience: int, slices: SliceRunner, findings: Findings
) -> Placement | None:
    """The 1977 method's layout, as far as it gets quickly. None if even building it would take too long."""
    building = 2.5 * problem.room_count**3
    if slices.is_over or building > slices.work_left / 5:
        return None
    work = math.ceil(min(max(_ELSHAFEI_SHARE * slices.work_left, SLICE_WORK / 50), SLICE_WORK / 2))
    state = slices.run(partial(solve_elshafei, problem, patience, work))
    return state.best if state is not None and findings.offer(state.best) else None
