"""One floor's spaces, walls, doors and slabs."""

from collections.abc import Collection
from dataclasses import dataclass, field, replace

import numpy as np
import shapely
from shapely import Geometry, Polygon, STRtree

from app.drawings.linework.geometry import fits_circle, grown, lengths, polygons, segments, union
from app.drawings.linework.labels import Labels, Tag, is_room_number
from app.drawings.linework.openings import Opening, find_openings
from app.drawings.linework.outlines import Outline, room_outlines
from app.drawings.linework.roles import Role, role_of
from app.drawings.linework.rooms import Division, Enclosure, divide
from app.drawings.linework.sheet import Sheet
from app.drawings.linework.stairs import flights_on
from app.drawings.linework.swings import NARROWEST_LEAF, WIDEST_LEAF, find_swings
from app.drawings.linework.walls import SKIN, footprint
from app.drawings.uses import guess_use, use_by_name
from app.model.shapes import SpaceUse
from app.model.wording import count

_ASSUMED_DOOR = 0.9
_SMALLEST_CORRIDOR = 8
_LARGEST_EN_SUITE = 9


@dataclass(frozen=True)
class PlanSpace:
    shape: Polygon
    tag: Tag
    use: SpaceUse


@dataclass
class Plan:
    spaces: list[PlanSpace]
    walls: Geometry
    doors: list[Opening]
    slabs: Geometry
    warnings: list[str] = field(default_factory=list)


def read_floor(
    sheet: Sheet, solid: Geometry, room_layers: Collection[str], wall_layers: Collection[str]
) -> Plan:
    labels = Labels(sheet.texts)
    outlines = room_outlines(sheet, room_layers)
    has_walls = not shapely.is_empty(solid)
    if not has_walls:
        rooms = [o.shape for o in outlines if _outlined(o, labels).use is not SpaceUse.CIRCULATION]
        solid = union(grown(room.boundary, SKIN) for room in rooms)
    fittings = [s for s in sheet.strokes if s.door is not None or role_of(s.layer) is not Role.CLUTTER]
    swings = find_swings(fittings, NARROWEST_LEAF, WIDEST_LEAF)
    openings = find_openings(solid, swings, [stroke for stroke in fittings if stroke.door is not None])
    details = [
        s for s in fittings if s.door is None and s.layer not in wall_layers and s.layer not in room_layers
    ]
    division = divide(solid, openings, labels.places, details)
    labels = Labels(sheet.texts, [door.plug for door in division.doors])
    voids = union(stroke.inside for stroke in sheet.strokes if role_of(stroke.layer) is Role.VOIDS)
    if any(role_of(outline.layer) is not Role.STAIRS for outline in outlines):
        plan = _from_outlines(sheet, outlines, labels, solid, division, voids)
    else:
        plan = _from_walls(sheet, labels, solid, division, voids)
    if not has_walls or _is_doorless(plan):
        _assume_doors(plan, {*SpaceUse} - {SpaceUse.CIRCULATION, SpaceUse.IGNORED}, "the rooms' doors")
    elif any(space.use is SpaceUse.STAIRS for space in plan.spaces):
        # A line on the walls' layer often marks the top step, and would cut a whole floor off.
        _assume_doors(plan, {SpaceUse.STAIRS}, "a way into every staircase")
    return plan


def _from_outlines(
    sheet: Sheet,
    outlines: list[Outline],
    labels: Labels,
    solid: Geometry,
    division: Division,
    voids: Geometry,
) -> Plan:
    spaces = [_outlined(outline, labels) for outline in outlines]
    tree = STRtree([space.shape for space in spaces])

    def space_at(place: shapely.Point) -> list[int]:
        return sorted(tree.query(place, "within").tolist())

    def is_door(door: Opening) -> bool:
        first, second = map(space_at, map(shapely.Point, door.beside(0.3)))
        return door.drawn or first != second

    drawn = union(space.shape for space in spaces)
    shut = [o for o in division.shut if len(tree.query(o.plug, "within")) == 0]
    ground = division.ground
    floor_edge = union(stroke.inside for stroke in sheet.strokes if role_of(stroke.layer) is Role.SLABS)
    if shapely.area(shapely.intersection(floor_edge, drawn)) > 0.8 * shapely.area(drawn) > 0:
        ground = floor_edge
    elif shapely.area(shapely.intersection(ground, drawn)) < 0.8 * shapely.area(drawn):
        # The walls leave the floor open, so the rooms themselves show how far it reaches.
        ground = footprint(union([solid, drawn]))
    unwalkable = union([voids, *(space.shape for space in spaces if space.use is SpaceUse.IGNORED)])
    walls = union([solid, *(opening.plug for opening in shut)])
    slabs = shapely.difference(union([ground, *(grown(d.plug, 0.05) for d in division.doors)]), unwalkable)
    return Plan(spaces, walls, [door for door in division.doors if is_door(door)], slabs)


def _outlined(outline: Outline, labels: Labels) -> PlanSpace:
    tag, layer = labels.tag_in(outline.shape), outline.layer
    if is_room_number(layer) and layer != "0":
        tag = Tag(tag.number or layer, tag.label)
    elif tag == Tag() and layer != "0":
        tag = Tag(None, layer.split("$")[-1])
    by_layer = SpaceUse.STAIRS if role_of(layer) is Role.STAIRS else use_by_name(layer)
    return PlanSpace(
        outline.shape, tag, use_by_name(tag.label or "") or by_layer or guess_use("", outline.shape)
    )


