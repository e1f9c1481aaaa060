"""One floor while it is being read, as Shapely polygons."""

from dataclasses import dataclass, field
from typing import Any

import shapely
from shapely import Polygon

from app.drawings.ifc.model import Element
from app.model.building.outlines import rings_of
from app.model.parts import Floor
from app.model.shapes import Area, Door, FloorShapes, Space, SpaceUse

_MOST_POINTS = 5000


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

    @property
    def cut(self) -> float:
        """The height of the plan's cut: above steps and kerbs, and below most window sills."""
        return self.base + 0.7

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
