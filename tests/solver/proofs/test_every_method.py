"""With clinics sized by area, step-free routes and budgets, no method claims what enumeration denies."""

import pytest

from app.model.evaluate import evaluate
from app.model.outcome import Method, RunOptions
from app.runs.solve import solve
from tests.hospitals import best_score
from tests.solver.cases import each_by_area, each_with_routes_or_money, projects


def check_every_method(project):
    optimum = best_score(project)
    for method in (Method.EXACT, Method.ELSHAFEI):
        outcome = solve(project, RunOptions(method=method, iterations=10**6, threads=1, patience=3))
        if optimum is None:
            assert outcome.best is None
            continue
        assert not evaluate(project, outcome.best.layout).broken_rules
        assert outcome.score_bound <= optimum + 1e-9
        if method is Method.EXACT:
            assert outcome.proven_optimal and outcome.best.score == pytest.approx(optimum)
        else:
            is_held = any(clinic.is_by_area for clinic in project.clinics)
            assert any("sized by area" in warning for warning in outcome.warnings) == is_held


@each_with_routes_or_money
def test_with_routes_or_money(group):
    for project in projects(group)[::5]:
        check_every_method(project)


@each_by_area
def test_by_area(group):
    for project in projects(group)[::5]:
        check_every_method(project)
