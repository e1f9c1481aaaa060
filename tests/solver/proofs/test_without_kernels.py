"""The proofs and the quick search that run in plain numpy, against enumeration."""

import math
import pickle
from dataclasses import replace

import numpy as np
import pytest

from app.runs.problem import build_problem
from app.solver.check import keeps_rules, objective
from app.solver.exact import prove
from app.solver.exact.by_sites import prove_by_sites
from app.solver.exact.few_moves import has_few_moves, prove_by_groups
from app.solver.exact.state import ProofState
from app.solver.quick import quick_layout
from app.solver.sites import all_sites
from tests.hospitals import best_score, random_features, random_project
from tests.planted import planted_project
from tests.solver.cases import each_without_by_area, every_group, projects


def proved_in_slices(search, problem, optimum, nodes):
    state = ProofState()
    while not state.finished:
        state = search(problem, state, nodes)
        assert state.bound <= optimum + 1e-9 and optimum - 1e-9 <= state.score
    return state


@each_without_by_area
def test_a_proof_by_sites_matches_enumeration(group):
    for project in projects(group)[::2]:
        optimum = math.inf if (best := best_score(project)) is None else best
        state = proved_in_slices(prove_by_sites, build_problem(project), optimum, 3)
        assert [state.score, state.bound] == pytest.approx([optimum] * 2, rel=1e-12)


@pytest.mark.parametrize("extra", [(), ("spare",), ("step-free", "asymmetric"), ("budget", "ratings")])
def test_a_proof_by_groups_of_movers_matches_enumeration(extra):
    for seed in range(8):
        features = {*random_features(seed, 0.2), *extra, "move limit"} - {"several rooms", "closed"}
        project = random_project(seed, tuple(sorted(features)))
        problem, optimum = build_problem(project), math.inf if (best := best_score(project)) is None else best
        assert has_few_moves(problem)
        state = proved_in_slices(prove_by_groups, problem, optimum, 1)
        assert [state.score, state.bound] == pytest.approx([optimum] * 2, rel=1e-12)


@pytest.mark.parametrize("seed", range(4))
def test_groups_of_movers_and_the_compiled_proof_agree_on_a_larger_hospital(seed):
    project = planted_project(seed, 22, spare=0.2, shuffled=1, several=0, rules=0.2)
    problem = build_problem(project.replace(max_moves=4))
    paused = prove_by_groups(problem, ProofState(), 500)
    stored = pickle.dumps(paused)
    proof = prove_by_groups(problem, paused, 10**9)
    assert not paused.finished and pickle.dumps(paused) == stored
    assert (proof.finished, proof.score) == (True, prove(problem, None, None, 10**9).score)


def test_too_many_ways_to_take_rooms_prove_nothing():
    problem = build_problem(planted_project(0, 60, spare=0.5, several=0, rules=0))
    problem = replace(
        problem,
        by_area=np.arange(problem.clinic_count) == 0,
        adjoining=(problem.distances <= 8) & (problem.distances > 0),
        allowed=np.ones_like(problem.allowed),
        clinic_areas=np.where(np.arange(problem.clinic_count) == 0, 250.0, 0),
    )
    assert all_sites(problem) is None
    proof = prove(problem, None, None, 10)
    assert (proof.finished, proof.bound) == (False, -math.inf)


@every_group
def test_a_quick_layout_keeps_the_rules_and_is_no_worse_than_today(group):
    for project in projects(group)[::5]:
        problem = build_problem(project)
        layout = quick_layout(problem, 0.002, 0)
        assert layout is None or keeps_rules(problem, layout)
        if keeps_rules(problem, problem.current):
            assert objective(problem, layout) <= objective(problem, problem.current)
