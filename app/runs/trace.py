"""The 1977 method's steps in a planner's words, and what to say of rules that it was not designed for."""

import numpy as np

from app.model.evaluate import score_is_cost
from app.model.outcome import TraceStep
from app.model.project import Project
from app.model.walking import walking_of
from app.model.wording import number
from app.solver.elshafei import ElshafeiState
from app.solver.elshafei.steps import STEPS_KEPT, MethodStep
from app.solver.problem import Ints


class _RunningCost:
    """The cost of a layout, full or not. From one step to the next, only the changed units are counted."""

    def __init__(self, project: Project, sizes: list[int]) -> None:
        routes = walking_of(project).routes
        self.owner = np.repeat(np.arange(len(sizes)), sizes)
        share, units = 1 / np.array(sizes)[self.owner], np.arange(len(self.owner))
        trips = np.array([route.trips for route in routes])
        self._trips = trips[:, self.owner[:, None], self.owner] * np.outer(share, share)
        self._trips[:, self.owner[:, None] == self.owner] = 0
        self._trips[:, units, units] = trips[:, self.owner, self.owner] * share
        # A unit with no room has room -1, which is the added row and column of zeros.
        self._metres = np.array([np.pad(route.metres, (0, 1)) for route in routes])
        self._rooms = np.full(len(self.owner), -1)
        self._costs = np.zeros_like(self._trips)

    def cost(self, rooms: Ints) -> float:
        changed = np.flatnonzero(rooms != self._rooms)
        self._costs[:, changed] = self._trips[:, changed] * self._metres[:, rooms[changed, None], rooms]
        self._costs[..., changed] = (
            self._trips[..., changed] * self._metres[:, rooms[:, None], rooms[changed]]
        )
        self._rooms = rooms.copy()
        return float(self._costs.sum())


def trace_steps(project: Project, state: ElshafeiState) -> tuple[TraceStep, ...]:
    if state.built is None:
        return ()
    running = _RunningCost(project, [len(rooms) for rooms in state.built])
    return tuple(_in_words(project, running, step) for step in (*state.part_a.kept, *state.part_b.kept))


def _in_words(project: Project, running: _RunningCost, step: MethodStep) -> TraceStep:
    rooms = step.rooms.astype(np.int64)
    told = TraceStep(
        part="B" if step.action in ("swap", "restart") else "A", action=step.action, cost=running.cost(rooms)
    )
    if step.unit is None:
        return told
    room = step.swap_room if step.action == "swap" and step.swap_room is not None else rooms[step.unit]
    told = told.replace(
        clinic=project.clinics[running.owner[step.unit]].name, room=project.clinic_rooms[room].name
    )
    if step.swap_room is None:
        return told
    others = np.flatnonzero(rooms == step.swap_room)
    rooms[others] = rooms[step.unit]
    rooms[step.unit] = step.swap_room
    other = project.clinics[running.owner[others[0]]].name if len(others) else None
    return told.replace(swapped_with=other, cost_after_swap=running.cost(rooms))


def method_warnings(project: Project, state: ElshafeiState) -> tuple[str, ...]:
    found = []
    if state.held is not None:
        found.append(
            "The 1977 method cannot choose rooms for a clinic that is sized by area. Those clinics were held "
            "where they are today, or as near to it as the rules allow, and only the others were placed. "
            "The automatic method moves them all."
        )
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
