"""Lower bounds, and the branch and bound in slices."""

import math
from dataclasses import replace
from functools import partial

import numpy as np

from app.model.evaluate import evaluator_of, score_is_cost
from app.runs.solving.findings import Findings
from app.runs.solving.slice_runner import SLICE_WORK, SliceRunner
from app.solver.bounds import lower_bound
from app.solver.exact import ProofState, prove, slice_nodes
from app.solver.problem import Problem
from app.solver.search.rough_bound import rough_bound

_BOUND_SECONDS_A_CUBED_ROOM = 2.5e-9


def find_bounds(problem: Problem, slices: SliceRunner, findings: Findings) -> None:
    """On the score, and on the plain cost if that differs. Rough ones, if good ones would take too long."""
    problems = [problem]
    if not score_is_cost(findings.project):
        trips = evaluator_of(findings.project).trips
        problems.append(replace(problem, flows=trips, move_costs=np.zeros_like(problem.move_costs)))
    bounds: list[float | None] = [None]
    if len(problems) * _BOUND_SECONDS_A_CUBED_ROOM * problem.room_count**3 < slices.seconds_left / 4:
        bounds = slices.run_all([partial(lower_bound, each) for each in problems])
        findings.raise_bounds(*bounds)
    if None in bounds:
        findings.raise_bounds(*slices.run_all([partial(rough_bound, each) for each in problems], needed=True))


class Proof:
    def __init__(self, problem: Problem, slices: SliceRunner, findings: Findings) -> None:
        self.work = 0.0
        self._problem, self._slices, self._findings = problem, slices, findings
        self._state: ProofState | None = None

    @property
    def finished(self) -> bool:
        return self._state is not None and self._state.finished

    def run(self, work: float = math.inf) -> None:
        """Go on until `self.work` reaches that much."""
        slices, findings = self._slices, self._findings
        while self.work < work and not self.finished and not slices.is_over:
            findings.enter("proving")
            share = min(slices.slice_share(), (work - self.work) / SLICE_WORK)
            nodes = math.ceil(share * slice_nodes(self._problem)) or 1
            state = slices.run(partial(prove, self._problem, self._state, findings.placement, nodes))
            spent = nodes / slice_nodes(self._problem) * SLICE_WORK
            self.work += spent
            slices.count(spent)
            if state is not None:
                findings.count(state.nodes - (self._state.nodes if self._state else 0))
                self._state = state
                found = findings.offer(state.best)
                findings.raise_bounds(state.bound)
                findings.note(proven_optimal=state.finished and found is not None)
