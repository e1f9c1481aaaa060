"""Rooms for the clinics that a saved layout lacks, because they were added after it."""

from collections.abc import Iterator

from app.analysis.rule_check import rule_check_of
from app.model.distances import distances_of
from app.model.parts import Clinic, Layout
from app.model.project import Project
from app.model.readiness import out_of_use
from app.model.rules.growing import grow_by_area


def rooms_for_missing(project: Project, layout: Layout) -> Layout:
    """Each takes its current rooms if they are free, or else free ones, for as long as there are enough."""
    missing = [clinic for clinic in project.clinics if not layout.get(clinic.name)]
    taken = {room for rooms in layout.values() for room in rooms}
    placed = {
        c.name: c.current_rooms for c in missing if c.current_rooms and taken.isdisjoint(c.current_rooms)
    }
    for clinic in missing:
        if clinic.name not in placed and (rooms := _most_suitable(project, layout | placed, clinic)):
            placed[clinic.name] = rooms
    return placed


def _most_suitable(project: Project, layout: Layout, clinic: Clinic) -> tuple[str, ...]:
    """The first free rooms that break the fewest rules."""
    check, faults = rule_check_of(project), {}
    rules = [
        rule
        for rule in check.rules_of.get(clinic.name, ())
        if all(layout.get(name) for name in (rule.clinic, rule.other) if name and name != clinic.name)
    ]
    for rooms in _choices(project, layout, clinic):
        after = layout | {clinic.name: rooms}
        faults[rooms] = len(check.faults(clinic.name, rooms)) + sum(not check.keeps(r, after) for r in rules)
        if not faults[rooms]:
            return rooms
    return min(faults, key=faults.__getitem__, default=())


def _choices(project: Project, layout: Layout, clinic: Clinic) -> Iterator[tuple[str, ...]]:
    groups = _free_groups(project, layout, clinic.fewest_rooms)
    if not clinic.is_by_area:
        return groups
    free = [rooms[0] for rooms in groups]
    return (grow_by_area(project, clinic, room, free) or (room,) for room in free)


def _free_groups(project: Project, layout: Layout, size: int) -> Iterator[tuple[str, ...]]:
    """Each free room, with the free rooms nearest to it. Closed rooms are a last resort."""
    taken, distances = {room for rooms in layout.values() for room in rooms}, distances_of(project)
    empty = [room for room in project.clinic_rooms if room.name not in taken]
    free = [room.name for room in empty if room.name not in out_of_use(project)]
    if len(free) < size:
        free = [room.name for room in empty]
    for first in free if len(free) >= size else ():
        others = [room for room in free if room != first] if size > 1 else []
        yield first, *sorted(others, key=lambda room: distances.between(first, room))[: size - 1]
