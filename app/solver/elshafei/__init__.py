"""The method of Elshafei (1977): Part A builds a layout, and Part B improves it.

Of the rules, it was designed only for pins. So Part A's layout is mended if it breaks any other rule, and
Part B takes only swaps that keep them all. It cannot size a clinic by area, so such clinics are held in
the rooms of a first valid layout.
"""

import math
from dataclasses import dataclass, field, replace

import numpy as np

from app.solver.check import keeps_rules, objective
from app.solver.elshafei.build import build
from app.solver.elshafei.improve import Improvement, improve, start_improving
from app.solver.elshafei.steps import Record
from app.solver.feasible import find_valid
from app.solver.problem import Placement, Problem
from app.solver.rulebook import pins_fit, rulebook_of
from app.solver.units import as_placement

SLICE_WORK = 100_000_000
"""About a tenth of a second."""
_MENDING_BUDGETS = (0.3, 0.5, 1.0, 1.0, 2.0)


@dataclass
class ElshafeiState:
    best: Placement | None = None
    """It keeps every rule. None until Part A's layout has been mended."""
    score: float = math.inf
    finished: bool = False
    impossible: bool = False
    """It is proved that the rules cannot all hold."""
    repaired: bool = False
    part_a: Record = field(default_factory=Record)
    part_b: Record = field(default_factory=Record)
    built: Placement | None = None
    held: Placement | None = None
    """A valid layout, which gives the rooms of the clinics that are sized by area."""
    tries: int = 0
    improvement: Improvement | None = None

    @property
    def swaps(self) -> int:
        return self.part_b.count

    def copy(self) -> "ElshafeiState":
        part_b = Record(list(self.part_b.kept), self.part_b.count)
        return replace(self, part_b=part_b, improvement=self.improvement and self.improvement.copy())


def solve_elshafei(
    problem: Problem, patience: int = 50, work: int | None = None, resume: ElshafeiState | None = None
) -> ElshafeiState:
    """`patience` is the paper's m. With `work`, it pauses after that much, and goes on from `resume`."""
    if not pins_fit(problem):
        return ElshafeiState(finished=True, impossible=True)
    state = ElshafeiState() if resume is None else resume.copy()
    while problem.has_by_area and state.held is None:
        state.held = _try_to_mend(problem, state, None)
        if state.finished or (state.held is None and work is not None):
            return state
    fixed = problem if state.held is None else _holding(problem, state.held)
    if state.built is None:
        state.built = as_placement(fixed, build(fixed, state.part_a))
    while state.improvement is None and not state.finished:
        if (start := _make_valid(problem, state, state.built)) is not None:
            rooms = np.concatenate(start).astype(np.int64)
            state.improvement = start_improving(fixed, rooms, objective(problem, start), patience)
            if start != state.built:
                state.repaired = True
                state.part_b.add("repair", rooms)
        if work is not None:
            break
    if state.improvement is not None:
        improve(fixed, state.improvement, patience, math.inf if work is None else work, state.part_b)
        state.best = as_placement(fixed, state.improvement.best_rooms)
        state.score, state.finished = objective(problem, state.best), state.improvement.finished
        if state.finished:
            state.improvement = None
    return state


def _holding(problem: Problem, layout: Placement) -> Problem:
    """Pinned clinics never swap, so their own shape and area are never checked again."""
    pinned = problem.pinned.copy()
    for clinic in np.flatnonzero(problem.by_area).tolist():
        pinned[clinic, list(layout[clinic])] = True
    return replace(
        problem,
        rooms_needed=np.array([len(rooms) for rooms in layout], dtype=np.int64),
        by_area=np.zeros_like(problem.by_area),
        pinned=pinned,
    )


def _make_valid(problem: Problem, state: ElshafeiState, built: Placement) -> Placement | None:
    """One try at a layout for Part B to start from."""
    if keeps_rules(problem, built):
        return built
    if state.held is not None:
        return state.held
    # Under a tight move limit nearly all of a new layout would have to be undone, so today's is nearer.
    is_limited = 2 * rulebook_of(problem).max_moves < problem.clinic_count
    return _try_to_mend(problem, state, built if state.tries == 0 and not is_limited else None)


def _try_to_mend(problem: Problem, state: ElshafeiState, start: Placement | None) -> Placement | None:
    found = find_valid(problem, _MENDING_BUDGETS[state.tries], state.tries, start)
    state.tries += 1
    if found.placement is None:
        state.impossible = found.impossible
        state.finished = found.impossible or state.tries == len(_MENDING_BUDGETS)
    return found.placement
