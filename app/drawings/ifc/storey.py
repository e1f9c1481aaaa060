"""One floor while it is being read, as Shapely polygons."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import shapely
from shapely import Polygon, STRtree
from shapely.geometry.base import BaseGeometry

from app.drawings.ifc.model import Element
from app.model.building.outlines import rings_of
from app.model.parts import Floor
from app.model.shapes import Area, Door, FloorShapes, Space, SpaceUse

_MOST_POINTS = 5000
_CUT = 0.7
"""Above steps and kerbs, and below most window sills."""
_BESIDE = 0.4
_STEPS = (0.4, 2.0)
_USES_BETWEEN_FLOORS = (SpaceUse.STAIRS, SpaceUse.LIFT, SpaceUse.IGNORED)


@dataclass(eq=False)
class ModelSpace:
    element: Element
    name: str
    label: str | None
    use: SpaceUse
    use_is_known: bool
    """Its name or the file tells its use, where otherwise only its shape does."""
    outline: Polygon
    bottom: float
    top: float


@dataclass(eq=False)
class Storey:
    name: str
    elevation: float
    base: float
    """The height at which people walk, in the model's coordinates."""
    spaces: list[ModelSpace] = field(default_factory=list)
    walls: list[Polygon] = field(default_factory=list)
    doors: list[Door] = field(default_factory=list)
    slabs: list[Polygon] = field(default_factory=list)

    def floor_heights_beside(self, shape: BaseGeometry) -> set[float]:
        """Where people walk in the spaces around it. A wing may lie some steps above or below the rest."""
        if not self._offset_spaces:
            return {self.base}
        near = [self.spaces[position] for position in self._tree.query(shape, "dwithin", _BESIDE)]
        return {space.bottom if space in self._offset_spaces else self.base for space in near} or {self.base}

    def cut_at(self, shape: BaseGeometry) -> float:
        """The height at which the plan cuts through it."""
        return max(self.base, min(self.floor_heights_beside(shape))) + _CUT

    @cached_property
    def _offset_spaces(self) -> set[ModelSpace]:
        level = (space for space in self.spaces if space.use not in _USES_BETWEEN_FLOORS)
        return {space for space in level if _STEPS[0] < abs(space.bottom - self.base) < _STEPS[1]}

    @cached_property
    def _tree(self) -> STRtree:
        return STRtree([space.outline for space in self.spaces])

    def as_floor(self, level: float) -> Floor:
        shapes = FloorShapes(
            spaces=tuple(
                Space(name=s.name, label=s.label, use=s.use, **_rings(s.outline)) for s in self.spaces
            ),
            walls=tuple(Area(**_rings(wall)) for wall in self.walls),
            doors=tuple(self.doors),
            slabs=tuple(Area(**_rings(slab)) for slab in self.slabs),
        )
        return Floor(name=self.name, level=level, elevation=round(self.elevation, 3), shapes=shapes)


def _rings(polygon: Polygon) -> dict[str, Any]:
    tolerance = 0.002
    while shapely.get_num_coordinates(simple := polygon.simplify(tolerance)) > _MOST_POINTS and tolerance < 1:
        tolerance *= 2
    assert isinstance(simple, Polygon)
    return rings_of(simple)
