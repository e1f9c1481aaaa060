"""Elements as triangles, and triangles as outlines. Lengths are metres, and y runs down the plan."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import ifcopenshell.geom
import numpy as np
import shapely
from ifcopenshell.util.placement import get_local_placement
from shapely.geometry.base import BaseGeometry

from app.drawings.building import Progress
from app.drawings.ifc.model import Element, Model, metres_per_unit
from app.model.arrays import Floats

_GRID = 1e-4
_FAR_AWAY = 5000
"""A model in map coordinates is brought near the origin, by whole kilometres."""
_SHEET_THICKNESS = 0.04


@dataclass(frozen=True, eq=False)
class Mesh:
    triangles: Floats
    """Triangle, corner, and then x, y and z."""

    @cached_property
    def bottom(self) -> float:
        return float(self.triangles[..., 2].min())

    @cached_property
    def top(self) -> float:
        return float(self.triangles[..., 2].max())

    @cached_property
    def footprint(self) -> BaseGeometry:
        return _from_above(self.triangles)

    @cached_property
    def hull(self) -> BaseGeometry:
        return shapely.LineString(self.triangles[..., :2].reshape(-1, 2)).convex_hull

    def faces_between(self, low: float, high: float) -> BaseGeometry:
        """What lies wholly between two heights, seen from above."""
        heights = self.triangles[..., 2]
        return _from_above(self.triangles[((low <= heights) & (heights <= high)).all(axis=1)])

    def section(self, height: float) -> BaseGeometry:
        """What a level cut goes through."""
        heights = self.triangles[..., 2]
        if ((heights < self.bottom + _GRID) | (heights > self.top - _GRID)).all() and self._is_upright():
            return self.footprint
        above = heights > height
        crossing = above.any(axis=1) & ~above.all(axis=1)
        starts, ends = self.triangles[crossing], np.roll(self.triangles[crossing], -1, axis=1)
        cut = (starts[..., 2] > height) != (ends[..., 2] > height)
        starts, ends = starts[cut], ends[cut]
        points = starts + (ends - starts) * ((height - starts[:, 2]) / (ends[:, 2] - starts[:, 2]))[:, None]
        lines = shapely.union_all(shapely.linestrings(points[:, :2].reshape(-1, 2, 2)), grid_size=_GRID)
        faces = shapely.get_parts(shapely.polygonize(shapely.get_parts(lines)))
        # A ring of wall also encloses a face, which has nothing of the wall above it.
        solid = faces[shapely.intersects(self.footprint, shapely.point_on_surface(faces))]
        if not len(solid):
            return shapely.line_merge(lines).buffer(
                _SHEET_THICKNESS / 2, cap_style="flat", join_style="mitre"
            )
        return shapely.union_all(solid)

    def _is_upright(self) -> bool:
        """With all its corners at two heights, it is then the same at every height."""
        corners = self.triangles.reshape(-1, 3)
        low = corners[:, 2] < self.bottom + _GRID
        below, above = (set(map(tuple, corners[part, :2].round(3).tolist())) for part in (low, ~low))
        return below == above and not self.footprint.is_empty


def merged(meshes: Iterable[Mesh]) -> Mesh:
    return Mesh(np.concatenate([mesh.triangles for mesh in meshes]))


def _from_above(triangles: Floats) -> BaseGeometry:
    flat = triangles[..., :2]
    one, other = flat[:, 1] - flat[:, 0], flat[:, 2] - flat[:, 0]
    areas = (one[:, 0] * other[:, 1] - one[:, 1] * other[:, 0]) / 2
    # A closed solid's upper side hides its lower side exactly, so one of them is enough.
    is_closed = abs(areas.sum()) < 1e-6 * np.abs(areas).sum()
    seen = (areas if is_closed else np.abs(areas)) > 1e-8
    return shapely.set_precision(shapely.union_all(shapely.polygons(flat[seen]), grid_size=_GRID), 0)


class Mesher:
    """Openings are not cut out of their walls and slabs here: on the plan that is far quicker."""

    def __init__(self, model: Model, stretch: float, progress: Progress) -> None:
        self.failed: list[Element] = []
        self._model, self._progress = model, progress
        self._scale = np.array([stretch, -stretch, stretch])
        self._origin: Floats | None = None

    def meshes(self, elements: Iterable[Element], noun: str) -> dict[int, Mesh]:
        """By each element's id. Those with no body are left out."""
        wanted, meshes = {e.id(): e for e in elements if _has_body(e)}, {}
        for done, shape in enumerate(self._shapes(list(wanted.values()))):
            if done % 200 == 0:
                self._progress(f"Reading {noun}: {done:,} of {len(wanted):,}")
            faces = np.frombuffer(shape.geometry.faces_buffer, dtype=np.int32).reshape(-1, 3)
            if len(faces) and np.isfinite(corners := self._corners(shape)).all():
                meshes[shape.id] = Mesh(corners[faces])
        self.failed += [element for number, element in wanted.items() if number not in meshes]
        return meshes

    def flat_outline(self, element: Element) -> Mesh | None:
        """For a space that was exported as a line around its floor, with no volume."""
        settings = _settings()
        settings.set("dimensionality", ifcopenshell.ifcopenshell_wrapper.CURVES_SURFACES_AND_SOLIDS)
        for representation in element.Representation.Representations if element.Representation else ():
            try:
                shape = ifcopenshell.geom.create_shape(settings, element, representation)
            except RuntimeError:
                continue
            corners, edges = self._corners(shape), np.array(shape.geometry.edges, dtype=int).reshape(-1, 2)
            lines = shapely.union_all(shapely.linestrings(corners[edges][..., :2]), grid_size=_GRID)
            triangles = shapely.get_parts(shapely.constrained_delaunay_triangles(shapely.build_area(lines)))
            if len(triangles):
                flat = shapely.get_coordinates(triangles).reshape(-1, 4, 2)[:, :3]
                return Mesh(np.pad(flat, ((0, 0), (0, 0), (0, 1)), constant_values=corners[:, 2].min()))
        return None

    def door_leaf(self, door: Element) -> Mesh | None:
        """For a door with no shape. By convention it runs along its own x axis, from its origin."""
        if not (
            door.OverallWidth and door.ObjectPlacement and door.ObjectPlacement.is_a("IfcLocalPlacement")
        ):
            return None
        unit, placement = metres_per_unit(self._model), get_local_placement(door.ObjectPlacement)
        leaf = np.array([[0, 0, 0], [door.OverallWidth, 0, 0], [0, 0, door.OverallHeight or 2 / unit]])
        return Mesh(self._on_plan(unit * (leaf @ placement[:3, :3].T + placement[:3, 3]))[None])

    def _shapes(self, elements: list[Element]) -> Iterator[Any]:
        if not elements:
            return
        shapes = ifcopenshell.geom.iterator(_settings(), self._model, include=elements)
        more = shapes.initialize()
        while more:
            yield shapes.get()
            more = shapes.next()

    def _corners(self, shape: Any) -> Floats:
        placement = np.array(shape.transformation.matrix).reshape(4, 4)
        local = np.frombuffer(shape.geometry.verts_buffer).reshape(-1, 3)
        return self._on_plan(local @ placement[:3, :3] + placement[3, :3])

    def _on_plan(self, in_model: Floats) -> Floats:
        corners: Floats = in_model * self._scale
        if self._origin is None and len(corners):
            is_far = np.abs(corners[0, :2]).max() > _FAR_AWAY
            self._origin = corners[0].round(-3) * (is_far, is_far, 0)
        return corners if self._origin is None else corners - self._origin


def _settings() -> Any:
    settings = ifcopenshell.geom.settings()
    settings.set("disable-opening-subtractions", True)
    settings.set("no-normals", True)
    settings.set("mesher-linear-deflection", 0.005)
    return settings


def _has_body(element: Element) -> bool:
    shapes = element.Representation.Representations if element.Representation else ()
    return any(shape.RepresentationIdentifier not in ("Axis", "FootPrint", "Box") for shape in shapes)
