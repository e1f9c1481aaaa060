"""Up to three options from a run's layouts, the one to recommend, and why."""

from collections.abc import Callable
from dataclasses import dataclass

from app.analysis.benefit import Benefit
from app.analysis.comparison import compare
from app.model.evaluate import current_evaluation, score_is_cost
from app.model.outcome import Candidate, Outcome
from app.model.project import Project
from app.model.wording import count, money, number, percent, years

SENSIBLE_YEARS = 5
"""Moves that take longer than this to pay back are not recommended."""
MOST_OF_THE_SAVING = 0.8
_A_GOOD_START, _WORTH_OFFERING = 1 / 3, 0.1
_CLEARLY_LESS = 2 / 3
_TRIVIAL_SHARE = 0.02
_MANY_MORE_MOVES = 10
"""Without prices, this many are not worth the last of the saving. Nor are 5, if they double the moves."""
_TITLES = {"few": "A few moves", "value": "Best value", "best": "All that can be had"}


@dataclass(frozen=True)
class Option:
    pick: str
    title: str
    candidate: Candidate
    benefit: Benefit


@dataclass(frozen=True)
class Recommendation:
    options: list[Option]
    """The cheapest first. The last is the run's best layout."""
    chosen: Option
    why: str
    keep_current: bool = False
    """No option is worth its moves. `chosen` is then the one to take if the hospital moves all the same."""

    def option(self, pick: str) -> Option | None:
        """`few`, `value` or `best`. One that coincides with a larger option gives that one."""
        order = list(_TITLES)
        if pick not in order:
            return None
        return next(one for one in self.options if one.pick in order[order.index(pick) :])


def recommend(project: Project, outcome: Outcome) -> Recommendation:
    """The run must have a layout."""
    assert outcome.best
    return _Advice(project, outcome, outcome.best).recommendation()


def is_priced(project: Project, outcome: Outcome) -> bool:
    """Whether layouts can be ranked by price: every clinic that any of them moves has one."""
    free = [clinic for clinic in project.clinics if clinic.move_price is None and clinic.current_rooms]
    found = [one for one in (outcome.best, *outcome.move_curve, *outcome.price_curve) if one]
    return bool(outcome.best and outcome.best.price) and all(
        set(one.layout[clinic.name]) == set(clinic.current_rooms) for one in found for clinic in free
    )


def frontier(project: Project, outcome: Outcome) -> list[Candidate]:
    """The layouts that no cheaper one matches, by price or else by moves. The last is the run's best."""
    best, effort = outcome.best, _effort(is_priced(project, outcome))
    assert best
    cheaper = (c for c in (*outcome.move_curve, *outcome.price_curve) if effort(c) < effort(best))
    kept: list[Candidate] = []
    for one in sorted(cheaper, key=lambda one: (effort(one), one.score)):
        if not kept or one.score < kept[-1].score:
            kept.append(one)
    return [*kept, best]


def _effort(by_price: bool) -> Callable[[Candidate], float]:
    return lambda candidate: (candidate.price or 0) if by_price else candidate.moves


