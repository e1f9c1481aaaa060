import pickle

import pytest

from app.runs.problem import build_problem
from app.solver.bounds import with_fixed_sizes
from app.solver.relaxation import can_relax, relax
from app.solver.relaxation.lifting import choices_of
from tests.hospitals import ahmed_maher, best_score, qaplib
from tests.solver.cases import every_group, projects


@every_group
def test_no_valid_layout_is_below_the_bound(group):
    for project in projects(group)[::4]:
        if (optimum := best_score(project)) is not None:
            assert relax(with_fixed_sizes(build_problem(project)), None, 40).bound <= optimum + 1e-9


def test_it_comes_within_three_per_cent_of_a_published_optimum():
    assert 0.97 * 578 < relax(qaplib("nug12"), None, 100).bound <= 578


def test_a_move_limit_raises_the_bound():
    project = next(
        each for each in projects("move limit") if best_score(each) > best_score(each.replace(max_moves=None))
    )
    assert relax(build_problem(project), None, 300).bound > best_score(project.replace(max_moves=None))


def test_slices_leave_their_input_alone_and_add_up_to_one_run():
    problem = qaplib("nug8")
    paused = relax(problem, None, 13)
    stored = pickle.dumps(paused)
    assert relax(problem, pickle.loads(stored), 27).bounds == relax(problem, None, 40).bounds
    assert relax(problem, paused, 1).steps == 14 and pickle.dumps(paused) == stored


@pytest.mark.parametrize(("rules", "choices"), [("none", 19 * 19), ("pins", 17 * 17 + 2)])
def test_pins_shrink_it(rules, choices):
    assert choices_of(build_problem(ahmed_maher(rules))).sum() == choices


def test_its_size_is_capped():
    assert can_relax(qaplib("sko42")) and not can_relax(qaplib("sko49"))
