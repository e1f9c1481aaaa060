"""A model's spaces with their numbers, labels and uses, sorted onto its storeys."""

import re
from statistics import median

import shapely
from shapely import Polygon
from shapely.geometry.base import BaseGeometry

from app.drawings.ifc.departments import properties_of
from app.drawings.ifc.meshes import Mesh, Mesher
from app.drawings.ifc.model import Element, Model
from app.drawings.ifc.storey import ModelSpace, Storey
from app.drawings.naming import UniqueNames, as_name
from app.drawings.uses import guess_use, use_by_name
from app.model.errors import InputError
from app.model.routes.polygons import pieces_of
from app.model.shapes import MAX_SPACES, SpaceUse
from app.model.wording import count, quoted

_SAME_HEIGHT = 0.4
_LOWEST_STOREY = 2.0
_A_NUMBER = re.compile(r"[^\W\d]{0,2}[-. ]?\d[\w.\-/]*")
_USE_OF_TYPE = {"GFA": SpaceUse.IGNORED, "PARKING": SpaceUse.SERVICE}


def storeys_with_spaces(model: Model, mesher: Mesher, scale: float) -> tuple[list[Storey], list[str]]:
    """From the lowest up, and warnings. A storey with no space is left out."""
    elements = model.by_type("IfcSpace")
    if len(elements) > MAX_SPACES:
        cause = f"There are {len(elements):,}, and a project holds at most {MAX_SPACES:,}."
        raise InputError("Spaces", cause, "Ask the architect for one building, or a few floors, at a time.")
    meshes = mesher.meshes(elements, "spaces")
    mesher.failed.clear()  # Spaces that fail get a warning of their own.
    spaces, shapeless = [], []
    for element in elements:
        mesh = meshes.get(element.id()) or mesher.flat_outline(element)
        if mesh and (outline := _in_one_piece(mesh.footprint)):
            spaces.append(_space(element, mesh, outline))
        else:
            shapeless.append(_number_and_label(element)[0])
    _ignore_outdoors(spaces)
    storeys, names, repeated = _storeys(spaces, scale), UniqueNames(), []
    for storey in storeys:
        storey.spaces.sort(key=lambda space: (_natural_order(space.name), space.outline.bounds))
        _ignore_wrappers(storey.spaces)
        for space in storey.spaces:
            number, space.name = space.name, names.claim(space.name, storey.name)
            repeated += [number] if number != space.name else []
    warnings = []
    if shapeless:
        warnings.append(
            f"Left out for having no shape: {count(len(shapeless), 'space')}, {quoted(shapeless)}."
        )
    if repeated:
        shown = quoted(dict.fromkeys(repeated))
        warnings.append(f"Some room numbers are used more than once, and were made unique: {shown}.")
    return storeys, warnings


def _space(element: Element, mesh: Mesh, outline: Polygon) -> ModelSpace:
    number, label = _number_and_label(element)
    use = use_by_name(label or "") or use_by_name(number)
    use = _USE_OF_TYPE.get(getattr(element, "PredefinedType", ""), use)
    return ModelSpace(
        element, number, label, use or guess_use("", outline), bool(use), outline, mesh.bottom, mesh.top
    )


def _number_and_label(element: Element) -> tuple[str, str | None]:
    name, long_name = as_name(element.Name), as_name(element.LongName)
    if name and long_name and _A_NUMBER.fullmatch(long_name) and not re.search(r"\d", name):
        return long_name, name
    return name or long_name or "Space", long_name or as_name(element.Description)


def _natural_order(name: str) -> str:
    return re.sub(r"\d+", lambda digits: digits[0].zfill(8), name.casefold())


def _in_one_piece(footprint: BaseGeometry) -> Polygon | None:
    """Pieces that lie apart are tied by a thread too thin to walk, so that the space keeps its whole area."""
    if not (pieces := pieces_of(footprint)):
        return None
    whole = pieces[0]
    for piece in (piece for piece in pieces[1:] if piece.area > 0.002 * whole.area):
        thread = shapely.shortest_line(whole, piece).buffer(0.005, cap_style="square")
        whole = pieces_of(shapely.union_all([whole, piece, thread]))[0]
    holes = [hole for hole in whole.interiors if Polygon(hole).area > 0.001 * min(1, whole.area)]
    return Polygon(whole.exterior, holes)


