"""One population: the state that passes from slice to slice. It is small, and never changed in place."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from app.solver.problem import Placement, Problem
from app.solver.rulebook import limits_on_moving
from app.solver.search.effort import population_size
from app.solver.search.encoding import to_rooms
from app.solver.search.evolve import BEST_RANK, FIRST_TEMPERATURE, GAUGES, SEEDED, SPENT, Population
from app.solver.search.lanes import Indices
from app.solver.search.ties import ties_of

Ranked = tuple[float, Indices]
"""A valid layout, after its score with a nudge for each move."""


@dataclass(frozen=True, eq=False)
class Island:
    population: Population
    move_limit: int
    budget: float | None
    work: float = 0.0
    """Done by the last slice."""

    def layouts(self) -> list[Ranked]:
        """The members, and the best of the child whose search is under way."""
        population = self.population
        found = [*zip(population.ranks.tolist(), population.members, strict=True)]
        found.append((float(population.gauges[BEST_RANK]), population.best))
        return [layout for layout in found if layout[0] < np.inf]

    def leader(self) -> Ranked | None:
        return min(self.layouts(), key=lambda layout: layout[0], default=None)

    def visited_by(self, layout: Ranked) -> "Island":
        """With that layout in place of the worst member, if it beats them all."""
        members, ranks = self.population.members.copy(), self.population.ranks.copy()
        if layout[0] < ranks.min():
            worst = ranks.argmax()
            ranks[worst], members[worst] = layout
        return replace(self, population=self.population._replace(members=members, ranks=ranks))


def new_island(
    problem: Problem,
    starts: Sequence[Placement],
    epoch: float,
    move_limit: int | None,
    seeded: bool,
    budget: float | None = None,
) -> Island:
    """The starts keep the rules, apart from these limits. Unless `seeded`, all are shuffled before use."""
    size, rooms = population_size(problem, epoch), problem.room_count
    gauges = np.zeros(GAUGES)
    gauges[[SPENT, BEST_RANK, FIRST_TEMPERATURE, SEEDED]] = -1, np.inf, 0.01, seeded * len(starts)
    population = Population(
        members=np.zeros((size, rooms), dtype=np.uint32),
        ranks=np.full(size, np.inf),
        starts=np.array([to_rooms(problem, start) for start in starts]),
        child=np.zeros(rooms, dtype=np.uint32),
        best=np.zeros(rooms, dtype=np.uint32),
        gauges=gauges,
        weights=np.full(len(ties_of(problem).rules) + 1, 0.1),
    )
    return Island(population, *limits_on_moving(problem, move_limit, budget))
