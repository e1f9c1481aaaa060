"""A drawn building for callers that cannot ask questions: the command line and the API."""

from dataclasses import dataclass, replace

from app.drawings.building import DrawnBuilding
from app.drawings.into_project import into_project, with_departments
from app.drawings.stacks import link_drawn_stacks, unlinked_stacks
from app.model.building.spaces import take_in, waiting_spaces
from app.model.edits import rename_rooms
from app.model.errors import InputError
from app.model.parts import MAX_ROOMS
from app.model.project import Project
from app.model.routes.islands import reach_of
from app.model.wording import count, quoted

_MOST_ISLANDS = 10


@dataclass(frozen=True)
class Unreviewed:
    project: Project
    reachable: frozenset[str]
    """The spaces that are joined to the largest group."""
    warnings: tuple[str, ...]


def unreviewed(project: Project, drawn: DrawnBuilding, departments: bool = False) -> Unreviewed:
    """Stairs and lifts that are drawn above each other are linked. Nothing else is guessed."""
    if not any(floor.shapes and floor.shapes.spaces for floor in drawn.floors):
        layers = (
            f"Its layers are {quoted((layer.name for layer in drawn.layers), 30)}." if drawn.layers else ""
        )
        cure = f"Name the layers that hold the rooms or the walls, or check the unit. {layers}"
        raise InputError("Building", "No room was found in the drawing.", cure.strip())
    placed = into_project(project, drawn, departments=departments)
    project, stacks = link_drawn_stacks(placed.project)
    reach = reach_of(project)
    linked = [
        f"{quoted(stop.name for stop in stack.stops)} stand above each other, and were linked as "
        f"{'one lift' if stack.kind == 'lift' else 'stairs'}."
        for stack in stacks
    ]
    guesses = [f"{stack.sentence} It is not linked." for stack in unlinked_stacks(project)]
    islands = [
        f"{quoted(island.spaces)} on {island.floor} cannot be reached. {island.reason}"
        for island in reach.islands[:_MOST_ISLANDS]
    ]
    if more := sum(len(island.spaces) for island in reach.islands[_MOST_ISLANDS:]):
        islands.append(f"{count(more, 'more space')} cannot be reached.")
    warnings = (*drawn.warnings, *linked, *guesses, *islands, *placed.warnings)
    return Unreviewed(project, reach.reachable, warnings)


def ready_to_solve(project: Project, drawn: DrawnBuilding) -> Unreviewed:
    """With the reachable rooms only. A solve that left out some of those would mislead, so it is refused."""
    built = unreviewed(project, drawn)
    built = _with_departments_as_layout(built, drawn.departments)
    in_use = {room for clinic in project.clinics for room in clinic.current_rooms}
    cut_off = {
        room.name: None
        for room in built.project.clinic_rooms
        if room.spaces and built.reachable.isdisjoint(room.spaces) and room.name not in in_use
    }
    project = take_in(rename_rooms(built.project, cut_off), built.reachable)
    if left_out := sum(space.name in built.reachable for _, space in waiting_spaces(project)):
        rooms = len(project.clinic_rooms) + left_out
        cure = (
            "Import it on the Floor plans page, and there choose fewer floors, mark the rooms that no "
            "clinic may take as service, or merge rooms into suites."
        )
        raise InputError("Building", f"It has {rooms:,} rooms, and a solve takes at most {MAX_ROOMS}.", cure)
    return Unreviewed(project, built.reachable, built.warnings)


def _with_departments_as_layout(built: Unreviewed, departments: dict[str, str]) -> Unreviewed:
    """Where the tables give no current layout, a clinic is where the drawing has a department of its name."""
    project, clinics = built.project, built.project.clinic_names
    known = {
        space: who for space, who in departments.items() if clinics.get(who) and space in built.reachable
    }
    if not known or any(clinic.current_rooms for clinic in project.clinics):
        return built
    note = "The current layout was taken from the drawing's departments."
    return replace(built, project=with_departments(project, known), warnings=(*built.warnings, note))
