"""Layouts saved under a name, and whether a layout from earlier still fits the project."""

from collections.abc import Sequence
from dataclasses import dataclass

from app.analysis.comparison import Comparison, compare
from app.analysis.repair import rooms_for_missing
from app.model.arrays import per_project
from app.model.edits import named, with_current_layout
from app.model.errors import InputError
from app.model.evaluate import evaluator_of
from app.model.names import Names
from app.model.parts import Layout, Scenario
from app.model.project import MOST_PARTS, Project
from app.model.readiness import gaps
from app.model.rules import moved_clinics
from app.model.rules.broken import count_broken
from app.model.wording import quoted

MOST_SCENARIOS = MOST_PARTS["scenarios"][1]


@dataclass(frozen=True)
class Figures:
    cost: float
    moves: int
    broken_rules: int


@dataclass(frozen=True)
class Standing:
    """A scenario, or the current layout, on the project's present figures."""

    name: str
    """Blank for the current layout."""
    title: str
    layout: Layout
    figures: Figures | None = None
    saving_share: float | None = None
    fault: str = ""
    """Why it no longer fits the project."""


@dataclass(frozen=True)
class Pair:
    first: Standing
    second: Standing
    comparison: Comparison


@per_project
def standings(project: Project) -> list[Standing]:
    """The current layout first, if there is one."""
    if gaps(project):
        return [Standing(scenario.name, scenario.name, scenario.layout) for scenario in project.scenarios]
    today, evaluator = project.current_layout, evaluator_of(project)
    current_cost = evaluator.cost(today) if today else 0

    def standing(name: str, layout: Layout) -> Standing:
        if fault := misfit(project, layout):
            return Standing(name, name, layout, fault=fault)
        cost = evaluator.cost(layout)
        figures = Figures(cost, len(moved_clinics(project, layout)), count_broken(project, layout))
        share = 1 - cost / current_cost if name and current_cost else None
        return Standing(name, name or project.current_label, layout, figures, share)

    layouts = ({"": today} if today else {}) | {saved.name: saved.layout for saved in project.scenarios}
    return [standing(name, layout) for name, layout in layouts.items()]


def compared_pair(
    project: Project, among: Sequence[Standing], first: str | None, second: str | None
) -> Pair | None:
    """The two that are named. For a name that is missing or gone: the earliest, and the latest."""
    usable = {standing.name: standing for standing in among if standing.figures}
    if len(usable) < 2:
        return None
    if second is None or second not in usable:
        second = next(name for name in reversed(usable) if name != first)
    if first is None or first not in usable:
        first = next(name for name in usable if name != second)
    before, after = usable[first], usable[second]
    return Pair(before, after, compare(project, after.layout, before.layout))


def misfit(project: Project, layout: Layout) -> str:
    """Why the layout cannot be scored on this project. Blank when it can."""
    rooms = {room.name for room in project.clinic_rooms}
    if unplaced := [clinic.name for clinic in project.clinics if not layout.get(clinic.name)]:
        return f"It has no room for {quoted(unplaced, 4)}."
    if gone := [room for clinic in project.clinics for room in layout[clinic.name] if room not in rooms]:
        return f"It uses {quoted(gone, 4)}, which the project no longer has."
    return ""


def fitted(project: Project, layout: Layout, place: str) -> Layout:
    """The layout without any clinics that have gone since it was made."""
    if fault := misfit(project, layout):
        cause = f"The clinics or rooms have changed since it was made. {fault}"
        raise InputError(place, cause, "Solve again, or start from another layout.")
    return {clinic.name: layout[clinic.name] for clinic in project.clinics}


def scenario_layout(project: Project, name: str) -> Layout:
    return fitted(project, named(project.scenarios, name, "scenario").layout, f'Scenario "{name}"')


def repaired_scenario(project: Project, name: str) -> tuple[Layout, Layout]:
    """Its layout with rooms for any clinics added since, and those clinics' rooms alone."""
    saved = named(project.scenarios, name, "scenario").layout
    placed = rooms_for_missing(project, saved)
    return fitted(project, saved | placed, f'Scenario "{name}"'), placed


def same_rooms(first: Layout, second: Layout) -> bool:
    return first.keys() == second.keys() and all(set(first[c]) == set(second[c]) for c in first)


def saved_as(project: Project, layout: Layout) -> str | None:
    return next((saved.name for saved in project.scenarios if same_rooms(saved.layout, layout)), None)


def with_scenario(project: Project, name: str, layout: Layout) -> Project:
    if len(project.scenarios) >= MOST_SCENARIOS:
        cause = f"A project holds at most {MOST_SCENARIOS}."
        raise InputError("Scenarios", cause, "Delete one that you no longer need.")
    scenario = Scenario(name=name, layout=fitted(project, layout, "This layout"))
    return project.replace(scenarios=[*project.scenarios, scenario])


def with_scenario_renamed(project: Project, name: str, new_name: str) -> Project:
    old = named(project.scenarios, name, "scenario")
    return project.replace(scenarios=[s.replace(name=new_name) if s is old else s for s in project.scenarios])


def without_scenario(project: Project, name: str) -> Project:
    old = named(project.scenarios, name, "scenario")
    return project.replace(scenarios=[scenario for scenario in project.scenarios if scenario is not old])


def adopted(project: Project, name: str) -> Project:
    """The scenario as the current layout. The layout that it replaces is kept as a scenario."""
    layout, today = scenario_layout(project, name), project.current_layout
    if today and saved_as(project, today) is None:
        project = with_scenario(project, free_name(project, "Earlier layout"), today)
    return with_current_layout(project, layout)


def free_name(project: Project, stem: str) -> str:
    """`stem` with the first number that no scenario has."""
    taken = Names("scenario", (scenario.name for scenario in project.scenarios))
    names = (f"{stem} {number}" for number in range(1, MOST_SCENARIOS + 2))
    return next(name for name in names if taken.get(name) is None)
