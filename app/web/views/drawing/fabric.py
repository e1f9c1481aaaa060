"""The parts of a drawn floor that no layout changes, as SVG paths in metres."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import shapely
from shapely.geometry.base import BaseGeometry

from app.model.routes.door_sites import THICKEST_WALL
from app.model.routes.ground import ground_of
from app.model.routes.polygons import mended, offset, pieces_of
from app.model.routes.remembered import per_drawing
from app.model.shapes import Door, FloorShapes, SpaceUse


@dataclass(frozen=True)
class Fabric:
    bounds: tuple[float, float, float, float] | None
    corridors: str
    spaces: str
    """All but the corridors. The rooms of the project are drawn over them."""
    walls: str
    doors: str
    assumed_doors: str


@per_drawing
def fabric_of(shapes: FloorShapes) -> Fabric:
    ground = ground_of(shapes)
    enclosed = [
        ground.outlines[name] for name, s in ground.spaces.items() if s.use is not SpaceUse.CIRCULATION
    ]
    everything = shapely.GeometryCollection(list(ground.outlines.values()))
    walls = ground.walls if ground.walls.is_empty else ground.walls - shapely.union_all(ground.doorways)
    return Fabric(
        bounds=None if everything.is_empty else everything.envelope.buffer(THICKEST_WALL / 2).bounds,
        corridors=path_of(ground.corridors.simplify(0.02), decimals=2),
        spaces="".join(path_of(outline, decimals=2) for outline in enclosed),
        walls=path_of(walls.simplify(0.02), decimals=2),
        doors=_door_lines(shapes.doors),
        assumed_doors=_door_lines(ground.assumed_doors.values()),
    )


def merged(shapes: Sequence[BaseGeometry], gap: float = THICKEST_WALL) -> BaseGeometry:
    """As one shape, with the gaps between them filled where they are no wider than `gap`."""
    if len(shapes) == 1:
        return shapes[0]
    grown = shapely.union_all([offset(shape, gap / 2) for shape in shapes])
    return mended(shapely.union_all([offset(grown, -gap / 2), *shapes]).simplify(gap / 100))


def path_of(shape: BaseGeometry, decimals: int = 1) -> str:
    """Holes show with the even-odd fill rule."""
    rings = [ring for piece in pieces_of(shape) for ring in (piece.exterior, *piece.interiors)]
    return "".join(line_through(ring.coords[:-1], decimals) + "z" for ring in rings)


def line_through(points: Iterable[Sequence[float]], decimals: int = 1) -> str:
    return "M" + "L".join(f"{round(x, decimals)} {round(y, decimals)}" for x, y in points)


def _door_lines(doors: Iterable[Door]) -> str:
    return "".join(line_through([door.start, door.end], 2) for door in doors)
