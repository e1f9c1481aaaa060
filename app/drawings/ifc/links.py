"""The stairs and lifts that a model shows between its floors."""

from collections.abc import Iterator
from itertools import pairwise

import shapely
from shapely import Point, Polygon
from shapely.geometry.base import BaseGeometry

from app.drawings.ifc.fabric import parts_of
from app.drawings.ifc.meshes import Mesh, Mesher, merged
from app.drawings.ifc.model import Element, Model
from app.drawings.ifc.storey import ModelSpace, Storey
from app.drawings.naming import UniqueNames
from app.drawings.uses import use_by_name
from app.model.parts import Room, RoomKind
from app.model.routes.polygons import pieces_of
from app.model.shapes import SpaceUse

_REACH = 0.6
"""How far short of a floor a flight may end."""
_HEADROOM = 1.5
_FURTHEST_LANDING = 1.5
_CLEARANCE = 0.25


class Links:
    """A stop is the space that the stairs or lift stand in. Where they have none to themselves, a landing."""

    def __init__(self, storeys: list[Storey]) -> None:
        self.landings: list[Room] = []
        self.pairs: dict[tuple[str, str], None] = {}
        self._storeys = storeys
        self._shafts: list[BaseGeometry] = []
        self._names = UniqueNames(space.name for storey in storeys for space in storey.spaces)

    def add_all(self, model: Model, mesher: Mesher) -> None:
        flights = sorted(
            self._flights(model, mesher), key=lambda mesh: (round(mesh.bottom), mesh.hull.bounds)
        )
        for number, mesh in enumerate(flights, 1):
            self._add_stairs(mesh, f"Stairs {number}")
        lifts = [e for e in model.by_type("IfcTransportElement") if _use_of(e) is SpaceUse.LIFT]
        for number, mesh in enumerate(mesher.meshes(lifts, "lifts").values(), 1):
            self._add_lift(mesh.hull, mesh.bottom, mesh.top, f"Lift {number}")
        for space in (space for storey in self._storeys for space in storey.spaces):
            if space.use is SpaceUse.LIFT:
                self._add_lift(space.outline, space.bottom, space.top, space.name)

    def _flights(self, model: Model, mesher: Mesher) -> Iterator[Mesh]:
        """Each reaches two floors or more. Flights that end in mid-air are joined to those that they meet."""
        escalators = [e for e in model.by_type("IfcTransportElement") if _use_of(e) is SpaceUse.STAIRS]
        stairs = [
            [part for part in parts_of(whole) if not part.is_a("IfcRailing") and not part.is_a("IfcMember")]
            for whole in [*model.by_type("IfcStair"), *escalators]
        ]
        grouped = {part for parts in stairs for part in parts}
        stairs += [[flight] for flight in model.by_type("IfcStairFlight") if flight not in grouped]
        meshes = mesher.meshes((part for parts in stairs for part in parts), "stairs")
        meshes_by_stair = ([meshes[part.id()] for part in parts if part.id() in meshes] for parts in stairs)
        unfinished: list[Mesh] = []
        for mesh in sorted(
            (merged(parts) for parts in meshes_by_stair if parts), key=lambda mesh: mesh.bottom
        ):
            if len(self._reached(mesh)) < 2:
                met = [
                    m for m in unfinished if m.top > mesh.bottom - _REACH and m.hull.distance(mesh.hull) < 2
                ]
                if nearest := min(met, key=lambda other: other.hull.distance(mesh.hull), default=None):
                    unfinished.remove(nearest)
                    mesh = merged([nearest, mesh])
            if len(self._reached(mesh)) < 2:
                unfinished.append(mesh)
            else:
                yield mesh

    def _reached(self, mesh: Mesh) -> list[Storey]:
        return [
            storey for storey in self._storeys if mesh.bottom - _REACH <= storey.base <= mesh.top + _REACH
        ]

    def _add_stairs(self, mesh: Mesh, name: str) -> None:
        stops: list[str | Room] = []
        for storey in self._reached(mesh):
            if space := _space_around(storey, mesh.hull, SpaceUse.STAIRS):
                stops.append(space.name)
                continue
            # The treads within a step or two of this floor.
            height = min(max(storey.base, mesh.bottom), mesh.top)
            treads = pieces_of(mesh.faces_between(height - 0.3, height + 0.45))
            if spot := _place_to_stand(storey, (treads[0] if treads else mesh.hull).centroid):
                stops.append(Room(name=name, floor=storey.name, kind=RoomKind.STAIRS, x=spot.x, y=spot.y))
        self._link(stops)

    def _add_lift(self, outline: BaseGeometry, bottom: float, top: float, name: str) -> None:
        """A lift that is drawn once, as tall as its shaft, stops wherever a door opens into it."""
        storeys = [storey for storey in self._storeys if bottom - _REACH <= storey.base <= top - _HEADROOM]
        centre = outline.point_on_surface()
        if len(storeys) < 2 or any(shaft.contains(centre) for shaft in self._shafts):
            return
        self._shafts.append(outline)
        stops: list[str | Room] = []
        for storey in storeys:
            middles = (shapely.LineString([door.start, door.end]).centroid for door in storey.doors)
            if space := _space_around(storey, outline, SpaceUse.LIFT):
                stops.append(space.name)
            elif any(outline.distance(middle) < 0.5 for middle in middles):
                storey.slabs += pieces_of(outline.buffer(0.3, join_style="mitre"))
                stops.append(Room(name=name, floor=storey.name, kind=RoomKind.LIFT, x=centre.x, y=centre.y))
        self._link(stops)

    def _link(self, stops: list[str | Room]) -> None:
        if len(stops) > 1:
            names = [stop if isinstance(stop, str) else self._added(stop) for stop in stops]
            self.pairs |= dict.fromkeys(pairwise(names))

    def _added(self, landing: Room) -> str:
        name = self._names.claim(f"{landing.name[:70]} ({(landing.floor or '')[:30].strip()})")
        self.landings.append(
            landing.replace(name=name, x=round(landing.x or 0, 3), y=round(landing.y or 0, 3))
        )
        return name


