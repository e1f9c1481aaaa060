import csv
import math

import numpy as np
import pytest
from scipy.linalg import null_space
from scipy.optimize import linear_sum_assignment

from app.runs.problem import build_problem
from app.solver.bounds import gilmore_lawler_bound, lower_bound, projection_bound
from app.solver.exact.ceilings import first_ceiling, search_under_ceilings
from app.solver.problem import Problem
from tests.hospitals import best_score, qaplib
from tests.reference import reference_path
from tests.solver.cases import each_without_by_area, every_group, projects


@every_group
def test_no_valid_layout_is_below_any_bound(group):
    for project in projects(group):
        if (optimum := best_score(project)) is not None:
            problem = build_problem(project)
            for bound in (gilmore_lawler_bound, projection_bound, lower_bound):
                assert bound(problem) <= optimum + 1e-9


@each_without_by_area
def test_every_ceiling_is_a_bound_and_the_last_holds_the_optimum(group):
    for project in projects(group):
        if (optimum := best_score(project)) is not None:
            problem = build_problem(project)
            ceilings = first_ceiling(gilmore_lawler_bound(problem), optimum + 100)
            while ceilings.optimum is None:
                ceilings = search_under_ceilings(problem, ceilings, math.inf, 7)
                assert ceilings.bound <= optimum + 1e-9
            assert ceilings.bound == pytest.approx(optimum)


def cheapest_assignment(table):
    return table[linear_sum_assignment(table)].sum()


def textbook_bounds(flows, metres):
    """Both, straight from their definitions, for symmetric tables with no rules."""
    size = len(flows)
    busiest, nearest = (np.sort(t[~np.eye(size, dtype=bool)].reshape(size, -1)) for t in (flows, metres))
    basis = null_space(np.ones((1, size)))
    flow_values, metre_values = (np.linalg.eigvalsh(basis.T @ table @ basis) for table in (flows, metres))
    linear = cheapest_assignment(2 / size * np.outer(flows.sum(axis=1), metres.sum(axis=1)))
    projection = flow_values @ metre_values[::-1] + linear - flows.sum() * metres.sum() / size**2
    return cheapest_assignment(busiest[:, ::-1] @ nearest.T), math.ceil(projection)


@pytest.mark.parametrize(
    ("name", "gilmore_lawler", "projection"),
    [("nug12", 493, 472), ("nug20", 2057, 2196), ("nug30", 4539, 5266), ("had16", 3358, 3560)],
)
def test_the_textbook_bounds(name, gilmore_lawler, projection):
    """Every cost of these problems is even, so an odd bound is rounded up."""
    textbook = textbook_bounds(qaplib(name).flows, qaplib(name).distances)
    assert (textbook[0], textbook[1] + textbook[1] % 2) == (gilmore_lawler, projection)
    assert gilmore_lawler_bound(qaplib(name)) == gilmore_lawler + gilmore_lawler % 2
    assert projection_bound(qaplib(name)) == projection


def test_no_bound_passes_a_best_known_cost():
    with reference_path("qaplib", "best-known.csv").open() as file:
        for row in csv.DictReader(file):
            assert 0 <= lower_bound(qaplib(row["instance"])) <= int(row["best known"]), row["instance"]


def test_one_clinic_in_one_room():
    assert lower_bound(Problem.without_rules(np.array([[2.0]]), np.array([[3.0]]))) == 6


def test_a_clinic_with_no_allowed_room_has_no_finite_bound():
    problem = Problem.without_rules(np.ones((2, 2)), np.ones((3, 3)))
    problem.allowed[0] = False
    assert lower_bound(problem) == projection_bound(problem) == math.inf
