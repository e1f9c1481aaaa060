"""A sheet in metres becomes a building."""

from collections import Counter
from collections.abc import Collection, Sequence
from itertools import pairwise
from pathlib import PurePath
from typing import Any, Literal

import shapely
from shapely import Geometry, Polygon

from app.drawings.building import DrawnBuilding, Layer, Progress
from app.drawings.linework.floor import Plan, read_floor
from app.drawings.linework.geometry import polygons
from app.drawings.linework.outlines import room_outlines
from app.drawings.linework.sheet import Sheet, Stroke
from app.drawings.linework.storeys import Storey, levels, split_storeys
from app.drawings.linework.swings import NARROWEST_LEAF, WIDEST_LEAF, find_swings
from app.drawings.linework.walls import solid_walls, without_frames, without_symbols
from app.drawings.naming import UniqueNames, as_name
from app.model.errors import InputError
from app.model.names import name_key
from app.model.parts import Floor
from app.model.shapes import MAX_SPACES, Area, Door, FloorShapes, Point, Space, SpaceUse
from app.model.wording import quoted

_MOST_POINTS_SHOWN = 40_000
_LONGEST_RING = 4000


def chosen_layers(name: str, sheet: Sheet, asked: Sequence[str]) -> list[str]:
    known = {name_key(layer): layer for layer in sheet.by_layer}
    if missing := [layer for layer in asked if name_key(layer) not in known]:
        cause = f"Nothing is drawn on a layer called {quoted(missing)}."
        raise InputError(name, cause, f"Choose from {quoted(sheet.by_layer, most=20)}.")
    return [known[name_key(layer)] for layer in asked]


def walls_of(sheet: Sheet, layers: Collection[str]) -> Geometry:
    strokes = sheet.on(layers)
    swings = find_swings(strokes, NARROWEST_LEAF, WIDEST_LEAF)
    return without_frames(solid_walls(without_symbols(strokes, swings, sheet.texts)))


def assemble(
    name: str,
    sheet: Sheet,
    solid: Geometry,
    rooms: Collection[str],
    walls: Collection[str],
    progress: Progress,
) -> DrawnBuilding:
    """`rooms` and `walls` name layers. With no room found, the layers are still listed to pick from."""
    storeys = split_storeys(sheet, solid, [outline.shape for outline in room_outlines(sheet, rooms)])
    floor_names, space_names, floors, warnings = UniqueNames(), UniqueNames(), [], []
    for storey, level in zip(storeys, levels(storeys), strict=True):
        untitled = f"Floor {level:g}" if len(storeys) > 1 else as_name(PurePath(name).stem) or "Floor"
        floor = floor_names.claim(as_name(storey.title) or untitled)
        progress(f"Finding the rooms and doors of {floor}")
        plan = read_floor(storey.sheet, storey.solid, rooms, walls)
        if len(plan.spaces) > MAX_SPACES:
            cause = f"It has {len(plan.spaces):,} spaces on one floor, and the limit is {MAX_SPACES:,}."
            raise InputError(name, cause, "Check the unit and the layers, or ask for a file of one wing.")
        prefix = f"{level:g}." if len(storeys) > 1 else ""
        floors.append(Floor(name=floor, level=level, shapes=_shapes(plan, floor, prefix, space_names)))
        warnings += plan.warnings
    if not any(floor.shapes and floor.shapes.spaces for floor in floors):
        warnings.append("No room was found. Check the scale, and choose the layers that hold walls or rooms.")
    if len(floors) > 1:
        order = quoted(floor.name for floor in sorted(floors, key=lambda floor: floor.level))
        warnings.append(f"The plans side by side were read as floors, from the lowest: {order}.")
    by_floor = {floor.name: storey for floor, storey in zip(floors, storeys, strict=True)}
    floors.sort(key=lambda floor: floor.level)
    return DrawnBuilding(
        floors=tuple(floors),
        links=_links(floors),
        layers=_layers(sheet, by_floor, rooms, walls),
        warnings=tuple(dict.fromkeys(warnings)),
    )


