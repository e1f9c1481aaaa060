"""What a planner would not believe of a layout, although it keeps every rule that was set."""

from collections.abc import Iterable, Iterator

from app.analysis.hard_to_move import is_entrance
from app.analysis.ways_in import through_traffic
from app.model.parts import Layout
from app.model.project import Project
from app.model.rules import site_of
from app.model.wording import listed, number

_MOST_LOST = 0.25


def known_area(project: Project, rooms: Iterable[str]) -> float | None:
    """None unless every room has an area, or a drawn size."""
    parts = [site_of(project).rooms[name] for name in rooms]
    areas = [
        room.area if room.area is not None else (room.width or 0) * (room.depth or 0) or None
        for room in parts
    ]
    return None if not areas or None in areas else sum(filter(None, areas))


def cautions(project: Project, layout: Layout) -> list[str]:
    """Every clinic that they concern is named."""
    entrances = [
        f"This layout moves {clinic.name}, which looks like an entrance, "
        f"to {listed(layout[clinic.name], 3)}. An entrance cannot usually move: pin it, and solve again."
        for clinic in project.clinics
        if clinic.current_rooms
        and set(clinic.current_rooms) != set(layout[clinic.name])
        and is_entrance(project, clinic)
    ]
    entrances += through_traffic(project, layout)
    if not (shrunk := list(_shrunk(project, layout))):
        return entrances
    cure = "No area was given for it" if len(shrunk) == 1 else "No areas were given for them"
    return [
        *entrances,
        f"This layout shrinks {listed(shrunk, len(shrunk))}. {cure}: say what is needed, and solve again.",
    ]


def _shrunk(project: Project, layout: Layout) -> Iterator[str]:
    for clinic in project.clinics:
        today, then = (known_area(project, rooms) for rooms in (clinic.current_rooms, layout[clinic.name]))
        if clinic.area is None and today and then is not None and then < (1 - _MOST_LOST) * today:
            yield f"{clinic.name} from {number(today, 0)} to {number(then, 0)} m²"
