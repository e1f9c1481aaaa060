"""Doors put into walls, and taken out again."""

import math
from collections.abc import Collection, Iterable

import shapely
from shapely import LineString

from app.model.building.geometry import Point, Segment, nearest_on, point_along, share_along
from app.model.building.outlines import rings_of
from app.model.building.spaces import shapes_of, with_shapes
from app.model.edits import named
from app.model.errors import InputError
from app.model.project import Project
from app.model.routes.islands import reach_of
from app.model.routes.polygons import polygon_of
from app.model.shapes import Area, Door, FloorShapes, Space, SpaceUse

DOOR_WIDTH = 0.9
_REACH = 1.0
"""Metres from a click to the wall or the door that it means."""
_THICKEST_WALL = 1.5
_INTO_SPACES = 0.6
_INFILL = 0.1


def add_doors(project: Project, floor: str, doors: Iterable[Door]) -> Project:
    on = named(project.floors, floor, "floor")
    shapes = shapes_of(on)
    added = dict.fromkeys([*shapes.doors, *(door.replace(by_hand=True) for door in doors)])
    return with_shapes(project, on.name, shapes.replace(doors=tuple(added)))


def add_missing_doors(project: Project, space: str = "", floor: str = "") -> Project:
    """Join the island that has `space`, or every island on `floor`, where there is a wall for a door."""
    islands = [i for i in reach_of(project).islands if space in i.spaces or i.floor == floor]
    if not (doors := [island.door for island in islands if island.door]):
        raise InputError("Door", "No door is missing there any more.", "Reload the page.")
    return add_doors(project, islands[0].floor, doors)


def add_door(project: Project, floor: str, at: Point) -> Project:
    """A door in the wall nearest to `at`, deep enough to reach the space on its other side."""
    spaces = shapes_of(named(project.floors, floor, "floor")).spaces
    walked = [space for space in spaces if space.use is not SpaceUse.IGNORED]
    candidates = [(math.dist(at, nearest_on(at, side)), side, s) for s in walked for side in _sides(s)]
    if not candidates or (nearest := min(candidates, key=lambda candidate: candidate[0]))[0] > _REACH:
        raise InputError("Door", "No room's outline is there.", "Click on the wall between two spaces.")
    _, side, space = nearest
    half = min(0.5, DOOR_WIDTH / 2 / math.dist(*side))
    middle = min(1 - half, max(half, share_along(at, side)))
    across = _across(side, point_along(middle, side), [other for other in walked if other is not space])
    start, end = (
        (round(x + across[0] / 2, 4), round(y + across[1] / 2, 4))
        for x, y in (point_along(middle - half, side), point_along(middle + half, side))
    )
    door = Door(start=start, end=end, depth=round(math.hypot(*across) + _INTO_SPACES, 3))
    return add_doors(project, floor, [door])


def remove_door(project: Project, floor: str, at: Point) -> Project:
    on = named(project.floors, floor, "floor")
    shapes = shapes_of(on)
    apart = {door: math.dist(at, nearest_on(at, (door.start, door.end))) for door in shapes.doors}
    door = min(apart, key=apart.__getitem__, default=None)
    if door is None or apart[door] > _REACH:
        raise InputError("Door", "There is no door there.", "Reload the page.")
    if not door.by_hand:
        shapes = shapes.replace(deleted_doors=tuple(dict.fromkeys([*shapes.deleted_doors, door])))
    return with_shapes(project, on.name, without_doors(shapes, [door]))


def without_doors(shapes: FloorShapes, doors: Collection[Door]) -> FloorShapes:
    """A drawing's door may stand in a gap in its wall, so that gap is walled up."""
    gaps = [LineString([door.start, door.end]) for door in doors if not door.by_hand]
    infills = [Area(**rings_of(gap.buffer(_INFILL, cap_style="square"))) for gap in gaps]
    # Where a drawing has no walls its outlines stand for them, and a first wall would end that.
    has_only_outlines = not shapes.walls and not all(space.outline_by_hand for space in shapes.spaces)
    walls = () if has_only_outlines else (*shapes.walls, *infills)
    return shapes.replace(doors=[door for door in shapes.doors if door not in doors], walls=walls)


def _sides(space: Space) -> list[Segment]:
    rings = (space.outline, *space.holes)
    return [(ring[n - 1], corner) for ring in rings for n, corner in enumerate(ring) if corner != ring[n - 1]]


def _across(side: Segment, at: Point, others: list[Space]) -> Point:
    """The step from `at`, square to the side, to the next space. It is nothing when none is near."""
    (x1, y1), (x2, y2) = side
    right, down = ((turned * _THICKEST_WALL / math.dist(*side)) for turned in (y1 - y2, x2 - x1))
    probe = LineString([(at[0] - right, at[1] - down), (at[0] + right, at[1] + down)])
    polygons = [polygon_of(space) for space in others]
    met = shapely.union_all([probe.intersection(p) for p in polygons if probe.intersects(p)])
    if met.is_empty:
        return 0, 0
    x, y = shapely.shortest_line(shapely.Point(at), met).coords[1]
    return x - at[0], y - at[1]
