"""The doubly non-negative relaxation: a bound that is usually within a few per cent of the optimum.

The matrix x xᵀ of a layout lies in two sets. The *cone* holds positive semidefinite matrices that keep the
equations. The *box* holds those with entries from 0 to 1, and zeros for choices that clash. Peaceman-Rachford
splitting projects onto each in turn, and learns a price for every entry in which the two disagree.

The relaxation is that of Oliveira, Wolkowicz and Xu (2018), and the splitting that of Graham and others.
"""

import math
from dataclasses import dataclass
from functools import cache
from typing import TypeVar

import numpy as np
from numpy.typing import NDArray
from threadpoolctl import ThreadpoolController

from app.solver.exact.precision import precision_of, round_up
from app.solver.problem import Floats, Problem
from app.solver.relaxation.lifting import Lifting, choices_of, lifting_of
from app.solver.rulebook import pins_fit
from app.solver.units import per_problem

Singles = NDArray[np.float32]
Precise = TypeVar("Precise", np.float32, np.float64)

MOST_CHOICES = 2100
"""About 45 clinics that may each take any of 45 rooms. A step's time grows with the cube of this."""

_STEP = 0.9
_STIFFNESS = 1.2
"""For each room. Higher values bring the two sets together sooner, but learn the prices more slowly."""
_STEPS_A_BOUND = 10
_LIMIT_ROUNDS = 20
_ROUNDING = 1e-11
_LATELY = 10
"""Bounds."""
_LITTLE = 0.01


@dataclass(frozen=True, eq=False)
class RelaxationState:
    in_box: Singles
    prices: Singles
    limit_prices: Floats
    steps: int = 0
    bounds: tuple[float, ...] = (-math.inf,)
    """The best so far, each time that it was worked out."""

    @property
    def bound(self) -> float:
        return self.bounds[-1]

    def has_settled(self, score: float) -> bool:
        """Whether it has lately closed little of the gap to the best known score."""
        earlier = self.bounds[max(len(self.bounds) - 1 - _LATELY, 0)]
        return self.bound - earlier <= _LITTLE * (score - self.bound) < math.inf


def can_relax(problem: Problem) -> bool:
    return not problem.has_by_area and pins_fit(problem) and int(choices_of(problem).sum()) <= MOST_CHOICES


def step_work(problem: Problem) -> float:
    """Roughly the nanoseconds of one step."""
    size = int(choices_of(problem).sum())
    return 2e5 + 80 * size**2 + 0.15 * size**3


def relax(problem: Problem, state: RelaxationState | None, steps: int) -> RelaxationState:
    """A slice. The steps are in 32 bits, which is safe: any prices at all give a valid bound."""
    # A slice is one thread's work, and BLAS would spin against the other slices for the cores.
    with _blas().limit(limits=1):
        lifting, (costs, unit) = lifting_of(problem), _scaled_costs(problem)
        state = state or RelaxationState(
            np.zeros_like(costs), np.zeros_like(costs), np.zeros(len(lifting.limits))
        )
        equations, in_box, prices = lifting.equations.astype(np.float32), state.in_box, state.prices.copy()
        limit_prices, bounds = state.limit_prices, state.bounds
        for step in range(state.steps + 1, state.steps + steps + 1):
            in_cone = _into_cone(in_box + prices, equations, lifting.trace)
            prices += np.float32(_STEP) * (in_box - in_cone)
            in_box, limit_prices = _into_box(lifting, in_cone - costs - prices, limit_prices)
            prices += np.float32(_STEP) * (in_box - in_cone)
            if step % _STEPS_A_BOUND == 0:
                totals = unit * (costs.astype(np.float64) + prices)
                bound = round_up(precision_of(problem), _dual_bound(lifting, totals, unit * limit_prices))
                bounds = (*bounds, max(bounds[-1], bound))
    return RelaxationState(in_box, prices, limit_prices, state.steps + steps, bounds)


@cache
def _blas() -> ThreadpoolController:
    return ThreadpoolController()


@per_problem
def _scaled_costs(problem: Problem) -> tuple[Singles, float]:
    """The part of the costs that the equations leave open, and the score that one unit of it stands for."""
    lifting = lifting_of(problem)
    costs = _projected(lifting.costs, lifting.equations)
    unit = _STIFFNESS * float(np.linalg.norm(costs)) / problem.room_count or 1.0
    return (costs / unit).astype(np.float32), unit


def _projected(matrix: NDArray[Precise], equations: NDArray[Precise]) -> NDArray[Precise]:
    """Onto the symmetric matrices whose columns keep the equations."""
    across = matrix @ equations
    half = (across - equations @ (equations.T @ across) / 2) @ equations.T
    projected: NDArray[Precise] = matrix - half - half.T
    return projected


def _within_equations(matrix: NDArray[Precise], equations: NDArray[Precise]) -> NDArray[Precise]:
    """Projected, and with the directions that break the equations given the lowest eigenvalues of all."""
    lowering: NDArray[Precise] = equations @ ((np.linalg.norm(matrix) + 1) * equations.T)
    return _projected(matrix, equations) - lowering


def _into_cone(matrix: Singles, equations: Singles, trace: int) -> Singles:
    """The eigenvalues are all lowered alike, until those above zero add up to the trace."""
    values, vectors = np.linalg.eigh(_within_equations(matrix, equations))
    falling = values[::-1]
    levels = (np.cumsum(falling) - trace) / np.arange(1, len(values) + 1)
    kept = max(int((falling > levels).sum()), 1)
    roots: Singles = vectors[:, -kept:] * np.sqrt(
        np.maximum(values[-kept:] - levels[kept - 1], 0), dtype=np.float32
    )
    return roots @ roots.T


def _into_box(lifting: Lifting, matrix: Singles, limit_prices: Floats) -> tuple[Singles, Floats]:
    """In x xᵀ the diagonal, the first row and the first column are all x, which must keep the limits."""
    wanted, limit_prices = (matrix.diagonal() + 2 * matrix[0]) / 3, limit_prices.copy()

    def chosen() -> Floats:
        return np.append(1, np.clip(wanted - limit_prices @ lifting.limits / 3, 0, 1)[1:])

    for index, limit in enumerate(lifting.limits):
        if slope := limit[1:] @ limit[1:] / 3:
            for _ in range(_LIMIT_ROUNDS):
                limit_prices[index] = max(0.0, limit_prices[index] + limit @ chosen() / slope)
    np.clip(matrix, 0, 1, out=matrix)
    matrix *= lifting.possible
    matrix[0] = matrix[:, 0] = chosen()
    np.fill_diagonal(matrix, chosen())
    return matrix, limit_prices


def _dual_bound(lifting: Lifting, totals: Floats, limit_prices: Floats) -> float:
    """Splits the costs into `totals` and the rest, and adds up each part's least over its own set."""
    totals = (totals + totals.T) / 2
    rest = lifting.costs - totals
    in_cone = -lifting.trace * np.linalg.eigvalsh(_within_equations(-rest, lifting.equations))[-1]
    charges = limit_prices @ lifting.limits
    singly = (totals.diagonal() + 2 * totals[0] + charges)[1:]
    in_pairs = np.triu(np.minimum(totals, 0) * lifting.possible, 1)[1:]
    in_box = totals[0, 0] + charges[0] + np.minimum(singly, 0).sum() + 2 * in_pairs.sum()
    sizes = np.linalg.norm(totals) + np.linalg.norm(lifting.costs) + np.abs(charges).sum() + 1
    return float(in_box + in_cone - _ROUNDING * lifting.trace * sizes)
