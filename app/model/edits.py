"""Edits that touch several parts of a project at once. Each returns a new project."""

from collections.abc import Callable, Collection, Iterable, Mapping
from typing import Any, TypeVar

from app.model.errors import InputError
from app.model.floors import level_of
from app.model.names import Names, clean_name
from app.model.parts import MAX_NAME_LENGTH, Clinic, Floor, FlowKind, Layout, Room, RoomKind, Rule, Scenario
from app.model.project import Project
from app.model.variants import Variant
from app.model.wording import quoted

Value = TypeVar("Value")
Named = TypeVar("Named", Clinic, Room, Floor, FlowKind, Scenario, Variant)
Renaming = Mapping[str, str | None]
"""old name → new name, or None to remove it."""


def named(parts: Iterable[Named], name: str, noun: str) -> Named:
    by_name = {part.name: part for part in parts}
    return by_name.get(name) or by_name[Names(noun, by_name).find(name, f"{noun.capitalize()}s")]


def changed(parts: Iterable[Named], name: str, /, **changes: Any) -> tuple[Named, ...]:
    """The parts, with the one called `name` changed. To change a name, use a `rename_` function."""
    return tuple(part.replace(**changes) if part.name == name else part for part in parts)


def with_pairs(
    pairs: Mapping[str, Mapping[str, Value]], cells: Iterable[tuple[str, str, Value | None]]
) -> dict[str, dict[str, Value]]:
    """A from-to table with these cells set. None blanks a cell."""
    rows = {start: dict(row) for start, row in pairs.items()}
    for start, end, value in cells:
        if value is None:
            rows.get(start, {}).pop(end, None)
        else:
            rows.setdefault(start, {})[end] = value
    return {start: row for start, row in rows.items() if row}


def with_current_layout(project: Project, layout: Layout) -> Project:
    project.check_layout(layout)
    clinics = [clinic.replace(current_rooms=layout.get(clinic.name, ())) for clinic in project.clinics]
    return project.replace(clinics=clinics, current_label=Project.model_fields["current_label"].default)


def copy_of(project: Project) -> Project:
    suffix = " (copy)"
    return project.replace(name=project.name[: MAX_NAME_LENGTH - len(suffix)] + suffix)


def match_floor(floors: Collection[Floor], text: str) -> Floor | None:
    """The floor that `text` means: "G" finds "Ground", unless two floors share that level."""
    if name := Names("floor", (floor.name for floor in floors)).get(text):
        return named(floors, name, "floor")
    level = level_of(text)
    on_level = [floor for floor in floors if floor.level == level]
    return on_level[0] if len(on_level) == 1 else None


def new_floor(floors: Collection[Floor], text: str) -> Floor:
    """A floor at the level that its name gives, or else on top."""
    level = level_of(text)
    on_top = max((floor.level for floor in floors), default=-1) + 1
    return Floor(name=text, level=on_top if level is None else level)


def rename_clinics(project: Project, renaming: Renaming) -> Project:
    """Rename or remove clinics, along with their flows, ratings, rules and places in scenarios."""
    new = _renamer(renaming)
    return project.replace(
        clinics=_renamed_parts(project.clinics, new),
        flows=[_with_clinics_renamed(kind, new) for kind in project.flows],
        ratings=_renamed_pairs(project.ratings, new),
        variants=[variant.renamed(clinics=new) for variant in project.variants],
        rules=[
            rule.replace(clinic=new(rule.clinic), other=rule.other and new(rule.other))
            for rule in project.rules
            if new(rule.clinic) and (rule.other is None or new(rule.other))
        ],
        scenarios=[
            scenario.replace(layout={new(c): rooms for c, rooms in scenario.layout.items() if new(c)})
            for scenario in project.scenarios
        ],
    )


