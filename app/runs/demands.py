"""All that a planner demands of a layout, one by one, and the problem that keeps only some of it."""

from collections import defaultdict
from collections.abc import Collection, Iterator
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from app.model.names import name_key
from app.model.project import Project
from app.runs.constraints import Pin, compile_need, compile_rule, rooms_out_of_use
from app.runs.problem import build_problem, constrained
from app.solver.problem import PairRule, Problem
from app.solver.rulebook import rulebook_of


@dataclass(frozen=True)
class Demand:
    kind: Literal["rule", "area", "need", "closed", "several rooms", "step-free", "move limit", "budget"]
    """For a clinic that is sized by area, "several rooms" includes its area."""
    index: int = 0
    """Of the rule, the clinic or the room."""
    need: str = ""
    other: int = 0
    """The second clinic of a step-free route."""


class Demands:
    def __init__(self, project: Project) -> None:
        self._project, self.full = project, build_problem(project)
        self._rules = [compile_rule(project, rule) for rule in project.rules]
        self._is_suite = (self.full.rooms_needed > 1) | self.full.by_area
        self.all = list(self._list())

    def _list(self) -> Iterator[Demand]:
        project, full = self._project, self.full
        if project.max_moves is not None:
            yield Demand("move limit")
        if full.budget is not None:
            yield Demand("budget")
        clinics = list(enumerate(project.clinics))
        yield from (Demand("several rooms", index) for index, _ in clinics if self._is_suite[index])
        yield from (
            Demand("area", index) for index, clinic in clinics if clinic.area and not clinic.is_by_area
        )
        needs = {Demand("need", index, need) for index, clinic in clinics for need in clinic.needs}
        yield from sorted(needs, key=lambda demand: (name_key(demand.need), demand.index, demand.need))
        yield from (Demand("closed", index) for index in np.flatnonzero(rooms_out_of_use(project)).tolist())
        for way in (way for way in full.other_routes if way.missing.any()):
            pairs = np.argwhere(np.triu(way.needed | way.needed.T, 1)).tolist()
            yield from (Demand("step-free", first, other=second) for first, second in pairs)
        yield from (Demand("rule", index) for index in range(len(project.rules)))

    def about(self, clinics: Collection[int] | None, demands: list[Demand]) -> list[Demand]:
        """Those that name no other clinic. None stands for all clinics."""
        return [demand for demand in demands if clinics is None or {*self._named_in(demand)} <= {*clinics}]

    def _named_in(self, demand: Demand) -> list[int]:
        if demand.kind == "rule":
            rule = self._rules[demand.index]
            return [rule.first, rule.second] if isinstance(rule, PairRule) else [rule.clinic]
        if demand.kind == "step-free":
            return [demand.index, demand.other]
        return [] if demand.kind in ("closed", "move limit", "budget") else [demand.index]

    def is_only_for_relaxing(self, demand: Demand) -> bool:
        """Whether `relaxed` may drop other demands with it, so that it can stay in a clash for their sake."""
        rule = self._rules[demand.index] if demand.kind == "rule" else None
        return demand.kind == "several rooms" or (
            isinstance(rule, Pin) and bool(self.full.by_area[rule.clinic])
        )

    def relaxed(self, kept: Collection[Demand]) -> Problem:
        """If this has no layout, then nor has the project.

        A clinic that loses "several rooms" shrinks to any one of them. What its other rooms could have
        met must then go too: its area, its pins, and being within reach of another clinic. The last also goes
        when a clinic that is sized by area loses a pin, as it may then have to give up that room.
        """
        shrunk, held = self._is_suite.copy(), np.zeros_like(self.full.pinned)
        for demand in kept:
            if demand.kind == "several rooms":
                shrunk[demand.index] = False
            elif demand.kind == "rule" and isinstance(pin := self._rules[demand.index], Pin):
                held[pin.clinic, pin.room] = True
        trimmed = shrunk | (self.full.by_area & (held != self.full.pinned).any(axis=1))

        def is_lost(demand: Demand) -> bool:
            rule = self._rules[demand.index] if demand.kind == "rule" else None
            if isinstance(rule, PairRule):
                needs_one = not rulebook_of(self.full).needs_every[rule.tie]
                return needs_one and bool(trimmed[[rule.first, rule.second]].any())
            return (isinstance(rule, Pin) or demand.kind == "area") and bool(
                shrunk[self._named_in(demand)].any()
            )

        return self.literal([demand for demand in kept if not is_lost(demand)])

    def literal(self, kept: Collection[Demand]) -> Problem:
        """As if the planner had asked for these alone."""
        project, full, chosen = self._project, self.full, defaultdict(list)
        for demand in kept:
            chosen[demand.kind].append(demand.index)
        clinics = np.arange(full.clinic_count)
        is_whole = ~self._is_suite | np.isin(clinics, chosen["several rooms"])
        has_area = np.isin(clinics, chosen["area"]) | (full.by_area & is_whole)
        allowed, step_free = np.ones_like(full.allowed), np.zeros(full.flows.shape, dtype=np.bool_)
        allowed[:, chosen["closed"]] = False
        for demand in (demand for demand in kept if demand.kind == "step-free"):
            step_free[demand.index, demand.other] = step_free[demand.other, demand.index] = True
        bare = replace(
            full,
            other_routes=tuple(replace(way, needed=way.needed & step_free) for way in full.other_routes),
            rooms_needed=np.where(is_whole, full.rooms_needed, 1),
            by_area=full.by_area & is_whole,
            allowed=allowed,
            pinned=np.zeros_like(full.pinned),
            clinic_areas=np.where(has_area, full.clinic_areas, 0.0),
            pair_rules=(),
            current=tuple(
                rooms if whole else () for rooms, whole in zip(full.current, is_whole, strict=True)
            ),
            max_moves=full.max_moves if chosen["move limit"] else None,
            budget=full.budget if chosen["budget"] else None,
        )
        needs = [
            compile_need(project, project.clinics[demand.index].name, demand.need)
            for demand in kept
            if demand.kind == "need"
        ]
        return constrained(bare, [*needs, *(self._rules[index] for index in chosen["rule"])])
