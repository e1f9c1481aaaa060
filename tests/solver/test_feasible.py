from dataclasses import replace

import numpy as np
import pytest

from app.model.evaluate import evaluate
from app.runs.problem import build_problem, to_layout
from app.solver.check import count_moves, keeps_rules
from app.solver.feasible import Finding, find_valid
from app.solver.problem import PairRule, Problem, Tie
from app.solver.repair import mend, new_repair
from app.solver.units import as_placement
from tests.hospitals import ahmed_maher, best_score
from tests.planted import planted_project
from tests.solver.cases import each_without_by_area, every_group, projects


@every_group
def test_it_finds_a_layout_just_when_enumeration_does(group):
    for project in projects(group):
        finding = find_valid(build_problem(project))
        if best_score(project) is None:
            assert finding == Finding(impossible=True)
        else:
            assert not evaluate(project, to_layout(project, finding.placement)).broken_rules


@each_without_by_area
def test_mending_alone_succeeds_just_when_enumeration_does(group):
    for project in projects(group):
        problem = build_problem(project)
        repair = new_repair(problem, np.arange(problem.rooms_needed.sum()), seed=1)
        is_mended = mend(problem, repair, 3000)
        assert is_mended == (best_score(project) is not None)
        assert is_mended == keeps_rules(problem, as_placement(problem, repair.rooms))


@pytest.mark.parametrize(
    ("rooms", "tightness"),
    [
        (300, {}),
        (100, {"spare": 0, "several": 0.5}),
        (100, {"spare": 0, "rules": 1}),
        (100, {"spare": 0, "shuffled": 12, "several": 0.3, "rules": 1}),
    ],
    ids=["large", "many suites", "many rules", "move limit"],
)
def test_it_finds_a_layout_for_a_tight_hospital(rooms, tightness):
    project = planted_project(0, rooms, **tightness)
    assert evaluate(project, project.current_layout).broken_rules
    finding = find_valid(build_problem(project))
    assert not evaluate(project, to_layout(project, finding.placement)).broken_rules
    assert find_valid(build_problem(project)) == finding


def test_it_stays_near_the_current_layout():
    problem = build_problem(ahmed_maher("within"))
    assert find_valid(problem).placement == problem.current
    problem.allowed[0, problem.current[0][0]] = False
    assert count_moves(problem, find_valid(problem).placement) == 2


def crowded_corridor():
    """Thirty rooms in a row hold only fifteen clinics that are not neighbours, and there are sixteen."""
    along = np.arange(30)
    problem = Problem.without_rules(np.zeros((16, 16)), np.abs(along[:, None] - along))
    rules = [PairRule(Tie.AT_LEAST, first, second, 2) for first in range(16) for second in range(first)]
    return replace(problem, pair_rules=tuple(rules))


def test_none_found_is_not_called_impossible():
    assert find_valid(crowded_corridor(), budget=0.01) == Finding()


def test_it_can_be_stopped():
    assert find_valid(crowded_corridor(), budget=1e9, should_stop=lambda: True) == Finding()
