"""Quick reasons why clinics that are sized by area cannot all be housed."""

from dataclasses import replace

import numpy as np
from scipy.sparse.csgraph import connected_components

from app.solver.departments.site import can_have
from app.solver.problem import MOST_ROOMS_BY_AREA, Flags, Problem
from app.solver.rulebook import rulebook_of

_ROUNDING = 1e-12


def lacks_space(problem: Problem) -> bool:
    """Some clinic fits in no piece of the building, or some that must share rooms need more than that."""
    allowed, least = rulebook_of(problem).allowed.copy(), problem.clinic_areas.copy()
    for clinic in np.flatnonzero(problem.by_area).tolist():
        allowed[clinic], home = _large_pieces(problem, clinic), list(problem.current[clinic])
        if can_have(problem, clinic, home):
            allowed[clinic, home] = True
            least[clinic] = min(least[clinic], problem.room_areas[home].sum())
    for rooms in np.unique(np.vstack([allowed, allowed.any(axis=0)]), axis=0):
        confined, areas = ~allowed[:, ~rooms].any(axis=1), np.sort(problem.room_areas[rooms])[::-1]
        if least[confined].sum() * (1 - _ROUNDING) > areas.sum():
            return True
        fewest = np.searchsorted(np.cumsum(areas), least[confined] * (1 - _ROUNDING)) + 1
        if np.maximum(fewest, problem.rooms_needed[confined]).sum() > len(areas):
            return True
    return False


def _large_pieces(problem: Problem, clinic: int) -> Flags:
    """The rooms that it could hold if it moved."""
    rules, rooms = rulebook_of(problem), np.zeros(problem.room_count, dtype=np.bool_)
    permitted = np.flatnonzero(rules.allowed[clinic])
    count, labels = connected_components(problem.adjoining[np.ix_(permitted, permitted)], directed=False)
    for piece in (permitted[labels == label] for label in range(count)):
        area = np.sort(problem.room_areas[piece])[-MOST_ROOMS_BY_AREA:].sum()
        has_pins = rules.pinned[clinic, piece].sum() == rules.pin_count[clinic]
        rooms[piece] = has_pins and area >= problem.clinic_areas[clinic] * (1 - _ROUNDING)
    return rooms


def one_room_each(problem: Problem) -> Problem:
    """Each clinic that is sized by area shrinks to one of its rooms. If that has no layout, nor has this."""
    by_area, pinned, current, rules = (
        problem.by_area,
        problem.pinned.copy(),
        list(problem.current),
        rulebook_of(problem),
    )
    allowed, must_move = np.where(by_area[:, None], rules.allowed, problem.allowed), []
    for clinic in np.flatnonzero(by_area).tolist():
        pin = np.flatnonzero(pinned[clinic])[:1].tolist()
        pinned[clinic] = np.isin(np.arange(problem.room_count), pin)
        if current[clinic] and not can_have(problem, clinic, list(current[clinic])):
            must_move.append(clinic)
        current[clinic] = () if clinic in must_move else (*pin, *current[clinic])[:1]
    price = problem.move_prices[must_move].sum() * (1 - _ROUNDING)
    if len(must_move) > rules.max_moves or price > rules.budget:
        allowed[:] = False
    return replace(
        problem,
        by_area=np.zeros_like(by_area),
        clinic_areas=np.where(by_area, 0.0, problem.clinic_areas),
        allowed=allowed,
        pinned=pinned,
        pair_rules=tuple(
            rule
            for rule in problem.pair_rules
            if rules.needs_every[rule.tie] or not by_area[[rule.first, rule.second]].any()
        ),
        current=tuple(current),
        max_moves=None if problem.max_moves is None else max(problem.max_moves - len(must_move), 0),
        budget=None if problem.budget is None else max(problem.budget - price, 0.0),
    )
