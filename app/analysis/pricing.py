"""Edits that put a planner's own rates into a project. No rate or price is ever made up."""

from collections.abc import Mapping

from app.analysis.cautions import known_area
from app.model.errors import InputError
from app.model.project import Project
from app.model.wording import quoted


def with_move_prices(project: Project, each: float | None, per_square_metre: float | None) -> Project:
    """The two add up. With neither, the prices stay as they are."""
    if each is None and per_square_metre is None:
        return project
    areas = {
        c.name: known_area(project, c.current_rooms) or c.area for c in project.clinics if c.current_rooms
    }
    if per_square_metre and (unsized := [name for name, area in areas.items() if not area]):
        cause = f"No area is known for {quoted(unsized, 4)}."
        raise InputError("Price per m²", cause, "Give the rooms their areas, or give a price for each move.")
    prices = {
        name: round((each or 0) + (per_square_metre or 0) * (area or 0), 2) for name, area in areas.items()
    }
    return project.replace(
        clinics=[c.replace(move_price=prices.get(c.name, c.move_price)) for c in project.clinics]
    )


def with_hourly_costs(project: Project, costs: Mapping[str, float | None]) -> Project:
    return project.replace(
        flows=[kind.replace(cost_per_hour=costs.get(kind.name, kind.cost_per_hour)) for kind in project.flows]
    )


def weighed_by_cost(project: Project) -> Project:
    """Each kind's weight becomes what a metre of it costs, with the cheapest metre as 1."""
    used = [kind for kind in project.flows if kind.trips]
    if unpriced := [kind.name for kind in used if kind.cost_per_hour is None]:
        cause = f"No cost per hour is given for {quoted(unpriced, 4)}."
        raise InputError("Weights", cause, "Give every kind of flow one. With 0, a kind does not count.")
    metres = {kind.name: (kind.cost_per_hour or 0) / kind.metres_a_second for kind in used}
    if not (cheapest := min(filter(None, metres.values()), default=0)):
        raise InputError("Weights", "No kind of flow costs anything.", "Give one a cost per hour.")
    return project.replace(
        flows=[k.replace(weight=round(metres[k.name] / cheapest, 3)) if k.trips else k for k in project.flows]
    )
