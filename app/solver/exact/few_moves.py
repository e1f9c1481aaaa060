"""A proof for when only a few one-room clinics may move: it goes through every group of movers.

All other clinics stay, so a group can take only its own rooms and the spare ones, and nearly all of its
cost is known. Most groups are ruled out at a glance. Nothing here is compiled.
"""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from app.solver.exact.movers import Groups, movers_of
from app.solver.exact.precision import cutoff, precision_of
from app.solver.exact.state import ProofState
from app.solver.problem import Problem
from app.solver.rulebook import rulebook_of

_LARGEST_GROUP = 8
_MOST_GROUPS = 10**8


class _Left(NamedTuple):
    """Groups are numbered within each count of clinics that move by choice."""

    chosen: int = 0
    first: int = 0
    opened: tuple[Groups, ...] = ()


def has_few_moves(problem: Problem) -> bool:
    """Whether this proof can be used, and would end."""
    if problem.has_by_area or (problem.rooms_needed > 1).any() or problem.clinic_count > problem.room_count:
        return False
    if rulebook_of(problem).max_moves > min(_LARGEST_GROUP, problem.clinic_count - 1):
        return False
    movers = movers_of(problem)
    groups = sum(math.comb(len(movers.optional), count) for count in range(movers.most_chosen + 1))
    return len(movers.forced) + movers.most_chosen <= _LARGEST_GROUP and groups <= _MOST_GROUPS


def group_nodes(problem: Problem) -> int:
    """Nodes that take about a tenth of a second. A node is a group, or a group with some rooms taken."""
    size = max(rulebook_of(problem).max_moves, 2)
    return int(2e6 / (size * (size + problem.room_count - problem.clinic_count) * len(problem.tables))) + 1


def prove_by_groups(problem: Problem, state: ProofState, nodes: int) -> ProofState:
    """It has no bound to give until it ends."""
    movers, precision = movers_of(problem), precision_of(problem)
    chosen, first, opened = state.tree or _Left()
    waiting, visited = list(opened), 0
    while visited < nodes and (waiting or chosen <= movers.most_chosen):
        enough = cutoff(precision, state.score) + movers.doubt
        if waiting:
            groups = waiting.pop()
            if len(groups.bounds) > movers.batch:
                waiting.append(groups.only(slice(movers.batch, None)))
            groups = groups.only(np.flatnonzero(groups.bounds[: movers.batch] < enough))
        else:
            last = min(first + movers.batch, total := math.comb(len(movers.optional), chosen))
            groups = movers.numbered(chosen, np.arange(first, last))
            visited += last - first - len(groups.bounds)
            chosen, first = (chosen + 1, 0) if last == total else (chosen, last)
        visited += len(groups.bounds)
        if len(groups.taken) < len(groups.members):
            if len((following := movers.place_next(groups, enough)).bounds):
                waiting.append(following)
            continue
        for score, rooms in movers.valid_layouts(groups):
            if score < cutoff(precision, state.score) + movers.doubt:
                state = state.offered(problem, tuple((room,) for room in rooms.tolist()))
    finished = not waiting and chosen > movers.most_chosen
    return replace(
        state,
        bound=state.score if finished else state.bound,
        finished=finished,
        nodes=state.nodes + visited,
        tree=_Left(chosen, first, tuple(waiting)),
    )
