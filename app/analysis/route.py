"""The way from one room to another, and what its distance is made of."""

from dataclasses import dataclass
from typing import Literal

from pydantic import Field

from app.model.distances import Leg, distances_by, distances_of
from app.model.errors import InputError
from app.model.names import Names
from app.model.parts import Part, Room, RoomKind, RouteKind
from app.model.project import Project

Way = Literal["corridor", "stairs", "lift", "measured"]


class Route(Part):
    start: str
    end: str
    metres: float | None = Field(description="The sum of the three parts. Null when there is no route.")
    horizontal: float
    vertical: float = Field(description="Height × the floor multiplier.")
    wait: float = Field(description="Metres added for boarding lifts.")
    legs: tuple[Leg, ...]


@dataclass(frozen=True)
class Stage:
    """Legs that a person would tell as one: a walk past junctions, or a ride past floors."""

    way: Way
    leg: Leg


def route_between(project: Project, start: str, end: str, kind: RouteKind = RouteKind.ANY) -> Route:
    distances = distances_by(project, kind)
    start, end = _room(project, start, "From"), _room(project, end, "To")
    legs = distances.route(start, end)
    return Route(
        start=start,
        end=end,
        metres=sum(leg.metres for leg in legs) if legs or start == end else None,
        horizontal=sum(leg.horizontal for leg in legs),
        vertical=sum(leg.vertical for leg in legs),
        wait=sum(leg.wait for leg in legs),
        legs=tuple(legs),
    )


def stages(project: Project, route: Route) -> list[Stage]:
    places = {room.name: room for room in project.rooms}
    told: list[Stage] = []
    for leg in route.legs:
        way = "corridor" if leg.path else _way(project, places[leg.start], places[leg.end])
        passing = way != "corridor" or places[leg.start].kind is RoomKind.JUNCTION
        if told and told[-1].way == way != "measured" and passing:
            so_far = told.pop().leg
            parts = so_far.horizontal + leg.horizontal, so_far.vertical + leg.vertical, so_far.wait + leg.wait
            leg = Leg(so_far.start, leg.end, *parts)
        told.append(Stage(way, leg))
    return told


def _room(project: Project, typed: str, place: str) -> str:
    rooms = Names("room", distances_of(project).index)
    if rooms.get(typed) is None and project.room_names.get(typed):
        raise InputError(place, f'"{typed}" is a junction, stairs or a lift.', "Choose a room.")
    return rooms.find(typed, place)


def _way(project: Project, start: Room, end: Room) -> Way:
    if start.kind is end.kind and start.floor != end.floor:
        if start.kind is RoomKind.STAIRS:
            return "stairs"
        if start.kind is RoomKind.LIFT:
            return "lift"
    typed = project.distances
    measured = end.name in typed.get(start.name, {}) or start.name in typed.get(end.name, {})
    return "measured" if measured else "corridor"