class _Advice:
    """Layouts rank by score, as the planner's weights ask. Money, where known, decides how far to go."""

    def __init__(self, project: Project, outcome: Outcome, best: Candidate) -> None:
        self._project, self._best, self._current = project, best, current_evaluation(project)
        self._by_price = is_priced(project, outcome)
        self._has_curve = bool(outcome.move_curve)
        self._broken = len(self._current.broken_rules) if self._current else 0
        steps = frontier(project, outcome) if self._current else [best]
        self._steps = [one for one in steps if one.moves or one is best]
        self._benefits: dict[int, Benefit] = {}
        # Rules that are broken today must be mended anyway, so the saving counts from the least that does so.
        self._start = self._current.score if self._current and not self._broken else self._steps[0].score

    def recommendation(self) -> Recommendation:
        has_money = self._by_price and self._benefit(self._best).money_saved is not None
        paying = self._paying() if has_money else None
        value = paying or self._cheapest_with(MOST_OF_THE_SAVING)
        few = self._steps[0] if self._broken else self._smaller_than(value)
        options = self._options(few, value)
        chosen = next(one for one in options if one.candidate is value)
        if self._current is None:
            return Recommendation(
                options, chosen, "There is no current layout, so there is no saving to show."
            )
        if not self._best.moves:
            return Recommendation(options, chosen, "No layout that was found does better.", keep_current=True)
        if paying:
            return Recommendation(options, chosen, self._why_it_pays(chosen, options[-1]))
        if not self._broken and self._start - self._best.score < _TRIVIAL_SHARE * abs(self._start):
            why = f"Even the best layout found gains less than {number(100 * _TRIVIAL_SHARE)}%, "
            return Recommendation(options, chosen, why + "which is unlikely to be worth moving for.", True)
        if has_money:
            return Recommendation(options, chosen, self._why_none_pays(), keep_current=True)
        extra = self._best.moves - value.moves
        if self._by_price or extra >= _MANY_MORE_MOVES or extra >= max(value.moves, _MANY_MORE_MOVES / 2):
            return Recommendation(options, chosen, self._why_enough(value))
        return Recommendation(options, options[-1], self._why_all(value))

    def _options(self, few: Candidate, value: Candidate) -> list[Option]:
        picked: dict[str, Candidate] = {}
        if self._steps.index(few) < self._steps.index(value):
            picked["few"] = few
        if value is not self._best:
            picked["value"] = value
        picked["best"] = self._best
        return [
            Option(key, _TITLES[key] if len(picked) > 1 else "Proposed layout", one, self._benefit(one))
            for key, one in picked.items()
        ]

    def _benefit(self, candidate: Candidate) -> Benefit:
        if id(candidate) not in self._benefits:
            self._benefits[id(candidate)] = Benefit(compare(self._project, candidate.layout))
        return self._benefits[id(candidate)]

    def _share(self, candidate: Candidate) -> float:
        whole = self._start - self._best.score
        return (self._start - candidate.score) / whole if whole > 0 else 1.0

    def _cheapest_with(self, share: float) -> Candidate:
        return next(one for one in self._steps if self._share(one) >= share)

    def _smaller_than(self, value: Candidate) -> Candidate:
        """The cheapest good start that takes clearly less than `value`, which stands in if there is none."""
        effort = _effort(self._by_price)
        smaller = [
            one
            for one in self._steps
            if effort(one) <= _CLEARLY_LESS * effort(value)
            and one.moves < value.moves
            and self._share(one) >= _WORTH_OFFERING
        ]
        keenest = min(smaller, key=lambda one: effort(one) / self._share(one), default=value)
        return next((one for one in smaller if self._share(one) >= _A_GOOD_START), keenest)

    def _net(self, candidate: Candidate) -> float:
        return SENSIBLE_YEARS * (self._benefit(candidate).money_saved or 0) - (candidate.price or 0)

    def _paying(self) -> Candidate | None:
        """The layout that is furthest ahead of its price, if any is ahead or if some moves must be made."""
        ahead = max(self._steps, key=self._net)
        return ahead if self._net(ahead) > 0 or self._broken else None

    def _must_move(self) -> str:
        rules = count(self._broken, "rule")
        return f"The current layout breaks {rules}, so some clinics must move. " if self._broken else ""

    def _why_it_pays(self, chosen: Option, everything: Option) -> str:
        within, currency = count(SENSIBLE_YEARS, "year"), self._project.currency
        if self._net(chosen.candidate) <= 0:
            return f"{self._must_move()}No layout pays back within {within}, and this one loses least."
        ahead = money(round(self._net(chosen.candidate)), currency)
        gains = (
            f"{self._must_move()}Over {within}, the time that it saves is worth {ahead} more than its price"
        )
        if chosen is everything:
            return f"{gains}."
        extra = (self._best.price or 0) - (chosen.candidate.price or 0)
        gain = (everything.benefit.money_saved or 0) - (chosen.benefit.money_saved or 0)
        result = f"take {years(extra / gain)} to pay back" if gain > 0 else "save no more money"
        return (
            f"{gains}, the most of any layout found. "
            f"The further {money(extra, currency)} for all that can be had would {result}."
        )

    def _why_none_pays(self) -> str:
        paybacks = [self._benefit(one).payback_years for one in self._steps]
        quickest = min((one for one in paybacks if one is not None), default=None)
        finding = "none saves any money" if quickest is None else f"the quickest takes {years(quickest)}"
        return (
            f"No layout that was found pays back within {count(SENSIBLE_YEARS, 'year')}: {finding}. "
            "Move only if shorter walks are worth the price in themselves."
        )

    def _gives(self, candidate: Candidate) -> str:
        saving = "saving" if score_is_cost(self._project) else "weighted saving"
        further = "further " if self._broken else ""
        return f"{percent(self._share(candidate))} of the whole {further}{saving}"

    def _why_enough(self, value: Candidate) -> str:
        if value is self._best:
            return self._why_all(value)
        if self._by_price:
            price, whole = (money(one.price or 0, self._project.currency) for one in (value, self._best))
            return f"{self._must_move()}It gives {self._gives(value)}, for {price} instead of {whole}."
        moves = count(value.moves, "move")
        return (
            f"{self._must_move()}It gives {self._gives(value)}, with {moves} instead of {self._best.moves}."
        )

    def _why_all(self, value: Candidate) -> str:
        if value is not self._best:
            extra = count(self._best.moves - value.moves, "more move")
            reason = f"It takes only {extra} than “Best value”, which gives {self._gives(value)}."
        elif self._steps[1:]:
            lesser = "cheaper layout" if self._by_price else "layout with fewer moves"
            reason = f"The next {lesser} gives only {self._gives(self._steps[-2])}."
        elif self._has_curve:
            reason = "No smaller set of moves was found that " + (
                "keeps the rules." if self._broken else "helps."
            )
        else:
            reason = "It is the run's best layout. The run did not look at fewer moves."
        return self._must_move() + reason
