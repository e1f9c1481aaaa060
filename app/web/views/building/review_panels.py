"""What stands beside a drawing under review: its scale, its layers and what it changes."""

import math
import statistics
from collections import Counter
from dataclasses import dataclass
from typing import Any, Literal

from app.drawings.building import DrawingOptions
from app.drawings.kinds import DrawingKind
from app.model.building.spaces import shapes_of
from app.model.errors import InputError
from app.model.project import Project
from app.web.views.building.drawn_floor import line_of, path_of
from app.web.views.building.plan_page import Asked, plan_page
from app.web.views.building.review import Review, Step

Role = Literal["rooms", "walls", "unused"]

UNITS = {"m": "metres", "cm": "centimetres", "mm": "millimetres", "ft": "feet", "in": "inches"}
_LIKELY_DOOR_WIDTHS = (0.65, 1.6)


@dataclass(frozen=True)
class ShownLayer:
    name: str
    role: Role
    path: str

    @property
    def is_used(self) -> bool:
        return self.role != "unused"


def door_width(step: Step) -> float | None:
    """The median of the single doors, in metres. Double doors and open fronts can outnumber those."""
    doors = [door for floor in step.building.floors for door in shapes_of(floor).doors]
    if not (widths := sorted(math.dist(door.start, door.end) for door in doors)):
        return None
    narrow = widths[len(widths) // 4]
    return statistics.median(width for width in widths if width <= 1.5 * narrow)


def rescaled(step: Step, shown: float | None, metres: float) -> float:
    """The metres per unit that make a length, which is now `shown`, `metres` long."""
    if not shown:
        raise InputError("Scale", "There is no length to go by.", "Click two points that lie apart.")
    return step.building.metres_per_unit * metres / shown


def roles_of(step: Step, options: DrawingOptions) -> dict[str, Role]:
    """As the reader guessed them, unless the planner has said."""
    roles: dict[str, Role] = {layer.name: layer.role for layer in step.building.layers}
    said: dict[Role, tuple[str, ...] | None] = {"rooms": options.room_layers, "walls": options.wall_layers}
    for role, names in said.items():
        if names is not None:
            roles = {n: role if n in names else "unused" if old == role else old for n, old in roles.items()}
    return roles


def with_role(review: Review, layer: str, role: Role) -> dict[str, tuple[str, ...]]:
    """The options that change. A role that is not touched is still the reader's to guess."""
    roles = roles_of(review.step, review.options)
    if layer not in roles:
        raise InputError("Layers", f'The drawing has no layer "{layer}".', "Reload the page.")
    touched, roles[layer] = {roles[layer], role}, role
    return {
        option: tuple(name for name, role in roles.items() if role == own)
        for option, own in [("room_layers", "rooms"), ("wall_layers", "walls")]
        if own in touched
    }


def review_page(review: Review, base: Project, asked: Asked) -> dict[str, Any]:
    step, placed = review.step, review.draft(base)
    taken, changes, width = review.floors_taken(base, step), placed.changes, door_width(step)
    drawn = [floor for floor in placed.project.floors if floor.name in taken.values()]
    marks = {"added": set(changes.added), "redrawn": {change.name for change in changes.redrawn}}
    page = plan_page(placed.project, review.address, asked, marks, among=drawn)
    floor = page["canvas"].floor
    own_name = next((name for name, target in taken.items() if target == floor.name), "")
    before = (space for old in base.floors if old.name == floor.name for space in shapes_of(old).spaces)
    roles = roles_of(step, review.options)
    return page | {
        "project": placed.project,
        "step": step,
        "changes": changes,
        "removed_path": path_of(space for space in before if space.name in changes.removed),
        "tally": Counter(space.use for floor in drawn for space in shapes_of(floor).spaces),
        "taken": taken,
        "takes_departments": review.takes_departments(base, step),
        "door_width": width,
        "doors_look_right": width and _LIKELY_DOOR_WIDTHS[0] <= width <= _LIKELY_DOOR_WIDTHS[1],
        "units": {} if DrawingKind.PDF in review.kinds else UNITS,
        "layers": [
            ShownLayer(layer.name, roles[layer.name], "".join(map(line_of, layer.lines.get(own_name, ()))))
            for layer in step.building.layers
        ],
    }
