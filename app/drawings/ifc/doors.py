"""Doorways, from the openings in walls. A door's own shape is slow to read, and is used only without one."""

from dataclasses import dataclass

import numpy as np
import shapely
from shapely import LineString, Polygon, STRtree
from shapely.geometry.base import BaseGeometry

from app.drawings.ifc.meshes import Mesh, Mesher, merged
from app.drawings.ifc.model import Model
from app.drawings.ifc.storey import Storey
from app.model.arrays import Floats
from app.model.routes.polygons import pieces_of
from app.model.shapes import Door

_HIGHEST_SILL = 0.6
_LOWEST_HEAD = 1.5
_HIGHEST_BARE_SILL = 0.25
_LOWEST_BARE_HEAD = 1.8
_NARROWEST = 0.45
_THICKEST_WALL = 1.2
_CAVITY = 0.12
_FURTHEST_SPACE = 0.35
_OVERLAP = 0.1
"""How far a doorway reaches beyond each face of its wall, to be sure of meeting the spaces there."""


@dataclass(frozen=True)
class _Gap:
    centre: Floats
    along: Floats
    """From the centre to one jamb."""
    thickness: float

    @property
    def width(self) -> float:
        return 2 * float(np.hypot(*self.along))

    @property
    def line(self) -> LineString:
        return LineString([self.centre - self.along, self.centre + self.along])


def add_doors(model: Model, mesher: Mesher, storeys: list[Storey], walls: dict[int, list[Mesh]]) -> None:
    hosts = {
        void.RelatedOpeningElement: host.id()
        for void in model.by_type("IfcRelVoidsElement")
        if void.RelatedOpeningElement and (host := void.RelatingBuildingElement) and host.id() in walls
    }
    meshes = mesher.meshes(hosts, "doorways")
    doors, bare, windows = (list[tuple[Mesh, Mesh]]() for _ in range(3))
    placed = set()
    for opening, host in hosts.items():
        if (mesh := meshes.get(opening.id())) and walls[host]:
            fillings = [fill.RelatedBuildingElement for fill in getattr(opening, "HasFillings", ())]
            wall = walls[host][0] if len(walls[host]) == 1 else merged(walls[host])
            if any(filling.is_a("IfcDoor") for filling in fillings):
                doors.append((mesh, wall))
                placed.update(fillings)
            else:
                (windows if fillings else bare).append((mesh, wall))
    unplaced = [door for door in model.by_type("IfcDoor") if door not in placed]
    shaped = mesher.meshes(unplaced, "doors")
    leaves = [mesh for door in unplaced if (mesh := shaped.get(door.id()) or mesher.door_leaf(door))]

    for storey in storeys:
        _close_windows(storey, windows)
        tree = STRtree(storey.walls)
        gaps = [_gap(mesh, wall) for mesh, wall in doors if _opens_on(storey, mesh)]
        gaps += [_gap(mesh, None) for mesh in leaves if _opens_on(storey, mesh)]
        doorways = [gap for gap in gaps if gap and gap.width >= _NARROWEST]
        passages = [(mesh, wall) for mesh, wall in bare if _is_passage(storey, mesh, wall)]
        doorways += _clear_passages(passages, doorways, tree)
        spaces = STRtree([space.outline for space in storey.spaces])
        storey.doors += [_door(gap, tree, spaces) for gap in doorways]


def _opens_on(storey: Storey, mesh: Mesh, sill: float = _HIGHEST_SILL, head: float = _LOWEST_HEAD) -> bool:
    floors = {storey.base, *storey.floor_heights_beside(mesh.hull)}
    return any(mesh.bottom <= floor + sill and mesh.top >= floor + head for floor in floors)


def _is_passage(storey: Storey, mesh: Mesh, wall: Mesh) -> bool:
    is_tall = _opens_on(storey, mesh, _HIGHEST_BARE_SILL, _LOWEST_BARE_HEAD)
    return is_tall and wall.bottom < storey.cut_at(wall.hull) < wall.top


def _close_windows(storey: Storey, windows: list[tuple[Mesh, Mesh]]) -> None:
    """Some programs export a wall with its windows cut out already."""
    tree = STRtree(storey.walls)
    for mesh, wall in windows:
        if mesh.bottom < storey.cut_at(mesh.hull) < mesh.top:
            for pane in pieces_of(mesh.hull.intersection(wall.footprint)):
                if pane.area > 0.005 and not len(tree.query(pane.point_on_surface(), "intersects")):
                    storey.walls.append(pane)


