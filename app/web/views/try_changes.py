"""The Try changes page's state. All of it is in the address, so a reload or a shared link loses nothing."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import Annotated
from urllib.parse import urlencode

from fastapi import Depends, Query

from app.analysis.comparison import Comparison, compare
from app.analysis.hand_moves import HandMoves, pins_from_address, pins_in_address
from app.analysis.scenarios import fitted, repaired_scenario, saved_as
from app.analysis.what_if import Option, Partner, WhatIf, busiest_partners
from app.jobs.with_pins import solve_with_pins
from app.model.errors import InputError
from app.model.evaluate import evaluate, evaluator_of
from app.model.names import Names
from app.model.parts import Layout
from app.model.project import Project
from app.model.readiness import require_ready
from app.model.rules import BrokenRule, broken_rules
from app.model.wording import quoted
from app.store.projects import StoredProject
from app.web.dependencies import ID_PATTERN, App, CurrentProject
from app.web.services import Services
from app.web.views.drawing.board import Size
from app.web.views.proposal import BEST, proposal_of

_RUNS_OFFERED = 5


@dataclass(frozen=True)
class Start:
    """A layout to begin from. With neither `run` nor `scenario`, it is the current layout."""

    title: str
    run: str | None = None
    pick: str | None = None
    scenario: str | None = None
    placed: Layout = field(default_factory=dict)
    """The clinics that the scenario had no room for, and where they were put."""

    @property
    def query(self) -> dict[str, str]:
        values = {"run": self.run, "pick": self.pick, "scenario": self.scenario}
        return {key: value for key, value in values.items() if value}


def starts(stored: StoredProject, app: Services) -> list[Start]:
    """What there is to begin from, the default first."""
    project = stored.project
    solved = [run for run in app.runs.listing(stored.id, most=100) if run.cost is not None]
    return [
        *([Start(project.current_label)] if project.current_layout else []),
        *(Start(f"Run {run.number}", run=run.id) for run in solved[:_RUNS_OFFERED]),
        *(Start(scenario.name, scenario=scenario.name) for scenario in project.scenarios),
    ]


@dataclass(frozen=True)
class LayoutChoice:
    """A layout named in a query: a run's, a scenario, or else the first of `starts`."""

    stored: CurrentProject
    app: App
    run: Annotated[str | None, Query(pattern=ID_PATTERN)] = None
    pick: Annotated[str, Query(description="With `run`: `best`, `alternative-N` or `moves-N`.")] = BEST
    scenario: str | None = None

    def find(self) -> tuple[Start, Layout]:
        project = self.stored.project
        require_ready(project)
        if self.run:
            return self._of_run(self.run)
        if self.scenario:
            layout, placed = repaired_scenario(project, self.scenario)
            return Start(self.scenario, scenario=self.scenario, placed=placed), layout
        if today := project.current_layout:
            return Start(project.current_label), today
        for start in starts(self.stored, self.app):
            return LayoutChoice(self.stored, self.app, start.run, BEST, start.scenario).find()
        cure = "Give every clinic its current room, or solve first."
        raise InputError("", "There is no layout to start from yet.", cure)

    def _of_run(self, run_id: str) -> tuple[Start, Layout]:
        run = self.app.runs.get(self.stored.id, run_id)
        choice, title = proposal_of(self.stored, run, self.pick).choice, f"Run {run.number}"
        layout = fitted(self.stored.project, choice.candidate.layout, title)
        if choice.pick == BEST:
            return Start(title, run.id), layout
        return Start(f"{title}, {choice.title.lower()}", run.id, choice.pick), layout


ChosenLayout = Annotated[LayoutChoice, Depends()]