def _from_walls(sheet: Sheet, labels: Labels, solid: Geometry, division: Division, voids: Geometry) -> Plan:
    flights = flights_on(sheet)
    spaces, landings = [], []
    for enclosure in division.enclosures:
        shape, tag = enclosure.outline, labels.tag_in(enclosure.outline)
        use = use_by_name(tag.label or "")
        # Shelves and boards can look like treads, so a room with a name and number of its own is left whole.
        is_named_room = tag.number and tag.label and use is not SpaceUse.CIRCULATION
        steps = Polygon() if is_named_room else shapely.intersection(flights, shape)
        if shapely.area(shapely.intersection(voids, shape)) > 0.8 * shape.area:
            use = SpaceUse.IGNORED
        elif shapely.area(steps) > (0.1 if shape.area < 60 else 0.2) * shape.area:
            use = SpaceUse.STAIRS
        else:
            open_flights = [part for part in polygons(steps) if part.area > 3 and fits_circle(part, 0.8)]
            spaces += [PlanSpace(flight, Tag(None, "Stairs"), SpaceUse.STAIRS) for flight in open_flights]
            rest = polygons(shapely.difference(shape, union([voids, *open_flights])))
            shape = max(rest, key=lambda part: part.area)
            landings += [part for part in rest if part is not shape]
            use = use or (SpaceUse.CIRCULATION if open_flights and tag == Tag() else None)
        spaces.append(PlanSpace(shape, tag, use or _use_by_shape(enclosure, tag)))
    walls = union([solid, *(opening.plug for opening in division.shut)])
    return Plan(_with_en_suites(spaces, division.doors), walls, division.doors, union(landings))


def _with_en_suites(spaces: list[PlanSpace], doors: list[Opening]) -> list[PlanSpace]:
    """A small, unnamed space that opens only into a room is that room's toilet or store."""
    shapes, plugs = STRtree([space.shape for space in spaces]), STRtree([door.plug for door in doors])

    def is_en_suite(space: PlanSpace) -> bool:
        if space.use is not SpaceUse.ROOM or space.tag != Tag() or space.shape.area > _LARGEST_EN_SUITE:
            return False
        own_doors = plugs.geometries[plugs.query(space.shape, "dwithin", 0.02)]
        beyond = [spaces[index] for index in shapes.query(own_doors, "dwithin", 0.02)[1]]
        return {other.use for other in beyond if other is not space} == {SpaceUse.ROOM}

    return [replace(space, use=SpaceUse.SERVICE) if is_en_suite(space) else space for space in spaces]


def _use_by_shape(enclosure: Enclosure, tag: Tag) -> SpaceUse:
    shape = enclosure.outline
    if tag.number and tag.label:
        return SpaceUse.ROOM
    if not enclosure.neighbours and shape.area < 4 and tag == Tag():
        return SpaceUse.IGNORED
    winds = shape.exterior.length**2 > 25 * shape.area
    is_narrow = not fits_circle(shape, 1.9) or (
        winds and (enclosure.neighbours >= 3 or not fits_circle(shape, 4.5))
    )
    if (enclosure.neighbours >= 2 and is_narrow) or (enclosure.neighbours >= 7 and not tag.label):
        return SpaceUse.CIRCULATION
    return SpaceUse.SERVICE if shape.area < 4 else guess_use("", shape)


def _is_doorless(plan: Plan) -> bool:
    """A few chance gaps do not show that doors were drawn."""
    rooms = [space.shape for space in plan.spaces if space.use is SpaceUse.ROOM]
    doors = STRtree([door.plug for door in plan.doors])
    return (
        len(rooms) > 1 and sum(len(doors.query(room, "dwithin", 0.1)) > 0 for room in rooms) < len(rooms) / 4
    )


def _assume_doors(plan: Plan, uses: set[SpaceUse], missing: str) -> None:
    """Each walled space of these uses that has no door gets one in its longest side on a corridor."""
    doors, assumed = STRtree([door.plug for door in plan.doors]), []
    shut = [s.shape for s in plan.spaces if s.use in uses and not len(doors.query(s.shape, "dwithin", 0.1))]
    if not shut:
        return
    rooms = [s.shape for s in plan.spaces if s.use not in (SpaceUse.CIRCULATION, SpaceUse.IGNORED)]
    halls = [s.shape for s in plan.spaces if s.use is SpaceUse.CIRCULATION]
    between = grown(grown(shapely.difference(plan.slabs, union([*rooms, plan.walls])), -0.3), 0.3)
    corridors = grown(
        union([*halls, *(part for part in polygons(between) if part.area > _SMALLEST_CORRIDOR)]), 0.45
    )
    shapely.prepare(plan.walls)
    for room in shut:
        rim = shapely.points(shapely.get_coordinates(shapely.segmentize(room.exterior, 0.5)))
        if not shapely.dwithin(plan.walls, rim, 0.4).all():
            continue
        fronts = shapely.get_parts(shapely.intersection(room.exterior, corridors))
        sides = segments(shapely.get_coordinates(front) for front in fronts if front.length)
        sizes = lengths(sides[:, 1] - sides[:, 0])
        if len(sides) and sizes.max() >= _ASSUMED_DOOR:
            side = sides[np.argmax(sizes)]
            half = (side[1] - side[0]) * _ASSUMED_DOOR / 2 / sizes.max()
            assumed.append(Opening(side.mean(axis=0) - half, side.mean(axis=0) + half, 0.7))
    if assumed:
        plan.doors += assumed
        plan.warnings.append(
            f"The drawing does not show {missing}. It was given {count(len(assumed), 'door')}, each "
            "in the middle of a room's longest side on a corridor. Check them."
        )
