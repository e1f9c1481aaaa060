"""What each change does to a project, and how it reads."""

import math
from collections.abc import Iterable
from itertools import count as counting
from itertools import pairwise
from typing import Any, assert_never

from scipy.cluster.hierarchy import DisjointSet

from app.model.edits import named
from app.model.errors import InputError
from app.model.parts import Corridor, Room, RoomKind, RuleKind
from app.model.project import Project
from app.model.validation import explained
from app.model.variants import (
    Change,
    Demand,
    LiftAdded,
    LiftClosed,
    RoomsClosed,
    RoomsOpened,
    Variant,
    WingBuilt,
)
from app.model.wording import count, listed, number

_ROOM_DEPTH, _HALF_CORRIDOR = 5.0, 1.2
"""Metres, in a wing that is not drawn."""


def varied(project: Project, variant: Variant) -> Project:
    changed = project.replace(variants=(), scenarios=())
    with explained(variant.name):
        for change in variant.changes:
            changed = _applied(changed, change)
    return changed


def in_words(change: Change) -> str:
    match change:
        case Demand(percent=percent, clinic=clinic):
            trips = f"{number(abs(percent))}% {'fewer' if percent < 0 else 'more'} trips"
            return f"{trips} for {clinic}" if clinic else trips
        case LiftClosed():
            return f"Lift at {listed(change.rooms, 3)} closed"
        case LiftAdded():
            return f"New lift at {listed(change.rooms, 3)}"
        case RoomsClosed() | RoomsOpened():
            rooms = change.rooms
            which = listed(rooms) if len(rooms) <= 3 else f"{len(rooms)} rooms, {rooms[0]} to {rooms[-1]},"
            return f"{which} {'closed' if isinstance(change, RoomsClosed) else 'opened'}"
        case WingBuilt():
            size = f"{count(change.count, 'room')} of {number(change.area)} m²"
            return f"Wing of {size} at {listed(change.rooms, 3)}"
        case _:
            assert_never(change)


def lifts(project: Project) -> list[list[Room]]:
    """Each lift's stops."""
    stops = {room.name: room for room in project.rooms if room.kind is RoomKind.LIFT}
    shafts = DisjointSet(stops)
    measured = ((start, end) for start, row in project.distances.items() if start in stops for end in row)
    for start, end in (*((corridor.start, corridor.end) for corridor in project.corridors), *measured):
        if start in stops and end in stops and stops[start].floor != stops[end].floor:
            shafts.merge(start, end)
    return [
        [stop for stop in stops.values() if stop.name in shaft]
        for shaft in shafts.subsets()
        if len(shaft) > 1
    ]


def _applied(project: Project, change: Change) -> Project:
    if isinstance(change, Demand):
        return _with_demand(project, change)
    rooms = [named(project.rooms, name, "room") for name in change.rooms]
    match change:
        case LiftClosed():
            return _without_lifts(project, rooms)
        case LiftAdded():
            return _with_lift(project, rooms)
        case RoomsClosed() | RoomsOpened():
            return _with_closed(project, {room.name for room in rooms}, isinstance(change, RoomsClosed))
        case WingBuilt():
            for start in rooms:
                project = _with_wing(project, start, change)
            return project
        case _:
            assert_never(change)


def _with_demand(project: Project, change: Demand) -> Project:
    clinic, factor = (
        change.clinic and named(project.clinics, change.clinic, "clinic").name,
        1 + change.percent / 100,
    )

    def grown(start: str, row: dict[str, float]) -> dict[str, float]:
        return {end: trips * factor if clinic in (None, start, end) else trips for end, trips in row.items()}

    flows = [
        kind.replace(trips={a: grown(a, row) for a, row in kind.trips.items()}) for kind in project.flows
    ]
    return project.replace(flows=flows)