@dataclass
class TryState:
    """A moves, with what is pinned and selected. Its figures are cached, so read them after any action."""

    start: Start
    moves: HandMoves
    pins: list[str]
    selected: str | None
    only: str | None
    """The one room of the selected clinic that is to move, when not all of them are."""
    size: Size | None

    @property
    def project(self) -> Project:
        return self.moves.project

    @property
    def query(self) -> str:
        view = {
            "step": self.moves.steps,
            "pin": pins_in_address(self.project, self.pins),
            "select": self.selected,
            "only": self.only,
            "size": self.size,
        }
        return urlencode(
            {key: value for key, value in (self.start.query | view).items() if value}, doseq=True
        )

    @cached_property
    def comparison(self) -> Comparison:
        return compare(self.project, self.moves.layout, self.moves.start)

    @cached_property
    def broken(self) -> list[BrokenRule]:
        """Those that the last move may have broken come first."""
        moved = self.moves.last_moved.keys()
        rules = self.comparison.proposed.broken_rules
        return sorted(rules, key=lambda rule: bool(rule.clinics) and moved.isdisjoint(rule.clinics))

    @cached_property
    def at_fault(self) -> set[str]:
        return {clinic for rule in self.broken for clinic in rule.clinics}

    @cached_property
    def last_cost_change(self) -> float:
        return self.comparison.proposed.cost - evaluator_of(self.project).cost(self.moves.previous)

    @cached_property
    def options(self) -> list[Option]:
        """For the selected clinic: those that keep the rules first, and the best of them first."""
        options = self._what_if().options() if self.selected else []
        return sorted(options, key=lambda option: (bool(option.breaks), option.score_change))

    @property
    def best_options(self) -> list[Option]:
        """A clinic with several rooms can reach the same ones by way of any of them."""
        distinct: dict[frozenset[str], Option] = {}
        for option in self.options:
            distinct.setdefault(frozenset(option.rooms), option)
        return list(distinct.values())[:3]

    @property
    def partners(self) -> list[Partner]:
        return busiest_partners(self.project, self.moves.layout, self.selected, 2) if self.selected else []

    @property
    def saved_as(self) -> str | None:
        return saved_as(self.project, self.moves.layout)

    def move_to(self, room: str) -> None:
        what_if = self._what_if()
        option = what_if.option(Names("room", (r.name for r in self.project.clinic_rooms)).find(room, "Move"))
        if pinned := [clinic for clinic in option.displaced if clinic in self.pins]:
            raise InputError("", f"That would move {quoted(pinned)}, which is pinned.", "Unpin it first.")
        if what_if.resizes(option.room):
            self.moves.change({what_if.clinic: option.rooms} | option.displaced_to)
        else:
            self.moves.move(what_if.clinic, option.rooms)
        self.only = self.only and option.room

    def toggle_pin(self, clinic: str) -> None:
        clinic = self.project.clinic_names.find(clinic, "Pin")
        self.pins = (
            [pin for pin in self.pins if pin != clinic] if clinic in self.pins else [*self.pins, clinic]
        )

    def undo(self) -> None:
        self.moves.undo()
        self.only = None

    def solve_the_rest(self, app: Services, started_by: str | None) -> str:
        """Solve with the pins as rules for this once, and say what came of it."""
        self.require_pins_to_hold()
        project, layout = self.project, self.moves.layout
        best, is_proven = solve_with_pins(app.manager, project, layout, self.pins, started_by)
        shown, proof = evaluate(project, layout), "Proven" if is_proven else "Not proven"
        if not shown.broken_rules and evaluate(project, best).score >= shown.score:
            return f"Nothing better was found. {proof} to be the best with these pins."
        self.moves.take(best)
        self.only = None
        return f"Solved. {proof} to be the best with these pins."

    def require_pins_to_hold(self) -> None:
        """Refuse pins that break a rule whatever the other clinics do."""
        for rule in broken_rules(self.project, self.moves.layout):
            if rule.clinics and set(rule.clinics) <= set(self.pins):
                raise InputError("Pins", rule.message, "Move it or unpin it, or change the rule.")

    def _what_if(self) -> WhatIf:
        if self.selected is None:
            raise InputError("Move", "No clinic is selected.", "Choose a clinic first.")
        return WhatIf(self.project, self.moves.layout, self.selected, self.pins, self.only)


@dataclass(frozen=True)
class TryQuery:
    choice: ChosenLayout
    step: Annotated[tuple[str, ...], Query(max_length=1000)] = ()
    pin: Annotated[tuple[str, ...], Query()] = ()
    select: str | None = None
    only: str | None = None
    size: Size | None = None

    def open(self) -> TryState:
        start, layout = self.choice.find()
        moves = HandMoves(self.choice.stored.project, layout)
        moves.replay(self.step)
        selected = self.select if self.select in layout else None
        only = self.only if self.only in moves.layout.get(selected or "", ()) else None
        return TryState(start, moves, pins_from_address(moves.project, self.pin), selected, only, self.size)


AskedTryState = Annotated[TryQuery, Depends()]
