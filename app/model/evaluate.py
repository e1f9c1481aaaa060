"""The one evaluator. Every layout that is shown, solved or hand-made, is scored here."""

import numpy as np
from pydantic import Field

from app.model.arrays import Floats, per_project
from app.model.errors import InputError
from app.model.parts import Layout, Part
from app.model.project import Project
from app.model.readiness import require_ready
from app.model.rules import BrokenRule, broken_rules, moved_clinics, price_of
from app.model.walking import walking_of
from app.model.wording import quoted


class Evaluation(Part):
    cost: float = Field(description="Metres a year over all flows, without weights.")
    cost_by_kind: dict[str, float]
    score: float = Field(description="What a run minimises: weighted cost + closeness + move cost.")
    closeness: float = Field(description="The closeness ratings' part of the score.")
    move_cost: float
    trips: float
    floor_change_trips: float | None = Field(description="Null when the rooms have no floors.")
    moved: tuple[str, ...]
    broken_rules: tuple[BrokenRule, ...]
    price: float | None = Field(None, description="Of the moves. Null when no clinic has a move price.")

    @property
    def average_trip(self) -> float:
        return self.cost / self.trips if self.trips else 0.0

    @property
    def score_is_cost(self) -> bool:
        return self.score == self.cost


class Evaluator:
    """Holds a project's arrays. Clinics are indexed by `index`, and rooms by `distances.index`."""

    def __init__(self, project: Project) -> None:
        require_ready(project)
        self.project = project
        self.walking = walking_of(project)
        self.distances, self.index, self.trips = (
            self.walking.distances,
            self.walking.index,
            self.walking.trips,
        )
        self.trips_by_kind = self.walking.trips_by_kind
        floors = {floor.name: position for position, floor in enumerate(project.floors)}
        self.room_floors = np.array([floors.get(room.floor or "", -1) for room in project.clinic_rooms])

    @property
    def weighted_trips(self) -> Floats:
        """Of all routes together, with the closeness ratings."""
        total: Floats = np.sum([route.weighted_trips for route in self.walking.routes], axis=0)
        return total

    def metres_between(self, layout: Layout) -> Floats:
        """Clinic to clinic, by the `any` route."""
        return self.walking.between(layout, self.distances.metres)

    def cost(self, layout: Layout) -> float:
        """Without checking the layout or the rules."""
        return float(self.walking.walked(layout).sum())

    def evaluate(self, layout: Layout) -> Evaluation:
        project = self.project
        project.check_layout(layout)
        if unplaced := [clinic for clinic in self.index if not layout.get(clinic)]:
            raise InputError("Layout", f"It has no room for {quoted(unplaced)}.", "Give every clinic a room.")
        by_kind = {kind: float(metres.sum()) for kind, metres in self.walking.walked_by_kind(layout).items()}
        pull = self.walking.closeness
        closeness = float((pull * self.metres_between(layout)).sum()) if project.ratings else 0.0
        moved = moved_clinics(project, layout)
        move_cost = sum(project.clinics[self.index[clinic]].move_cost for clinic in moved)
        return Evaluation(
            cost=sum(by_kind.values()),
            cost_by_kind=by_kind,
            score=sum(kind.weight * by_kind[kind.name] for kind in project.flows) + closeness + move_cost,
            closeness=closeness,
            move_cost=move_cost,
            trips=float(self.trips.sum()),
            floor_change_trips=self._floor_change_trips(layout),
            moved=moved,
            price=price_of(project, moved),
            broken_rules=broken_rules(project, layout),
        )

    def _floor_change_trips(self, layout: Layout) -> float | None:
        if self.room_floors[0] < 0:
            return None
        changes_floor = (self.room_floors[:, None] != self.room_floors[None, :]).astype(np.float64)
        return float((self.trips * self.walking.between(layout, changes_floor)).sum())


@per_project
def evaluator_of(project: Project) -> Evaluator:
    return Evaluator(project)


def evaluate(project: Project, layout: Layout) -> Evaluation:
    return evaluator_of(project).evaluate(layout)


def score_is_cost(project: Project) -> bool:
    """True when no weight, rating or move cost makes the score differ from the metres walked."""
    weighted = any(kind.weight != 1 and kind.trips for kind in project.flows)
    charged = any(clinic.move_cost and clinic.current_rooms for clinic in project.clinics)
    return not (weighted or charged or (project.ratings and project.rating_weight))


@per_project
def current_evaluation(project: Project) -> Evaluation | None:
    layout = project.current_layout
    return evaluate(project, layout) if layout else None
