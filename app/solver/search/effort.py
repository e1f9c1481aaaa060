"""How work is shared out. The kernels count it themselves, in units of roughly a nanosecond."""

from dataclasses import dataclass

from app.solver.problem import Problem
from app.solver.rulebook import rulebook_of


@dataclass(frozen=True)
class Budget:
    work: float
    epoch: float
    """The work that the population gets in all its slices."""
    spent: float = 0.0
    """Of the epoch, before this slice."""
    seconds: float | None = None
    """Ends the slice sooner, and so makes it unrepeatable."""


def iteration_work(problem: Problem) -> float:
    """One step of the tabu search, which looks at every swap."""
    return 100 + 4 * problem.room_count + _units(problem) * problem.room_count / 10


def short_epoch(problem: Problem) -> float:
    """The least work in which a population can settle."""
    units = _units(problem)
    most = rulebook_of(problem).max_moves
    movers = units if most == problem.clinic_count else min(units, 4 * (most + 2))
    return max(2e6, 4 * units * movers * iteration_work(problem))


def children(problem: Problem, epoch: float) -> float:
    """A longer epoch breeds more children, and also searches longer from each."""
    searches = epoch / (iteration_work(problem) * _units(problem))
    return max(1.0, float(min(searches / 2, 8 * searches**0.63)))


def population_size(problem: Problem, epoch: float) -> int:
    return int(min(max(0.42 * children(problem, epoch) ** 0.5, 3), 100))


def _units(problem: Problem) -> int:
    return problem.room_count if problem.has_by_area else int(problem.rooms_needed.sum())
