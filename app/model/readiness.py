"""What a project still lacks before it can be scored or solved, and what deserves a warning."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal

from app.model.arrays import per_project
from app.model.distances import corridor_length, distances_of
from app.model.errors import InputError
from app.model.parts import Room, RuleKind
from app.model.project import Project
from app.model.routes.ground import ground_of
from app.model.routes.islands import reach_of
from app.model.wording import count, quoted

InputStep = Literal["clinics", "rooms", "flows", "distances", "rules"]


@dataclass(frozen=True)
class Gap:
    step: InputStep
    cause: str
    cure: str


@per_project
def gaps(project: Project) -> list[Gap]:
    return [*_missing_basics(project), *_missing_distances(project), *_missing_for_rules(project)]


def require_ready(project: Project) -> None:
    for gap in gaps(project):
        raise InputError(gap.step.capitalize(), gap.cause, gap.cure)


def warnings(project: Project) -> list[str]:
    """Things that do not stop a solve, but that change what its result means."""
    found = []
    homeless = [clinic.name for clinic in project.clinics if not clinic.current_rooms]
    if 0 < len(homeless) < len(project.clinics):
        found.append(f"No current room is given for {quoted(homeless)}, so there is no saving to show.")
    unsized = [room.name for room in project.clinic_rooms if room.area is None and not room.closed]
    if unsized and any(clinic.area for clinic in project.clinics):
        found.append(f"No area is given for {quoted(unsized)}, so any clinic is taken to fit there.")
    return [*found, *_drawing_warnings(project)]


@per_project
def out_of_use(project: Project) -> frozenset[str]:
    """The rooms that no clinic may take: the closed ones, and the empty ones to which no route leads."""
    return distances_of(project).set_aside | {room.name for room in project.clinic_rooms if room.closed}


def _drawing_warnings(project: Project) -> Iterator[str]:
    if not project.has_shapes:
        return
    aside = distances_of(project).set_aside
    if spare := [room.name for room in project.clinic_rooms if room.name in aside and not room.closed]:
        yield f"No route leads to {quoted(spare)}, so no clinic is put there. The floor plan shows why."
    doorless = {
        name for floor in project.floors if floor.shapes for name in ground_of(floor.shapes).assumed_doors
    }
    if guessed := [room.name for room in project.clinic_rooms if doorless.intersection(room.spaces)]:
        yield (
            f"No door is drawn for {quoted(guessed, 4)}, so one is assumed in the middle of the wall "
            "on the corridor. Draw the doors for truer distances."
        )


def _missing_basics(project: Project) -> Iterator[Gap]:
    if not project.clinics:
        yield Gap("clinics", "There are no clinics yet.", "Type or import the clinics to be placed.")
    elif len(project.clinics) == 1 and not project.trips:
        yield Gap("clinics", "One clinic has nowhere to walk to.", "Add the other clinics.")
    needed, rooms = sum(clinic.fewest_rooms for clinic in project.clinics), len(project.clinic_rooms)
    if not rooms:
        yield Gap("rooms", "There are no rooms yet.", "Type or import the rooms that clinics can take.")
    elif rooms < needed:
        cause = f"The clinics need {count(needed, 'room')}, but the project has {rooms}."
        yield Gap("rooms", cause, "Add rooms, or remove clinics.")
    floorless = [room.name for room in project.rooms if room.floor is None]
    if 0 < len(floorless) < len(project.rooms):
        yield Gap("rooms", f"No floor is given for {quoted(floorless)}.", "Give every room a floor, or none.")
    if not any(kind.trips for kind in project.flows) and not project.ratings:
        yield Gap(
            "flows",
            "There are no trips between clinics yet.",
            "Type or import the trips a year between clinics.",
        )


def _missing_distances(project: Project) -> Iterator[Gap]:
    if not (project.distances or project.corridors or project.has_shapes) and len(project.clinic_rooms) != 1:
        yield Gap("distances", "There are no distances yet.", "Type or import them, or draw the corridors.")
        return
    rooms = {room.name: room for room in project.rooms}
    for corridor in project.corridors:
        if corridor_length(corridor, rooms[corridor.start], rooms[corridor.end]) is None:
            cause = f'The corridor from "{corridor.start}" to "{corridor.end}" has no length.'
            yield Gap("distances", cause, "Type its metres, or place both ends on the plan.")
            return
    distances = distances_of(project)
    unreachable = [room for room in distances.unreachable if room not in distances.set_aside]
    needed = sum(clinic.fewest_rooms for clinic in project.clinics)
    if len(distances.index) - len(distances.set_aside) < needed <= len(distances.index):
        unreachable = distances.unreachable
    if unreachable:
        cause = f"No route leads to and from {quoted(unreachable)}."
        yield Gap("distances", cause, _how_to_reach(project, rooms[unreachable[0]]))


def _how_to_reach(project: Project, room: Room) -> str:
    for island in reach_of(project).islands if room.spaces else ():
        if not set(room.spaces).isdisjoint(island.spaces):
            return f'Look at "{room.name}" on the floor plan. {island.reason} {island.cure}'
    return "Give a distance or a corridor to a room that can be reached."


def _missing_for_rules(project: Project) -> Iterator[Gap]:
    if project.max_moves is not None and not any(clinic.current_rooms for clinic in project.clinics):
        cause = "Moves are limited, but no clinic has a current room to move from."
        yield Gap("rules", cause, "Give the clinics their current rooms, or clear the limit.")
    floors_known = any(room.floor for room in project.rooms)
    if not floors_known and any(rule.kind is RuleKind.SAME_FLOOR for rule in project.rules):
        yield Gap(
            "rules", 'A "same floor" rule is set, but no room has a floor.', "Give the rooms their floors."
        )
