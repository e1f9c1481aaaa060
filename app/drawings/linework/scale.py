"""How many metres a drawing's unit is, and why."""

from dataclasses import dataclass

import numpy as np

from app.drawings.building import DrawnBuilding
from app.drawings.linework.roles import Role, role_of
from app.drawings.linework.sheet import Stroke
from app.drawings.linework.swings import find_swings

USUAL_DOOR = 0.85
BY_HAND = "The scale comes from the length that you gave."


@dataclass(frozen=True)
class Scale:
    metres_per_unit: float
    reason: str
    is_doubtful: bool = False

    def noted_in(self, building: DrawnBuilding) -> DrawnBuilding:
        warnings = (self.reason, *building.warnings) if self.is_doubtful else building.warnings
        return building.replace(
            metres_per_unit=self.metres_per_unit, scale_reason=self.reason, warnings=warnings
        )


def usual_door(strokes: list[Stroke]) -> float | None:
    """In the drawing's units. From quarter circles in door symbols, or else from those with a leaf."""
    named = find_swings([stroke for stroke in strokes if stroke.door is not None])
    if radii := [swing.radius for swing in named if swing.is_quarter]:
        return float(np.median(radii))
    others = [stroke for stroke in strokes if role_of(stroke.layer) is not Role.CLUTTER]
    radii = [swing.radius for swing in find_swings(others) if swing.is_quarter and swing.has_leaf]
    # Rounded corners of fittings are many and tiny, so the larger radii count for more.
    radii.sort()
    weights = np.cumsum(np.square(radii))
    return radii[int(np.searchsorted(weights, weights[-1] / 2))] if len(radii) >= 3 else None
