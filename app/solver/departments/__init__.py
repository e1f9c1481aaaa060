"""The search by departments, for clinics that are sized by area or hold many rooms each."""

from dataclasses import replace

import numpy as np

from app.solver.departments.slices import tidied
from app.solver.problem import Problem

_LARGE = 4
_LARGE_SHARE = 0.35
_FEWEST_ROOMS = 17


def is_needed(problem: Problem) -> bool:
    """Otherwise the search by rooms is the better: it tries swaps a hundred times as fast."""
    sizes = problem.rooms_needed
    is_mostly_large = sizes[sizes >= _LARGE].sum() > _LARGE_SHARE * sizes.sum()
    return problem.has_by_area or bool(is_mostly_large and problem.room_count >= _FEWEST_ROOMS)


def first_use() -> None:
    """Compile its kernel, or load it from disk."""
    tiny = Problem.without_rules(1 - np.eye(2), 1 - np.eye(2))
    tidied(replace(tiny, by_area=np.ones(2, dtype=np.bool_)), ((0,), (1,)), 1e3)
