"""IFC models as floors with spaces, walls, doors and slabs, and the stairs and lifts between them."""

from statistics import median

from app.drawings.building import METRES_PER_UNIT, DrawingOptions, DrawnBuilding, Progress
from app.drawings.ifc.departments import departments_of
from app.drawings.ifc.doors import add_doors
from app.drawings.ifc.fabric import add_slabs, add_walls
from app.drawings.ifc.links import Links
from app.drawings.ifc.meshes import Mesher
from app.drawings.ifc.model import metres_per_unit, open_model
from app.drawings.ifc.spaces import storeys_with_spaces
from app.drawings.ifc.storey import Storey
from app.drawings.kinds import ASK_FOR_IFC
from app.model.errors import InputError
from app.model.floors import level_of
from app.model.wording import count, number, quoted

_LIKELY_AREAS = (0.5, 2000)
_UNIT_NAMES = {"m": "metres", "cm": "centimetres", "mm": "millimetres", "ft": "feet", "in": "inches"}


def read_ifc(name: str, data: bytes, options: DrawingOptions, progress: Progress) -> DrawnBuilding:
    model = open_model(name, data)
    stated = metres_per_unit(model)
    scale = options.metres_per_unit or (METRES_PER_UNIT[options.unit] if options.unit else stated)
    mesher = Mesher(model, scale / stated, progress)
    storeys, warnings = storeys_with_spaces(model, mesher, scale)
    if not storeys:
        cause = "Its spaces have no shapes." if model.by_type("IfcSpace") else "It holds no rooms (IfcSpace)."
        how = "In Revit, rooms must be placed and exported as 3D volumes. In Archicad they are called zones."
        raise InputError(name, cause, f"{ASK_FOR_IFC} {how}")
    if not model.good():
        warnings.append("Part of the file is damaged, so check that nothing is missing from the plan.")
    walls = add_walls(model, mesher, storeys)
    add_doors(model, mesher, storeys, walls)
    add_slabs(model, mesher, storeys)
    links = Links(storeys)
    links.add_all(model, mesher)
    return DrawnBuilding(
        floors=tuple(map(Storey.as_floor, storeys, _levels(storeys))),
        landings=tuple(links.landings),
        links=tuple(links.pairs),
        departments=departments_of(space for storey in storeys for space in storey.spaces),
        metres_per_unit=scale,
        scale_reason=_scale_reason(stated, scale),
        warnings=(*warnings, *_doubts(storeys, mesher)),
    )


def _levels(storeys: list[Storey]) -> list[float]:
    """As their names say, so that "1" in a table finds "Level 1". Otherwise counted from the ground."""
    named = [level for storey in storeys if (level := level_of(storey.name)) is not None]
    if len(named) == len(storeys) and named == sorted(set(named)):
        return named
    ground = min(range(len(storeys)), key=lambda position: abs(storeys[position].elevation))
    return [position - ground for position in range(len(storeys))]


def _scale_reason(stated: float, scale: float) -> str:
    def unit(metres: float) -> str:
        known = (_UNIT_NAMES[u] for u, size in METRES_PER_UNIT.items() if abs(metres / size - 1) < 1e-4)
        return next(known, f"units of {number(metres, 6)} m")

    says = f"The file says that it is in {unit(stated)}."
    return says if unit(scale) == unit(stated) else f"{says} It is read in {unit(scale)}, as you chose."


def _doubts(storeys: list[Storey], mesher: Mesher) -> list[str]:
    doubts = []
    area = median(space.outline.area for storey in storeys for space in storey.spaces)
    if not _LIKELY_AREAS[0] <= area <= _LIKELY_AREAS[1]:
        doubts.append(f"A typical space is {number(area, 4)} m², so the unit may be wrong. Choose another.")
    in_use = [storey for storey in storeys if len(storey.spaces) > 1]
    if bare := [storey.name for storey in in_use if not storey.walls]:
        doubts.append(f"There are no walls on {quoted(bare)}. Ask for a model with its walls and doors.")
    elif closed := [storey.name for storey in in_use if not storey.doors]:
        doubts.append(f"There are no doors on {quoted(closed)}. Add them, or ask for a model with its doors.")
    if mesher.failed:
        kinds = quoted(sorted({element.is_a() for element in mesher.failed}))
        doubts.append(f"The shapes of {count(len(mesher.failed), 'element')} cannot be read: {kinds}.")
    return doubts
