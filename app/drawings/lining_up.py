"""A revised drawing laid over the project's: moved onto it, and with made-up names matched by position."""

import math
import re
from collections.abc import Sequence
from statistics import median

from shapely import STRtree

from app.drawings.building import DrawnBuilding
from app.drawings.naming import UniqueNames
from app.model.building.spaces import shapes_of
from app.model.parts import Floor
from app.model.project import Project
from app.model.routes.polygons import polygon_of
from app.model.shapes import Area, Point, Space

_SAME_PLACE = 0.1
_FEWEST_WITNESSES = 3
_COUNT = r" \w{0,3}[.-]?\d+( \(.+\))?"


def moved_onto(project: Project, drawn: DrawnBuilding) -> DrawnBuilding:
    """A new export often has another origin, which would leave the planner's doors and pictures astray."""
    old = {floor.name: floor for floor in project.floors}
    shifts = {f.name: shift for f in drawn.floors if f.name in old and (shift := _shift(old[f.name], f))}
    if not any(map(any, shifts.values())):
        return drawn
    shifts = {floor.name: shifts.get(floor.name, next(iter(shifts.values()))) for floor in drawn.floors}
    landings = []
    for stop in drawn.landings:
        x, y = _plus((stop.x or 0, stop.y or 0), shifts[stop.floor or ""])
        landings.append(stop.replace(x=x, y=y))
    return drawn.replace(floors=[_moved(f, shifts[f.name]) for f in drawn.floors], landings=landings)


def names_by_position(project: Project, drawn: DrawnBuilding) -> dict[str, str]:
    """New names for the spaces with no number of their own, since one more would renumber all after it."""
    before = {floor.name: shapes_of(floor).spaces for floor in project.floors}
    pairs = [(before[f.name], shapes_of(f).spaces) for f in drawn.floors if before.get(f.name)]
    everywhere = [space for floor in (*project.floors, *drawn.floors) for space in shapes_of(floor).spaces]
    free, names = UniqueNames(space.name for space in everywhere), {}
    for old, new in pairs:
        stems = _made_up_stems([*old, *new])
        earlier = [space for space in old if space.name in stems]
        tree, taken = STRtree([polygon_of(space) for space in earlier]), set()
        for space in (space for space in new if space.name in stems):
            shape = polygon_of(space)
            for other in tree.query(shape).tolist():
                was, shared = tree.geometries[other], tree.geometries[other].intersection(shape).area
                if other not in taken and shared > 0.5 * max(was.area, shape.area):
                    names[space.name] = earlier[other].name
                    taken.add(other)
                    break
            else:
                if any(space.name == was.name for was in earlier):
                    names[space.name] = free.claim(stems[space.name])
    return names


def _made_up_stems(spaces: Sequence[Space]) -> dict[str, str]:
    """name → what is left of it without a reader's count, as in "105 (2)" or "Office 7"."""
    stems = {}
    for space in spaces:
        if repeated := re.fullmatch(r"(.+) \(\d+\)", space.name):
            stems[space.name] = stems[repeated[1]] = repeated[1]
        elif re.fullmatch(rf"({re.escape(space.label or 'Space')}|Stairs){_COUNT}", space.name):
            stems[space.name] = space.name
    return stems


def _shift(old: Floor, new: Floor) -> Point | None:
    """What brings most of the spaces back to where they were. None if they do not agree."""
    before = {space.name: space for space in shapes_of(old).spaces if not space.outline_by_hand}
    steps = []
    for space in (space for space in shapes_of(new).spaces if space.name in before):
        was, now = polygon_of(before[space.name]).bounds, polygon_of(space).bounds
        steps.append((was[0] - now[0], was[1] - now[1]))
    if len(steps) < _FEWEST_WITNESSES:
        return None
    shift = median(x for x, _ in steps), median(y for _, y in steps)
    if sum(math.dist(step, shift) < _SAME_PLACE for step in steps) < 0.8 * len(steps):
        return None
    return shift if math.hypot(*shift) > _SAME_PLACE else (0, 0)


def _moved(floor: Floor, shift: Point) -> Floor:
    def moved(area: Area) -> Area:
        outline, *holes = ([_plus(point, shift) for point in ring] for ring in (area.outline, *area.holes))
        return area.replace(outline=outline, holes=holes)

    shapes = shapes_of(floor)
    areas = {part: list(map(moved, getattr(shapes, part))) for part in ("spaces", "walls", "slabs")}
    doors = [d.replace(start=_plus(d.start, shift), end=_plus(d.end, shift)) for d in shapes.doors]
    return floor.replace(shapes=shapes.replace(doors=doors, **areas))


def _plus(point: Point, shift: Point) -> Point:
    return round(point[0] + shift[0], 4), round(point[1] + shift[1], 4)
