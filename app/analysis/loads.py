"""The trips that a layout sends along each step of each route."""

from dataclasses import dataclass

from app.model.arrays import Floats
from app.model.distances import Leg
from app.model.evaluate import evaluator_of
from app.model.parts import Layout
from app.model.project import Project


@dataclass(frozen=True)
class Loads:
    """Trips a year. Trips × metres, over the legs and the measured pairs, add up to the cost."""

    legs: dict[Leg, float]
    """Each direction apart. Boarding a lift is a leg from the lift to itself, as long as the wait."""
    measured: Floats
    """Room to room: the trips whose distance was measured, and so follow no worked-out route."""


def loads_of(project: Project, layout: Layout) -> Loads:
    evaluator = evaluator_of(project)
    distances = evaluator.distances
    trips = evaluator.walking.trips_by_room(layout, evaluator.trips)
    measured = trips * distances.measured
    routed = trips - measured
    return Loads(distances.carry(routed).legs if routed.any() else {}, measured)
