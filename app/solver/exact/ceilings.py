"""Raises the bound step by step, by proving that no layout lies below a ceiling.

A depth-first proof says little until it ends, as some branch of the root is always still open. A search
under a low ceiling ends soon, and each one that finds nothing lifts the bound to that ceiling.
"""

import math
from dataclasses import dataclass, replace

from app.solver.exact.descent import descend
from app.solver.exact.precision import floor_under, precision_of, round_up
from app.solver.exact.tree import FREE, Tree, copy_of, new_tree
from app.solver.problem import Ints, Problem

_FIRST_RISE = 0.02
_GROWTH = 3
"""Each ceiling aims at this many times the nodes of the last."""
_LEAST_NODES = 50
"""What it costs to start a ceiling."""


@dataclass(frozen=True, eq=False)
class CeilingSearch:
    bound: float
    rise: float
    nodes: int = 0
    last_nodes: int = _LEAST_NODES
    tree: Tree | None = None
    optimum: Ints | None = None
    """Each unit's room, if a ceiling was high enough to hold a layout."""


def first_ceiling(bound: float, score: float) -> CeilingSearch:
    return CeilingSearch(bound, _FIRST_RISE * (score - bound if score < math.inf else abs(bound)))


def search_under_ceilings(
    problem: Problem, ceilings: CeilingSearch, score: float, nodes: int
) -> CeilingSearch:
    """It stops below `score`, the best known, as that last ceiling is the proof itself."""
    precision, until = precision_of(problem), ceilings.nodes + nodes
    while ceilings.nodes < until and ceilings.optimum is None:
        ceiling = round_up(precision, ceilings.bound + ceilings.rise)
        if not ceilings.bound < ceiling < score:
            break
        tree = new_tree(problem, ceiling) if ceilings.tree is None else copy_of(ceilings.tree)
        before = int(tree.visited[0])
        descend(problem, tree, until - ceilings.nodes)
        visited = int(tree.visited[0])
        if tree.depth[0] >= 0:
            return replace(ceilings, nodes=ceilings.nodes + visited - before, tree=tree)
        visited += _LEAST_NODES
        speed_up = math.log(_GROWTH) / math.log(max(visited / ceilings.last_nodes, 1.1))
        ceilings = CeilingSearch(
            bound=floor_under(precision, float(tree.best_score[0])),
            rise=ceilings.rise * min(max(speed_up, 0.5), 2),
            nodes=ceilings.nodes + visited - before,
            last_nodes=visited,
            optimum=None if tree.best_rooms[0] == FREE else tree.best_rooms,
        )
    return ceilings
