"""Who is in each space, by its department property or else by its zone."""

import re
from collections.abc import Iterable
from itertools import combinations

from app.drawings.ifc.model import Element
from app.drawings.ifc.storey import ModelSpace
from app.drawings.naming import as_name

_DEPARTMENT_PROPERTIES = (
    *("department", "departmentname", "roomdepartment", "dept", "clinic"),
    *("abteilung", "fachabteilung", "funktionsstelle", "département", "service", "departamento", "servicio"),
    *("科室", "部门", "部門"),
)
_TECHNICAL_ZONE = re.compile(
    r"\b(fire|smoke|hvac|ahu|vav|therm|heat(ing)?\b|cooling|ventilat|lighting|sprinkler|alarm|security|energy"
    r"|acoustic|default|brand|rauch|lüftung|heiz|incendi|incêndio)|temperat|防火|空调",
    re.IGNORECASE,
)


def departments_of(spaces: Iterable[ModelSpace]) -> dict[str, str]:
    elements = {space.name: space.element for space in spaces}
    if by_property := {name: who for name, element in elements.items() if (who := _department(element))}:
        return by_property
    zones = {name: zones for name, element in elements.items() if (zones := _zones(element))}
    # Zones that cut across each other sort rooms by their qualities, not by who is in them.
    held = {zone: {name for name in zones if zone in zones[name]} for zone in set().union(*zones.values())}
    if any(a & b and not (a <= b or b <= a) for a, b in combinations(held.values(), 2)):
        return {}
    return {name: min(sorted(own), key=lambda zone: len(held[zone])) for name, own in zones.items()}


def properties_of(element: Element) -> dict[str, object]:
    """Single values, by their names in lower case with no spaces."""
    sets = (getattr(relation, "RelatingPropertyDefinition", None) for relation in element.IsDefinedBy)
    return {
        re.sub(r"[\s_]", "", entry.Name or "").casefold(): value.wrappedValue
        for properties in sets
        for entry in getattr(properties, "HasProperties", None) or ()
        if (value := getattr(entry, "NominalValue", None))
    }


def _department(element: Element) -> str | None:
    values = properties_of(element)
    # Revit fills an empty property with its own name.
    stated = (as_name(values.get(key)) for key in _DEPARTMENT_PROPERTIES)
    return next((who for who in stated if who and who.casefold() not in _DEPARTMENT_PROPERTIES), None)


def _zones(element: Element) -> set[str]:
    # Revit ends a zone's name with its own number for it.
    return {
        re.sub(r"(?<=\S):\d{4,}$", "", name)
        for relation in element.HasAssignments
        if (zone := getattr(relation, "RelatingGroup", None))
        and zone.is_a("IfcZone")
        and (name := as_name(getattr(zone, "LongName", None)) or as_name(zone.Name))
        and not _TECHNICAL_ZONE.search(f"{name} {zone.Name} {zone.ObjectType}")
    }
