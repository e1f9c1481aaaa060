"""A placement's score, and whether it keeps the rules, worked out plainly from the problem.

The kernels read the rulebook instead. This is the reference that they are checked against.
"""

from collections.abc import Sequence
from typing import assert_never

import numpy as np

from app.solver.problem import MOST_ROOMS_BY_AREA, Flags, Floats, PairRule, Placement, Problem, Route, Tie


def objective(problem: Problem, placement: Placement) -> float:
    walked = sum((flows * _means(metres, placement)).sum() for flows, metres in problem.tables)
    return float(walked + problem.move_costs[moved(problem, placement)].sum())


def _means(by_room: Floats, placement: Placement) -> Floats:
    """Clinic to clinic."""
    rooms = [room for held in placement for room in held]
    means = by_room[np.ix_(rooms, rooms)]
    if len(rooms) > len(placement):
        sizes = np.array([len(held) for held in placement])
        firsts = np.cumsum(sizes) - sizes
        own = np.add.reduceat(means.diagonal(), firsts) / sizes
        means = np.add.reduceat(np.add.reduceat(means, firsts, 0), firsts, 1) / np.outer(sizes, sizes)
        np.fill_diagonal(means, own)
    return means


def moved(problem: Problem, placement: Placement) -> Flags:
    pairs = zip(problem.current, placement, strict=True)
    return np.array([bool(home) and set(home) != set(held) for home, held in pairs], dtype=np.bool_)


def count_moves(problem: Problem, placement: Placement) -> int:
    return int(moved(problem, placement).sum())


def price(problem: Problem, placement: Placement) -> float:
    return float(problem.move_prices[moved(problem, placement)].sum())


def keeps_rules(problem: Problem, placement: Placement) -> bool:
    rooms = [room for held in placement for room in held]
    sizes = np.array([len(held) for held in placement])
    return (
        bool(np.where(problem.by_area, sizes > 0, sizes == problem.rooms_needed).all())
        and len(set(rooms)) == len(rooms)
        and all(suits(problem, clinic, list(held)) for clinic, held in enumerate(placement))
        and all(room in placement[clinic] for clinic, room in np.argwhere(problem.pinned).tolist())
        and all(holds(problem, rule, placement) for rule in problem.pair_rules)
        and not any(strands(way, placement) for way in problem.other_routes)
        and (problem.max_moves is None or count_moves(problem, placement) <= problem.max_moves)
        and (problem.budget is None or price(problem, placement) <= problem.budget)
    )


def suits(problem: Problem, clinic: int, rooms: list[int]) -> bool:
    """Whether the clinic may have these rooms, apart from pins and pair rules."""
    if not all(problem.allowed[clinic, room] for room in rooms):
        return False
    if not problem.by_area[clinic]:
        return _is_large_enough(problem, clinic, rooms) and (len(rooms) == 1 or _chained(problem, rooms))
    if set(rooms) == set(problem.current[clinic]):
        return True
    smaller = (
        [other for other in rooms if other != room] for room in rooms if not problem.pinned[clinic, room]
    )
    return (
        len(rooms) <= MOST_ROOMS_BY_AREA
        and _is_whole(problem, clinic, rooms)
        and not any(_is_whole(problem, clinic, rest) for rest in smaller if rest)
    )


def _is_large_enough(problem: Problem, clinic: int, rooms: Sequence[int]) -> bool:
    return bool(sum(problem.room_areas[room] for room in rooms) >= problem.clinic_areas[clinic])


def _is_whole(problem: Problem, clinic: int, rooms: list[int]) -> bool:
    return _is_large_enough(problem, clinic, rooms) and _is_one_piece(problem.adjoining[np.ix_(rooms, rooms)])


def _chained(problem: Problem, rooms: list[int]) -> bool:
    metres, floors = problem.distances[np.ix_(rooms, rooms)], problem.room_floors[rooms]
    return _is_one_piece((np.maximum(metres, metres.T) <= problem.next_door) & (floors[:, None] == floors))


def _is_one_piece(joined: Flags) -> bool:
    reached = np.arange(len(joined)) == 0
    while (further := joined[reached].any(axis=0) & ~reached).any():
        reached |= further
    return bool(reached.all())


def holds(problem: Problem, rule: PairRule, placement: Placement) -> bool:
    own, others = placement[rule.first], placement[rule.second]
    ways = [(problem.distances[a, b], problem.distances[b, a]) for a in own for b in others]
    match rule.tie:
        case Tie.WITHIN:
            return bool(min(map(max, ways)) <= rule.metres)
        case Tie.AT_LEAST:
            return bool(min(map(min, ways)) >= rule.metres)
        case Tie.SAME_FLOOR:
            return len({problem.room_floors[room] for room in (*own, *others)}) == 1
        case _:
            assert_never(rule.tie)


def strands(route: Route, placement: Placement) -> bool:
    """Whether some trips need the route where it is missing."""
    return bool(
        route.missing.any() and _means(route.missing.astype(np.float64), placement)[route.needed].any()
    )
