"""What a revised drawing changed, for the planner to see before accepting it."""

from collections.abc import Collection
from dataclasses import dataclass

from app.drawings.building import DrawnBuilding
from app.model.building.shafts import SHAFT_KINDS
from app.model.names import name_key
from app.model.parts import Rule
from app.model.project import Project
from app.model.routes.polygons import polygon_of
from app.model.shapes import Space
from app.model.wording import count, listed, number, quoted

_SAME_OUTLINE = 0.02
"""The share of a space's area that may differ before it counts as redrawn."""


@dataclass(frozen=True)
class Redrawn:
    name: str
    area_before: float
    area: float


@dataclass(frozen=True)
class Changes:
    """The names are those of spaces. All is empty when no floor was drawn before."""

    is_revision: bool = False
    added: tuple[str, ...] = ()
    removed: tuple[str, ...] = ()
    redrawn: tuple[Redrawn, ...] = ()
    relabelled: tuple[str, ...] = ()
    corrections_kept: int = 0
    rooms_lost: tuple[tuple[str, str], ...] = ()
    """A clinic, and a current room of it that is gone."""
    rules_lost: tuple[Rule, ...] = ()
    undrawn_stops: tuple[str, ...] = ()
    """Stops of stairs or lifts that are kept, though the drawing does not show them."""

    @property
    def sentences(self) -> list[str]:
        redrawn = [f'"{r.name}" ({number(r.area_before, 1)} to {number(r.area, 1)} m²)' for r in self.redrawn]
        lines = [
            f"{count(len(names), 'space')} {verb}: {shown}."
            for names, verb, shown in [
                (self.added, "added", quoted(self.added)),
                (self.removed, "removed", quoted(self.removed)),
                (redrawn, "redrawn", listed(redrawn)),
                (self.relabelled, "relabelled", quoted(self.relabelled)),
            ]
            if names
        ]
        if self.is_revision and not lines:
            lines.append("No space has changed.")
        lines += [f'"{clinic}" loses its room "{room}".' for clinic, room in self.rooms_lost]
        lines += [f'The rule "{r.clinic}" {r.kind} "{r.room}" is dropped.' for r in self.rules_lost]
        if self.undrawn_stops:
            lines.append(f"The drawing does not show {quoted(self.undrawn_stops)}. Delete any that is gone.")
        if self.corrections_kept:
            lines.append(f"{count(self.corrections_kept, 'correction')} kept.")
        return lines


def changes_between(old: Project, new: Project, drawn: DrawnBuilding) -> Changes:
    floors, landings = {floor.name for floor in drawn.floors}, {stop.name for stop in drawn.landings}
    before, after = _spaces(old, floors), _spaces(new, floors)
    if not before:
        return Changes()
    kept = [(before[key], after[key]) for key in after if key in before]
    rooms = {room.name for room in new.rooms}
    revised = [floor.shapes for floor in new.floors if floor.name in floors and floor.shapes]
    return Changes(
        is_revision=True,
        added=tuple(space.name for key, space in after.items() if key not in before),
        removed=tuple(space.name for key, space in before.items() if key not in after),
        redrawn=tuple(change for was, now in kept if (change := _redrawn(was, now))),
        relabelled=tuple(now.name for was, now in kept if was.label != now.label),
        corrections_kept=sum(space.use_by_hand or space.outline_by_hand for space in after.values())
        + sum(door.by_hand for shapes in revised for door in shapes.doors)
        + sum(len(shapes.deleted_spaces) + len(shapes.deleted_doors) for shapes in revised),
        rooms_lost=tuple(
            (c.name, room) for c in old.clinics for room in c.current_rooms if room not in rooms
        ),
        undrawn_stops=tuple(
            room.name
            for room in new.rooms
            if room.kind in SHAFT_KINDS
            and room.floor in floors
            and not room.spaces
            and room.name not in landings
        ),
        rules_lost=tuple(rule for rule in old.rules if rule.room and rule.room not in rooms),
    )


def _spaces(project: Project, floors: Collection[str]) -> dict[str, Space]:
    drawn = (floor.shapes for floor in project.floors if floor.name in floors and floor.shapes)
    return {name_key(space.name): space for shapes in drawn for space in shapes.spaces}


def _redrawn(was: Space, now: Space) -> Redrawn | None:
    if (was.outline, was.holes) == (now.outline, now.holes):
        return None
    before, after = polygon_of(was), polygon_of(now)
    differs = before.symmetric_difference(after).area > _SAME_OUTLINE * before.area
    return Redrawn(now.name, round(before.area, 2), round(after.area, 2)) if differs else None