def _shapes(plan: Plan, floor: str, prefix: str, names: UniqueNames) -> FloorShapes:
    spaces, counts = [], Counter[str]()
    labels = Counter(space.tag.label for space in plan.spaces)
    for space in sorted(plan.spaces, key=lambda f: (round(f.shape.bounds[1] / 2), f.shape.bounds[0])):
        label, name = as_name(space.tag.label), as_name(space.tag.number)
        if not name and label and labels[space.tag.label] == 1:
            name = label
        if not name:
            stem = label or ("Space" if space.use is not SpaceUse.STAIRS else "Stairs")
            counts[stem] += 1
            name = f"{stem[:100]} {prefix}{counts[stem]}"
        spaces.append(Space(name=names.claim(name, floor), label=label, use=space.use, **_rings(space.shape)))
    return FloorShapes(
        spaces=tuple(spaces),
        walls=_areas(plan.walls),
        doors=tuple(
            Door(start=_point(door.start), end=_point(door.end), depth=round(door.thickness + 0.2, 3))
            for door in plan.doors
        ),
        slabs=_areas(plan.slabs),
    )


def _point(point: Any) -> Point:
    return round(float(point[0]), 3), round(float(point[1]), 3)


def _rings(shape: Polygon) -> dict[str, Any]:
    tolerance = 0.002
    while max(len(ring.coords) for ring in (shape.exterior, *shape.interiors)) > _LONGEST_RING:
        shape, tolerance = polygons(shape.simplify(tolerance))[0], tolerance * 2
    outline, *holes = (tuple(map(_point, ring.coords[:-1])) for ring in (shape.exterior, *shape.interiors))
    return {"outline": outline, "holes": tuple(holes)}


def _areas(shape: Geometry) -> tuple[Area, ...]:
    return tuple(
        Area(**_rings(part)) for part in polygons(shapely.simplify(shape, 0.002)) if part.area > 1e-3
    )


def _links(floors: list[Floor]) -> tuple[tuple[str, str], ...]:
    """Stairs and lifts join those directly above them."""
    shafts = [
        [
            (space, shapely.make_valid(Polygon(space.outline)))
            for space in (floor.shapes.spaces if floor.shapes else ())
            if space.use in (SpaceUse.STAIRS, SpaceUse.LIFT)
        ]
        for floor in floors
    ]
    return tuple(
        (low.name, high.name)
        for below, above in pairwise(shafts)
        for low, low_shape in below
        for high, high_shape in above
        if low.use is high.use
        and low_shape.intersection(high_shape).area > 0.3 * min(low_shape.area, high_shape.area)
    )


def _layers(
    sheet: Sheet, storeys: dict[str, Storey], rooms: Collection[str], walls: Collection[str]
) -> tuple[Layer, ...]:
    busy = sum(len(strokes) > 20 for strokes in sheet.by_layer.values())
    points = max(100, _MOST_POINTS_SHOWN // max(busy, 4) // len(storeys))

    def role(layer: str) -> Literal["rooms", "walls", "unused"]:
        return "rooms" if layer in rooms else "walls" if layer in walls else "unused"

    return tuple(
        Layer(
            name=layer,
            role=role(layer),
            lines={
                floor: _longest(storey.sheet.by_layer[layer], points)
                for floor, storey in storeys.items()
                if layer in storey.sheet.by_layer
            },
        )
        for layer in sheet.by_layer
    )


def _longest(strokes: list[Stroke], points: int) -> tuple[tuple[Point, ...], ...]:
    lines = []
    for stroke in sorted(strokes, key=lambda stroke: -stroke.size):
        lines.append(
            tuple(map(_point, shapely.get_coordinates(stroke.line.simplify(0.02, preserve_topology=False))))
        )
        if (points := points - len(lines[-1])) <= 0:
            break
    return tuple(line for line in lines if line)
