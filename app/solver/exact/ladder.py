"""Raises the bound rung by rung, by proving that no layout lies below a ceiling.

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
"""Each rung aims at this many times the nodes of the last."""
_LEAST_NODES = 50
"""What it costs to start a rung."""


@dataclass(frozen=True, eq=False)
class Ladder:
    bound: float
    rise: float
    nodes: int = 0
    last_nodes: int = _LEAST_NODES
    tree: Tree | None = None
    optimum: Ints | None = None
    """Each unit's room, if a rung was high enough to hold a layout."""


def new_ladder(bound: float, score: float) -> Ladder:
    return Ladder(bound, _FIRST_RISE * (score - bound if score < math.inf else abs(bound)))


def climb(problem: Problem, ladder: Ladder, score: float, nodes: int) -> Ladder:
    """It stops below `score`, the best known, as that last rung is the proof itself."""
    precision, until = precision_of(problem), ladder.nodes + nodes
    while ladder.nodes < until and ladder.optimum is None:
        ceiling = round_up(precision, ladder.bound + ladder.rise)
        if not ladder.bound < ceiling < score:
            break
        tree = new_tree(problem, ceiling) if ladder.tree is None else copy_of(ladder.tree)
        before = int(tree.visited[0])
        descend(problem, tree, until - ladder.nodes)
        visited = int(tree.visited[0])
        if tree.depth[0] >= 0:
            return replace(ladder, nodes=ladder.nodes + visited - before, tree=tree)
        visited += _LEAST_NODES
        speed_up = math.log(_GROWTH) / math.log(max(visited / ladder.last_nodes, 1.1))
        ladder = Ladder(
            bound=floor_under(precision, float(tree.best_score[0])),
            rise=ladder.rise * min(max(speed_up, 0.5), 2),
            nodes=ladder.nodes + visited - before,
            last_nodes=visited,
            optimum=None if tree.best_rooms[0] == FREE else tree.best_rooms,
        )
    return ladder
