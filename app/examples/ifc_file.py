"""Writes a made-up building as an IFC file, from floors with shapes. It needs no IFC library.

ground = Floor(name="Ground", level=0, shapes=FloorShapes(spaces=..., walls=..., doors=...))
data = ifc_file([ground, first], flights=[Flight("Ground", "First", (1, 1), (1, 5))])
"""

import math
import uuid
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Literal

from app.drawings.building import METRES_PER_UNIT, Unit
from app.model.parts import Floor
from app.model.shapes import Area, Door, FloorShapes, Point, Space

STOREY_HEIGHT = 4.0
"""Metres, for a floor with no elevation of its own."""

_ROOM_HEIGHT, _DOOR_HEIGHT, _SLAB_THICKNESS, _STAIR_WIDTH, _STEPS = 3.0, 2.1, 0.2, 1.2, 8
_GUID_LETTERS = "0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz_$"


@dataclass(frozen=True)
class Flight:
    """A straight flight of stairs, from its foot on one floor to its head on another."""

    lower: str
    upper: str
    foot: Point
    head: Point


def box(left: float, top: float, right: float, bottom: float) -> tuple[Point, ...]:
    return (left, top), (right, top), (right, bottom), (left, bottom)


def walls_around(spaces: Iterable[Space], thickness: float = 0.2) -> tuple[Area, ...]:
    """A wall outside each side of each space. Spaces that are `thickness` apart share theirs."""
    walls = {}
    for space in spaces:
        sides = list(zip(space.outline, (*space.outline[1:], space.outline[0]), strict=True))
        turn = math.copysign(1, sum(a[0] * b[1] - b[0] * a[1] for a, b in sides))
        for a, b in sides:
            scale = turn * thickness / math.dist(a, b) / 2
            dx, dy = (b[1] - a[1]) * scale, (a[0] - b[0]) * scale
            outline = _strip((a[0] + dx, a[1] + dy), (b[0] + dx, b[1] + dy), thickness)
            walls[frozenset(outline)] = Area(outline=outline)
    return tuple(walls.values())


def ifc_file(
    floors: Sequence[Floor],
    *,
    flights: Iterable[Flight] = (),
    departments: Mapping[str, str] | None = None,
    zones: Mapping[str, str] | None = None,
    schema: Literal["IFC2X3", "IFC4"] = "IFC4",
    unit: Unit = "mm",
) -> bytes:
    """`departments` (a property) and `zones` go from a space's name to who is in it.

    IFC has no place for a space's use, so its label must tell: "Corridor", "Stairs", "Lift".
    """
    file = _File(schema, unit)
    heights = {f.name: f.level * STOREY_HEIGHT if f.elevation is None else f.elevation for f in floors}
    storeys = {floor.name: file.storey(floor, heights[floor.name]) for floor in floors}
    file.rooted("RELAGGREGATES", None, file.building, _list(storeys.values()))
    for flight in flights:
        file.stairs(flight, storeys[flight.lower], heights[flight.lower], heights[flight.upper])
    for who, spaces in _grouped(departments, file.spaces).items():
        value = file.add("PROPERTYSINGLEVALUE", "'Department'", "$", f"IFCLABEL({_text(who)})", "$")
        properties = file.rooted("PROPERTYSET", "Identity Data", _list([value]))
        file.rooted("RELDEFINESBYPROPERTIES", None, _list(spaces), properties)
    for who, spaces in _grouped(zones, file.spaces).items():
        zone = file.rooted("ZONE", who, "$", *file.since_ifc4(1))
        file.rooted("RELASSIGNSTOGROUP", None, _list(spaces), "$", zone)
    header = (
        "ISO-10303-21;\nHEADER;\nFILE_DESCRIPTION(('A made-up building'),'2;1');\n"
        "FILE_NAME('made-up.ifc','2000-01-01T00:00:00',(''),(''),'Wardwalk','Wardwalk','');\n"
        f"FILE_SCHEMA(('{schema}'));\nENDSEC;\nDATA;\n"
    )
    return (header + "".join(file.lines) + "ENDSEC;\nEND-ISO-10303-21;\n").encode("ascii")


