"""Groups of one-room clinics that move while all others stay, and bounds on what each group can score.

Thousands of groups are looked at together: the last axis of every array in `Groups` runs over them.
"""

import math
from typing import NamedTuple

import numpy as np

from app.solver.exact.precision import precision_of
from app.solver.problem import Flags, Floats, Ints, Problem
from app.solver.rulebook import rulebook_of
from app.solver.units import per_problem, units_by_route

_CELLS_AT_ONCE = 50_000
_NOWHERE = -1


class Groups(NamedTuple):
    members: Ints
    taken: Ints
    """The rooms that the first members have taken."""
    settled: Floats
    """The score of all but the members that have no room yet."""
    bounds: Floats

    def only(self, which: Flags | Ints | slice) -> "Groups":
        return Groups._make(part[..., which] for part in self)


class Movers:
    """A clinic with no room to stay in is `forced`: it is in every group, and its home is `_NOWHERE`."""

    def __init__(self, problem: Problem) -> None:
        self._rules = rules = rulebook_of(problem)
        homes = [home[0] if len(home) == 1 else _NOWHERE for home in problem.current]
        may_stay = rules.allowed[np.arange(len(homes)), homes] & (np.array(homes) != _NOWHERE)
        self._homes = np.where(may_stay, homes, _NOWHERE)
        self._spare = np.setdiff1d(np.arange(problem.room_count), self._homes)
        self.forced = np.flatnonzero(~may_stay)
        self._is_new = np.array([not home for home in problem.current])
        # A way is a table of flows from a mover, with its distances. `_NOWHERE` is no distance from anywhere.
        self._ways: list[tuple[Floats, Floats]] = []
        self._least_between = np.zeros_like(problem.flows)
        rent, apart = np.zeros(rules.allowed.shape), ~np.eye(problem.room_count, dtype=np.bool_)
        for flows, metres, own, symmetric in units_by_route(problem):
            padded, rent = np.pad(metres, (0, 1)), rent + own
            self._ways += (
                [(2 * flows, padded)] if symmetric else [(flows, padded), (flows.T.copy(), padded.T.copy())]
            )
            self._least_between += flows * np.where(
                flows > 0, metres[apart].min(initial=metres.max()), metres.max()
            )
        alone = np.pad(rent, [(0, 0), (0, 1)])
        beside_others = sum(flows @ metres[:, self._homes].T for flows, metres in self._ways)
        clinics = np.arange(problem.clinic_count)
        self._at_home = (alone + beside_others)[clinics, self._homes]
        self._between_homes = np.sum(
            [flows * metres[np.ix_(self._homes, self._homes)] for flows, metres in self._ways], axis=0
        )
        self._today = float(self._at_home.sum() - np.sum(self._between_homes) / 2)
        may_take = np.pad(rules.allowed, [(0, 0), (0, 1)])
        may_take[clinics, self._homes] = False
        charges = (rules.move_costs * ~self._is_new)[:, None]
        self._elsewhere = np.ascontiguousarray(np.where(may_take, alone + beside_others + charges, np.inf))
        # The busiest come first in a group, as their rooms decide the most.
        by_trips = np.argsort(-sum(np.abs(flows).sum(axis=1) for flows, _ in self._ways), kind="stable")
        self.optional = by_trips[(may_stay & may_take.any(axis=1))[by_trips]]
        self.most_chosen = min(rules.max_moves - int((~self._is_new[self.forced]).sum()), len(self.optional))
        size = max(len(self.forced) + self.most_chosen, 1)
        self.batch = _CELLS_AT_ONCE // (size * (size + len(self._spare))) + 1
        largest = sum(np.abs(flows).sum() * metres.max() for flows, metres in problem.tables)
        self.doubt = float(precision_of(problem).rounding * (largest + rules.move_costs.sum()))

    def numbered(self, chosen: int, numbers: Ints) -> Groups:
        """Those of these groups that the budget allows, and that leave no rule broken among the rest."""
        rules, picks = self._rules, np.zeros((chosen, len(numbers)), dtype=np.int64)
        for place in reversed(range(chosen)):
            before = np.array([math.comb(index, place + 1) for index in range(len(self.optional))])
            picks[place] = np.searchsorted(before, numbers, side="right") - 1
            numbers = numbers - before[picks[place]]
        members = np.vstack([np.repeat(self.forced[:, None], len(numbers), axis=1), self.optional[picks]])
        is_possible = (rules.move_prices * ~self._is_new)[members].sum(axis=0) <= rules.budget
        for first, second in rules.pairs[self._broken(self._homes[:, None])[:, 0], 1:].tolist():
            is_possible &= ((members == first) | (members == second)).any(axis=0)
        members = members.compress(is_possible, axis=1)
        settled = self._today - self._at_home[members].sum(axis=0)
        settled += _cells(self._between_homes, members[:, None], members).sum(axis=(0, 1)) / 2
        return Groups(members, members[:0], settled, settled)

    def place_next(self, groups: Groups, enough: float) -> Groups:
        """Each room for each group's next member that could lead to a better layout, the likeliest first."""
        members, taken, settled, _ = groups
        homes, rest = self._homes[members] % self._elsewhere.shape[1], members[len(taken) :]
        rooms = np.vstack([homes, np.repeat(self._spare[:, None], len(settled), axis=1)])
        table = _cells(self._elsewhere, rest[:, None], rooms)
        for flows, metres in self._ways:
            shift = _cells(metres, rooms, homes[:, None])
            shift[: len(taken)] -= _cells(metres, rooms, taken[:, None])
            table -= np.einsum("ijg,jrg->irg", _cells(flows, rest[:, None], members), shift)
        if len(taken):
            table += np.where((rooms == taken[:, None]).any(axis=0), np.inf, 0)
        floor = settled + _cells(self._least_between, rest[:, None], rest).sum(axis=(0, 1))
        alive = np.flatnonzero(floor + table.min(axis=1).sum(axis=0) < enough)
        table = table.take(alive, axis=2)
        bounds = floor[alive] + table[0] + _least_for_others(table[1:])
        column, group = np.nonzero(bounds < enough)
        order = np.argsort(bounds[column, group])
        column, group = column[order], group[order]
        return Groups(
            members[:, alive[group]],
            np.vstack([taken[:, alive[group]], rooms[column, alive[group]]]),
            settled[alive[group]] + table[0, column, group],
            bounds[column, group],
        )

    def valid_layouts(self, groups: Groups) -> list[tuple[float, Ints]]:
        """Each one's score, and each clinic's room."""
        rooms = np.repeat(self._homes[:, None], len(groups.settled), axis=1)
        np.put_along_axis(rooms, groups.members, groups.taken, axis=0)
        valid = np.flatnonzero(~self._broken(rooms).any(axis=0))
        return [(float(groups.settled[group]), rooms[:, group]) for group in valid.tolist()]

    def _broken(self, rooms: Ints) -> Flags:
        """[rule, layout]"""
        ties, first, second = self._rules.pairs.T
        spans: Floats = self._rules.spans[ties[:, None], rooms[first], rooms[second]]
        return spans > self._rules.limits[:, None]


def _cells(table: Floats, rows: Ints, columns: Ints) -> Floats:
    """The same as table[rows, columns], but faster. No index may be negative."""
    cells: Floats = table.ravel().take(rows * table.shape[1] + columns)
    return cells


def _least_for_others(table: Floats) -> Floats:
    """[room, group]: the least that the other members cost if that room is gone. No two share a room."""
    least = table.min(axis=1)
    if not len(table):
        return np.zeros(table.shape[1:])
    extra = (table - least[:, None]).min(axis=0)
    rising = np.sort(extra, axis=0)
    last, following = rising[len(table) - 1], rising[len(table)]
    # If the room is among the cheapest, the next cheapest takes its place.
    detour = np.subtract(following, extra, out=np.zeros_like(extra), where=(extra <= last) & (extra < np.inf))
    total: Floats = least.sum(axis=0) + rising[: len(table)].sum(axis=0) + detour
    return total


@per_problem
def movers_of(problem: Problem) -> Movers:
    return Movers(problem)
