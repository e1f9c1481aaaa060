"""Lower bounds and proofs, in slices."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import cached_property, partial
from typing import Any

import numpy as np

from app.model.evaluate import score_is_cost
from app.model.project import Project
from app.model.walking import walking_of
from app.runs.solving.findings import Findings
from app.runs.solving.slice_runner import SLICE_WORK, WORK_A_SECOND, SliceRunner
from app.solver.bounds import lower_bound, with_fixed_sizes
from app.solver.exact import can_prove, prove, searched_share, slice_nodes
from app.solver.exact.few_moves import group_nodes, has_few_moves, prove_by_groups
from app.solver.exact.state import ProofState
from app.solver.problem import Placement, Problem
from app.solver.relaxation import RelaxationState, can_relax, relax, step_work
from app.solver.search.rough_bound import rough_bound

_BOUND_SECONDS_A_CUBED_ROOM = 2.5e-9
_TREE_ALONE = 2 * WORK_A_SECOND
"""Most proofs that end at all end within this, and the relaxation would only hold them up."""
_UNDER_WAY = 1e-12
"""Of the tree. The first branches are by far the largest, so even this little is a good sign."""
_GROUPS_SHARE, _RELAXATION_SHARE = 6.0, 5.0
"""Of the work, against one share for the branch and bound."""


def find_bounds(problem: Problem, slices: SliceRunner, findings: Findings) -> None:
    """On the score, and on the plain cost if that differs. Rough ones, if good ones would take too long."""
    problems = [problem]
    if not score_is_cost(findings.project):
        problems.append(_unweighted(findings.project, problem))
    bounds: list[float | None] = [None]
    if len(problems) * _BOUND_SECONDS_A_CUBED_ROOM * problem.room_count**3 < slices.seconds_left / 4:
        bounds = slices.run_all([partial(lower_bound, each) for each in problems])
        findings.raise_bounds(*bounds)
    if None in bounds:
        findings.raise_bounds(*slices.run_all([partial(rough_bound, each) for each in problems], needed=True))


def _unweighted(project: Project, problem: Problem) -> Problem:
    walking = walking_of(project)
    own_routes = zip(problem.other_routes, walking.routes[1:], strict=False)
    return replace(
        problem,
        flows=walking.routes[0].trips if problem.other_routes else walking.trips,
        other_routes=tuple(replace(way, flows=route.trips) for way, route in own_routes),
        move_costs=np.zeros_like(problem.move_costs),
    )


@dataclass
class _Tree:
    """A search through all layouts."""

    problem: Problem
    search: Callable[[Problem, ProofState, Placement | None, int], ProofState]
    slice_nodes: int
    share: float
    turn: float = 0.0
    """Its work so far over its share. Whichever is furthest behind goes next."""
    state: ProofState = field(default_factory=ProofState)

    def is_useful(self, findings: Findings, work_left: float) -> bool:
        return True

    def next_slice(self, findings: Findings, work: float) -> tuple[partial[Any], float]:
        nodes = math.ceil(work / SLICE_WORK * self.slice_nodes) or 1
        job = partial(self.search, self.problem, self.state, findings.placement, nodes)
        return job, nodes / self.slice_nodes * SLICE_WORK

    def take(self, findings: Findings, state: ProofState) -> None:
        findings.count(state.nodes - self.state.nodes)
        self.state, found = state, findings.offer(state.best)
        findings.raise_bounds(state.bound)
        if state.finished and found is not None:
            findings.note(proven_optimal=True)


@dataclass
class _Relaxation:
    problem: Problem
    share: float = _RELAXATION_SHARE
    turn: float = _TREE_ALONE
    state: RelaxationState | None = None

    def is_useful(self, findings: Findings, work_left: float) -> bool:
        best = findings.outcome.best
        has_settled = self.state is not None and best is not None and self.state.has_settled(best.score)
        return step_work(self.problem) < work_left and not has_settled

    def next_slice(self, findings: Findings, work: float) -> tuple[partial[Any], float]:
        steps = max(int(work / step_work(self.problem)), 1)
        return partial(relax, self.problem, self.state, steps), steps * step_work(self.problem)

    def take(self, findings: Findings, state: RelaxationState) -> None:
        self.state = state
        findings.raise_bounds(state.bound)


class Proof:
    """The ways of proving that suit the problem take turns, or run side by side if there are threads."""

    def __init__(self, problem: Problem, slices: SliceRunner, findings: Findings) -> None:
        self.work = 0.0
        self._problem, self._slices, self._findings = problem, slices, findings

    @cached_property
    def _ways(self) -> list[_Tree | _Relaxation]:
        problem = self._problem
        ways: list[_Tree | _Relaxation] = []
        if can_prove(problem):
            ways.append(_Tree(problem, prove, slice_nodes(problem), share=1.0))
        if has_few_moves(problem):
            ways.append(_Tree(problem, _by_groups, group_nodes(problem), _GROUPS_SHARE))
        elif can_relax(fixed := with_fixed_sizes(problem)):
            ways.append(_Relaxation(fixed))
        return ways

    @property
    def finished(self) -> bool:
        return self._findings.outcome.proven_optimal

    @property
    def is_promising(self) -> bool:
        trees = [way.state for way in self._ways if isinstance(way, _Tree) and way.state.nodes]
        return has_few_moves(self._problem) or any(searched_share(state) >= _UNDER_WAY for state in trees)

    def run(self, work: float = math.inf) -> None:
        """Go on until `self.work` reaches that much, or nothing is left to try."""
        slices, findings = self._slices, self._findings
        while self.work < work and not self.finished and not slices.is_over:
            if not (ways := self._next_ways(work)):
                return
            findings.enter("proving")
            wanted = min(slices.slice_share() * SLICE_WORK, work - self.work)
            # A step of the relaxation cannot be cut short, so a slice beside it may as well be as long.
            longest = max(way.next_slice(findings, wanted)[1] for way in ways) if ways[1:] else wanted
            jobs, spent = zip(*(way.next_slice(findings, longest) for way in ways), strict=True)
            for way, state, own in zip(ways, slices.run_all(jobs), spent, strict=True):
                way.turn += own / way.share
                if state is not None:
                    way.take(findings, state)
            self.work += max(spent)
            slices.count(max(spent))
            if findings.meets_bound():
                findings.note(proven_optimal=True)

    def _next_ways(self, work: float) -> list[_Tree | _Relaxation]:
        left = min(self._slices.work_left, work - self.work)
        useful = sorted(
            (way for way in self._ways if way.is_useful(self._findings, left)), key=lambda way: way.turn
        )
        return useful[: 1 if self.work < _TREE_ALONE else self._slices.threads]


def _by_groups(problem: Problem, state: ProofState, incumbent: Placement | None, nodes: int) -> ProofState:
    return prove_by_groups(problem, state.offered(problem, incumbent), nodes)
