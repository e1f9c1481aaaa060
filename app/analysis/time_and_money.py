"""Walking as hours and as money, and how soon the moves pay for themselves.

Money has no default: where no rate or price was entered, its figures are None.
"""

from dataclasses import dataclass

from app.model.evaluate import Evaluation
from app.model.project import Project
from app.model.provenance import DAYS_A_YEAR

_SECONDS_AN_HOUR = 3600


@dataclass(frozen=True)
class TimeAndMoney:
    """Hours cover the flows' own period, as the cost does. `money_saved` is always for a year."""

    hours: float
    current_hours: float | None
    money_saved: float | None
    price: float | None
    payback_years: float | None


def hours_by_kind(project: Project, evaluation: Evaluation) -> dict[str, float]:
    return {
        kind.name: evaluation.cost_by_kind[kind.name] / kind.metres_a_second / _SECONDS_AN_HOUR
        for kind in project.flows
    }


def money_a_year(project: Project, evaluation: Evaluation) -> float | None:
    """Of the kinds that have a cost per hour. Flows that cover less than a year are scaled to one."""
    hours = hours_by_kind(project, evaluation)
    amounts = [
        hours[kind.name] * kind.cost_per_hour * (DAYS_A_YEAR / kind.days if kind.days else 1)
        for kind in project.flows
        if kind.cost_per_hour is not None and kind.trips
    ]
    return sum(amounts) if amounts else None


def time_and_money(project: Project, current: Evaluation | None, proposed: Evaluation) -> TimeAndMoney:
    before, after = money_a_year(project, current) if current else None, money_a_year(project, proposed)
    saved = None if before is None or after is None else before - after
    price = proposed.price
    return TimeAndMoney(
        hours=sum(hours_by_kind(project, proposed).values()),
        current_hours=sum(hours_by_kind(project, current).values()) if current else None,
        money_saved=saved,
        price=price,
        payback_years=price / saved if price is not None and saved is not None and saved > 0 else None,
    )
