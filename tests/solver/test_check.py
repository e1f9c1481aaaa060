from itertools import islice

import pytest

from app.model.evaluate import evaluate
from app.runs.problem import build_problem, to_layout, to_placement
from app.solver.check import count_moves, keeps_rules, objective
from tests.hospitals import all_layouts, random_project
from tests.solver.cases import every_group, projects


@every_group
def test_the_problem_agrees_with_the_evaluator(group):
    for project in projects(group):
        problem = build_problem(project)
        for layout in islice(all_layouts(project), 0, 300, 13):
            placement, evaluation = to_placement(project, layout), evaluate(project, layout)
            assert objective(problem, placement) == pytest.approx(evaluation.score, rel=1e-12)
            assert keeps_rules(problem, placement) == (not evaluation.broken_rules)
            assert count_moves(problem, placement) == len(evaluation.moved)
            assert to_layout(project, placement) == layout


@pytest.mark.parametrize("last", [(), (0,), (4, 5)], ids=["no room", "a shared room", "two rooms"])
def test_each_clinic_must_have_just_its_own_rooms(last):
    problem = build_problem(random_project(0, ("spare",)))
    assert keeps_rules(problem, ((0,), (1,), (2,), (3,), (4,)))
    assert not keeps_rules(problem, ((0,), (1,), (2,), (3,), last))