def rename_rooms(project: Project, renaming: Renaming) -> Project:
    """Rename or remove rooms, along with their distances, corridors, rules and places in layouts."""
    new = _renamer(renaming)
    return project.replace(
        rooms=_renamed_parts(project.rooms, new),
        distances=_renamed_pairs(project.distances, new),
        variants=[variant.renamed(rooms=new) for variant in project.variants],
        corridors=[
            corridor.replace(start=new(corridor.start), end=new(corridor.end))
            for corridor in project.corridors
            if new(corridor.start) and new(corridor.end)
        ],
        **_room_uses(project, new),
    )


def change_room_kind(project: Project, name: str, kind: RoomKind) -> Project:
    """A room that becomes a waypoint can no longer hold a clinic, so it must be free first."""
    users = [clinic.name for clinic in project.clinics if name in clinic.current_rooms]
    users += [rule.clinic for rule in project.rules if rule.room == name]
    if kind is not RoomKind.ROOM and users:
        cause = f"It is the current room of, or in a rule for, {quoted(dict.fromkeys(users))}."
        raise InputError(f'Room "{name}"', cause, "Clear that first.")
    freed = {} if kind is RoomKind.ROOM else _room_uses(project, _renamer({name: None}))
    return project.replace(rooms=changed(project.rooms, name, kind=kind), **freed)


def rename_floors(project: Project, renaming: Renaming) -> Project:
    """Rename or remove floors. A removed floor's rooms stay, on no floor."""
    new = _renamer(renaming)
    return project.replace(
        floors=_renamed_parts(project.floors, new),
        rooms=[room.replace(floor=room.floor and new(room.floor)) for room in project.rooms],
        rules=[
            rule.replace(floor=rule.floor and new(rule.floor))
            for rule in project.rules
            if rule.floor is None or new(rule.floor)
        ],
    )


def rename_flow_kinds(project: Project, renaming: Renaming) -> Project:
    """Rename or remove kinds of flow, along with their trips."""
    if not (kinds := _renamed_parts(project.flows, _renamer(renaming))):
        raise InputError("Kinds of flow", "This is the only kind.", "Rename it, or add another first.")
    return project.replace(flows=kinds)


def add_rule(project: Project, rule: Rule) -> Project:
    return project if rule in project.rules else project.replace(rules=(*project.rules, rule))


def remove_rule(project: Project, rule: Rule) -> Project:
    return project.replace(rules=[kept for kept in project.rules if kept != rule])


_Renamer = Callable[[str], str | None]


def _renamer(renaming: Renaming) -> _Renamer:
    cleaned = {old: new and clean_name(new) for old, new in renaming.items()}
    for old, new in cleaned.items():
        if new == "":
            raise InputError(f'"{old}"', "A name cannot be blank.", "Type a name, or remove the row.")
    return lambda name: cleaned.get(name, name)


def _renamed_parts(parts: Iterable[Named], new: _Renamer) -> list[Named]:
    return [part.replace(name=new(part.name)) for part in parts if new(part.name)]


def _renamed_pairs(pairs: Mapping[str, Mapping[str, Value]], new: _Renamer) -> dict[str, dict[str, Value]]:
    rows = {
        name: {other: value for end, value in row.items() if (other := new(end))}
        for start, row in pairs.items()
        if (name := new(start))
    }
    return {start: row for start, row in rows.items() if row}


def _with_clinics_renamed(kind: FlowKind, new: _Renamer) -> FlowKind:
    source = kind.source
    if source and source.entrance:
        source = source.replace(entrance=new(source.entrance))
    return kind.replace(trips=_renamed_pairs(kind.trips, new), source=source)


def _room_uses(project: Project, new: _Renamer) -> dict[str, Any]:
    def kept(rooms: Iterable[str]) -> tuple[str, ...]:
        return tuple(name for room in rooms if (name := new(room)))

    return {
        "clinics": [clinic.replace(current_rooms=kept(clinic.current_rooms)) for clinic in project.clinics],
        "rules": [
            rule.replace(room=rule.room and new(rule.room))
            for rule in project.rules
            if rule.room is None or new(rule.room)
        ],
        "scenarios": [
            scenario.replace(layout={c: kept(rooms) for c, rooms in scenario.layout.items() if kept(rooms)})
            for scenario in project.scenarios
        ],
    }
