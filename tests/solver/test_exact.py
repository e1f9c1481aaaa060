import math
import pickle
from dataclasses import replace
from fractions import Fraction
from itertools import combinations, permutations

import numpy as np
import pytest

from app.model.evaluate import evaluate
from app.runs.problem import build_problem, to_layout
from app.solver.check import keeps_rules, objective
from app.solver.elshafei import solve_elshafei
from app.solver.exact import prove, slice_nodes
from app.solver.exact.symmetry import symmetry_of
from app.solver.problem import PairRule, Problem, Route, Tie
from tests.hospitals import ahmed_maher, best_score, qaplib
from tests.solver.cases import every_group, projects

ENOUGH = 10**7


@every_group
def test_a_proof_matches_enumeration(group):
    for project in projects(group):
        proof, optimum = prove(build_problem(project), None, None, ENOUGH), best_score(project)
        assert proof.finished
        if optimum is None:
            assert (proof.best, proof.bound) == (None, math.inf)
        else:
            evaluation = evaluate(project, to_layout(project, proof.best))
            assert not evaluation.broken_rules
            assert [evaluation.score, proof.score, proof.bound] == pytest.approx([optimum] * 3, rel=1e-12)


@every_group
def test_a_proof_stopped_at_any_node_has_a_valid_bound(group):
    for project in projects(group):
        problem, optimum = build_problem(project), best_score(project)
        optimum = math.inf if optimum is None else optimum
        proof = prove(problem, None, None, 1)
        while not proof.finished:
            assert proof.bound <= optimum + 1e-9 and optimum - 1e-9 <= proof.score
            assert proof.best is None or keeps_rules(problem, proof.best)
            before, proof = proof.bound, prove(problem, proof, None, 1)
            assert proof.bound >= before - 1e-9
        assert proof.score == pytest.approx(optimum)


@pytest.mark.parametrize(
    ("rules", "max_moves", "optimum"),
    [
        ("none", None, 7_582_075),
        ("within", None, 7_606_284),
        ("pins", None, 9_535_096),
        ("within", 3, 10_681_894),
        ("within", 4, 10_658_306),
    ],
)
def test_ahmed_maher(rules, max_moves, optimum):
    proof = prove(build_problem(ahmed_maher(rules).replace(max_moves=max_moves)), None, None, ENOUGH)
    assert (proof.finished, proof.score, proof.bound) == (True, optimum, optimum)


@pytest.mark.parametrize(
    ("name", "optimum"),
    [
        ("nug8", 214),
        ("nug12", 578),
        ("had12", 1652),
        ("chr12a", 9552),
        ("scr15", 51_140),
        ("els19", 17_212_548),
    ],
)
def test_published_optima(name, optimum):
    proof = prove(qaplib(name), None, None, ENOUGH)
    assert (proof.finished, proof.score) == (True, optimum)


def test_a_long_proof_raises_its_bound_on_the_way():
    problem = qaplib("nug20")
    incumbent = solve_elshafei(problem).best
    proof = root = prove(problem, None, incumbent, 1)
    for _ in range(16):
        proof = prove(problem, proof, incumbent, slice_nodes(problem))
    assert root.bound == 2058  # The Gilmore-Lawler bound is 2,057, and every cost is even.
    assert not proof.finished
    assert 2150 < proof.bound <= 2570


def test_a_slice_leaves_its_input_alone_and_survives_pickling():
    problem = qaplib("nug12")
    paused = prove(problem, None, None, 500)
    stored = pickle.dumps(paused)
    onward = prove(problem, paused, None, ENOUGH)
    assert pickle.dumps(paused) == stored
    restored = pickle.loads(stored)
    for array in restored.tree:
        array.flags.writeable = False
    again = prove(pickle.loads(pickle.dumps(problem)), restored, None, ENOUGH)
    assert (paused.nodes, again.best, again.nodes) == (500, onward.best, onward.nodes)


def test_an_incumbent_is_taken_only_if_it_keeps_the_rules():
    free, tied = (build_problem(ahmed_maher(rules)) for rules in ("none", "within"))
    too_good = prove(free, None, None, ENOUGH).best
    assert prove(free, None, too_good, 1).score == 7_582_075
    assert prove(tied, None, too_good, ENOUGH).score == 7_606_284


def test_more_clinics_than_rooms_is_impossible():
    proof = prove(Problem.without_rules(np.ones((3, 3)), np.ones((2, 2))), None, None, 1)
    assert (proof.finished, proof.best) == (True, None)


