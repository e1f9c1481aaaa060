"""All that a planner demands of a layout, one by one, and the problem that keeps only some of it."""

from collections import defaultdict
from collections.abc import Collection, Iterator
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from app.model.evaluate import evaluator_of
from app.model.names import name_key
from app.model.parts import Rule, RuleKind
from app.model.project import Project
from app.runs.problem import build_problem
from app.solver.problem import Flags, Problem


@dataclass(frozen=True)
class Demand:
    kind: Literal["rule", "area", "need", "closed", "several rooms", "move limit"]
    index: int = 0
    """Of the rule, the clinic or the room."""
    need: str = ""


class Demands:
    def __init__(self, project: Project) -> None:
        self._project, self._full = project, build_problem(project)
        evaluator, rooms = evaluator_of(project), project.clinic_rooms
        self._clinic_index, self._room_index = evaluator.index, evaluator.distances.index
        self._floors = np.array([room.floor for room in rooms], dtype=object)
        self._offering: dict[str, Flags] = defaultdict(lambda: np.zeros(len(rooms), dtype=np.bool_))
        for index, room in enumerate(rooms):
            for offer in room.offers:
                self._offering[name_key(offer)][index] = True
        paired = [index for index, rule in enumerate(project.rules) if rule.other]
        self._pair_rules = dict(zip(paired, self._full.pair_rules, strict=True))
        self.all = list(self._list())

    def _list(self) -> Iterator[Demand]:
        project = self._project
        if project.max_moves is not None:
            yield Demand("move limit")
        clinics = list(enumerate(project.clinics))
        yield from (Demand("several rooms", index) for index, clinic in clinics if clinic.fewest_rooms > 1)
        yield from (Demand("area", index) for index, clinic in clinics if clinic.area)
        needs = {Demand("need", index, need) for index, clinic in clinics for need in clinic.needs}
        yield from sorted(needs, key=lambda demand: (name_key(demand.need), demand.index, demand.need))
        yield from (Demand("closed", index) for index, room in enumerate(project.clinic_rooms) if room.closed)
        yield from (Demand("rule", index) for index in range(len(project.rules)))

    def about(self, clinics: Collection[int] | None, demands: list[Demand]) -> list[Demand]:
        """Those that name no other clinic. None stands for all clinics."""
        return [demand for demand in demands if clinics is None or {*self._named_in(demand)} <= {*clinics}]

    def _named_in(self, demand: Demand) -> list[int]:
        if demand.kind == "rule":
            rule = self._project.rules[demand.index]
            return [self._clinic_index[name] for name in (rule.clinic, rule.other) if name]
        return [] if demand.kind in ("closed", "move limit") else [demand.index]

    def relaxed(self, kept: Collection[Demand]) -> Problem:
        """If this has no layout, then nor has the project.

        A clinic that loses "several rooms" shrinks to any one of them. What its other rooms could have
        met must then go too: its area, its pins, and being within reach of another clinic.
        """
        shrunk = self._full.rooms_needed > 1
        shrunk[[demand.index for demand in kept if demand.kind == "several rooms"]] = False
        return self.literal([demand for demand in kept if not shrunk[self._leans_on(demand)].any()])

    def _leans_on(self, demand: Demand) -> list[int]:
        kind = self._project.rules[demand.index].kind if demand.kind == "rule" else demand.kind
        return self._named_in(demand) if kind in ("area", RuleKind.PINNED, RuleKind.WITHIN) else []

    def literal(self, kept: Collection[Demand]) -> Problem:
        """As if the planner had asked for these alone."""
        full, chosen = self._full, defaultdict(list)
        for demand in kept:
            chosen[demand.kind].append(demand.index)
        problem = Problem.without_rules(full.flows, full.distances)
        problem.rooms_needed[chosen["several rooms"]] = full.rooms_needed[chosen["several rooms"]]
        problem.clinic_areas[chosen["area"]] = full.clinic_areas[chosen["area"]]
        problem.allowed[:, chosen["closed"]] = False
        for demand in kept:
            if demand.kind == "need":
                problem.allowed[demand.index] &= self._offering[name_key(demand.need)]
            elif demand.kind == "rule":
                self._limit_rooms(problem, self._project.rules[demand.index])
        is_whole = problem.rooms_needed == full.rooms_needed
        return replace(
            problem,
            next_door=full.next_door,
            room_floors=full.room_floors,
            room_areas=full.room_areas,
            pair_rules=tuple(self._pair_rules[rule] for rule in chosen["rule"] if rule in self._pair_rules),
            current=tuple(
                rooms if whole else () for rooms, whole in zip(full.current, is_whole, strict=True)
            ),
            max_moves=full.max_moves if chosen["move limit"] else None,
        )

    def _limit_rooms(self, problem: Problem, rule: Rule) -> None:
        clinic = self._clinic_index[rule.clinic]
        if rule.room is not None:
            table = problem.pinned if rule.kind is RuleKind.PINNED else problem.allowed
            table[clinic, self._room_index[rule.room]] = rule.kind is RuleKind.PINNED
        elif rule.floor is not None:
            problem.allowed[clinic] &= (self._floors == rule.floor) == (rule.kind is RuleKind.ON_FLOOR)
