"""Which spaces can be reached, and why the others cannot. The floors need not be in a project."""

import threading
from collections import defaultdict
from collections.abc import Hashable, Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property

import shapely
from cachetools import LRUCache, cached
from scipy.cluster.hierarchy import DisjointSet
from shapely import STRtree
from shapely.geometry.base import BaseGeometry

from app.model.arrays import per_project
from app.model.parts import Floor
from app.model.project import Project
from app.model.routes.door_sites import door_site
from app.model.routes.ground import CLEARANCE
from app.model.routes.polygons import mended
from app.model.routes.zones import zones_of
from app.model.shapes import Door, SpaceUse

Link = tuple[str, str]


@dataclass(frozen=True)
class Island:
    """Spaces of one floor that are joined to each other, but not to the rest of the building."""

    floor: str
    spaces: tuple[str, ...]
    reason: str
    cure: str
    door: Door | None
    """Where a door would join it to the rest."""


class Reach:
    """`links` are pairs of spaces that stairs, a lift or a traced corridor join.

    A link may also end at a name that is no space, such as a junction's, and go on from there.
    """

    def __init__(self, floors: Sequence[Floor], links: Iterable[Link] = ()) -> None:
        self._zones = {floor.name: zones_of(floor.shapes) for floor in floors if floor.shapes}
        self._groups: dict[tuple[str, int | str], list[str]] = defaultdict(list)
        for floor, zones in self._zones.items():
            for name in zones.ground.spaces:
                group = zones.group_of(name)
                self._groups[floor, name if group is None else group].append(name)
        spaces = {
            name: space for zones in self._zones.values() for name, space in zones.ground.spaces.items()
        }
        joined = DisjointSet(spaces)
        for link in [*links, *((names[0], name) for names in self._groups.values() for name in names)]:
            for name in link:
                joined.add(name)
            joined.merge(*link)
        groups = [group & spaces.keys() for group in joined.subsets()]
        self.reachable = frozenset(max(groups, key=len, default=()))
        """The spaces of the largest group. Ignored spaces are in no group."""

    @cached_property
    def islands(self) -> list[Island]:
        """Floor by floor, the largest first."""
        cut_off = [
            (floor, names) for (floor, _), names in self._groups.items() if names[0] not in self.reachable
        ]
        order = list(self._zones)
        cut_off.sort(key=lambda island: (order.index(island[0]), -len(island[1])))
        surroundings = {floor: self._surroundings(floor) for floor in {floor for floor, _ in cut_off}}
        return [self._island(floor, names, *surroundings[floor]) for floor, names in cut_off]

    def _surroundings(self, floor: str) -> tuple[list[BaseGeometry], STRtree, set[int | None]]:
        """The floor's corridors and all its ground, as far as they lead anywhere, and its doorways."""
        zones = self._zones[floor]
        here = {group: names for (name, group), names in self._groups.items() if name == floor}
        main = {zones.group_of(names[0]) for names in here.values() if names[0] in self.reachable}
        # A floor that is not linked yet still has a main part, which its other rooms should open onto.
        main = main or {zones.group_of(max(here.values(), key=len)[0])}
        inside = [zone for zone, group in enumerate(zones.groups) if group in main]
        corridors = [zone for zone in inside if zones.owners[zone] is None]
        grounds = [
            mended(shapely.coverage_union_all(zones.polygons[chosen])) for chosen in (corridors, inside)
        ]
        return grounds, STRtree(zones.ground.doorways), main

    def _island(
        self,
        floor: str,
        names: list[str],
        grounds: list[BaseGeometry],
        doorways: STRtree,
        main: set[int | None],
    ) -> Island:
        zones = self._zones[floor]
        ground, group = zones.ground, zones.group_of(names[0])
        uses = {ground.spaces[name].use for name in names}
        shape = shapely.union_all([ground.outlines[name] for name in names])
        door = None
        if group is not None and group not in main:
            halls = [
                ground.outlines[name] for name in names if ground.spaces[name].use is SpaceUse.CIRCULATION
            ]
            door_from = [shapely.union_all(halls), shape]
            sites = (door_site(side, beyond, CLEARANCE) for beyond in grounds for side in door_from)
            door = next(filter(None, sites), None)
        it, them = ("It has", "it") if len(names) == 1 else ("They have", "them")
        cure = "Add the missing door." if door else f"Draw the corridor that leads to {them}."
        has_shaft = bool(uses & {SpaceUse.STAIRS, SpaceUse.LIFT})
        if group is None:
            reason, cure = (
                "It is too narrow to stand in, or walls fill it.",
                "Redraw it, or set it to ignored.",
            )
        elif group in main and has_shaft:
            reason, cure = "Its stairs and lifts are not linked to the other floors.", "Link them."
        elif group in main and (len(names) > 1 or len(self._zones) > 1):
            reason = "No stairs or lift lead to this floor."
            cure = "Set the use of its stairs or lift, and link them to the other floors."
        elif ground.corridors.is_empty:
            reason, cure = (
                "No corridor is drawn on this floor.",
                "Draw one, or set a space's use to circulation.",
            )
        elif not len(doorways.query(shape, "intersects")):
            reason = f"{it} no door."
        elif len(names) == 1:
            reason = "Its door leads outside, or to where no corridor is drawn."
        else:
            reason = "They open onto each other, but no door leads to the rest of the floor."
        return Island(floor, tuple(names), reason, cure, door and door.replace(by_hand=True))


@per_project
def reach_of(project: Project) -> Reach:
    """With the project's links between floors, traced corridors and measured pairs."""
    drawn = {floor.name: floor.shapes for floor in project.floors if floor.shapes}
    # No name starts with a blank, so a place without spaces cannot be taken for a space.
    ends = {room.name: f" {room.name}" for room in project.rooms}
    links = []
    for room in project.rooms:
        if room.floor not in drawn:
            continue
        zones = zones_of(drawn[room.floor])
        spot = zones.spot_of(room)
        group = zones.groups[spot.zone] if spot else None
        among = room.spaces or (zones.ground.spaces if spot else ())
        if space := next((name for name in among if zones.group_of(name) == group), None):
            links.append((ends[room.name], space))
    if drawn:
        links += [(ends[corridor.start], ends[corridor.end]) for corridor in project.corridors]
        links += [(ends[start], ends[end]) for start, row in project.distances.items() for end in row]
    return _remembered_reach(project.floors, tuple(links))


def _building(floors: Sequence[Floor], links: tuple[Link, ...]) -> Hashable:
    return tuple((floor.name, zones_of(floor.shapes)) for floor in floors if floor.shapes), links


@cached(LRUCache(8), key=_building, lock=threading.Lock())
def _remembered_reach(floors: Sequence[Floor], links: tuple[Link, ...]) -> Reach:
    """Most edits leave the building as it was."""
    return Reach(floors, links)
