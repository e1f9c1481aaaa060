"""The 1977 method's steps in a planner's words, and what to say of rules that it was not designed for."""

import numpy as np

from app.model.evaluate import evaluator_of, score_is_cost
from app.model.outcome import TraceStep
from app.model.project import Project
from app.model.wording import number
from app.solver.elshafei import ElshafeiState
from app.solver.elshafei.steps import STEPS_KEPT, MethodStep
from app.solver.problem import Ints


class _Tally:
    """The cost of a layout, full or not. From one step to the next, only the changed units are counted."""

    def __init__(self, project: Project) -> None:
        evaluator = evaluator_of(project)
        sizes = np.array([clinic.fewest_rooms for clinic in project.clinics])
        self.owner = np.repeat(np.arange(len(sizes)), sizes)
        share = 1 / sizes[self.owner]
        self._trips = evaluator.trips[np.ix_(self.owner, self.owner)] * np.outer(share, share)
        self._trips[self.owner[:, None] == self.owner[None, :]] = 0
        np.fill_diagonal(self._trips, evaluator.trips.diagonal()[self.owner] * share)
        # A unit with no room has room -1, which is the added row and column of zeros.
        self._metres = np.pad(evaluator.distances.metres, (0, 1))
        self._rooms = np.full(len(self.owner), -1)
        self._costs = np.zeros_like(self._trips)

    def cost(self, rooms: Ints) -> float:
        changed = np.flatnonzero(rooms != self._rooms)
        self._costs[changed] = self._trips[changed] * self._metres[np.ix_(rooms[changed], rooms)]
        self._costs[:, changed] = self._trips[:, changed] * self._metres[np.ix_(rooms, rooms[changed])]
        self._rooms = rooms.copy()
        return float(self._costs.sum())


def trace_steps(project: Project, state: ElshafeiState) -> tuple[TraceStep, ...]:
    tally = _Tally(project)
    return tuple(_in_words(project, tally, step) for step in (*state.part_a.kept, *state.part_b.kept))


def _in_words(project: Project, tally: _Tally, step: MethodStep) -> TraceStep:
    rooms = step.rooms.astype(np.int64)
    told = TraceStep(
        part="B" if step.action in ("swap", "restart") else "A", action=step.action, cost=tally.cost(rooms)
    )
    if step.unit is None:
        return told
    room = step.swap_room if step.action == "swap" and step.swap_room is not None else rooms[step.unit]
    told = told.replace(
        clinic=project.clinics[tally.owner[step.unit]].name, room=project.clinic_rooms[room].name
    )
    if step.swap_room is None:
        return told
    others = np.flatnonzero(rooms == step.swap_room)
    rooms[others] = rooms[step.unit]
    rooms[step.unit] = step.swap_room
    other = project.clinics[tally.owner[others[0]]].name if len(others) else None
    return told.replace(swapped_with=other, cost_after_swap=tally.cost(rooms))


def method_warnings(project: Project, state: ElshafeiState) -> tuple[str, ...]:
    found = []
    if state.repaired:
        found.append(
            "The 1977 method knows no rule but pins, and the layout that it built broke others. That layout "
            "was mended first, and then improved only by swaps that keep every rule. The automatic method "
            "usually does better with such rules."
        )
    if state.best is not None and not score_is_cost(project):
        found.append(
            "Weights, closeness ratings or move costs guided the steps, but the costs shown for them are "
            "plain metres, so a step may raise the cost."
        )
    for name, record in [("A", state.part_a), ("B", state.part_b)]:
        if record.count > len(record.kept):
            found.append(
                f"Part {name} took {number(record.count)} steps, "
                f"of which the first {STEPS_KEPT} and the last are shown."
            )
    return tuple(found)
