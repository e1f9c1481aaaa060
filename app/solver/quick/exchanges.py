"""A tabu search in which clinics exchange whole sites. A broken rule costs more than any layout."""

import time

import numpy as np
from scipy.optimize import linear_sum_assignment

from app.solver.problem import Flags, Floats, Ints, Placement, Problem
from app.solver.rulebook import rulebook_of
from app.solver.sites import Sites

_STEPS_BEFORE_SHAKING = 3
"""For each clinic, since the last gain."""


def exchange_sites(
    problem: Problem, sites: Sites, start: Placement, deadline: float, chance: np.random.Generator
) -> Placement | None:
    """The sites must not overlap. Each spare one is held by a stand-in, numbered after the clinics."""
    scorer, count, clinics = _Scorer(problem, sites), len(sites.rooms), problem.clinic_count
    is_away = np.array([[site != held for site in sites.rooms] for held in start])
    site_of = linear_sum_assignment(_padded(is_away + clinics * ~sites.suited, count))[1]
    useless = np.where(np.triu(np.ones((count, count)), 1) * (np.arange(count) < clinics)[:, None], 0, np.inf)
    barred_until, best, least, step, last_gain = np.zeros((count, count)), site_of.copy(), np.inf, 0, 0
    while step == 0 or time.perf_counter() < deadline:
        step += 1
        score, changes = scorer.score_and_changes(site_of)
        if score < least:
            best, least, last_gain = site_of.copy(), score, step
        elif step - last_gain > _STEPS_BEFORE_SHAKING * clinics:
            site_of, last_gain = best.copy(), step
            shaken = chance.choice(count, chance.integers(count // 2, count + 1), replace=False)
            site_of[shaken] = chance.permutation(site_of[shaken])
            continue
        is_barred = barred_until[:, site_of] > step
        changes += useless
        changes[is_barred & is_barred.T & (changes >= least - score)] = np.inf
        pair = list(divmod(int(changes.argmin()), count))
        barred_until[pair, site_of[pair]] = step + 2 + clinics * chance.random()
        site_of[pair] = site_of[pair[::-1]]
    return tuple(sites.rooms[site] for site in best[:clinics]) if least < scorer.penalty / 2 else None


def _padded(by_clinic: Floats | Flags, count: int) -> Floats:
    return np.pad(by_clinic, [(0, count - len(by_clinic)), (0, 0)]).astype(np.float64)


class _Scorer:
    def __init__(self, problem: Problem, sites: Sites) -> None:
        rules, count = rulebook_of(problem), len(sites.rooms)
        self._rules, self._sites = rules, sites
        walking = sum(np.abs(flows).sum() * metres.max() for flows, metres in problem.tables)
        self.penalty = float(8 * (walking + problem.move_costs.sum() + 1))
        self._own_costs = _padded(sites.own_costs + self.penalty * ~sites.suited, count)
        self._flows = [np.pad(table.flows, (0, count - problem.clinic_count)) for table in sites.tables]
        self._limits: list[tuple[float, Floats, float]] = []
        """The most allowed, what each holder uses of it at each site, and about what one move uses."""
        if problem.max_moves is not None:
            self._limits.append((problem.max_moves, _padded(sites.moved, count), 1.0))
        if problem.budget is not None:
            prices = sites.moved * problem.move_prices[:, None]
            self._limits.append((problem.budget, _padded(prices, count), rules.usual_price))

    def score_and_changes(self, site_of: Ints) -> tuple[float, Floats]:
        """[holder, holder]: what exchanging the two would add."""
        costs = self._own_costs[:, site_of]
        score, changes = float(costs.trace()), np.zeros_like(costs)
        for flows, table in zip(self._flows, self._sites.tables, strict=True):
            metres = table.to_sites[site_of[:, None], site_of]
            score += float((flows * metres).sum())
            costs += flows @ metres.T + flows.T @ metres
            changes += (flows + flows.T) * (metres + metres.T)
        if len(self._rules.pairs):
            score += self._add_broken_rules(costs, site_of)
        for most, used, unit in self._limits:
            now = float((table_now := used[:, site_of]).trace())
            before, after = (
                self._overrun(total - most, unit) for total in (now, now + _both_ways(table_now))
            )
            score, changes = score + float(before), changes + after - before
        return score, changes + _both_ways(costs)

    def _overrun(self, excess: Floats | float, unit: float) -> Floats:
        return np.where(np.greater(excess, 0), self.penalty * (1 + excess / unit), 0)

    def _add_broken_rules(self, costs: Floats, site_of: Ints) -> float:
        """Charges each of a rule's clinics for each place where it would break it. Returns today's charge."""
        (ties, first, second), limits = self._rules.pairs.T, self._rules.limits[:, None]
        spans, rules = self._sites.spans, np.arange(len(ties))
        as_first = spans[ties[:, None], site_of, site_of[second, None]] > limits
        as_second = spans[ties[:, None], site_of[first, None], site_of] > limits
        # When the two exchange with each other, only one of them counts the change.
        as_first[rules, second] = spans[ties, site_of[second], site_of[first]] > limits[:, 0]
        as_second[rules, first] = as_second[rules, second]
        np.add.at(costs, first, self.penalty * as_first)
        np.add.at(costs, second, self.penalty * as_second)
        return float(self.penalty * as_first[rules, first].sum())


def _both_ways(table: Floats) -> Floats:
    """From what each holder has at each holder's site, to what each exchange adds."""
    added = table - table.diagonal()[:, None]
    return added + added.T
