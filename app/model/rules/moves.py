"""Which clinics a layout moves, and the limits on that."""

from collections.abc import Collection, Iterator

from app.model.parts import Layout
from app.model.project import Project
from app.model.rules.site import TOLERANCE
from app.model.wording import count, money


def moved_clinics(project: Project, layout: Layout) -> tuple[str, ...]:
    """A clinic with no current room is new, so placing it is no move."""
    return tuple(
        clinic.name
        for clinic in project.clinics
        if clinic.current_rooms and set(clinic.current_rooms) != set(layout[clinic.name])
    )


def price_of(project: Project, moved: Collection[str]) -> float | None:
    """None when no clinic has a move price. One without a price adds nothing."""
    prices = {clinic.name: clinic.move_price for clinic in project.clinics if clinic.move_price is not None}
    return float(sum(prices.get(clinic, 0) for clinic in moved)) if prices else None


def exceeded_limits(project: Project, moved: Collection[str]) -> Iterator[tuple[str, str]]:
    """Each as its demand and its fault."""
    if project.max_moves is not None and len(moved) > project.max_moves:
        yield f"At most {count(project.max_moves, 'clinic')} may move", f"this layout moves {len(moved)}"
    if project.budget is not None and (price := price_of(project, moved) or 0) > project.budget + TOLERANCE:
        budget, cost = (money(amount, project.currency) for amount in (project.budget, price))
        yield f"The moves may cost at most {budget}", f"this layout's cost {cost}"
