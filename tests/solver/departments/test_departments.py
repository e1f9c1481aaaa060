"""The search by departments alone, with no proof to cover for it."""

import pickle

import numpy as np
import pytest

from app.model.evaluate import evaluate
from app.runs.problem import build_problem, to_layout
from app.solver.check import count_moves, keeps_rules, objective, price
from app.solver.departments.anneal import anneal
from app.solver.departments.capacity import lacks_space, one_room_each
from app.solver.departments.island import new_island
from app.solver.departments.mending import Mending
from app.solver.departments.slices import advance, best_within
from app.solver.departments.walk import from_holders
from app.solver.feasible import find_valid
from app.solver.search.effort import Budget
from tests.departments import SHAPES, department_project
from tests.hospitals import best_score
from tests.solver.cases import each_by_area, each_with_new_rules, projects


@each_with_new_rules
def test_it_mends_and_searches_as_well_as_enumeration(group):
    for project in projects(group):
        problem, best = build_problem(project), best_score(project)
        start = Mending(problem, problem.current, 1).go_on(2e6 if best is None else 1e8)
        assert (start is None) == (best is None)
        if start is not None:
            assert keeps_rules(problem, start)
            found = evaluate(
                project, to_layout(project, best_within(problem, [start], None, Budget(6e6, 6e6), 1))
            )
            assert not found.broken_rules
            assert found.score == pytest.approx(best)


@each_by_area
def test_the_quick_proofs_never_refuse_what_has_a_layout(group):
    for project in projects(group):
        problem = build_problem(project)
        if lacks_space(problem) or find_valid(one_room_each(problem)).impossible:
            assert best_score(project) is None


@pytest.mark.parametrize("shape", SHAPES)
def test_it_saves_much_on_any_shape_and_keeps_within_limits(shape):
    problem = build_problem(department_project(shape, floors=2, departments=16))
    today, effort = objective(problem, problem.current), Budget(3e7, 3e7)
    free, few, cheap = (
        best_within(problem, [problem.current], moves, effort, 1, money)
        for moves, money in [(None, None), (4, None), (None, 25_000)]
    )
    assert all(keeps_rules(problem, found) for found in (free, few, cheap))
    assert objective(problem, free) < 0.85 * today
    assert count_moves(problem, few) <= 4
    assert price(problem, cheap) <= 25_000
    assert max(objective(problem, few), objective(problem, cheap)) < today


def test_a_slice_leaves_its_input_alone_and_repeats_on_a_read_only_copy():
    problem = build_problem(department_project("ring", floors=2, departments=16))
    island = advance(problem, new_island(problem, [problem.current], 1e7, None, True), Budget(3e6, 1e7), 1)
    before, buffers = pickle.dumps(island), []
    first = advance(problem, island, Budget(7e6, 1e7, 3e6), 2)
    sent = pickle.dumps((problem, island), protocol=5, buffer_callback=buffers.append)
    far_problem, far_island = pickle.loads(sent, buffers=[bytes(buffer.raw()) for buffer in buffers])
    second = advance(far_problem, far_island, Budget(7_000_000, 10_000_000, 3_000_000), 2)

    assert pickle.dumps(island) == before
    assert np.array_equal(first.member.holders, second.member.holders)
    assert first.leader()[0] == objective(problem, from_holders(problem, first.leader()[1]))
    assert len(anneal.signatures) == 1
