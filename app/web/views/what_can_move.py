"""The form of "What can move?", and the plan beside it."""

from pydantic import BaseModel

from app.analysis.pricing import weighed_by_cost, with_hourly_costs, with_move_prices
from app.analysis.what_can_move import answered
from app.model.errors import InputError
from app.model.project import Project
from app.web.views.drawing.layout import HALF_PAGE, Drawing, draw_layout
from app.web.views.drawing.plan import floor_plan
from app.web.views.typed_numbers import optional_number, required_number


class Answers(BaseModel):
    """`kind` and `cost_per_hour` go in pairs."""

    stays: list[str] = []
    tolerance: str = ""
    max_moves: str = ""
    budget: str = ""
    currency: str = ""
    price_each: str = ""
    price_per_square_metre: str = ""
    kind: list[str] = []
    cost_per_hour: list[str] = []
    weigh_by_cost: bool = False
    solve: bool = False

    def applied(self, project: Project) -> Project:
        stays = {project.clinic_names.find(name, "Stays") for name in self.stays}
        project = answered(project, stays, required_number(self.tolerance.strip(" %"), "Area tolerance"))
        project = with_move_prices(
            project,
            optional_number(self.price_each, "Price of each move"),
            optional_number(self.price_per_square_metre, "Price per m²"),
        )
        typed = zip(self.kind, self.cost_per_hour, strict=False)
        project = with_hourly_costs(
            project, {kind: optional_number(text, f"An hour of {kind}") for kind, text in typed}
        )
        budget = optional_number(self.budget, "Budget")
        if budget is not None and all(clinic.move_price is None for clinic in project.clinics):
            raise InputError("Budget", "No move has a price yet.", "Give a price for each move, or per m².")
        return (weighed_by_cost(project) if self.weigh_by_cost else project).replace(
            max_moves=optional_number(self.max_moves, "Most clinics that may move"),
            budget=budget,
            currency=self.currency.strip(),
        )


def draw_today(project: Project) -> Drawing:
    today = {clinic.name: clinic.current_rooms for clinic in project.clinics if clinic.current_rooms}
    return draw_layout(project, floor_plan(project, 1.3 * HALF_PAGE), today)
