"""Clinics that a layout puts behind another clinic, so that their patients must walk through it."""

from collections.abc import Iterator

import numpy as np
import shapely
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from app.model.parts import Layout, Room
from app.model.project import Project
from app.model.routes.zones import Zones, zones_of
from app.model.wording import listed


def through_traffic(project: Project, layout: Layout) -> list[str]:
    """A warning for each clinic that becomes another's only way in. Only drawn floors can tell."""
    today = set(_blockers(project, {clinic.name: clinic.current_rooms for clinic in project.clinics}))
    behind: dict[str, dict[str, None]] = {}
    for blocker, clinic, room in _blockers(project, layout):
        if (blocker, clinic, room) not in today:
            behind.setdefault(blocker, {})[clinic] = None
    return [
        f"In this layout, the only way into rooms of {listed(clinics, 4)} is through {blocker}. "
        "If that will not do, change the use of the rooms on the floor plan, or add a door, and solve again."
        for blocker, clinics in behind.items()
    ]


def _blockers(project: Project, layout: Layout) -> Iterator[tuple[str, str, str]]:
    """The clinic in the way, the clinic behind it, and that one's room."""
    holder = {room: clinic for clinic, rooms in layout.items() for room in rooms}
    for floor in project.floors:
        if not floor.shapes:
            continue
        held = [room for room in project.rooms if room.floor == floor.name and room.name in holder]
        for clinic in dict.fromkeys(holder[room.name] for room in held):
            own = {space for room in held if holder[room.name] == clinic for space in room.spaces}
            others = [room for room in held if holder[room.name] != clinic]
            for room in _cut_off(zones_of(floor.shapes), own, others):
                yield clinic, holder[room.name], room.name


def _cut_off(zones: Zones, closed: set[str], rooms: list[Room]) -> list[Room]:
    """The rooms that lose their way to the floor's largest corridor when these spaces are closed."""
    is_corridor = np.array([owner is None for owner in zones.owners])
    if not is_corridor.any():
        return []
    corridor = int(np.argmax(shapely.area(zones.polygons) * is_corridor))
    is_open = np.array([owner not in closed for owner in zones.owners])
    joins = zones.opening_zones[is_open[zones.opening_zones].all(axis=1)]
    graph = coo_array((np.ones(len(joins)), tuple(joins.T)), (len(is_open),) * 2)
    parts = connected_components(graph, directed=False)[1]
    return [
        room
        for room in rooms
        if (spot := zones.spot_of(room))
        and zones.groups[spot.zone] == zones.groups[corridor]
        and parts[spot.zone] != parts[corridor]
    ]
