"""Several files, such as one for each floor, as one building in which no name repeats."""

from collections.abc import Mapping, Sequence
from pathlib import PurePath

from app.drawings.building import DrawnBuilding, Layer
from app.drawings.naming import UniqueNames, as_name
from app.model.floors import level_of
from app.model.names import name_key
from app.model.parts import Floor


def joined(files: Sequence[tuple[str, DrawnBuilding]]) -> DrawnBuilding:
    if len(files) == 1:
        return files[0][1]
    floor_names, space_names, parts = UniqueNames(), UniqueNames(), []
    own_names = [name_key(floor.name) for _, building in files for floor in building.floors]
    for file, building in files:
        stem = as_name(PurePath(file).stem) or "Floor"
        floors = {}
        for floor in building.floors:
            after_file = len(building.floors) == 1 and own_names.count(name_key(floor.name)) > 1
            floors[floor.name] = floor_names.claim(stem if after_file else floor.name, stem)
        parts.append(renamed(building, floors, space_names))
    return DrawnBuilding(
        floors=_stacked([part.floors for part in parts]),
        landings=tuple(landing for part in parts for landing in part.landings),
        links=tuple(link for part in parts for link in part.links),
        departments={space: who for part in parts for space, who in part.departments.items()},
        layers=_same_layers_joined([layer for part in parts for layer in part.layers]),
        metres_per_unit=parts[0].metres_per_unit,
        scale_reason=" ".join(dict.fromkeys(part.scale_reason for part in parts if part.scale_reason)),
        warnings=tuple(f"{file}: {warning}" for file, building in files for warning in building.warnings),
    )


def renamed(building: DrawnBuilding, floors: Mapping[str, str], names: UniqueNames) -> DrawnBuilding:
    """Its floors called as in `floors`, and its spaces and landings by names that are free in `names`."""
    new = {
        space.name: names.claim(space.name, floors[floor.name])
        for floor in building.floors
        if floor.shapes
        for space in floor.shapes.spaces
    }
    new |= {stop.name: names.claim(stop.name, floors[stop.floor or ""]) for stop in building.landings}
    return with_names(building, floors, new)


def with_names(
    building: DrawnBuilding, floors: Mapping[str, str], places: Mapping[str, str]
) -> DrawnBuilding:
    """Floors, spaces and landings that are not listed keep their names."""

    def new(name: str) -> str:
        return places.get(name, name)

    def renamed_floor(floor: Floor) -> Floor:
        assert floor.shapes
        spaces = [s if new(s.name) == s.name else s.replace(name=new(s.name)) for s in floor.shapes.spaces]
        return floor.replace(
            name=floors.get(floor.name, floor.name), shapes=floor.shapes.replace(spaces=spaces)
        )

    return building.replace(
        floors=[renamed_floor(floor) for floor in building.floors],
        landings=[
            s.replace(name=new(s.name), floor=floors.get(s.floor or "", s.floor)) for s in building.landings
        ],
        links=[(new(start), new(end)) for start, end in building.links],
        departments={new(space): who for space, who in building.departments.items()},
        layers=[
            layer.model_copy(update={"lines": {floors.get(f, f): lines for f, lines in layer.lines.items()}})
            for layer in building.layers
        ],
    )


def _stacked(by_file: list[tuple[Floor, ...]]) -> tuple[Floor, ...]:
    """By their elevations, or else by their names, or else in the order given."""
    floors = [floor for of_file in by_file for floor in of_file]
    heights = sorted({floor.elevation for floor in floors if floor.elevation is not None})
    levels: list[float | None]
    if len(heights) > 1 and all(floor.elevation is not None for floor in floors):
        ground = heights.index(min(heights, key=abs))
        levels = [heights.index(floor.elevation or 0) - ground for floor in floors]
    else:
        floors = [floor.replace(elevation=None) for floor in floors]
        levels = [level_of(floor.name) for floor in floors]
        if None in levels or len(set(levels)) < len(levels):
            levels = [floor.level for floor in floors]
        if len(set(levels)) < len(levels):
            levels = list(range(len(floors)))
    placed = [floor.replace(level=level) for floor, level in zip(floors, levels, strict=True)]
    return tuple(sorted(placed, key=lambda floor: floor.level))


def _same_layers_joined(layers: list[Layer]) -> tuple[Layer, ...]:
    by_name: dict[str, Layer] = {}
    for layer in layers:
        first = by_name.get(layer.name, layer)
        role = layer.role if first.role == "unused" else first.role
        by_name[layer.name] = first.model_copy(update={"role": role, "lines": first.lines | layer.lines})
    return tuple(by_name.values())
