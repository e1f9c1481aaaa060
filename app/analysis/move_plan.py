"""From today's layout to a proposal in phases, after each of which the hospital can stop and work."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from scipy.cluster.hierarchy import DisjointSet

from app.analysis.move_order import MoveOrder, MoveStep
from app.analysis.rule_check import rule_check_of
from app.model.evaluate import evaluator_of
from app.model.parts import Layout
from app.model.project import Project


@dataclass(frozen=True)
class Phase:
    """Savings are metres a year, and None without a current layout."""

    clinics: tuple[str, ...]
    steps: tuple[MoveStep, ...]
    saving: float | None
    """What it adds to the phases before it."""
    total_saving: float | None
    borrowed: tuple[str, ...]
    """Rooms waited in that are empty only if the phases keep this order."""

    @property
    def lacks_spare_room(self) -> bool:
        return any(step.action == "wait" and not step.to_rooms for step in self.steps)


def plan_moves(project: Project, layout: Layout, baseline: Layout | None = None) -> list[Phase]:
    """From `baseline`, or the current rooms. The greatest saving first, and empty when nothing moves."""
    today = baseline or {clinic.name: clinic.current_rooms for clinic in project.clinics}
    groups = _independent_groups(project, today, layout)
    ranked: list[tuple[list[str], float | None]] = [(group, None) for group in groups]
    if (baseline or project.current_layout) and groups:
        ranked = list(_best_first(project, today, layout, groups))
    order, phases, total = MoveOrder(project, today, layout), [], 0.0
    for group, saving in ranked:
        steps = order.carry_out(group)
        stays = (room for step in steps if step.action == "wait" for room in step.to_rooms)
        own = {room for clinic in group for room in today[clinic]}
        borrowed = tuple(dict.fromkeys(r for r in stays if r not in order.always_spare and r not in own))
        total += saving or 0
        phases.append(Phase(tuple(group), tuple(steps), saving, None if saving is None else total, borrowed))
    return phases


def _independent_groups(project: Project, today: Layout, layout: Layout) -> list[list[str]]:
    """Clinics go together when one takes the other's room, or when moving only one would break a rule."""
    movers = [clinic for clinic, rooms in today.items() if set(rooms) != set(layout[clinic])]
    holders = {room: clinic for clinic in movers for room in today[clinic]}
    groups, check = DisjointSet(movers), rule_check_of(project)
    for clinic in movers:
        for room in holders.keys() & layout[clinic]:
            groups.merge(clinic, holders[room])
    for rule in project.rules:
        if rule.other and rule.clinic in groups and rule.other in groups:
            pair = rule.clinic, rule.other
            halfway = ({first: layout[first], second: today[second]} for first, second in (pair, pair[::-1]))
            if all(today[clinic] for clinic in pair) and not all(check.keeps(rule, half) for half in halfway):
                groups.merge(*pair)
    by_root: dict[str, list[str]] = {}
    for clinic in movers:
        by_root.setdefault(groups[clinic], []).append(clinic)
    return list(by_root.values())


def _best_first(
    project: Project, today: Layout, layout: Layout, groups: list[list[str]]
) -> Iterator[tuple[list[str], float]]:
    """A group's saving depends on which groups have gone before it, so it is worked out afresh each time."""
    index = evaluator_of(project).index
    alone, together = evaluator_of(project).walking.savings(today, layout)
    members = [[index[clinic] for clinic in group] for group in groups]
    by_clinic = np.array([together[own].sum(axis=0) for own in members])
    between = np.array([by_clinic[:, own].sum(axis=1) for own in members])
    savings = np.array([alone[own].sum() for own in members]) + between.diagonal() / 2
    for _ in groups:
        best = int(savings.argmax())
        yield groups[best], float(savings[best])
        savings += between[best]
        savings[best] = -np.inf
