"""Part B: improve a layout by swaps that keep the rules, and go on from stored layouts when none helps."""

import hashlib
import heapq
from dataclasses import dataclass, field, replace

import numpy as np

from app.solver.elshafei.steps import Record
from app.solver.elshafei.swaps import (
    NOWHERE,
    Swaps,
    WorkingLayout,
    move,
    new_swaps,
    new_working_layout,
    scan,
    swap,
)
from app.solver.problem import Ints, Problem
from app.solver.rulebook import Rulebook, rulebook_of
from app.solver.units import owners

_STEP_WORK = 20_000
"""Work is counted in nanoseconds of a typical core. This much goes on a step of any size."""
_MOST_STORED = 5000
"""With a very large m, the dearest stored layouts are let go."""


@dataclass
class Improvement:
    """Scores here are running sums of changes. They rank layouts, and are never reported."""

    layout: WorkingLayout
    owner: Ints
    score: float
    best_rooms: Ints
    best_score: float
    restarts_left: int
    visited: set[bytes] = field(default_factory=set)
    stored: list[tuple[float, int, int, int, bytes]] = field(default_factory=list)
    """A heap of layouts: the score, when it was stored, two units, and the rooms in which to swap them."""
    finished: bool = False

    def copy(self) -> "Improvement":
        layout = WorkingLayout._make(
            np.array(part) if isinstance(part, np.ndarray) else part for part in self.layout
        )
        return replace(self, layout=layout, visited=set(self.visited), stored=list(self.stored))


def start_improving(problem: Problem, rooms: Ints, score: float, patience: int) -> Improvement:
    layout = new_working_layout(problem)
    spare = np.setdiff1d(np.arange(problem.room_count), rooms)
    for unit, room in enumerate([*rooms.tolist(), *spare.tolist()]):
        move(layout, unit, room)
    state = Improvement(layout, owners(problem), score, rooms.copy(), score, patience)
    state.visited.add(_fingerprint(state, layout.rooms))
    return state


def improve(problem: Problem, state: Improvement, patience: int, work: float, record: Record) -> None:
    """Go on, in place, until the method ends or the work is spent."""
    layout, units = state.layout, len(state.owner)
    rules, swaps = rulebook_of(problem), new_swaps(units, len(layout.rooms))
    partner_counts = np.count_nonzero(layout.flows + layout.flows.mT, axis=(0, 2))
    while swaps.work[0] < work and not state.finished:
        swaps.work[0] += _STEP_WORK
        # Swaps that do not help matter only when none does, and checking their rules is the dear part.
        unit = _next_swap(rules, state, swaps, 0.0)
        if unit == NOWHERE:
            _next_swap(rules, state, swaps, np.inf)
            _restart(state, swaps, record)
        else:
            other = int(swaps.partners[unit])
            record.add("swap", layout.rooms[:units], unit, int(layout.rooms[other]))
            swap(layout, unit, other)
            swaps.work[0] += len(layout.rooms) * (partner_counts[unit] + partner_counts[other]) // 2
            state.score += swaps.changes[unit]
            state.stored.clear()
        state.visited.add(_fingerprint(state, layout.rooms))
        if state.score < state.best_score - 1e-11 * abs(state.best_score):
            state.best_rooms, state.best_score = layout.rooms[:units].copy(), state.score
            state.restarts_left = patience


def _next_swap(rules: Rulebook, state: Improvement, swaps: Swaps, ceiling: float) -> int:
    """The first unit whose best swap helps. Swaps that lead back to a visited layout do not count."""
    rooms = state.layout.rooms
    first, barred = 0, np.zeros(len(rooms), dtype=np.bool_)
    while (unit := scan(rules, state.layout, swaps, first, barred, ceiling)) != NOWHERE:
        if _fingerprint(state, _swapped(rooms, unit, swaps.partners[unit])) not in state.visited:
            break
        if unit != first:
            first, barred[:] = unit, False
        barred[swaps.partners[unit]] = True
        swaps.work[0] += _STEP_WORK
    return unit


def _restart(state: Improvement, swaps: Swaps, record: Record) -> None:
    """Store each unit's best swap, and go on from the cheapest stored layout that is new."""
    layout, origin = state.layout, state.layout.rooms.tobytes()
    for unit in np.flatnonzero(swaps.partners != NOWHERE).tolist():
        score = float(state.score + swaps.changes[unit])
        heapq.heappush(state.stored, (score, record.count, unit, int(swaps.partners[unit]), origin))
        swaps.work[0] += 1000
    if len(state.stored) > 2 * _MOST_STORED:
        state.stored = heapq.nsmallest(_MOST_STORED, state.stored)
    while state.stored and state.restarts_left:
        score, _, unit, other, origin = heapq.heappop(state.stored)
        rooms = _swapped(np.frombuffer(origin, dtype=np.int64), unit, other)
        if _fingerprint(state, rooms) not in state.visited:
            for changed in np.flatnonzero(rooms != layout.rooms).tolist():
                move(layout, changed, int(rooms[changed]))
            state.score, state.restarts_left = score, state.restarts_left - 1
            record.add("restart", rooms[: len(state.owner)])
            return
    state.finished = True


def _swapped(rooms: Ints, unit: int, other: int) -> Ints:
    swapped = rooms.copy()
    swapped[unit], swapped[other] = rooms[other], rooms[unit]
    return swapped


def _fingerprint(state: Improvement, rooms: Ints) -> bytes:
    """From each room's clinic, so that the order of stand-ins and of a clinic's own units is ignored."""
    holders = np.full(len(rooms), NOWHERE, dtype=np.int16)
    holders[rooms[: len(state.owner)]] = state.owner
    return hashlib.blake2b(holders.tobytes(), digest_size=12).digest()
