"""Where people can walk on a floor: its spaces and slabs, less the walls, plus the doors."""

from functools import cached_property

import numpy as np
import shapely
from shapely import STRtree
from shapely.geometry.base import BaseGeometry

from app.model.routes.door_sites import door_site
from app.model.routes.polygons import doorway_of, mended, offset, pieces_of, polygon_of, union_of
from app.model.routes.remembered import per_drawing
from app.model.shapes import Door, FloorShapes, SpaceUse

CLEARANCE = 0.2
"""Metres that a walk keeps from the walls."""

OPEN_USES = (SpaceUse.CIRCULATION, SpaceUse.STAIRS)
"""Anybody may walk through these."""

_NARROWEST_DOOR = 2 * CLEARANCE + 0.1
_HAIRLINE = 0.01
_WIDEST_JOINT = 0.3
_LONGEST_JOINT = 6


class Ground:
    def __init__(self, shapes: FloorShapes) -> None:
        self.shapes = shapes
        self.spaces = {space.name: space for space in shapes.spaces if space.use is not SpaceUse.IGNORED}
        self.outlines = {name: polygon_of(space) for name, space in self.spaces.items()}

    @cached_property
    def walls(self) -> BaseGeometry:
        return union_of(self.shapes.walls)

    @cached_property
    def corridors(self) -> BaseGeometry:
        """The circulation spaces, and the slabs where no space is."""
        names = [name for name, space in self.spaces.items() if space.use is SpaceUse.CIRCULATION]
        drawn = _with_joints(shapely.union_all([self.outlines[name] for name in names]))
        others = shapely.disjoint_subset_union_all(
            [self.outlines[name] for name in self.spaces.keys() - names]
        )
        return shapely.union_all(pieces_of(drawn.union(self._slabs())) or [shapely.Polygon()]) - others

    @cached_property
    def fenced(self) -> list[str]:
        """The spaces whose outline stands for their walls, because none are drawn or a planner drew them."""
        enclosed = [space for space in self.spaces.values() if space.use is not SpaceUse.CIRCULATION]
        return [space.name for space in enclosed if not self.shapes.walls or space.outline_by_hand]

    @cached_property
    def assumed_doors(self) -> dict[str, Door]:
        """For each fenced space without a door. A file that shows doors is believed where it shows none."""
        shows_doors = not all(door.by_hand for door in self.shapes.doors)
        doorways = STRtree([doorway_of(door) for door in self.shapes.doors])
        waiting = [
            name
            for name in self.fenced
            if (self.spaces[name].outline_by_hand or not shows_doors)
            and not len(doorways.query(self.outlines[name].boundary, "intersects"))
        ]
        if not waiting:
            return {}
        doors = self._doors_onto(waiting, offset(self.corridors, -_HAIRLINE))
        if inner := [name for name in waiting if name not in doors]:
            served = [self.outlines[name] for name in self.spaces.keys() - inner]
            doors |= self._doors_onto(inner, shapely.union_all(served))
        return doors

    @cached_property
    def doorways(self) -> list[BaseGeometry]:
        doors = [*self.shapes.doors, *self.assumed_doors.values()]
        return [doorway_of(door, _NARROWEST_DOOR) for door in doors]

    @cached_property
    def walkable(self) -> BaseGeometry:
        # Outlines that are meant to touch often miss each other by a hair.
        outlines = np.array([*self.outlines.values(), self.corridors], dtype=object)
        grown = [mended(shape) for shape in shapely.buffer(outlines, _HAIRLINE, join_style="mitre")]
        fences = [offset(self.outlines[name].boundary, _HAIRLINE / 10) for name in self.fenced]
        floor = offset(shapely.union_all(grown), -_HAIRLINE)
        for barrier in (self.walls, shapely.union_all(fences)):
            floor = floor if barrier.is_empty else floor - barrier
        doorways = shapely.disjoint_subset_union_all(self.doorways)
        return shapely.MultiPolygon(pieces_of(floor)).union(doorways)

    @cached_property
    def clear(self) -> BaseGeometry:
        """The walkable ground that is clear of the walls. One chord stands for the arc round a corner."""
        # Simplifying first spares a curved wall its hundreds of corners.
        clear = mended(mended(self.walkable.simplify(_HAIRLINE / 20)).buffer(-CLEARANCE, quad_segs=1))
        return mended(clear.simplify(_HAIRLINE))

    def _slabs(self) -> BaseGeometry:
        """Without shafts. An ignored space that covers other spaces is a roof or a gross area, not a hole."""
        slabs = union_of(self.shapes.slabs)
        if slabs.is_empty:
            return shapely.Polygon()
        used = STRtree(shapely.point_on_surface(np.array(list(self.outlines.values()), dtype=object)))
        ignored = [polygon_of(space) for space in self.shapes.spaces if space.use is SpaceUse.IGNORED]
        shafts = [shape for shape in ignored if not len(used.query(shape, "contains"))]
        return slabs - shapely.union_all(shafts) if shafts else slabs

    def _doors_onto(self, names: list[str], beyond: BaseGeometry) -> dict[str, Door]:
        sites = {name: door_site(self.outlines[name], beyond, avoid=self.walls) for name in names}
        return {name: door for name, door in sites.items() if door}


def _with_joints(corridors: BaseGeometry) -> BaseGeometry:
    """One corridor that stops just short of another meets it. A long gap between two is a wall."""
    if corridors.is_empty:
        return shapely.Polygon()
    reach = _WIDEST_JOINT / 2
    gaps = offset(corridors, reach, -reach) - corridors
    joints = [gap for gap in pieces_of(gaps) if gap.area > _HAIRLINE**2 and gap.length < 2 * _LONGEST_JOINT]
    return shapely.union_all([corridors, *joints])


@per_drawing
def ground_of(shapes: FloorShapes) -> Ground:
    return Ground(shapes)
