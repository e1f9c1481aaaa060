"""Whole runs on hospitals of departments."""

from itertools import pairwise

import pytest
from scipy.sparse.csgraph import connected_components

from app.model.evaluate import current_evaluation, evaluate
from app.model.outcome import RunOptions
from app.model.parts import Clinic, Rule
from app.runs.clash import find_clash
from app.runs.problem import build_problem, to_placement
from app.runs.solve import solve
from app.runs.touching import touching_rooms
from app.solver.feasible import find_valid
from tests.departments import department_project
from tests.hospitals import best_score
from tests.solver.cases import each_by_area, projects


def small_hospital(**options):
    return department_project("corridor", floors=2, departments=14, **options)


@each_by_area
def test_a_run_matches_enumeration(group):
    for project in projects(group)[::4]:
        outcome, best = solve(project, RunOptions(threads=1, iterations=200_000)), best_score(project)
        assert outcome.clash.proven if best is None else outcome.best.score == pytest.approx(best)


def test_rooms_touch_along_and_across_a_corridor_but_not_diagonally():
    # Rooms 2n and 2n + 1 face each other.
    assert touching_rooms(small_hospital())[4].nonzero()[0].tolist() == [2, 5, 6]


@pytest.mark.parametrize("by_area", [True, False])
def test_departments_hold_together_though_the_rules_allow_a_chequerboard(by_area):
    project = small_hospital(by_area=by_area).replace(next_door=20)
    outcome, touching = solve(project, RunOptions(threads=1, iterations=80_000)), touching_rooms(project)
    assert outcome.best.cost < 0.85 * current_evaluation(project).cost
    placement = map(list, to_placement(project, outcome.best.layout))
    # A part that does not touch the rest is charged for, but not forbidden.
    assert sum(connected_components(touching[rooms][:, rooms])[0] - 1 for rooms in placement) <= 2


def test_the_curves_rise_in_moves_and_in_price_within_the_budget():
    project = small_hospital().replace(budget=40_000)
    outcome = solve(project, RunOptions(threads=1, iterations=200_000, move_curve=True))
    for curve, measure in [(outcome.move_curve, "moves"), (outcome.price_curve, "price")]:
        assert len(curve) > 3
        assert (getattr(curve[0], measure), curve[-1].score) == (0, outcome.best.score)
        assert all(
            getattr(a, measure) < getattr(b, measure) and a.score > b.score for a, b in pairwise(curve)
        )
        assert all(evaluate(project, point.layout).price == point.price <= 40_000 for point in curve)


def test_a_new_department_is_made_room_for():
    project = small_hospital(spare=0.12)
    new = Clinic(name="New", rooms_needed="by area", area=120)
    problem = build_problem(project.replace(clinics=[*project.clinics, new], max_moves=5))
    assert problem.room_areas[list(find_valid(problem).placement[-1])].sum() >= 120


def test_a_floor_that_is_too_small_is_named():
    project = small_hospital(pinned=0)
    rules = [Rule(clinic=clinic.name, kind="on floor", floor="0") for clinic in project.clinics]
    clash = find_clash(project.replace(rules=rules), seconds=0.3)
    assert clash.proven
    assert any("between them" in sentence for sentence in clash.rules)