@pytest.mark.parametrize("seed", range(12))
def test_a_huge_flow_does_not_hide_a_small_saving(seed):
    """The best and the next best differ in about their eleventh digit, or the huge flow costs nothing."""
    chance = np.random.default_rng(seed)
    flows = chance.integers(0, 9, (6, 6)) + (chance.random((6, 6)) if seed % 2 else 0.0)
    distances = chance.integers(2, 9, (6, 6)) * (1.0 - np.eye(6))
    flows[0, 1], distances[2, 3] = (1e12, 0) if seed % 3 else (1e10, 1)
    problem = Problem.without_rules(flows, distances)

    def exact_score(rooms):
        metres = distances[np.ix_(rooms, rooms)].astype(int).ravel().tolist()
        return sum(Fraction(flow) * far for flow, far in zip(flows.ravel().tolist(), metres, strict=True))

    orders = [(2, 3, *rest) for rest in permutations([0, 1, 4, 5])]
    best, runner_up = sorted(orders, key=exact_score)[:2]
    proof = prove(problem, None, tuple((room,) for room in runner_up), ENOUGH)
    assert exact_score([room for (room,) in proof.best]) == exact_score(best)


def regular_problem(seed):
    """A grid or a two-sided corridor, and few different flows, so that many layouts are alike."""
    chance = np.random.default_rng(seed)
    along, across = np.arange(6) // 2, np.arange(6) % 2
    distances = np.abs(along[:, None] - along) + (across[:, None] != across if seed % 2 else 1.0 - np.eye(6))
    sizes = np.array([(1,) * 6, (1,) * 5, (2, 2, 1, 1), (2, 2, 1), (3, 1, 1), (3, 3), (4, 1)][seed % 7])
    kinds = chance.integers(0, 3, len(sizes))
    flows = chance.integers(-1, 4, (3, 3))[np.ix_(kinds, kinds)]
    problem = Problem.without_rules(flows, distances)
    problem.pinned[0, chance.integers(6)] = chance.random() < 0.25
    problem.allowed[:, chance.integers(6)] = sizes.sum() == 6 or chance.random() < 0.7
    rules = [PairRule(Tie(chance.integers(3)), 0, 1, float(chance.integers(1, 3)))] * (chance.random() < 0.4)
    return replace(
        problem,
        rooms_needed=sizes,
        next_door=float(chance.integers(1, 3)),
        room_floors=np.arange(6) // chance.choice([4, 6]),
        pair_rules=tuple(rules),
    )


def placements(sizes, rooms):
    if not sizes:
        return [()]
    return [
        (held, *rest)
        for held in combinations(rooms, sizes[0])
        for rest in placements(sizes[1:], [room for room in rooms if room not in held])
    ]


@pytest.mark.parametrize("first_seed", range(0, 140, 28))
def test_skipping_symmetric_branches_loses_no_optimum(first_seed):
    for problem in map(regular_problem, range(first_seed, first_seed + 28)):
        every = placements(problem.rooms_needed.tolist(), range(6))
        scores = [objective(problem, placement) for placement in every if keeps_rules(problem, placement)]
        assert prove(problem, None, None, ENOUGH).score == pytest.approx(min(scores, default=math.inf))


def test_a_second_route_or_a_price_tells_alike_rooms_and_clinics_apart():
    for seed in range(42):
        problem, chance = regular_problem(seed), np.random.default_rng(seed)
        clinics, every = problem.clinic_count, placements(problem.rooms_needed.tolist(), range(6))
        flows, longer = np.zeros((clinics, clinics)), problem.distances.copy()
        flows[-1, 0], longer[chance.integers(6)] = 3, 5
        missing = (chance.random((6, 6)) < 0.2 * (seed % 2)) & ~np.eye(6, dtype=bool)
        problem = replace(
            problem,
            other_routes=(Route(flows, longer, flows > 0, missing),),
            current=every[chance.integers(len(every))],
            move_prices=chance.integers(1, 4, clinics).astype(float),
            budget=None if seed % 3 else 5.5,
        )
        scores = sorted((objective(problem, placement), placement) for placement in every)
        optimum = next((score for score, placement in scores if keeps_rules(problem, placement)), math.inf)
        assert prove(problem, None, None, ENOUGH).score == pytest.approx(optimum)


def test_a_grid_has_its_mirrors_and_a_corridor_its_twin_rooms():
    along, across = np.arange(6) // 2, np.arange(6) % 2
    apart = np.abs(along[:, None] - along)
    grid = symmetry_of(Problem.without_rules(np.ones((3, 3)), apart + (across[:, None] != across)))
    corridor = symmetry_of(Problem.without_rules(np.ones((3, 3)), apart + 1 - np.eye(6)))
    assert (len(grid.mirrors), grid.room_twin.tolist()) == (4, [0, 1, 2, 3, 4, 5])
    assert (len(corridor.mirrors), corridor.room_twin.tolist()) == (2, [0, 0, 2, 2, 4, 4])
    assert grid.clinic_twin.tolist() == [0, 0, 0]
