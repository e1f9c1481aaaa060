"""A branch and bound in plain numpy, which gives each clinic a whole site.

It is some thirty times slower than the compiled one. But it takes clinics that are sized by area, and it
can run straight after installing.
"""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from scipy.optimize import linear_sum_assignment

from app.solver.exact.precision import cutoff, precision_of, round_up
from app.solver.exact.state import ProofState
from app.solver.problem import Flags, Floats, Ints, Problem
from app.solver.rulebook import rulebook_of
from app.solver.sites import Sites, SiteTable, all_sites


class _Branch(NamedTuple):
    bound: float
    choices: Flags
    """[clinic, site]: what is still open. Siblings share it, so it is never changed."""
    placed: Flags
    clinic: int = -1
    site: int = -1


def site_nodes(problem: Problem) -> int:
    """Nodes that take about a tenth of a second."""
    sites = all_sites(problem)
    cells = len(sites.rooms) * problem.room_count * len(problem.tables) if sites else 0
    return max(1, int(1e8 / (300_000 + 30 * cells)))


def prove_by_sites(problem: Problem, state: ProofState, nodes: int) -> ProofState:
    """With too many sites, it proves nothing."""
    if (sites := all_sites(problem)) is None:
        return replace(state, nodes=state.nodes + nodes)
    precision, search, visited = precision_of(problem), _Search(problem, sites), 0
    root = _Branch(-math.inf, sites.suited, np.zeros(problem.clinic_count, dtype=np.bool_))
    waiting: list[_Branch] = [root] if state.tree is None else list(state.tree)
    while waiting and visited < nodes:
        branch, enough = waiting.pop(), cutoff(precision, state.score)
        if branch.bound >= enough:
            continue
        visited += 1
        choices, placed = branch.choices.copy(), branch.placed.copy()
        if branch.clinic >= 0:
            choices[branch.clinic] = np.arange(len(sites.rooms)) == branch.site
        if not search.narrow(choices, placed):
            continue
        if placed.all():
            state = state.offered(problem, tuple(sites.rooms[site] for site in choices.argmax(axis=1)))
        else:
            waiting += search.branches(choices, placed, branch.bound, enough)
    bound = round_up(precision, min((branch.bound for branch in waiting), default=math.inf))
    return replace(
        state, bound=min(bound, state.score), finished=not waiting, nodes=state.nodes + visited, tree=waiting
    )


