"""Walls and slabs. Each goes to the floors that its shape reaches, whichever storey the file puts it in."""

import shapely
from shapely.geometry.base import BaseGeometry

from app.drawings.ifc.meshes import Mesh, Mesher
from app.drawings.ifc.model import Element, Model
from app.drawings.ifc.storey import Storey
from app.model.routes.polygons import pieces_of
from app.model.shapes import SpaceUse

_SMALLEST_WALL = 1e-4
_SMALLEST_SLAB = 0.05
_STEP = 0.35
"""How far a slab's top may lie from where people walk: screeds, raised floors and single steps."""
_JOINT = 0.06
"""Half the widest gap between two panes of a curtain wall that is closed."""


def parts_of(element: Element) -> list[Element]:
    """The element, and all that it is made of."""
    parts = [element]
    for part in parts:
        parts += [p for relation in part.IsDecomposedBy for p in relation.RelatedObjects if p not in parts]
    return parts


def add_walls(model: Model, mesher: Mesher, storeys: list[Storey]) -> dict[int, list[Mesh]]:
    """Returns each wall's meshes, by its id."""
    walls = {
        wall.id(): [part for part in parts_of(wall) if not part.is_a("IfcDoor")]
        for kind in ("IfcWall", "IfcCurtainWall", "IfcColumn")
        for wall in model.by_type(kind)
    }
    meshes = mesher.meshes((part for parts in walls.values() for part in parts), "walls")
    by_wall = {wall: [meshes[p.id()] for p in parts if p.id() in meshes] for wall, parts in walls.items()}
    for parts in by_wall.values():
        for storey in storeys:
            heights = [(mesh, storey.cut_at(mesh.hull)) for mesh in parts if mesh.top > storey.base]
            cuts = [mesh.section(height) for mesh, height in heights if mesh.bottom < height < mesh.top]
            if cuts:
                whole = _closed_up(cuts) if len(cuts) > 1 else cuts[0]
                storey.walls += [piece for piece in pieces_of(whole) if piece.area > _SMALLEST_WALL]
    return by_wall


def add_slabs(model: Model, mesher: Mesher, storeys: list[Storey]) -> None:
    slabs = [slab for slab in model.by_type("IfcSlab") if not _is_roof(slab)]
    meshes = mesher.meshes(slabs, "floors")
    openings = {slab.id(): [void.RelatedOpeningElement for void in slab.HasOpenings] for slab in slabs}
    holes = mesher.meshes((hole for slab in meshes for hole in openings[slab]), "holes in floors")
    # With no walls, a slab would join every room to its neighbours.
    for storey in (storey for storey in storeys if storey.walls):
        surfaces = []
        for slab, mesh in meshes.items():
            if abs(mesh.top - storey.base) <= _STEP:
                cut_out = (holes[hole.id()] for hole in openings[slab] if hole.id() in holes)
                through = [hole.footprint for hole in cut_out if hole.bottom < mesh.bottom + 0.02]
                surfaces.append(mesh.footprint.difference(shapely.union_all(through)))
        unused = [space.outline for space in storey.spaces if space.use is SpaceUse.IGNORED]
        used = shapely.union_all([s.outline for s in storey.spaces if s.use is not SpaceUse.IGNORED])
        floor = shapely.union_all(surfaces).difference(shapely.union_all(unused).difference(used))
        storey.slabs += [piece for piece in pieces_of(floor) if piece.area > _SMALLEST_SLAB]


def _is_roof(slab: Element) -> bool:
    wholes = (relation.RelatingObject for relation in slab.Decomposes)
    return slab.PredefinedType == "ROOF" or any(whole.is_a("IfcRoof") for whole in wholes)


def _closed_up(cuts: list[BaseGeometry]) -> BaseGeometry:
    grown = shapely.union_all(shapely.buffer(cuts, _JOINT, join_style="mitre"))
    return shapely.make_valid(grown.buffer(0.005 - _JOINT, join_style="mitre"))
