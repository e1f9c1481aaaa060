"""The search alone, with no proof to cover for it."""

import pickle
from dataclasses import replace

import numpy as np
import pytest

from app.model.evaluate import evaluate
from app.runs.problem import build_problem, to_layout, to_placement
from app.solver.check import count_moves, keeps_rules, objective
from app.solver.feasible import find_valid
from app.solver.problem import PairRule, Problem, Tie
from app.solver.search.effort import Budget
from app.solver.search.encoding import as_searched, from_rooms, to_rooms
from app.solver.search.evolve import evolve
from app.solver.search.island import new_island
from app.solver.search.slices import advance, best_within, tidied
from app.solver.search.tidy import tidy
from tests.hospitals import (
    FEATURES,
    ahmed_maher,
    best_score,
    qaplib,
    random_features,
    random_project,
    valid_layouts,
)
from tests.planted import planted_project
from tests.solver.cases import each_with_routes_or_money, projects


def searched(problem, start, work, seed=0):
    island = new_island(problem, [start], work, problem.max_moves, seeded=True)
    return from_rooms(problem, advance(problem, island, Budget(work, work), seed).leader()[1])


def in_order(problem):
    return tuple((room,) for room in range(problem.clinic_count))


def check_against_enumeration(project):
    problem = build_problem(project)
    if (start := find_valid(problem).placement) is None:
        return False
    found = evaluate(project, to_layout(project, searched(problem, start, 4e6)))
    assert not found.broken_rules
    assert found.score == pytest.approx(best_score(project))
    return True


@pytest.mark.parametrize("feature", FEATURES)
def test_each_rule_alone_matches_enumeration(feature):
    assert sum(check_against_enumeration(random_project(seed, (feature,))) for seed in range(3))


def test_mixed_rules_match_enumeration():
    assert (
        sum(check_against_enumeration(random_project(seed, random_features(seed))) for seed in range(40)) > 10
    )


@each_with_routes_or_money
def test_routes_and_budgets_match_enumeration(group):
    assert sum(map(check_against_enumeration, projects(group))) > 3


@pytest.mark.parametrize(
    ("name", "optimum"),
    [("nug30", 6124), ("bur26a", 5_426_670), ("lipa30a", 13_178), ("tai20b", 122_455_319), ("esc32e", 2)],
)
def test_it_finds_published_optima(name, optimum):
    problem = qaplib(name)
    assert objective(problem, searched(problem, in_order(problem), 1.5e8)) == optimum


@pytest.mark.parametrize(("limit", "cost"), [(3, 10_681_894), (4, 10_658_306), (19, 7_606_284)])
def test_it_finds_the_published_move_limits(limit, cost):
    problem = build_problem(ahmed_maher("within"))
    found = best_within(problem, [problem.current], limit, Budget(2e7, 2e7), 0)
    assert objective(problem, found) == cost
    assert count_moves(problem, found) <= limit


def two_wings(rooms_needed, pair_rules):
    """Rooms 0-2 are 100 m from rooms 3-5. The last clinic is pinned to room 5, and all trips go to it."""
    along = np.array([0.0, 1, 2, 102, 103, 104])
    flows = np.zeros((len(rooms_needed),) * 2)
    flows[:-1, -1] = 1
    problem = Problem.without_rules(flows, np.abs(along[:, None] - along))
    problem.pinned[-1, 5] = True
    return replace(problem, rooms_needed=np.array(rooms_needed), next_door=1.0, pair_rules=pair_rules)


def test_a_double_clinic_crosses_the_building_as_a_whole():
    assert searched(two_wings([2, 1], ()), ((0, 1), (5,)), 1e6) == ((3, 4), (5,))


def test_a_tied_pair_crosses_the_building_as_a_whole():
    problem = two_wings([1, 1, 1], (PairRule(Tie.WITHIN, 0, 1, 1.0),))
    assert sorted(searched(problem, ((0,), (1,), (5,)), 1e6)) == [(3,), (4,), (5,)]


def test_a_large_hospital_improves_within_its_rules():
    problem = build_problem(planted_project(1, 100))
    start = find_valid(problem).placement
    found = searched(problem, start, 1e8)
    assert keeps_rules(problem, found)
    assert objective(problem, found) < 0.8 * objective(problem, start)


def test_a_huge_flow_does_not_drown_the_small_ones():
    project = random_project(3, ("fractional",), clinics=6)
    kind, (first, second, *_) = project.flows[0], (clinic.name for clinic in project.clinics)
    trips = {**kind.trips, first: {second: 1e10}}
    project = project.replace(flows=[kind.replace(trips=trips)])
    problem = build_problem(project)
    found = tidied(problem, searched(problem, problem.current, 4e6), 1e7)
    assert objective(problem, found) == pytest.approx(best_score(project), abs=0.01)


def test_a_slice_leaves_its_input_alone_and_repeats_on_a_read_only_copy():
    problem = build_problem(planted_project(2, 30))
    island = new_island(problem, [find_valid(problem).placement], 1e7, None, seeded=True)
    island = advance(problem, island, Budget(3e6, 1e7), 1)
    before, buffers = pickle.dumps(island), []
    first = advance(problem, island, Budget(3e6, 1e7, 3e6), 2)
    # This is how arrays reach a worker on a cluster.
    sent = pickle.dumps((problem, island), protocol=5, buffer_callback=buffers.append)
    far_problem, far_island = pickle.loads(sent, buffers=[bytes(buffer.raw()) for buffer in buffers])
    second = advance(far_problem, far_island, Budget(3_000_000, 10_000_000, 3_000_000), 2)
    tidied(far_problem, from_rooms(problem, second.leader()[1]), 10**6)

    assert pickle.dumps(island) == before
    assert np.array_equal(first.population.members, second.population.members)
    assert len(before) < 10_000
    assert len(evolve.signatures) == len(tidy.signatures) == 1


def test_flows_and_distances_change_sides_only_when_that_helps_and_is_safe():
    backwards = qaplib("nug12")
    placement = tuple((room,) for room in np.random.default_rng(0).permutation(12).tolist())
    turned, rooms = as_searched(backwards), to_rooms(backwards, placement)
    assert turned.flows is backwards.distances
    assert objective(turned, tuple((room,) for room in rooms.tolist())) == objective(backwards, placement)
    assert from_rooms(backwards, rooms) == placement
    assert as_searched(turned) is turned
    with_current = replace(backwards, current=placement)
    assert as_searched(with_current) is with_current


@pytest.mark.parametrize("seed", range(12))
def test_tidying_keeps_the_rules_and_never_costs(seed):
    project = random_project(seed, random_features(seed, 0.2))
    problem = build_problem(project)
    for layout, before in valid_layouts(project)[::7]:
        after = evaluate(project, to_layout(project, tidied(problem, to_placement(project, layout), 1e7)))
        assert not after.broken_rules
        assert after.score <= before.score + 1e-9


def test_tidying_undoes_a_rotation_that_saves_nothing():
    # Three clinics on a one-way ring: turning all three costs the same, and any single swap costs more.
    ring = np.array([[0.0, 1, 2], [2, 0, 1], [1, 2, 0]])
    problem = replace(Problem.without_rules((ring == 1) * 0.1, ring), current=((0,), (1,), (2,)))
    assert tidied(problem, ((1,), (2,), (0,)), 1e7) == problem.current
