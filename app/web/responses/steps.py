"""The seven steps, with what is done and what is missing."""

from dataclasses import dataclass
from typing import Literal

from app.model.changes import same_inputs
from app.model.distances import distances_of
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


def steps_of(stored: StoredProject, runs: Runs) -> list[SidebarStep]:
    project = stored.project
    missing = gaps(project)
    rules = len(project.rules) + (project.max_moves is not None) + (project.budget is not None)

    def entry(slug: str, title: str, entered: object, summary: str) -> SidebarStep:
        own = tuple(gap for gap in missing if gap.step == slug)
        if own:
            return SidebarStep(slug, title, "missing", "Needs attention" if entered else "To do", own)
        return SidebarStep(slug, title, "done" if entered else "open", summary if entered else "Optional")

    distances = "All measured" if distances_of(project).measured.all() else "All rooms connected"
    floors = f", {count(len(project.floors), 'floor')}" if project.floors else ""
    return [
        entry("clinics", "Clinics", project.clinics, count(len(project.clinics), "clinic")),
        entry("rooms", "Rooms and floors", project.rooms, count(len(project.clinic_rooms), "room") + floors),
        entry(
            "flows",
            "Flows",
            project.trips or project.ratings,
            f"{figure(project.trips)} trips {project.period}",
        ),
        entry("distances", "Distances", project.distances or project.corridors, distances),
        entry("rules", "Rules", rules, count(rules, "rule")),
        *_result_steps(stored, runs, ready=not missing),
    ]


def _result_steps(stored: StoredProject, runs: Runs, ready: bool) -> list[SidebarStep]:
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
    return [SidebarStep("solve", "Solve", *solve), SidebarStep("compare", "Compare", *compare)]
