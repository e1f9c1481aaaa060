"""What a run can show, and for a small problem prove, before anything has been compiled."""

import time
from collections.abc import Callable
from dataclasses import replace
from functools import partial

from app.runs.solving.findings import Findings
from app.solver.check import objective
from app.solver.exact.by_sites import prove_by_sites, site_nodes
from app.solver.exact.few_moves import group_nodes, has_few_moves, prove_by_groups
from app.solver.exact.state import ProofState
from app.solver.problem import Placement, Problem
from app.solver.quick import quick_layout

_SEARCH_SECONDS = 0.3
_MORE_SECONDS_A_ROOM = 0.002
_ALL_TRIES_SECONDS = 0.8
_LONGEST_SEARCH_SECONDS = 1.5
_PROOF_SECONDS = 5.0
"""Of this thread's own time, so that a busy machine proves as much as an idle one."""
_PROVABLE_ROOMS = 24
_TIE_BREAK = 1e-10
"""What a move costs, as a share of the score, when equal layouts are told apart."""


def quick_seconds(problem: Problem) -> float:
    return _SEARCH_SECONDS + _MORE_SECONDS_A_ROOM * problem.room_count


def find_first_answer(
    problem: Problem, findings: Findings, seed: int, should_stop: Callable[[], bool]
) -> None:
    """Offers one layout at most, as the page keeps what it shows. Today's layout would be no answer."""
    seconds, began, used = quick_seconds(problem), time.perf_counter(), time.thread_time()
    better: list[Placement] = []
    while not should_stop() and time.thread_time() - used < _LONGEST_SEARCH_SECONDS:
        layout = quick_layout(problem, seconds, seed := seed + 1)
        if layout is not None and layout != problem.current:
            better.append(layout)
        # A small problem has time for a second try. On a busy machine, tries may have to be longer.
        if time.perf_counter() - began + seconds > _ALL_TRIES_SECONDS:
            if better:
                break
            seconds = min(2 * seconds, _LONGEST_SEARCH_SECONDS)
    findings.offer(min(better, key=partial(objective, problem), default=None))


def prove_without_kernels(problem: Problem, findings: Findings, should_stop: Callable[[], bool]) -> bool:
    """A short try, which offers better layouts to `findings`. True if the best is proved optimal."""
    if problem.room_count > _PROVABLE_ROOMS and not has_few_moves(problem):
        return False
    deadline = time.thread_time() + _PROOF_SECONDS

    def prove(proving: Problem, start: Placement | None) -> ProofState:
        by_groups = has_few_moves(proving) and proving.room_count > _PROVABLE_ROOMS
        search, nodes = (prove_by_groups, group_nodes) if by_groups else (prove_by_sites, site_nodes)
        state = ProofState().offered(proving, start)
        while not (state.finished or should_stop() or time.thread_time() > deadline):
            state = search(proving, state, nodes(proving))
            findings.offer(state.best)
        return state

    proof = prove(problem, findings.placement)
    if not proof.finished or findings.placement is None:
        return False
    findings.raise_bounds(proof.bound)
    if any(problem.current):
        # No clinic should move for nothing, as it would into the mirror image of a nearer layout.
        move_costs = problem.move_costs + _TIE_BREAK * (abs(proof.score) or 1)
        prove(replace(problem, move_costs=move_costs), findings.placement)
    return True