def _ignore_outdoors(spaces: list[ModelSpace]) -> None:
    def is_outdoors(element: Element) -> bool:
        stated = getattr(element, "InteriorOrExteriorSpace", None) or getattr(element, "PredefinedType", None)
        return stated == "EXTERNAL" or properties_of(element).get("isexternal") is True

    outdoors = [space for space in spaces if not space.use_is_known and is_outdoors(space.element)]
    # Some programs say so of every room that has an outside wall.
    if len(outdoors) < len(spaces) / 5:
        for space in outdoors:
            space.use, space.use_is_known = SpaceUse.IGNORED, True


def _ignore_wrappers(spaces: list[ModelSpace]) -> None:
    """A space that other spaces fill is a flat, a department or a gross area, or it was exported twice."""
    outlines = [space.outline for space in spaces]
    tree = shapely.STRtree(outlines)
    for position in sorted(range(len(spaces)), key=lambda position: (-outlines[position].area, -position)):
        whole = outlines[position]
        inside = [
            outlines[other]
            for other in tree.query(whole)
            if other != position
            and spaces[other].use is not SpaceUse.IGNORED
            and whole.intersection(outlines[other]).area > 0.9 * outlines[other].area
            and abs(spaces[other].bottom - spaces[position].bottom) < _LOWEST_STOREY
        ]
        if sum(part.area for part in inside) > 0.7 * whole.area:
            spaces[position].use, spaces[position].use_is_known = SpaceUse.IGNORED, True


def _storeys(spaces: list[ModelSpace], scale: float) -> list[Storey]:
    held: dict[Element | None, list[ModelSpace]] = {}
    for space in spaces:
        held.setdefault(_storey_of(space.element), []).append(space)
    homeless = held.pop(None, [])
    bases = {element: median(space.bottom for space in own) for element, own in held.items()}
    stated = {e: e.Elevation * scale for e in held if e and isinstance(e.Elevation, int | float)}
    offsets = [bases[element] - elevation for element, elevation in stated.items()]
    if len(stated) < len(held) or (offsets and max(offsets) - min(offsets) > 1):
        stated = {}  # Where the stated heights contradict the shapes, the shapes are right.
    storeys: list[Storey] = []
    for element in sorted(held, key=bases.__getitem__):
        # Two buildings' storeys at one height are one floor, so that people can walk between them.
        if not storeys or bases[element] - storeys[-1].base > _SAME_HEIGHT:
            name = (as_name(element.Name) or as_name(element.LongName) or "") if element else ""
            storeys.append(Storey(name, stated.get(element, bases[element]), bases[element]))
        storeys[-1].spaces += held[element]
    for space in sorted(homeless, key=lambda space: space.bottom):
        nearest = min(storeys, key=lambda storey: abs(storey.base - space.bottom), default=None)
        if nearest is None or abs(nearest.base - space.bottom) > _LOWEST_STOREY:
            storeys.append(nearest := Storey("", space.bottom - (offsets[0] if stated else 0), space.bottom))
        nearest.spaces.append(space)
    storeys.sort(key=lambda storey: storey.base)
    names = UniqueNames()
    for position, storey in enumerate(storeys):
        storey.name = names.claim(storey.name or f"Floor {position}")
    return storeys


def _storey_of(element: Element) -> Element | None:
    seen = set()
    while element and element.id() not in seen and not element.is_a("IfcBuildingStorey"):
        seen.add(element.id())
        wholes = [relation.RelatingObject for relation in element.Decomposes]
        wholes += [
            relation.RelatingStructure
            for relation in ([] if wholes else element.file.get_inverse(element))
            if relation.is_a("IfcRelContainedInSpatialStructure") and relation.RelatingStructure != element
        ]
        element = wholes[0] if wholes else None
    return element if element and element.is_a("IfcBuildingStorey") else None