def _without_lifts(project: Project, chosen: list[Room]) -> Project:
    """Its landings can still be walked past."""
    if others := [room.name for room in chosen if room.kind is not RoomKind.LIFT]:
        raise InputError("Lift", f'"{others[0]}" is not a lift.', "Choose one of its stops.")
    floors = {
        stop.name: stop.floor for shaft in lifts(project) if any(s in chosen for s in shaft) for stop in shaft
    }

    def is_ride(start: str, end: str) -> bool:
        return start in floors and end in floors and floors[start] != floors[end]

    return project.replace(
        corridors=[corridor for corridor in project.corridors if not is_ride(corridor.start, corridor.end)],
        distances={
            a: {b: m for b, m in row.items() if not is_ride(a, b)} for a, row in project.distances.items()
        },
    )


def _with_lift(project: Project, rooms: list[Room]) -> Project:
    """It is boarded at the middle of each room, with the average wait of the other lifts."""
    order = [floor.name for floor in project.floors_upward]
    if len({room.floor for room in rooms} - {None}) < max(len(rooms), 2):
        raise InputError("New lift", "It needs one room on each of two floors or more.", "Name them all.")
    waits = [stop.wait for shaft in lifts(project) for stop in shaft] or [0]
    rooms = sorted(rooms, key=lambda room: order.index(room.floor or ""))
    stops = [
        Room(
            name=name, kind=RoomKind.LIFT, floor=room.floor, x=room.x, y=room.y, wait=sum(waits) / len(waits)
        )
        for room, name in zip(rooms, _free_names(project, "New lift"), strict=False)
    ]
    doors = [
        Corridor(start=room.name, end=stop.name, metres=0) for room, stop in zip(rooms, stops, strict=True)
    ]
    rides = [Corridor(start=lower.name, end=upper.name) for lower, upper in pairwise(stops)]
    return project.replace(rooms=[*project.rooms, *stops], corridors=[*project.corridors, *doors, *rides])


def _with_closed(project: Project, names: set[str], closed: bool) -> Project:
    """A clinic that is pinned in a room that closes has to leave, so it loses its pins."""
    pins = [rule for rule in project.rules if rule.kind is RuleKind.PINNED]
    leaving = {pin.clinic for pin in pins if closed and pin.room in names}
    return project.replace(
        rooms=[room.replace(closed=closed) if room.name in names else room for room in project.rooms],
        rules=[
            rule for rule in project.rules if not (rule.kind is RuleKind.PINNED and rule.clinic in leaving)
        ],
    )


def _with_wing(project: Project, start: Room, wing: WingBuilt) -> Project:
    """It runs straight away from the middle of the floor."""
    width, names = wing.area / _ROOM_DEPTH, iter(_free_names(project, "New room"))
    bays = zip(range(math.ceil(wing.count / 2)), _free_names(project, "New corridor"), strict=False)
    places, corridors, last = list(project.rooms), list(project.corridors), start.name
    for bay, junction in bays:
        along = _ROOM_DEPTH / 2 + (bay + 0.5) * width
        places.append(Room(name=junction, kind=RoomKind.JUNCTION, **_spot(project, start, along, 0)))
        corridors.append(Corridor(start=last, end=junction, metres=width if bay else along))
        for side in (1, -1)[: wing.count - 2 * bay]:
            across, name = _HALF_CORRIDOR + _ROOM_DEPTH / 2, next(names)
            places.append(Room(name=name, area=wing.area, **_spot(project, start, along, side * across)))
            corridors.append(Corridor(start=junction, end=name, metres=across))
        last = junction
    return project.replace(rooms=places, corridors=corridors)


def _spot(project: Project, start: Room, along: float, across: float) -> dict[str, Any]:
    """Only for the drawing: the distances are given."""
    points = [
        complex(r.x, r.y)
        for r in project.rooms
        if r.floor == start.floor and r.x is not None and r.y is not None
    ]
    if start.x is None or start.y is None:
        return {"floor": start.floor}
    outward = complex(start.x, start.y) - sum(points) / len(points) or 1
    spot = complex(start.x, start.y) + outward / abs(outward) * complex(along, across)
    return {"floor": start.floor, "x": round(spot.real, 2), "y": round(spot.imag, 2)}


def _free_names(project: Project, stem: str) -> Iterable[str]:
    taken = project.room_names
    return (name for name in (f"{stem} {number}" for number in counting(1)) if taken.get(name) is None)
