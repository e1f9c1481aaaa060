"""The two searches behind one face, so that a run need not know which it has."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, Protocol, Self

from app.solver import departments
from app.solver.departments import slices as by_departments
from app.solver.departments.cooling import short_epoch
from app.solver.departments.island import new_island
from app.solver.departments.variety import DepartmentVariety
from app.solver.problem import Placement, Problem
from app.solver.search import effort, island
from app.solver.search import slices as by_rooms
from app.solver.search.variety import Ranked, Variety


class Island(Protocol):
    """What one thread carries from slice to slice."""

    @property
    def work(self) -> float: ...
    def layouts(self) -> Sequence[Ranked]: ...
    def leader(self) -> Ranked | None: ...
    def visited_by(self, layout: Ranked) -> Self: ...


@dataclass(frozen=True)
class Engine:
    """Its functions are described in search/."""

    short_epoch: Callable[[Problem], float]
    new_island: Callable[[Problem, Sequence[Placement], float, int | None, bool], Island]
    advance: Callable[[Problem, Any, effort.Budget, int], Island]
    best_within: Callable[
        [Problem, Sequence[Placement], int | None, effort.Budget, int, float | None], Placement | None
    ]
    tidied: Callable[[Problem, Placement, float], Placement]
    variety: Callable[[Problem], Variety]


_BY_ROOMS = Engine(
    effort.short_epoch, island.new_island, by_rooms.advance, by_rooms.best_within, by_rooms.tidied, Variety
)
_BY_DEPARTMENTS = Engine(
    short_epoch,
    new_island,
    by_departments.advance,
    by_departments.best_within,
    by_departments.tidied,
    DepartmentVariety,
)


def engine_for(problem: Problem) -> Engine:
    return _BY_DEPARTMENTS if departments.is_needed(problem) else _BY_ROOMS
