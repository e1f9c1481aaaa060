"""The one compiled form of a problem's rules, and how badly a full layout breaks them.

The searches, the repair and the proof all read it. None of them knows one kind of pair rule from another,
except through the tables here.
"""

from typing import NamedTuple, assert_never

import numpy as np

from app.solver.compiled import inlined_step, step
from app.solver.problem import Flags, Floats, Ints, Problem, Tie
from app.solver.units import first_units, owners, per_problem

WITHIN, AT_LEAST, SAME_FLOOR = int(Tie.WITHIN), int(Tie.AT_LEAST), int(Tie.SAME_FLOOR)


class Rulebook(NamedTuple):
    owner: Ints
    first_unit: Ints
    allowed: Flags
    """[clinic, room], narrowed by pins and by the areas of one-room clinics."""
    pinned: Flags
    pin_count: Ints
    room_areas: Floats
    clinic_areas: Floats
    neighbours: Flags
    """[room, room]: next door, on one floor."""
    spans: Floats
    """[tie, first clinic's room, second's room]. A pair rule holds when a span is at most its limit.
    The ties of `Tie` come first, and then those that say where a route is missing."""
    needs_every: Flags
    """[tie]: every span between the two clinics must be within the limit, and not just one."""
    reverse: Ints
    """[tie]: the tie with the same spans, seen from the second clinic."""
    pairs: Ints
    """[rule]: its tie, first clinic and second clinic. The problem's pair rules come first, and then the
    pairs that need a route which is missing somewhere."""
    limits: Floats
    first_link: Ints
    links: Ints
    """Clinic c's pair rules are listed here from first_link[c] up to first_link[c + 1]."""
    home: Flags
    """[clinic, room]: it is there today. All true for a new clinic, and all false for one that must
    change its number of rooms."""
    move_costs: Floats
    max_moves: int
    """No more than the budget could pay for."""
    move_prices: Floats
    budget: float
    """Infinite if there is none."""
    usual_price: float


@per_problem
def rulebook_of(problem: Problem) -> Rulebook:
    longer = np.maximum(problem.distances, problem.distances.T)
    spans, needs_every, signs = map(list, zip(*(_meaning(problem, tie) for tie in Tie), strict=True))
    listed = [(int(rule.tie), rule.first, rule.second) for rule in problem.pair_rules]
    limits, reverse = [signs[rule.tie] * rule.metres for rule in problem.pair_rules], list(range(len(Tie)))
    for route in problem.other_routes:
        if route.missing.any():
            tie, needed = len(spans), route.needed & ~np.eye(problem.clinic_count, dtype=np.bool_)
            if np.array_equal(route.missing, route.missing.T):
                needed = np.triu(needed | needed.T)
                spans, reverse = [*spans, route.missing], [*reverse, tie]
            else:
                spans, reverse = [*spans, route.missing, route.missing.T], [*reverse, tie + 1, tie]
            listed += [(tie, first, second) for first, second in np.argwhere(needed).tolist()]
    pairs = np.array(listed, dtype=np.int64).reshape(-1, 3)
    ends = pairs[:, 1:].ravel()
    clinics, floors = problem.clinic_count, problem.room_floors
    return Rulebook(
        owner=owners(problem),
        first_unit=first_units(problem),
        allowed=_allowed(problem),
        pinned=np.array(problem.pinned, order="C"),
        pin_count=problem.pinned.sum(axis=1, dtype=np.int64),
        room_areas=np.array(problem.room_areas, dtype=np.float64),
        clinic_areas=np.array(problem.clinic_areas, dtype=np.float64),
        neighbours=np.ascontiguousarray((longer <= problem.next_door) & (floors[:, None] == floors)),
        spans=np.array(spans, np.float64, order="C"),
        needs_every=np.array(needs_every + [True] * (len(spans) - len(Tie)), dtype=np.bool_),
        reverse=np.array(reverse, dtype=np.int64),
        pairs=pairs,
        limits=np.array(limits + [0.0] * (len(pairs) - len(limits)), dtype=np.float64),
        first_link=np.searchsorted(np.sort(ends), np.arange(clinics + 1)).astype(np.int64),
        links=np.argsort(ends, kind="stable").astype(np.int64) // 2,
        home=_homes(problem),
        move_costs=np.array(problem.move_costs, dtype=np.float64),
        max_moves=limits_on_moving(problem)[0],
        move_prices=np.array(problem.move_prices, dtype=np.float64),
        budget=np.inf if problem.budget is None else float(problem.budget),
        usual_price=float(problem.move_prices.sum() / max(np.count_nonzero(problem.move_prices), 1)) or 1.0,
    )


def _meaning(problem: Problem, tie: Tie) -> tuple[Floats | Flags, bool, float]:
    """Its spans, which are the same both ways; whether it needs every span; and the sign of its metres."""
    metres, floors = problem.distances, problem.room_floors
    match tie:
        case Tie.WITHIN:
            return np.maximum(metres, metres.T), False, 1.0
        case Tie.AT_LEAST:
            return -np.minimum(metres, metres.T), True, -1.0
        case Tie.SAME_FLOOR:
            return floors[:, None] != floors, True, 0.0
        case _:
            assert_never(tie)


