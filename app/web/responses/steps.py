"""The steps in the side bar, with what is done and what is missing.

A project with floor plans starts from its building. One that is typed starts from its clinics.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Literal

from app.analysis.what_can_move import is_answered, staying, unasked_risks
from app.model.changes import same_inputs
from app.model.distances import distances_of
from app.model.project import Project
from app.model.readiness import Gap, gaps
from app.model.wording import count, figure
from app.store.projects import StoredProject
from app.store.runs import Runs

State = Literal["done", "missing", "open"]


@dataclass(frozen=True)
class SidebarStep:
    slug: str
    title: str
    state: State
    summary: str
    gaps: tuple[Gap, ...] = ()
    parts: Mapping[str, str] = field(default_factory=dict)
    """Further pages that belong to it: slug → title."""

    def covers(self, page: str) -> bool:
        return page == self.slug or page in self.parts


def steps_of(stored: StoredProject, runs: Runs) -> list[SidebarStep]:
    project, is_ready = stored.project, not gaps(stored.project)
    if has_plans(project):
        return [*_from_plans(project), *_result_steps(stored, runs, is_ready, "Decide")]
    return [*_from_tables(project), *_result_steps(stored, runs, is_ready, "Compare")]


def has_plans(project: Project) -> bool:
    return any(floor.shapes or floor.picture for floor in project.floors)


def next_page(project: Project) -> str:
    """The first step that still lacks something."""
    steps = _from_plans(project) if has_plans(project) else _from_tables(project)
    asked = "what-can-move" if _should_ask(project) else "solve"
    return next((step.slug for step in steps if step.state == "missing"), asked)


def _should_ask(project: Project) -> bool:
    is_drawn_and_occupied = has_plans(project) and any(clinic.current_rooms for clinic in project.clinics)
    return not is_answered(project) and (is_drawn_and_occupied or bool(unasked_risks(project)))


def _step(
    project: Project, slug: str, title: str, entered: object, summary: str, **parts: str
) -> SidebarStep:
    own = tuple(gap for gap in gaps(project) if gap.step == slug or gap.step in parts)
    if own:
        return SidebarStep(slug, title, "missing", "Needs attention" if entered else "To do", own, parts)
    return SidebarStep(
        slug, title, "done" if entered else "open", summary if entered else "Optional", (), parts
    )


def _from_tables(project: Project) -> list[SidebarStep]:
    distances = "All measured" if distances_of(project).measured.all() else "All rooms connected"
    rules = len(project.rules) + (project.max_moves is not None) + (project.budget is not None)
    is_asked = is_answered(project) or _should_ask(project)
    aside = {} if is_asked else {"what-can-move": "What can move?"}
    return [
        _step(project, "clinics", "Clinics", project.clinics, count(len(project.clinics), "clinic")),
        _step(project, "rooms", "Rooms and floors", project.rooms, _rooms(project), plan="Floor plans"),
        _flows(project),
        _step(project, "distances", "Distances", project.distances or project.corridors, distances),
        _step(project, "rules", "Rules", rules, count(rules, "rule"), **aside),
        *([_what_can_move(project)] if is_asked else []),
    ]


def _from_plans(project: Project) -> list[SidebarStep]:
    parts = {"rooms": "Rooms and floors", "distances": "Distances"}
    clinics = count(len(project.clinics), "clinic")
    who = _step(project, "who-is-where", "Who is where", project.clinics, clinics, clinics="Clinics")
    if not who.gaps and (homeless := sum(not clinic.current_rooms for clinic in project.clinics)):
        who = replace(who, state="missing", summary=f"{homeless} without a room")
    return [
        _step(project, "plan", "Building", project.rooms, _rooms(project), **parts),
        who,
        _flows(project),
        _what_can_move(project, rules="Rules"),
    ]


def _rooms(project: Project) -> str:
    floors = f", {count(len(project.floors), 'floor')}" if project.floors else ""
    return count(len(project.clinic_rooms), "room") + floors


def _flows(project: Project) -> SidebarStep:
    trips = f"{figure(project.trips)} trips {project.period}"
    return _step(project, "flows", "Flows", project.trips or project.ratings, trips)


def _what_can_move(project: Project, **parts: str) -> SidebarStep:
    summary = count(len(staying(project)), "clinic stays", "clinics stay")
    step = _step(project, "what-can-move", "What can move?", is_answered(project), summary, **parts)
    return replace(step, summary="To confirm") if step.state == "open" else step


def _result_steps(stored: StoredProject, runs: Runs, ready: bool, last_title: str) -> list[SidebarStep]:
    solve: tuple[State, str] = ("open", "Ready" if ready else "Not ready yet")
    compare: tuple[State, str] = ("open", "After a solve")
    for run in runs.listing(stored.id, most=1):
        if run.status.active and not runs.get(stored.id, run.id).outcome.is_checking:
            solve = ("open", "Running")
        elif run.cost is None:
            solve = ("missing", "No layout found")
        elif run.revision == stored.revision or same_inputs(
            runs.get(stored.id, run.id).project, stored.project
        ):
            solve, compare = ("done", count(run.number, "run")), ("done", f"Run {run.number}")
        else:
            solve, compare = ("open", "Solve again" if ready else solve[1]), ("open", "Out of date")
    return [SidebarStep("solve", "Solve", *solve), SidebarStep("compare", last_title, *compare)]