def _use_of(transport: Element) -> SpaceUse | None:
    types = [relation.RelatingType for relation in getattr(transport, "IsTypedBy", ())]
    words = [
        getattr(element, attribute, None)
        for element in (transport, *types)
        for attribute in ("PredefinedType", "OperationType", "Name")
    ]
    return next((use for word in words if word and (use := use_by_name(word))), None)


def _space_around(storey: Storey, outline: BaseGeometry, use: SpaceUse) -> ModelSpace | None:
    """A space of that use, or one with no telling name that the stairs or lift mostly fill."""
    shares = {s: s.outline.intersection(outline).area for s in storey.spaces if s.outline.intersects(outline)}
    for space in sorted(shares, key=lambda space: -shares[space]):
        if space.use is use and shares[space] > 0.2 * min(outline.area, space.outline.area):
            return space
        if not space.use_is_known and shares[space] > 0.6 * max(space.outline.area, outline.area):
            space.use, space.use_is_known = use, True
            return space
    return None


def _place_to_stand(storey: Storey, near: Point) -> Point | None:
    """The nearest floor that is not behind a wall."""
    around = near.buffer(_FURTHEST_LANDING + _CLEARANCE)

    def within(polygons: list[Polygon]) -> BaseGeometry:
        return shapely.union_all([p.intersection(around) for p in polygons if p.intersects(around)])

    walls = within(storey.walls)
    spaces = [space.outline for space in storey.spaces if space.use is not SpaceUse.IGNORED]
    floor = within([*spaces, *storey.slabs]).difference(walls).buffer(-_CLEARANCE)
    ways = sorted(
        (shapely.shortest_line(piece, near) for piece in pieces_of(floor)), key=lambda way: way.length
    )
    return next((Point(way.coords[0]) for way in ways if not way.length or not way.crosses(walls)), None)
