"""What a change of layout is worth: minutes, hours and money for each kind of flow, and what they rest on."""

import re
from dataclasses import dataclass
from functools import cached_property

from app.analysis.comparison import Comparison
from app.analysis.time_and_money import hours_by_kind, money_by_kind, payback_years
from app.model.evaluate import Evaluation
from app.model.parts import FlowKind
from app.model.project import Project
from app.model.provenance import checksum_of
from app.model.rules import price_of
from app.model.wording import count, listed, money, number

_UNPAID = re.compile("patient|visitor", re.IGNORECASE)


@dataclass(frozen=True)
class Walked:
    """One kind of flow in one layout. Hours cover the flows' own period, and money a year."""

    metres_a_trip: float
    minutes: float
    """For a visit where the visits are known, and otherwise for a trip."""
    hours: float
    money: float | None


@dataclass(frozen=True)
class KindBenefit:
    kind: FlowKind
    trips: float
    visits: float | None
    before: Walked | None
    after: Walked

    @property
    def each(self) -> str:
        return "a visit" if self.visits else "a trip"

    @property
    def hours_saved(self) -> float | None:
        return self.before.hours - self.after.hours if self.before else None

    @property
    def money_saved(self) -> float | None:
        if self.before is None or self.before.money is None or self.after.money is None:
            return None
        return self.before.money - self.after.money


@dataclass(frozen=True)
class Benefit:
    comparison: Comparison

    @cached_property
    def kinds(self) -> list[KindBenefit]:
        """Those with trips."""
        comparison, found = self.comparison, []
        project, current = comparison.project, comparison.current
        for kind in project.flows:
            if trips := sum(sum(row.values()) for row in kind.trips.values()):
                before = _walked(project, current, kind, trips) if current else None
                after = _walked(project, comparison.proposed, kind, trips)
                found.append(KindBenefit(kind, trips, _visits(kind), before, after))
        return found

    @property
    def hours_saved(self) -> float | None:
        return sum(one.hours_saved or 0 for one in self.kinds) if self.comparison.current else None

    @property
    def money_saved(self) -> float | None:
        """A year, over the kinds that have a cost per hour."""
        amounts = [one.money_saved for one in self.kinds if one.money_saved is not None]
        return sum(amounts) if amounts else None

    @cached_property
    def price(self) -> float | None:
        """Of the moves from the layout before, which may not be the current one. None if all lack one."""
        if self.unpriced and len(self.unpriced) == len(self.move_prices):
            return None
        return price_of(self.comparison.project, self.move_prices)

    @cached_property
    def move_prices(self) -> dict[str, float | None]:
        prices = {clinic.name: clinic.move_price for clinic in self.comparison.project.clinics}
        return {move.clinic: prices[move.clinic] for move in self.comparison.moves}

    @cached_property
    def unpriced(self) -> list[str]:
        return [clinic for clinic, price in self.move_prices.items() if price is None]

    @property
    def payback_years(self) -> float | None:
        return payback_years(self.price, self.money_saved)

    @property
    def money_without_patients(self) -> float | None:
        """Without the time of those whom the hospital does not pay. None if their time has no rate anyway."""
        rated = [one for one in self.kinds if one.money_saved is not None]
        paid = [one for one in rated if not _UNPAID.search(one.kind.name)]
        return sum(one.money_saved or 0 for one in paid) if len(paid) < len(rated) else None

    @property
    def basis(self) -> list[str]:
        """The speeds, rates and prices behind the figures, and those that are missing."""
        return [sentence for sentence in (self._speeds(), *self._rates(), self._prices()) if sentence]

    def _speeds(self) -> str:
        speeds = [
            f"{one.kind.name} {number(one.kind.metres_a_second)} m/s{'' if one.kind.speed else ' (assumed)'}"
            for one in self.kinds
        ]
        return f"Walking speed: {listed(speeds, 12)}." if speeds else ""

    def _rates(self) -> list[str]:
        kinds, currency = [one.kind for one in self.kinds], self.comparison.project.currency
        rated = [kind for kind in kinds if kind.cost_per_hour is not None]
        if not rated:
            return ["No cost per hour was entered, so the time is not valued in money."]
        rates = listed((f"{kind.name} {money(kind.cost_per_hour or 0, currency)}" for kind in rated), 12)
        sentences = [f"An hour is valued as entered: {rates}."]
        if unrated := [kind.name for kind in kinds if kind.cost_per_hour is None]:
            sentences.append(f"The time of {listed(unrated, 12)} has no rate, and is not in the money.")
        if unscaled := [
            f"{kind.name} are {kind.period}" for kind in rated if kind.source and kind.source.per
        ]:
            sentences.append(f"The trips of {listed(unscaled, 12)}, which gives no money a year.")
        if days := sorted({kind.days for kind in rated if kind.days}):
            sentences.append(f"Money is scaled to a year from {listed(count(n, 'day') for n in days)}.")
        return sentences

    def _prices(self) -> str:
        if not self.unpriced:
            return ""
        if self.price is None:
            return "No price was entered for these moves, so the cost of moving is not in these figures."
        return f"No price was entered for moving {listed(self.unpriced, 6)}, so the true price is higher."


def _walked(project: Project, evaluation: Evaluation, kind: FlowKind, trips: float) -> Walked:
    hours = hours_by_kind(project, evaluation)[kind.name]
    return Walked(
        metres_a_trip=evaluation.cost_by_kind[kind.name] / trips,
        minutes=60 * hours / (_visits(kind) or trips),
        hours=hours,
        money=money_by_kind(project, evaluation).get(kind.name),
    )


def _visits(kind: FlowKind) -> float | None:
    """Trips that were edited after the import no longer belong to the visits that were counted."""
    source = kind.source
    if not source or not source.journeys or source.checksum not in (None, checksum_of(kind.trips)):
        return None
    return source.journeys * source.scaled_by
