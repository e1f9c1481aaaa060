"""A branch and bound that keeps every rule, run as a series of pure slices."""

import math

import numpy as np

from app.solver.check import objective
from app.solver.exact.by_sites import prove_by_sites, site_nodes
from app.solver.exact.ceilings import first_ceiling, search_under_ceilings
from app.solver.exact.descent import descend
from app.solver.exact.precision import precision_of, round_up
from app.solver.exact.state import ProofState
from app.solver.exact.tree import FREE, Tree, copy_of, new_tree, open_bound
from app.solver.problem import Placement, Problem
from app.solver.rulebook import rulebook_of
from app.solver.sites import all_sites
from app.solver.units import as_placement

_CEILINGS_SHARE = 0.2
_SLICES_BEFORE_CEILINGS = 10
"""A short proof is left to get on with it."""


def can_prove(problem: Problem) -> bool:
    """False if clinics that are sized by area have too many ways to take rooms. `prove` then never ends."""
    return not problem.has_by_area or all_sites(problem) is not None


def prove(problem: Problem, state: ProofState | None, incumbent: Placement | None, nodes: int) -> ProofState:
    """Search that many more nodes. A good incumbent, given at any slice, shortens the proof."""
    if state is not None and state.finished:
        return state
    search = prove_by_sites if problem.has_by_area else _prove_by_rooms
    return search(problem, (state or ProofState()).offered(problem, incumbent), nodes)


def slice_nodes(problem: Problem) -> int:
    """Nodes that take at most about a tenth of a second."""
    if problem.has_by_area:
        return site_nodes(problem)
    rooms, units = problem.room_count, int(problem.rooms_needed.sum())
    lines = units + 4 * len(rulebook_of(problem).pairs)
    return max(1, int(1e8 / (1000 + 8 * lines * rooms + len(problem.tables) * units * rooms**2 / 2)))


def searched_share(state: ProofState) -> float:
    """As if all of a node's branches were the same size. A tree of sites counts as half done."""
    if not isinstance(state.tree, Tree):
        return 0.5
    share, size = 0.0, 1.0
    for depth in range(state.tree.depth[0] + 1):
        size /= max(state.tree.branch_count[depth], 1)
        share += size * max(state.tree.next_branch[depth] - 1, 0)
    return float(share)


def _prove_by_rooms(problem: Problem, state: ProofState, nodes: int) -> ProofState:
    tree, ceilings = new_tree(problem) if state.tree is None else copy_of(state.tree), state.ceilings
    _offer(problem, tree, state.best)
    if (owed := min(_owed_to_ceilings(problem, state), nodes // 2)) > 0:
        score = float(tree.best_score[0])
        ceilings = search_under_ceilings(problem, ceilings or first_ceiling(state.bound, score), score, owed)
        nodes -= ceilings.nodes - (state.ceilings.nodes if state.ceilings else 0)
        if ceilings.optimum is not None:
            _offer(problem, tree, as_placement(problem, ceilings.optimum))
            tree.depth[0] = -1
    descend(problem, tree, max(nodes, 1))

    best = None if tree.best_rooms[0] == FREE else as_placement(problem, tree.best_rooms)
    score = math.inf if best is None else objective(problem, best)
    bound = max(round_up(precision_of(problem), open_bound(tree)), ceilings.bound if ceilings else -math.inf)
    visited = int(tree.visited[0]) + (ceilings.nodes if ceilings else 0)
    return ProofState(best, score, min(bound, score), bool(tree.depth[0] < 0), visited, tree, ceilings)


def _offer(problem: Problem, tree: Tree, placement: Placement | None) -> None:
    if placement is not None and (score := objective(problem, placement)) < tree.best_score[0]:
        tree.best_score[0], tree.best_rooms[:] = score, np.concatenate(placement)


def _owed_to_ceilings(problem: Problem, state: ProofState) -> int:
    late_nodes = state.nodes - _SLICES_BEFORE_CEILINGS * slice_nodes(problem)
    return int(_CEILINGS_SHARE * late_nodes) - (state.ceilings.nodes if state.ceilings else 0)
