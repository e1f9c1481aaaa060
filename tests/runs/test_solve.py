"""What a run promises, through `solve`."""

import time
from concurrent.futures import ThreadPoolExecutor
from itertools import combinations, pairwise

import pytest

from app.examples.ahmed_maher import ahmed_maher as built_in_example
from app.examples.made_up import made_up
from app.files.open.qaplib import read_qaplib
from app.model.evaluate import evaluate, score_is_cost
from app.model.outcome import Method, RunOptions
from app.model.parts import Clinic, FlowKind, Room, Rule, RuleKind
from app.model.project import Project
from app.runs.solve import solve
from app.solver.search.slices import best_within
from tests.hospitals import ahmed_maher as from_reference_data
from tests.hospitals import best_score, random_features, random_project, valid_layouts
from tests.planted import planted_project
from tests.reference import reference_path


def run(project, **options):
    """A work limit in place of the clock, so that a busy machine changes nothing."""
    return solve(project, RunOptions(**{"iterations": 10**7, "threads": 1, **options}))


def ahmed_maher(rules):
    """From the built-in example, which needs no reference data."""
    pins = [
        Rule(clinic="Minor Operations 1", kind="pinned", room="L18"),
        Rule(clinic="Minor Operations 2", kind="pinned", room="L17"),
    ]
    project = built_in_example()
    return project.replace(rules={"within": project.rules, "pins": pins, "none": []}[rules])


def corridor(trips, current="ABCD", **rest):
    """Four rooms in a row, 10 m apart."""
    return Project(
        clinics=[
            Clinic(name=name, current_rooms=[str(current.index(name))] if name in current else [])
            for name in "ABCD"
        ],
        rooms=[Room(name=str(room)) for room in range(4)],
        flows=[FlowKind(trips=trips)],
        distances={str(room): {str(room + 1): 10} for room in range(3)},
        **rest,
    )


@pytest.mark.parametrize("method", [Method.AUTO, Method.EXACT])
@pytest.mark.parametrize(
    ("rules", "max_moves", "cost"),
    [
        ("within", None, 7_606_284),
        ("pins", None, 9_535_096),
        ("none", None, 7_582_075),
        ("within", 3, 10_681_894),
        ("within", 4, 10_658_306),
    ],
)
def test_ahmed_maher_is_solved_and_proved(method, rules, max_moves, cost):
    outcome = run(ahmed_maher(rules).replace(max_moves=max_moves), method=method)
    assert outcome.best.cost == outcome.lower_bound == outcome.score_bound == cost
    assert (outcome.proven_optimal, outcome.ending, outcome.phase) == (True, "proved", "done")


def test_ahmed_mahers_move_curve_agrees_with_a_proof_at_every_count():
    project = ahmed_maher("within")
    outcome = run(project, move_curve=True)
    assert [(point.moves, point.cost) for point in outcome.move_curve[:2]] == [
        (0, 10_681_894),
        (4, 10_658_306),
    ]
    assert outcome.move_curve[-1] == outcome.best
    for limit in range(outcome.best.moves):
        proved = run(project.replace(max_moves=limit), method=Method.EXACT)
        assert proved.proven_optimal
        assert min(point.cost for point in outcome.move_curve if point.moves <= limit) == proved.best.cost


@pytest.mark.parametrize("seed", range(30))
def test_the_best_layout_the_move_curve_and_the_bounds_match_enumeration(seed):
    project = random_project(seed, random_features(seed, 0.25))
    outcome = run(project, move_curve=True, threads=1 + seed % 2)
    valid = [found for _, found in valid_layouts(project)]
    if not valid:
        assert outcome.best is None
        assert outcome.clash.proven
        return
    front = []
    for found in sorted(valid, key=lambda found: (len(found.moved), found.score)):
        if not front or found.score < front[-1][1] - 1e-7:
            front.append((len(found.moved), found.score))
    expected = [(moves, pytest.approx(score)) for moves, score in front]
    assert (outcome.best.moves, outcome.best.score) == expected[-1]
    assert [(point.moves, point.score) for point in outcome.move_curve] == expected
    assert outcome.lower_bound <= min(found.cost for found in valid) + 1e-7
    assert outcome.score_bound == outcome.best.score
    assert outcome.lower_bound == outcome.score_bound or not score_is_cost(project)
    for candidate in (outcome.best, *outcome.alternatives, *outcome.move_curve):
        found = evaluate(project, candidate.layout)
        assert (found.cost, found.score, len(found.moved), found.broken_rules) == (
            candidate.cost,
            candidate.score,
            candidate.moves,
            (),
        )


@pytest.mark.parametrize("method", [Method.AUTO, Method.EXACT])
@pytest.mark.parametrize("seed", range(4))
def test_no_clinic_moves_for_nothing(method, seed):
    # A chain of trips is shortest as ABCD or as its mirror image. One swap leads from ABDC to the first.
    chain = {"A": {"B": 0.1}, "B": {"C": 0.7}, "C": {"D": 0.2}}
    assert run(corridor(chain), method=method, seed=seed).best.moves == 0
    assert run(corridor(chain, "ABDC"), method=method, seed=seed).best.moves == 2