class _Search:
    def __init__(self, problem: Problem, sites: Sites) -> None:
        self._sites, self._rules, self._precision = sites, rulebook_of(problem), precision_of(problem)
        self._is_limited = problem.max_moves is not None or problem.budget is not None
        self._first_rooms = np.array([site[0] for site in sites.rooms])
        # A rule that two clinics be near leaves few choices, so it is looked at before either is placed.
        self._near_pairs = [
            (first, second, (sites.spans[tie] <= limit) & ~np.eye(len(sites.rooms), dtype=np.bool_))
            for (tie, first, second), limit in zip(self._rules.pairs, self._rules.limits, strict=True)
            if not self._rules.needs_every[tie]
        ]
        # With the same distance both ways, even flows give the same scores and a higher bound.
        self._tables = [
            replace(table, flows=(table.flows + table.flows.T) / 2)
            if np.array_equal(metres, metres.T)
            else table
            for table, (_, metres) in zip(sites.tables, problem.tables, strict=True)
        ]

    def narrow(self, choices: Flags, placed: Flags) -> bool:
        """Places each clinic that has one site left, and bars what that rules out. False at a dead end."""
        while not self._is_limited or self._keep_within_limits(choices):
            for first, second, fits in self._near_pairs:
                if not (placed[first] or placed[second]):
                    choices[first] &= fits[:, choices[second]].any(axis=1)
                    choices[second] &= fits[choices[first]].any(axis=0)
            counts = choices.sum(axis=1)
            if not counts.all():
                return False
            if not (forced := np.flatnonzero((counts == 1) & ~placed).tolist()):
                return True
            for clinic in forced:
                if not choices[clinic, site := int(choices[clinic].argmax())]:
                    return False
                placed[clinic] = True
                self._bar_around(choices, clinic, site)
        return False

    def _bar_around(self, choices: Flags, clinic: int, site: int) -> None:
        sites, rules = self._sites, self._rules
        choices &= ~sites.has_room[:, sites.rooms[site]].any(axis=1)
        choices[clinic, site] = True
        for rule in rules.links[rules.first_link[clinic] : rules.first_link[clinic + 1]].tolist():
            tie, first, second = rules.pairs[rule].tolist()
            if clinic == first:
                choices[second] &= sites.spans[tie, site] <= rules.limits[rule]
            else:
                choices[first] &= sites.spans[tie, :, site] <= rules.limits[rule]

    def _keep_within_limits(self, choices: Flags) -> bool:
        rules, moved = self._rules, self._sites.moved
        must_move = ~(choices & ~moved).any(axis=1)
        moves_left, money_left = (
            rules.max_moves - must_move.sum(),
            rules.budget - rules.move_prices @ must_move,
        )
        must_stay = ~must_move & ((moves_left == 0) | (rules.move_prices > money_left))
        choices &= ~(moved & must_stay[:, None])
        return bool(moves_left >= 0 and money_left >= 0)

    def branches(self, choices: Flags, placed: Flags, inherited: float, enough: float) -> list[_Branch]:
        """The choices for one clinic or one site, the best last. None if no better layout lies below."""
        free, columns = np.flatnonzero(~placed), np.flatnonzero(choices[~placed].any(axis=0))
        settled, table = self._costs(choices, np.flatnonzero(placed), free, columns)
        # No two clinics' sites begin with the same room, so an assignment of first rooms bounds them all.
        _, starts, groups = np.unique(self._first_rooms[columns], return_index=True, return_inverse=True)
        if (prices := _assignment_prices(np.minimum.reduceat(table, starts, axis=1))) is None:
            return []
        rounding, (row_prices, room_prices) = self._precision.rounding, prices
        sizes = abs(settled) + np.abs(row_prices).sum() - room_prices.sum() + self._precision.negative_part
        bound = settled + row_prices.sum() + room_prices.sum() - rounding * sizes
        if bound >= enough:
            return []
        bounds = bound + (table - row_prices[:, None] - room_prices[groups]) * (1 - rounding)
        is_open = bounds < enough
        choices[free[:, None], columns] = is_open
        efforts = is_open if enough == math.inf else np.maximum(enough - bounds, 0) ** 3
        cells, by_row, by_column = np.zeros_like(is_open), efforts.sum(axis=1), efforts.sum(axis=0)
        # With no site to spare, it may be less work to decide who takes one of them.
        if len(free) == len(columns) and by_column.min() < by_row.min():
            cells[:, by_column.argmin()] = True
        else:
            cells[by_row.argmin()] = True
        found = [
            _Branch(max(float(bounds[row, column]), inherited), choices, placed, free[row], columns[column])
            for row, column in np.argwhere(cells & is_open).tolist()
        ]
        return sorted(found, key=lambda branch: -branch.bound)

    def _costs(self, choices: Flags, placed: Ints, free: Ints, columns: Ints) -> tuple[float, Floats]:
        """The score among the placed clinics, and the least that each free one adds at each site."""
        sites, taken = self._sites, choices[placed].argmax(axis=1)
        settled, table = sites.own_costs[placed, taken].sum(), sites.own_costs[free[:, None], columns]
        others = ~(sites.has_room[columns] | sites.has_room[taken].any(axis=0))
        for each in self._tables:
            flows, metres = each.flows, each.to_sites
            settled += (flows[placed[:, None], placed] * metres[taken[:, None], taken]).sum()
            table += flows[free[:, None], placed] @ metres[columns, taken[:, None]]
            table += flows[placed, free[:, None]] @ metres[taken[:, None], columns]
            table += _among_free(each, free, columns, others)
        return float(settled), np.where(choices[free[:, None], columns], table, np.inf)


def _among_free(table: SiteTable, free: Ints, columns: Ints, others: Flags) -> Floats:
    """At best, the largest flows go to the nearest of the other rooms, and negative flows to the farthest."""
    flows, to_rooms = table.flows[free[:, None], free], table.to_rooms[columns]
    least = np.zeros((len(free), len(columns)))
    for sign in (1, -1) if flows.min() < 0 else (1,):
        falling = -np.sort(-np.maximum(sign * flows, 0), axis=1)[:, : others.shape[1]]
        rising = np.sort(np.where(others, sign * to_rooms, np.inf), axis=1)[:, : len(free)]
        least += falling @ np.where(rising < np.inf, rising, 0).T
    return least


def _assignment_prices(table: Floats) -> tuple[Floats, Floats] | None:
    """Row and column prices that add up to the cheapest assignment, and to no more than any cell."""
    try:
        rows, columns = linear_sum_assignment(table)
    except ValueError:
        return None
    if len(rows) < len(table):
        return None
    extra, prices = table - table[rows, columns, None], np.zeros(table.shape[1])
    for _ in rows:
        lower = np.minimum(prices, (extra + prices[columns, None]).min(axis=0))
        if not (lower < prices).any():
            break
        prices = lower
    return (table - prices).min(axis=1), prices
