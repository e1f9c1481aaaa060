"""Ties: the rules that involve more than one room, as arrays, and how badly a layout breaks each.

A rule about one unit and one room is simply an infinite entry in `Tables.alone`.
"""

from typing import NamedTuple

import numpy as np

from app.solver.compiled import inlined_step, step
from app.solver.problem import Flags, Floats, Ints, Problem
from app.solver.rulebook import AT_LEAST, WITHIN, rulebook_of
from app.solver.search.lanes import Indices
from app.solver.units import first_units, owners, per_problem

CHAINED, LARGE_ENOUGH = -1, -2
NO_LIMIT = 1 << 30


class Ties(NamedTuple):
    rules: Ints
    """[rule]: its tie, its first clinic and its second. The rulebook's pair rules come first. Then come
    CHAINED and LARGE_ENOUGH, which name one clinic twice."""
    limits: Floats
    spans: Floats
    needs_every: Flags
    reverse: Ints
    rule_starts: Ints
    """Clinic c's rules are listed in `rules_of` from rule_starts[c] up to rule_starts[c + 1]."""
    rules_of: Ints
    starts: Ints
    clinics: Ints
    """[unit]: its clinic. Blank units share one more, which has no rule and no current room."""
    floors: Ints
    areas: Floats
    homes: Ints
    """[room]: the clinic that has it now, or -1."""
    home_counts: Ints
    """[clinic]: how many rooms it has now."""
    move_costs: Floats
    move_prices: Floats
    usual_price: float
    leaders: Ints
    """The units that must take others along when they go far."""
    check_work: Floats
    """[clinic]: the work of checking its rules."""
    typical_metres: float


@per_problem
def ties_of(problem: Problem) -> Ties:
    book = rulebook_of(problem)
    listed = [(*pair, limit) for pair, limit in zip(book.pairs.tolist(), book.limits.tolist(), strict=True)]
    for clinic in np.flatnonzero(problem.rooms_needed > 1).tolist():
        listed.append((CHAINED, clinic, clinic, problem.next_door))
        if problem.clinic_areas[clinic] > 0:
            listed.append((LARGE_ENOUGH, clinic, clinic, problem.clinic_areas[clinic]))
    rules_of: list[list[int]] = [[] for _ in range(problem.clinic_count + 1)]
    for index, (_, first, second, _) in enumerate(listed):
        for clinic in {first, second}:
            rules_of[clinic].append(index)
    sizes = problem.rooms_needed.tolist()
    rule_work = [
        10 + 3 * sizes[a] * sizes[b] + (kind == CHAINED) * sizes[a] ** 3 / 2 for kind, a, b, _ in listed
    ]
    homes = np.full(problem.room_count, -1, dtype=np.int64)
    for clinic, held in enumerate(problem.current):
        homes[list(held)] = clinic
    clinics = owners(problem)
    blanks = np.full(problem.room_count - len(clinics), problem.clinic_count)
    together = [clinic for kind, *pair, _ in listed if kind != AT_LEAST for clinic in pair]
    return Ties(
        rules=np.array([rule[:3] for rule in listed], dtype=np.int64).reshape(-1, 3),
        limits=np.array([rule[3] for rule in listed], dtype=np.float64),
        spans=book.spans,
        needs_every=book.needs_every,
        reverse=book.reverse,
        rule_starts=np.cumsum([0, *map(len, rules_of)]).astype(np.int64),
        rules_of=np.array([rule for own in rules_of for rule in own], dtype=np.int64),
        starts=np.append(first_units(problem), problem.room_count).astype(np.int64),
        clinics=np.append(clinics, blanks).astype(np.int64),
        floors=np.array(problem.room_floors, dtype=np.int64),
        areas=np.array(problem.room_areas, dtype=np.float64),
        homes=homes,
        home_counts=np.array([*map(len, problem.current), 0], dtype=np.int64),
        move_costs=np.append(problem.move_costs, 0.0),
        move_prices=np.append(book.move_prices, 0.0),
        usual_price=book.usual_price,
        leaders=np.flatnonzero(np.isin(clinics, together)).astype(np.int64),
        check_work=np.array([sum(rule_work[rule] for rule in own) for own in rules_of], dtype=np.float64),
        typical_metres=float(np.abs(problem.distances).mean()) or 1.0,
    )


@inlined_step
def has_moved(ties: Ties, rooms: Indices, clinic: int) -> bool:
    if ties.home_counts[clinic] == 0:
        return False
    at_home = 0
    for unit in range(ties.starts[clinic], ties.starts[clinic + 1]):
        at_home += ties.homes[rooms[unit]] == clinic
    needed = ties.starts[clinic + 1] - ties.starts[clinic]
    return bool(at_home != needed or needed != ties.home_counts[clinic])


@step
def breach(ties: Ties, rooms: Indices, rule: int) -> float:
    """Zero if the rule holds. Otherwise 1, and more the further it is from holding."""
    kind, first, second = ties.rules[rule, 0], ties.rules[rule, 1], ties.rules[rule, 2]
    start, end, limit = ties.starts[first], ties.starts[first + 1], ties.limits[rule]
    if kind == CHAINED:
        return _chain_breach(ties, rooms, start, end, limit)
    if kind == LARGE_ENOUGH:
        area = 0.0
        for unit in range(start, end):
            area += ties.areas[rooms[unit]]
        return 0.0 if area >= limit else float(2 - area / limit)
    least, most = np.inf, -np.inf
    for unit in range(start, end):
        for other in range(ties.starts[second], ties.starts[second + 1]):
            span = ties.spans[kind, rooms[unit], rooms[other]]
            least, most = min(least, span), max(most, span)
    miss = (most if ties.needs_every[kind] else least) - limit
    return 0.0 if miss <= 0 else float(1 + 2 * miss / ties.typical_metres)


@inlined_step
def _chain_breach(ties: Ties, rooms: Indices, start: int, end: int, reach: float) -> float:
    """Grows a chain from the first room by shortest steps, and adds up the steps that are too long."""
    count = end - start
    joined, total = 1, 0.0  # One bit for each of the clinic's rooms.
    for _ in range(count - 1):
        least, chosen = np.inf, 0
        for outer in range(count):
            if least == 0 or joined >> outer & 1:
                continue
            for inner in range(count):
                if least > 0 and joined >> inner & 1:
                    here, there = rooms[start + inner], rooms[start + outer]
                    miss = ties.spans[WITHIN, here, there] - reach
                    is_too_far = miss > 0 or ties.floors[here] != ties.floors[there]
                    fault = 1 + 2 * max(miss, 0.0) / ties.typical_metres if is_too_far else 0.0
                    if fault < least:
                        least, chosen = fault, outer
        joined |= 1 << chosen
        total += least
    return total