class _File:
    """Each method adds entities, and returns the reference to the last. IFC's y runs up the plan."""

    def __init__(self, schema: str, unit: Unit) -> None:
        self.lines: list[str] = []
        self.spaces: dict[str, str] = {}
        self._schema, self._metres, self._owner = schema, METRES_PER_UNIT[unit], "$"
        if schema == "IFC2X3":
            maker = self.add("ORGANIZATION", "$", "'Wardwalk'", "$", "$", "$")
            user = self.add("PERSONANDORGANIZATION", self.add("PERSON", "$", "''", *"$" * 6), maker, "$")
            program = self.add("APPLICATION", maker, "'1'", "'Wardwalk'", "'Wardwalk'")
            self._owner = self.add("OWNERHISTORY", user, program, "$", ".NOCHANGE.", "$", "$", "$", "0")
        self._up = self.add("DIRECTION", "(0.,0.,1.)")
        origin = self._origin = self._axes(0)
        self._placement = self.add("LOCALPLACEMENT", "$", origin)
        self._context = self.add("GEOMETRICREPRESENTATIONCONTEXT", "$", "'Model'", "3", "1.E-5", origin, "$")
        units = self.add("UNITASSIGNMENT", _list([self._unit(unit)]))
        project = self.rooted("PROJECT", "A made-up building", "$", "$", "$", _list([self._context]), units)
        self.building = self.rooted(
            "BUILDING", "Made up", "$", self._placement, "$", "$", ".ELEMENT.", *"$$$"
        )
        self.rooted("RELAGGREGATES", None, project, _list([self.building]))

    def add(self, entity: str, *values: str) -> str:
        reference = f"#{len(self.lines) + 1}"
        self.lines.append(f"{reference}=IFC{entity}({','.join(values)});\n")
        return reference

    def rooted(self, entity: str, name: str | None, *values: str) -> str:
        number = uuid.uuid5(uuid.NAMESPACE_OID, str(len(self.lines))).int
        guid = "".join(_GUID_LETTERS[number >> shift & 63] for shift in range(126, -1, -6))
        return self.add(entity, f"'{guid}'", self._owner, _text(name), "$", *values)

    def since_ifc4(self, attributes: int) -> list[str]:
        return ["$"] * (attributes if self._schema == "IFC4" else 0)

    def storey(self, floor: Floor, height: float) -> str:
        shapes, parts = floor.shapes or FloorShapes(), []
        placement = self.add("LOCALPLACEMENT", self._placement, self._axes(height))
        storey = self.rooted(
            "BUILDINGSTOREY", floor.name, "$", placement, "$", "$", ".ELEMENT.", self._length(height)
        )
        for space in shapes.spaces:
            body = self._body([self._solid(space, 0, _ROOM_HEIGHT)])
            self.spaces[space.name] = self.rooted(
                "SPACE",
                space.name,
                "$",
                self._on(placement),
                body,
                _text(space.label),
                ".ELEMENT.",
                ".INTERNAL.",
                "$",
            )
        for slab in shapes.slabs:
            body = self._body([self._solid(slab, -_SLAB_THICKNESS, _SLAB_THICKNESS)])
            parts.append(self.rooted("SLAB", "Floor", "$", self._on(placement), body, "$", ".FLOOR."))
        walls = []
        for wall in shapes.walls:
            body = self._body([self._solid(wall, 0, _ROOM_HEIGHT)])
            parts.append(
                self.rooted("WALL", "Wall", "$", self._on(placement), body, "$", *self.since_ifc4(1))
            )
            walls.append((parts[-1], _bounds(wall.outline)))
        parts += [self._door(door, placement, walls) for door in shapes.doors]
        if shapes.spaces:
            self.rooted("RELAGGREGATES", None, storey, _list(self.spaces[s.name] for s in shapes.spaces))
        if parts:
            self.rooted("RELCONTAINEDINSPATIALSTRUCTURE", None, _list(parts), storey)
        return storey

    def stairs(self, flight: Flight, storey: str, bottom: float, top: float) -> None:
        (x, y), (far_x, far_y), rise = flight.foot, flight.head, (top - bottom) / _STEPS
        edges = [(x + (far_x - x) * n / _STEPS, y + (far_y - y) * n / _STEPS) for n in range(_STEPS + 1)]
        steps = [
            self._solid(Area(outline=_strip(edges[n], edges[n + 1], _STAIR_WIDTH)), bottom + n * rise, rise)
            for n in range(_STEPS)
        ]
        kind = ".STRAIGHT_RUN_STAIR."
        stairs = self.rooted("STAIR", "Stairs", "$", self._on(self._placement), self._body(steps), "$", kind)
        self.rooted("RELCONTAINEDINSPATIALSTRUCTURE", None, _list([stairs]), storey)

    def _door(self, door: Door, placement: str, walls: list[tuple[str, tuple[float, ...]]]) -> str:
        hole = Area(outline=_strip(door.start, door.end, door.depth))
        size = self._length(_DOOR_HEIGHT), self._length(math.dist(door.start, door.end))
        leaf = Area(outline=_strip(door.start, door.end, 0.05))
        body = self._body([self._solid(leaf, 0, _DOOR_HEIGHT)])
        filling = self.rooted("DOOR", "Door", "$", self._on(placement), body, "$", *size, *self.since_ifc4(3))
        x, y = (door.start[0] + door.end[0]) / 2, (door.start[1] + door.end[1]) / 2
        for wall, (left, top, right, bottom) in walls:
            if left - 0.01 <= x <= right + 0.01 and top - 0.01 <= y <= bottom + 0.01:
                body = self._body([self._solid(hole, 0, _DOOR_HEIGHT)])
                opening = self.rooted(
                    "OPENINGELEMENT", None, "$", self._on(placement), body, "$", *self.since_ifc4(1)
                )
                self.rooted("RELVOIDSELEMENT", None, wall, opening)
                self.rooted("RELFILLSELEMENT", None, opening, filling)
                break
        return filling

    def _unit(self, unit: Unit) -> str:
        prefix = {"cm": ".CENTI.", "mm": ".MILLI."}.get(unit, "$")
        metric = self.add("SIUNIT", "*", ".LENGTHUNIT.", prefix, ".METRE.")
        if unit.endswith("m"):
            return metric
        factor = self.add("MEASUREWITHUNIT", f"IFCLENGTHMEASURE({METRES_PER_UNIT[unit]})", metric)
        name = "'FOOT'" if unit == "ft" else "'INCH'"
        exponents = self.add("DIMENSIONALEXPONENTS", *"1000000")
        return self.add("CONVERSIONBASEDUNIT", exponents, ".LENGTHUNIT.", name, factor)

    def _length(self, metres: float) -> str:
        return f"{metres / self._metres:.6f}".rstrip("0")

    def _on(self, placement: str) -> str:
        return self.add("LOCALPLACEMENT", placement, self._origin)

    def _axes(self, height: float) -> str:
        origin = self.add("CARTESIANPOINT", f"(0.,0.,{self._length(height)})")
        return self.add("AXIS2PLACEMENT3D", origin, "$", "$")

    def _ring(self, ring: Sequence[Point]) -> str:
        points = [self.add("CARTESIANPOINT", f"({self._length(x)},{self._length(-y)})") for x, y in ring]
        return self.add("POLYLINE", _list([*points, points[0]]))

    def _solid(self, area: Area, bottom: float, height: float) -> str:
        holes = [_list(map(self._ring, area.holes))] if area.holes else []
        entity = "ARBITRARYPROFILEDEFWITHVOIDS" if holes else "ARBITRARYCLOSEDPROFILEDEF"
        profile = self.add(entity, ".AREA.", "$", self._ring(area.outline), *holes)
        return self.add("EXTRUDEDAREASOLID", profile, self._axes(bottom), self._up, self._length(height))

    def _body(self, solids: list[str]) -> str:
        shape = self.add("SHAPEREPRESENTATION", self._context, "'Body'", "'SweptSolid'", _list(solids))
        return self.add("PRODUCTDEFINITIONSHAPE", "$", "$", _list([shape]))


def _strip(start: Point, end: Point, width: float) -> tuple[Point, ...]:
    scale = width / 2 / math.dist(start, end)
    dx, dy = (end[1] - start[1]) * scale, (start[0] - end[0]) * scale
    corners = [(start, 1), (end, 1), (end, -1), (start, -1)]
    return tuple((round(x + side * dx, 6), round(y + side * dy, 6)) for (x, y), side in corners)


def _bounds(ring: Sequence[Point]) -> tuple[float, ...]:
    xs, ys = zip(*ring, strict=True)
    return min(xs), min(ys), max(xs), max(ys)


def _grouped(who_is_in: Mapping[str, str] | None, references: Mapping[str, str]) -> dict[str, list[str]]:
    groups: dict[str, list[str]] = {}
    for space, who in (who_is_in or {}).items():
        groups.setdefault(who, []).append(references[space])
    return groups


def _list(references: Iterable[str]) -> str:
    return f"({','.join(references)})"


def _text(text: str | None) -> str:
    if text is None:
        return "$"
    plain = (
        c if " " <= c <= "~" and c != "\\" else f"\\X2\\{c.encode('utf-16-be').hex().upper()}\\X0\\"
        for c in text
    )
    return "'" + "".join(plain).replace("'", "''") + "'"
