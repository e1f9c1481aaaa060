"""What stands beside the plan: the chosen place or corridor, and the checks on the building."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from urllib.parse import urlencode

from app.analysis.typos import METRES_LONGER, TIMES_LONGER, Typo, likely_typos
from app.model.building.geometry import position
from app.model.building.places import lost_with
from app.model.building.shafts import SHAFT_KINDS, is_shaft, next_floors, stop_in_line, stops_of
from app.model.distances import corridor_length, distances_of
from app.model.edits import match_floor
from app.model.names import name_key
from app.model.parts import Corridor, Floor, Room
from app.model.project import Project
from app.model.shapes import SpaceUse


@dataclass(frozen=True)
class Link:
    """A corridor with its two ends. `number` is its place in the project's list."""

    number: int
    corridor: Corridor
    start: Room
    end: Room

    @property
    def is_shaft(self) -> bool:
        return is_shaft(self.start, self.end)

    @property
    def drawn(self) -> float | None:
        return corridor_length(self.corridor.replace(metres=None), self.start, self.end)

    @property
    def differs_from_drawing(self) -> bool:
        typed, drawn = self.corridor.metres, self.drawn
        if typed is None or drawn is None or self.start.floor != self.end.floor:
            return False
        shorter, longer = sorted([typed, drawn])
        return longer > max(TIMES_LONGER * shorter, shorter + METRES_LONGER)


@dataclass(frozen=True)
class Onward:
    """A floor that these stairs or this lift could go on to, and the stops that are there already."""

    floor: Floor
    stops: list[str]
    in_line: Room | None


@dataclass(frozen=True)
class ChosenPlace:
    number: int
    room: Room
    links: list[Link]
    onward: list[Onward]
    losses: str


@dataclass(frozen=True)
class Checks:
    has_ways: bool
    unreachable: list[Room]
    unlinked: list[Room]
    """Stairs and lifts that lead to no other floor."""
    typos: list[Typo]
    odd_lengths: list[Link]


def plan_address(plan: str, floor: str | None, **chosen: str | None) -> str:
    query = {key: value for key, value in {"floor": floor, **chosen}.items() if value}
    return f"{plan}?{urlencode(query)}"


def floor_shown(project: Project, floor: str, room: str, among: Sequence[Floor] = ()) -> Floor:
    """The chosen room's floor, or the one asked for. After an undo, neither may exist any more."""
    own = next((place.floor for place in project.rooms if place.name == room), None)
    lowest = min(among or project.floors_upward, key=lambda floor: abs(floor.level))
    return match_floor(project.floors, own or floor) or lowest


def links_of(project: Project, search: str = "") -> list[Link]:
    """Every corridor, or those with `search` in the name or floor of an end."""
    places = {room.name: room for room in project.rooms}
    links = [Link(n, c, places[c.start], places[c.end]) for n, c in enumerate(project.corridors)]
    if not (wanted := name_key(search)):
        return links
    matching = {
        r.name for r in project.rooms if wanted in name_key(r.name) or wanted in name_key(r.floor or "")
    }
    return [link for link in links if link.start.name in matching or link.end.name in matching]


def chosen_link(links: Iterable[Link], start: str, end: str) -> Link | None:
    """Undo may have turned the corridor round since it was chosen."""
    between = [link for link in links if {link.start.name, link.end.name} == {start, end}]
    return min(between, key=lambda link: link.start.name != start, default=None)


def chosen_place(project: Project, links: Iterable[Link], floor: Floor, name: str) -> ChosenPlace | None:
    room = next((room for room in project.rooms if room.name == name and room.floor == floor.name), None)
    if room is None or position(room) is None:
        return None
    own = [link for link in links if name in (link.start.name, link.end.name)]
    onward = _onward(project, floor, room) if room.kind in SHAFT_KINDS else []
    return ChosenPlace(project.rooms.index(room), room, own, onward, lost_with(project, {name}))


def checks_of(project: Project, links: list[Link]) -> Checks:
    """Nothing counts as unreachable until the first corridor, door or distance is there."""
    is_drawn = has_drawn_ways(project)
    has_ways = bool(project.corridors or project.distances or is_drawn)
    cut_off = set(distances_of(project).unreachable if has_ways else ())
    used = {end.name for link in links for end in (link.start, link.end)}
    if cut_off and not (project.distances or is_drawn):
        # While no two rooms are joined, the first would pass for the main group.
        cut_off |= {room.name for room in project.clinic_rooms if not room.spaces} - used
    linked = {
        end.name for link in links if link.start.floor != link.end.floor for end in (link.start, link.end)
    }
    linked.update(project.distances, *project.distances.values())
    return Checks(
        has_ways=has_ways,
        unreachable=[room for room in project.rooms if room.name in cut_off],
        unlinked=[room for room in project.rooms if room.kind in SHAFT_KINDS and room.name not in linked],
        typos=likely_typos(project),
        odd_lengths=[
            link for link in links if link.corridor.metres is not None and link.differs_from_drawing
        ],
    )


def has_drawn_ways(project: Project) -> bool:
    """Rooms that are being traced are not called cut off before there is any way between them."""
    drawn = [floor.shapes for floor in project.floors if floor.shapes]
    return any(
        shapes.doors or any(s.use is SpaceUse.CIRCULATION or not s.outline_by_hand for s in shapes.spaces)
        for shapes in drawn
    )


def _onward(project: Project, floor: Floor, stop: Room) -> list[Onward]:
    served = {other.floor for other in stops_of(project, stop)}
    return [
        Onward(
            other,
            [room.name for room in project.rooms if room.floor == other.name and room.kind is stop.kind],
            stop_in_line(project, stop, other),
        )
        for other in next_floors(project, floor)
        if other.name not in served
    ]
