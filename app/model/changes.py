"""Which parts differ between two versions of a project."""

from collections.abc import Iterator, Mapping
from typing import Any

from app.model.parts import FlowKind, Part
from app.model.project import Project
from app.model.rules import describe

_NAMED = {
    "clinics": "clinic",
    "rooms": "room",
    "floors": "floor",
    "scenarios": "scenario",
    "variants": "variant",
}
NOT_INPUTS = {"name", "notes", "current_label", "currency", "area_tolerance", "scenarios", "variants"}
"""The fields on which no run depends."""
_TABLES = {"flows", "ratings", "distances", "corridors", "rules", *_NAMED}


def changed_parts(before: Project, after: Project) -> set[str]:
    """Each changed cell, rule or setting, in words. Two edits collide when their sets overlap."""
    changes = {
        f"the {field.replace('_', ' ')}"
        for field in Project.model_fields.keys() - _TABLES
        if getattr(before, field) != getattr(after, field)
    }
    for field, noun in _NAMED.items():
        old, new = ({part.name: part for part in getattr(project, field)} for project in (before, after))
        for name in _differing(old, new):
            changes.update(
                f'the {f} of {noun} "{name}"' for f in _changed_fields(old.get(name), new.get(name))
            )
    changes.update(_changed_cells("the distance", before.distances, after.distances))
    changes.update(_changed_cells("the rating", before.ratings, after.ratings))
    changes.update(_changed_flows(before, after))
    changes.update(f'the rule "{describe(rule)}"' for rule in set(before.rules) ^ set(after.rules))
    for corridor in set(before.corridors) ^ set(after.corridors):
        changes.add('the corridor between "{}" and "{}"'.format(*sorted([corridor.start, corridor.end])))
    return changes


def same_inputs(before: Project, after: Project) -> bool:
    """True when a run on one is still a run on the other."""
    if before is after:
        return True
    if any(
        getattr(before, f) != getattr(after, f) for f in Project.model_fields.keys() - NOT_INPUTS - {"floors"}
    ):
        return False
    old, new = ({f.name: (p.elevation(f), f.shapes) for f in p.floors} for p in (before, after))
    return old == new


def _differing(old: Mapping[str, Any], new: Mapping[str, Any]) -> list[str]:
    return [key for key in old.keys() | new.keys() if old.get(key) != new.get(key)]


def _changed_fields(old: Part | None, new: Part | None) -> Iterator[str]:
    before, after = dict(old or ()), dict(new or ())
    for field in before.keys() | after.keys():
        if old is None or new is None or before[field] != after[field]:
            yield field.replace("_", " ")


def _changed_cells(
    what: str, old: Mapping[str, Mapping[str, Any]], new: Mapping[str, Mapping[str, Any]]
) -> Iterator[str]:
    for start in _differing(old, new):
        for end in _differing(old.get(start, {}), new.get(start, {})):
            yield f'{what} from "{start}" to "{end}"'


def _settings(kind: FlowKind) -> dict[str, Any]:
    return {field: value for field, value in kind if field != "trips"}


def _changed_flows(before: Project, after: Project) -> Iterator[str]:
    old, new = ({kind.name: kind for kind in project.flows} for project in (before, after))
    for name in _differing(old, new):
        if name not in old or name not in new or _settings(old[name]) != _settings(new[name]):
            yield f'the kind of flow "{name}"'
        old_trips, new_trips = (kinds[name].trips if name in kinds else {} for kinds in (old, new))
        yield from _changed_cells(f"the flow of {name}", old_trips, new_trips)