def test_a_move_must_save_more_than_it_costs():
    def moves(move_cost):
        # Swapping B and D saves 5 trips × 20 m. It moves two clinics, as every other swap does.
        project = corridor({"A": {"D": 5}})
        return run(
            project.replace(clinics=[clinic.replace(move_cost=move_cost) for clinic in project.clinics])
        ).best.moves

    assert (moves(49), moves(50), moves(51)) == (2, 0, 0)


@pytest.mark.parametrize("method", list(Method))
def test_clashing_rules_are_named_and_no_layout_is_shown(method):
    pins = [Rule(clinic=clinic, kind=RuleKind.PINNED, room="0") for clinic in "AB"]
    outcome = run(corridor({"A": {"D": 5}}, rules=pins), method=method)
    assert (outcome.best, outcome.proven_optimal, outcome.alternatives) == (None, False, ())
    assert outcome.clash.proven
    assert len(outcome.clash.rules) == 2


@pytest.mark.parametrize("method", list(Method))
def test_one_clinic_in_one_room(method):
    project = Project(
        clinics=[Clinic(name="A")], rooms=[Room(name="1")], flows=[FlowKind(trips={"A": {"A": 3}})]
    )
    assert run(project, method=method, move_curve=True).best.layout == {"A": ("1",)}


def test_a_new_clinic_is_warned_of_and_is_no_move():
    outcome = run(corridor({"A": {"D": 5}}, "ABC", max_moves=0))
    assert outcome.best.layout["D"] == ("3",)
    assert 'No current room is given for "D"' in outcome.warnings[0]


def test_the_1977_method_gives_its_own_layout_with_its_steps():
    outcome = run(from_reference_data("pins", dummy_flow=True), method=Method.ELSHAFEI)
    assert (outcome.ending, outcome.proven_optimal) == ("finished", False)
    assert {step.part for step in outcome.trace} == {"A", "B"}
    assert outcome.lower_bound <= 10_135_090 < outcome.best.cost


def test_auto_is_never_worse_than_a_valid_current_layout_however_short():
    project = random_project(1, ("within",), clinics=6)
    best = next(layout for layout, found in valid_layouts(project) if found.score == best_score(project))
    project = project.replace(
        clinics=[clinic.replace(current_rooms=best[clinic.name]) for clinic in project.clinics]
    )
    assert run(project, iterations=1).best.layout == best
    assert solve(project, RunOptions(seconds=1e-6)).best.layout == best


def test_alternatives_are_good_and_differ_in_a_quarter_of_the_clinics():
    project = planted_project(3, 40, rules=0)
    outcome = run(project, iterations=300_000)
    assert len(outcome.alternatives) >= 2
    for better, worse in pairwise([outcome.best, *outcome.alternatives]):
        assert better.score <= worse.score <= 1.1 * outcome.best.score
    for one, other in combinations([outcome.best, *outcome.alternatives], 2):
        assert sum(one.layout[name] != other.layout[name] for name in one.layout) >= len(project.clinics) / 4


@pytest.mark.parametrize("threads", [1, 3])
def test_the_same_seed_threads_and_iterations_give_the_same_layouts(threads):
    def result(seed):
        outcome = run(planted_project(1, 90), iterations=40_000, threads=threads, seed=seed, move_curve=True)
        return outcome.best, outcome.alternatives, outcome.move_curve, outcome.iterations

    assert result(1) == result(1) != result(2)


def test_with_no_limit_given_a_slow_machine_still_draws_the_move_curve(monkeypatch):
    monkeypatch.setattr("app.runs.solve.time_limit", lambda problem, options: 1.0)
    stalls = [1.0]

    class Stalling(ThreadPoolExecutor):
        def submit(self, job, *arguments):
            if job is best_within and stalls:
                time.sleep(stalls.pop())
            return super().submit(job, *arguments)

    with Stalling(1) as pool:
        outcome = solve(ahmed_maher("within"), RunOptions(threads=1, move_curve=True), pool)
    assert not stalls
    assert (outcome.move_curve[1].moves, outcome.move_curve[1].cost) == (4, 10_658_306)


def test_with_no_limit_given_a_settled_search_ends_early(monkeypatch):
    # On a busy machine the usual limit might come first.
    monkeypatch.setattr("app.runs.solve.time_limit", lambda problem, options: 600.0)
    path = reference_path("qaplib", "nug30.dat")
    outcome = solve(read_qaplib(path.name, path.read_text()), RunOptions(threads=1))
    assert (outcome.best.cost, outcome.ending, outcome.proven_optimal) == (6124, "converged", False)


def test_the_made_up_example_ends_proven():
    assert run(made_up(), iterations=None, seconds=0.2, check_seconds=600).proven_optimal
