"""A general hospital that does not exist. Its building, its visits and its prices are all made up."""

from app.analysis.pricing import with_move_prices
from app.drawings.building import DrawnBuilding
from app.drawings.into_project import into_project
from app.examples.general_hospital.building import FLIGHTS, departments, floors, shaft_links
from app.examples.general_hospital.visits import flows
from app.examples.ifc_file import ifc_file
from app.model.project import Project

_PRICE_OF_A_MOVE, _PRICE_PER_SQUARE_METRE = 2000, 120
_NOTES = (
    "Made-up data: this hospital does not exist, and its visits, hourly costs and prices are invented. "
    "A move is priced at £2,000 plus £120 for each square metre."
)


def general_hospital() -> Project:
    """Nothing says yet what can move, so that a planner meets the questions."""
    drawn = DrawnBuilding(floors=floors(), links=shaft_links(), departments=departments())
    empty = Project(name="General hospital (made up)", notes=_NOTES, currency="£")
    project = into_project(empty, drawn, departments=True).project.replace(flows=flows())
    return with_move_prices(project, _PRICE_OF_A_MOVE, _PRICE_PER_SQUARE_METRE)


def building_file() -> bytes:
    return ifc_file(floors(), flights=FLIGHTS, departments=departments())