def limits_on_moving(
    problem: Problem, max_moves: int | None = None, budget: float | None = None
) -> tuple[int, float | None]:
    """The most moves and the budget: the problem's own, or those given where they are tighter."""
    most = min(
        int(limit) for limit in (max_moves, problem.max_moves, problem.clinic_count) if limit is not None
    )
    budget = min((limit for limit in (budget, problem.budget) if limit is not None), default=None)
    if budget is not None:
        prices = np.sort(problem.move_prices[[bool(rooms) for rooms in problem.current]])
        # The same prices may add up to a hair less in another order.
        affordable = int((np.cumsum(prices) * (1 - 1e-14) <= budget).sum())
        most, budget = (min(most, affordable), budget) if affordable < len(prices) else (most, None)
    return most, budget


def pins_fit(problem: Problem) -> bool:
    """There are rooms enough, and each clinic can take all of its pinned rooms."""
    rules, needed = rulebook_of(problem), problem.rooms_needed
    is_barred = (rules.pinned & ~rules.allowed).any()
    has_space = ((rules.pin_count <= needed) | problem.by_area).all()
    return bool(needed.sum() <= problem.room_count and has_space and not is_barred)


def _allowed(problem: Problem) -> Flags:
    pinned, sizes = problem.pinned, np.where(problem.by_area, np.inf, problem.rooms_needed)[:, None]
    pinned_by_another = pinned.sum(axis=0) > pinned
    fully_pinned = pinned.sum(axis=1, keepdims=True) >= sizes
    too_small = (sizes == 1) & (problem.room_areas < problem.clinic_areas[:, None])
    return np.ascontiguousarray(problem.allowed & ~pinned_by_another & ~too_small & (pinned | ~fully_pinned))


def _homes(problem: Problem) -> Flags:
    home = np.zeros((problem.clinic_count, problem.room_count), dtype=np.bool_)
    for clinic, rooms in enumerate(problem.current):
        if not rooms:
            home[clinic] = True
        elif len(rooms) == problem.rooms_needed[clinic] or problem.by_area[clinic]:
            home[clinic, list(rooms)] = True
    return home


@inlined_step
def overspent(price: float, budget: float, usual_price: float) -> float:
    """How badly a price breaks the budget, roughly in moves."""
    return 0.5 + (price - budget) / usual_price if price > budget else 0.0


@inlined_step
def has_moved(rules: Rulebook, rooms: Ints, clinic: int) -> bool:
    """`rooms` gives each unit's room, here and below."""
    moved = False
    for unit in range(rules.first_unit[clinic], rules.first_unit[clinic + 1]):
        moved |= not rules.home[clinic, rooms[unit]]
    return moved


@step
def own_faults(rules: Rulebook, rooms: Ints, clinic: int) -> int:
    """Zero when its rooms suit the clinic, and otherwise roughly how many of them must change."""
    start, end = rules.first_unit[clinic], rules.first_unit[clinic + 1]
    faults, area = int(rules.pin_count[clinic]), 0.0
    for unit in range(start, end):
        faults += int(not rules.allowed[clinic, rooms[unit]]) - int(rules.pinned[clinic, rooms[unit]])
        area += rules.room_areas[rooms[unit]]
    if end - start > 1:
        faults += int(area < rules.clinic_areas[clinic]) + _strays(rules.neighbours, rooms, start, end)
    return faults


@step
def _strays(neighbours: Flags, rooms: Ints, start: int, end: int) -> int:
    """How many of the units are outside their longest chain. Sets of units are bits."""
    unseen, longest = (1 << (end - start)) - 1, 0
    while unseen:
        waiting, length = unseen & -unseen, 0
        unseen ^= waiting
        while waiting:
            here = 0
            while not waiting >> here & 1:
                here += 1
            waiting ^= 1 << here
            length += 1
            for other in range(end - start):
                if unseen >> other & 1 and neighbours[rooms[start + here], rooms[start + other]]:
                    unseen ^= 1 << other
                    waiting |= 1 << other
        longest = max(longest, length)
    return end - start - longest


@step
def pair_faults(rules: Rulebook, rooms: Ints, rule: int) -> int:
    """Zero when the rule holds, given that neither clinic has faults of its own."""
    tie, first, second = rules.pairs[rule, 0], rules.pairs[rule, 1], rules.pairs[rule, 2]
    kept = broken = 0
    for unit in range(rules.first_unit[first], rules.first_unit[first + 1]):
        for other in range(rules.first_unit[second], rules.first_unit[second + 1]):
            if rules.spans[tie, rooms[unit], rooms[other]] <= rules.limits[rule]:
                kept += 1
            else:
                broken += 1
    return broken if rules.needs_every[tie] else int(kept == 0)


@step
def is_at_fault(rules: Rulebook, rooms: Ints, clinic: int) -> bool:
    """Whether it breaks any rule but the limits on moving."""
    for link in range(rules.first_link[clinic], rules.first_link[clinic + 1]):
        if pair_faults(rules, rooms, rules.links[link]):
            return True
    return own_faults(rules, rooms, clinic) > 0
