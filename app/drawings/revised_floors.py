"""A drawing's floors matched with a project's, and each floor redrawn with the planner's corrections kept."""

from collections.abc import Sequence

from shapely import LineString, STRtree

from app.drawings.naming import UniqueNames
from app.model.building.doors import without_doors
from app.model.floors import level_of
from app.model.names import name_key
from app.model.parts import Floor, RoomKind
from app.model.project import Project
from app.model.routes.polygons import polygon_of
from app.model.shapes import FloorShapes, Space, SpaceUse

_SAME_SPACE = 0.8
"""The share of two outlines that they have in common."""
_SAME_DOOR = 0.2
"""Metres from a door's middle to the door that was deleted."""


def floor_names_in(project: Project, floors: Sequence[Floor]) -> dict[str, str]:
    """The drawing's name → the project's. Floors match by name, then by room numbers, then by level."""
    free = {name_key(floor.name): floor for floor in project.floors}
    names = {f.name: free.pop(name_key(f.name)).name for f in floors if name_key(f.name) in free}
    for floor in (floor for floor in floors if floor.name not in names):
        numbers, level = _numbers(floor), level_of(floor.name)
        for key, old in free.items():
            known = _numbers(old) or {name_key(room.name) for room in project.rooms if room.floor == old.name}
            alike = len(numbers & known) > max(len(numbers), len(known)) / 2
            # Two drawn floors may number their rooms alike, and are then told apart by their heights.
            same_height = (
                level in (None, old.level)
                if floor.elevation is None
                else abs(floor.elevation - project.elevation(old)) < 1
            )
            if (alike and same_height) if old.shapes else _is_same(numbers, known, level, old):
                names[floor.name] = free.pop(key).name
                break
    unique = UniqueNames(floor.name for floor in project.floors)
    return {floor.name: names.get(floor.name) or unique.claim(floor.name) for floor in floors}


def revised_floor(project: Project, drawn: Floor) -> Floor:
    old = next((floor for floor in project.floors if floor.name == drawn.name), None)
    before, shapes = (old and old.shapes) or FloorShapes(), drawn.shapes or FloorShapes()
    shapes = _without_deleted(shapes, before)
    earlier = {name_key(space.name): space for space in before.spaces}
    in_use = {room for clinic in project.clinics for room in clinic.current_rooms}
    in_use |= {rule.room for rule in project.rules if rule.room}
    # The planner's own tables know better than a guess from a name.
    known_uses = {
        name_key(room.spaces[0] if room.spaces else room.name): SpaceUse(room.kind.value)
        for room in project.rooms
        if room.kind is not RoomKind.JUNCTION
        and (not room.spaces or (room.name in in_use and len(room.spaces) == 1))
    }

    def corrected(space: Space) -> Space:
        key = name_key(space.name)
        was = earlier.pop(key, None)
        if was and was.outline_by_hand:
            return was
        if was and was.use_by_hand and not space.use_by_hand:
            return space.replace(use=was.use, use_by_hand=True)
        if known_uses.get(key, space.use) is not space.use and not space.use_by_hand:
            return space.replace(use=known_uses[key], use_by_hand=True)
        return space

    spaces = [corrected(space) for space in shapes.spaces]
    spaces += [space for space in earlier.values() if space.outline_by_hand]
    doors = [*shapes.doors, *(door for door in before.doors if door.by_hand and door not in shapes.doors)]
    shapes = shapes.replace(spaces=spaces, doors=doors)
    if old is None:
        return drawn.replace(shapes=shapes, level=_free_level(project, drawn))
    return old.replace(shapes=shapes, elevation=old.elevation if drawn.elevation is None else drawn.elevation)


def _without_deleted(shapes: FloorShapes, before: FloorShapes) -> FloorShapes:
    """What the planner deleted stays deleted, for as long as the drawing has it in the same place."""
    in_plan = {name_key(space.name) for space in before.spaces}
    outlines = STRtree([polygon_of(space) for space in before.deleted_spaces])

    def was_deleted(space: Space) -> bool:
        shape = polygon_of(space)
        return name_key(space.name) not in in_plan and any(
            name_key(old.name) == name_key(space.name)
            or shape.intersection(polygon_of(old)).area > _SAME_SPACE * shape.union(polygon_of(old)).area
            for old in (before.deleted_spaces[index] for index in outlines.query(shape, "intersects"))
        )

    walled_up = STRtree([LineString([door.start, door.end]) for door in before.deleted_doors])
    doors = [
        door
        for door in shapes.doors
        if len(walled_up.query(LineString([door.start, door.end]).centroid, "dwithin", _SAME_DOOR))
    ]
    return without_doors(shapes, doors).replace(
        spaces=[space for space in shapes.spaces if not was_deleted(space)],
        deleted_spaces=before.deleted_spaces,
        deleted_doors=before.deleted_doors,
    )


def _is_same(numbers: set[str], known: set[str], level: float | None, old: Floor) -> bool:
    if numbers & known:
        return len(numbers & known) > min(len(numbers), len(known)) / 2
    return not known and level == old.level


def _numbers(floor: Floor) -> set[str]:
    return {name_key(space.name) for space in floor.shapes.spaces} if floor.shapes else set()


def _free_level(project: Project, floor: Floor) -> float:
    """A further floor whose drawing gives no height goes on top of those that are drawn."""
    levels = {other.level for other in project.floors if other.shapes}
    says_nothing = floor.elevation is None and level_of(floor.name) is None
    return floor.level + max(levels) + 1 if says_nothing and levels else floor.level
