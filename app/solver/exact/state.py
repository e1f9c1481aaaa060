"""What a proof has shown so far, whichever way it goes about it."""

import math
from dataclasses import dataclass, replace
from typing import Any

from app.solver.check import keeps_rules, objective
from app.solver.problem import Placement, Problem


@dataclass(frozen=True, eq=False)
class ProofState:
    best: Placement | None = None
    score: float = math.inf
    """Infinite without a best."""
    bound: float = -math.inf
    """No layout that keeps the rules scores less."""
    finished: bool = False
    """The best is optimal. With no best, the rules cannot all hold."""
    nodes: int = 0
    tree: Any = None
    """What is left to search. Each kind of proof has its own form for it."""
    ceilings: Any = None

    def offered(self, problem: Problem, placement: Placement | None) -> "ProofState":
        """With that layout as its best, if it keeps the rules and is better."""
        if placement is None or placement == self.best:
            return self
        if (score := objective(problem, placement)) < self.score and keeps_rules(problem, placement):
            return replace(self, best=placement, score=score)
        return self