def _gap(mesh: Mesh, wall: Mesh | None) -> _Gap | None:
    """An opening often reaches far beyond its wall, so only the part within the wall counts."""
    within = mesh.hull.intersection(wall.footprint) if wall else mesh.hull
    if within.area < 1e-4:
        within, wall = mesh.hull, None
    rectangle = within.minimum_rotated_rectangle
    corners = shapely.get_coordinates(rectangle)
    if len(corners) == 2:
        return _Gap(corners.mean(axis=0), (corners[1] - corners[0]) / 2, 0.05)
    if not isinstance(rectangle, Polygon) or rectangle.is_empty:
        return None
    centre, half_axes = (
        corners[:4].mean(axis=0),
        [(corners[1] - corners[0]) / 2, (corners[2] - corners[1]) / 2],
    )

    def runs_along_wall(side: Floats) -> tuple[int, float]:
        length = float(np.hypot(*side))
        beyond = centre + np.outer([1, -1], side * (1 + 0.03 / length))
        return int(shapely.contains_xy(wall.footprint, *beyond.T).sum()) if wall else 0, length

    across, along = sorted(half_axes, key=runs_along_wall)
    return _Gap(centre, along, 2 * float(np.hypot(*across)))


def _clear_passages(passages: list[tuple[Mesh, Mesh]], doors: list[_Gap], walls: STRtree) -> list[_Gap]:
    """An opening with no door is a way through, unless it is a niche, or other walls or glazing close it."""
    gaps = [(gap, mesh, wall) for mesh, wall in passages if (gap := _gap(mesh, wall))]
    holes = STRtree([mesh.hull for _, mesh, _ in gaps])
    door_lines = STRtree([door.line for door in doors])
    clear = []
    for gap, mesh, _ in gaps:
        if gap.width < _NARROWEST or len(door_lines.query(gap.line, "dwithin", gap.thickness / 2 + 0.05)):
            continue
        way = gap.line.buffer(gap.thickness / 2 + _OVERLAP, cap_style="flat")
        cut = shapely.union_all([mesh.hull, *holes.geometries[holes.query(way)]]).buffer(0.005)
        left = shapely.union_all(walls.geometries[walls.query(way)]).intersection(way).difference(cut)
        inside = [wall for wall in walls.geometries[walls.query(way)] if _stands_in(wall, mesh.hull, gap)]
        if _width_blocked(shapely.union_all([left, *inside]), gap) < gap.width - _NARROWEST:
            clear.append(gap)
    return clear


def _stands_in(wall: BaseGeometry, opening: BaseGeometry, gap: _Gap) -> bool:
    """Glazing set into an opening is thinner than the wall around it, and ends with the opening."""
    frame = opening.buffer(_OVERLAP)
    return wall.difference(frame).is_empty and wall.area < 0.8 * gap.width * gap.thickness


def _width_blocked(obstacles: BaseGeometry, gap: _Gap) -> float:
    """The length of the opening that they cover, seen from in front."""
    direction = 2 * gap.along / gap.width
    spans = [(shapely.get_coordinates(piece) - gap.centre) @ direction for piece in pieces_of(obstacles)]
    return float(shapely.union_all([LineString([(s.min(), 0), (s.max(), 0)]) for s in spans]).length)


def _door(gap: _Gap, walls: STRtree, spaces: STRtree) -> Door:
    """It opens every leaf of the wall, since linings are often walls of their own, and reaches the spaces."""
    normal = np.array([-gap.along[1], gap.along[0]]) * 2 / gap.width
    probe = LineString([gap.centre - _THICKEST_WALL * normal, gap.centre + _THICKEST_WALL * normal])

    def spans(tree: STRtree) -> list[Floats]:
        crossed = shapely.get_parts(shapely.intersection(tree.geometries[tree.query(probe)], probe))
        return [
            (shapely.get_coordinates(part) - gap.centre) @ normal for part in crossed if not part.is_empty
        ]

    near, far = -gap.thickness / 2, gap.thickness / 2
    for span in sorted(spans(walls), key=lambda span: np.abs(span).min()):
        is_leaf = np.abs(span).max() < _THICKEST_WALL - 0.01
        if is_leaf and span.min() <= far + _CAVITY and span.max() >= near - _CAVITY:
            near, far = min(near, span.min()), max(far, span.max())
    for span in spans(spaces):
        far = span.min() if 0 < span.min() - far <= _FURTHEST_SPACE else far
        near = span.max() if 0 < near - span.max() <= _FURTHEST_SPACE else near
    centre = gap.centre + normal * (near + far) / 2
    start, end = (tuple((centre + side * gap.along).round(3).tolist()) for side in (-1, 1))
    return Door(start=start, end=end, depth=min(20, round(far - near + 2 * _OVERLAP, 3)))
