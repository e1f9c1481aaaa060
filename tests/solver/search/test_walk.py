"""The search's incremental figures, against the evaluator's."""

import numpy as np
import pytest

from app.model.evaluate import evaluate
from app.runs.problem import build_problem, to_layout
from app.solver.compiled import in_place_kernel
from app.solver.search.audit import (
    BROKEN,
    MOVES,
    is_valid,
    keep_trial,
    new_audit,
    open_audit,
    trial_change,
    trial_penalty,
    try_swap,
)
from app.solver.search.encoding import from_rooms
from app.solver.search.tables import tables_of
from app.solver.search.ties import ties_of
from app.solver.search.walk import begin, new_walk, rank, swap_change
from tests.hospitals import FEATURES, random_features, random_project


@in_place_kernel
def make_swaps(tables, ties, walk, audit, start, swaps, fresh):
    """Returns the first swap's change, all the swaps' change, the new rank, and whether the ties hold."""
    if fresh:
        begin(tables, walk, start)
        open_audit(tables, ties, audit, start)
    single = swap_change(tables, walk, swaps[0, 0], swaps[0, 1])
    for index in range(len(swaps)):
        try_swap(audit, swaps[index, 0], swaps[index, 1])
    change = trial_change(tables, walk, audit) + trial_penalty(tables, ties, walk, audit, np.bool_(False))[1]
    keep_trial(tables, ties, walk, audit)
    return single / tables.scale, change / tables.scale, rank(tables, ties, walk.rooms), is_valid(audit)


def random_walk(project, seed, most_swaps):
    """Yields the evaluation before and after each change, with the search's own figures."""
    problem, chance = build_problem(project), np.random.default_rng(seed)
    tables, ties = tables_of(problem), ties_of(problem)
    walk, audit = (
        new_walk(tables, seed),
        new_audit(tables, ties, np.ones(len(ties.rules) + 1), problem.max_moves),
    )
    start = chance.permutation(problem.room_count).astype(np.uint32)
    before = evaluate(project, to_layout(project, from_rooms(problem, start)))
    for turn in range(25):
        swaps = np.array([chance.choice(len(start), 2, replace=False) for _ in range(turn % most_swaps + 1)])
        figures = make_swaps(tables, ties, walk, audit, start, swaps, turn == 0)
        after = evaluate(project, to_layout(project, from_rooms(problem, walk.rooms[: len(start)])))
        yield before, after, figures, audit
        before = after


NO_BARRED_ROOMS = (
    "asymmetric",
    "fractional",
    "diagonal",
    "spare",
    "kinds",
    "ratings",
    "move costs",
    "several rooms",
)
TIES = ("within", "at least", "same floor", "several rooms", "move limit", "asymmetric", "spare")


def features_among(allowed, seed):
    assert set(allowed) <= set(FEATURES)
    return tuple(feature for feature in random_features(seed, 0.6) if feature in allowed)


@pytest.mark.parametrize("seed", range(25))
def test_several_swaps_change_the_score_as_the_evaluator_says(seed):
    project = random_project(seed, features_among(NO_BARRED_ROOMS, seed), clinics=5 + seed)
    for before, after, (_, change, ranked, _), _ in random_walk(project, seed, most_swaps=4):
        assert change == pytest.approx(after.score - before.score, abs=1e-5 * abs(before.score))
        assert ranked == pytest.approx(after.score, rel=1e-10)


@pytest.mark.parametrize("seed", range(10))
def test_one_swap_changes_the_score_as_the_evaluator_says(seed):
    project = random_project(seed, features_among(NO_BARRED_ROOMS[:-1], seed), clinics=5 + 3 * seed)
    for before, after, (single, *_), _ in random_walk(project, seed, most_swaps=1):
        assert single == pytest.approx(after.score - before.score, abs=1e-5 * abs(before.score))


@pytest.mark.parametrize("seed", range(25))
def test_the_audit_sees_the_broken_rules_and_moves_that_the_evaluator_sees(seed):
    for _, after, (*_, valid), audit in random_walk(
        random_project(seed, features_among(TIES, seed)), seed, 3
    ):
        assert valid == (not after.broken_rules)
        assert audit.counts[MOVES] == len(after.moved)
        assert audit.counts[BROKEN] == sum(bool(rule.clinics) for rule in after.broken_rules)
