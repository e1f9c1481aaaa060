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


def money_by_kind(project: Project, evaluation: Evaluation) -> dict[str, float]:
    """A year, for the kinds that have a cost per hour. Flows are scaled to a year, or left out."""
    hours = hours_by_kind(project, evaluation)
    return {
        kind.name: hours[kind.name] * kind.cost_per_hour * (DAYS_A_YEAR / kind.days if kind.days else 1)
        for kind in project.flows
        if kind.cost_per_hour is not None and kind.trips and not (kind.source and kind.source.per)
    }


def money_a_year(project: Project, evaluation: Evaluation) -> float | None:
    amounts = money_by_kind(project, evaluation)
    return sum(amounts.values()) if amounts else None


def payback_years(price: float | None, saved: float | None) -> float | None:
    return price / saved if price is not None and saved is not None and saved > 0 else None


def time_and_money(project: Project, current: Evaluation | None, proposed: Evaluation) -> TimeAndMoney:
    before, after = money_a_year(project, current) if current else None, money_a_year(project, proposed)
    saved = None if before is None or after is None else before - after
    price = proposed.price
    return TimeAndMoney(
        hours=sum(hours_by_kind(project, proposed).values()),
        current_hours=sum(hours_by_kind(project, current).values()) if current else None,
        money_saved=saved,
        price=price,
        payback_years=payback_years(price, saved),
    )
