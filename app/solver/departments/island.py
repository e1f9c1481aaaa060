"""Some layouts that cool side by side: the state that passes from slice to slice.

They take turns. After each round, the worst gives its place to a copy of one of the best, so that the work
goes to those whose floors have settled well.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from app.solver.departments.cooling import QUENCH_FROM, first_heat, settling_work
from app.solver.departments.records import Shorts
from app.solver.departments.walk import Limits, no_weights, to_holders
from app.solver.problem import Floats, Placement, Problem
from app.solver.rulebook import limits_on_moving

Ranked = tuple[float, Shorts]
"""A valid layout, after its score with the charges for strays."""

_ROUNDS = 30
_ROUNDS_UNCHOSEN = 3
_FEWEST_MEMBERS, _MOST_MEMBERS = 4, 10
_SETTLINGS_A_MEMBER = 30


class Member(NamedTuple):
    holders: Shorts
    weights: Floats
    rank_sum: float = 0.0
    samples: int = 0
    """Of its rank in this round. One sample alone would be mostly noise."""


@dataclass(frozen=True, eq=False)
class Island:
    members: tuple[Member, ...]
    limits: Limits
    hottest: float
    turn: int = 0
    best: Ranked | None = None
    score: float = np.inf
    """That of `best`, without the charges."""
    work: float = 0.0
    """Done by the last slice."""

    @property
    def turns(self) -> int:
        """After these, the best layout is quenched."""
        return _ROUNDS * len(self.members)

    @property
    def member(self) -> Member:
        return self.members[self.turn % len(self.members)]

    def layouts(self) -> list[Ranked]:
        return [self.best] if self.best else []

    def leader(self) -> Ranked | None:
        return self.best and (self.score, self.best[1])

    def visited_by(self, layout: Ranked) -> "Island":
        return self if self.best else self.with_member(self.member._replace(holders=layout[1]))

    def with_member(self, member: Member) -> "Island":
        members = list(self.members)
        members[self.turn % len(members)] = member
        return replace(self, members=tuple(members))

    def at(self, progress: float) -> "Island":
        """With the next member's turn begun, if that is due."""
        turn, count = self.turn + 1, len(self.members)
        if turn > self.turns or progress < QUENCH_FROM * turn / self.turns:
            return self
        if progress >= QUENCH_FROM:
            last = self.member._replace(holders=self.best[1]) if self.best else self.member
            return replace(self, turn=self.turns).with_member(last)
        if turn % count:
            return replace(self, turn=turn)
        members = sorted(
            self.members, key=lambda each: each.rank_sum / each.samples if each.samples else np.inf
        )
        if turn // count > _ROUNDS_UNCHOSEN:
            members[-1] = members[turn // count % (1 + count // 4)]
        return replace(self, turn=turn, members=tuple(Member(each.holders, each.weights) for each in members))


def new_island(
    problem: Problem,
    starts: Sequence[Placement],
    epoch: float,
    move_limit: int | None,
    seeded: bool,
    budget: float | None = None,
) -> Island:
    """The first start keeps the rules, apart from these limits. The heat soon makes it matter little."""
    limits = limits_on_moving(problem, move_limit, budget)
    count = min(int(epoch / settling_work(problem, limits[0]) / _SETTLINGS_A_MEMBER), _MOST_MEMBERS)
    member = Member(to_holders(problem, starts[0]), no_weights(problem))
    return Island((member,) * (count if count >= _FEWEST_MEMBERS else 1), limits, first_heat(problem))
