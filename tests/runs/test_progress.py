"""Reports, stopping, resuming and executors."""

import pickle
from concurrent.futures import Executor, Future, ThreadPoolExecutor

import pytest

from app.model.outcome import Method, Outcome, RunOptions
from app.runs.solve import is_warm, solve, warm_up
from app.solver.problem import Problem
from tests.planted import planted_project

PROJECT = planted_project(1, 60)


class Distant(Executor):
    """Like a cluster at its worst: everything is pickled, and every slice runs twice."""

    def submit(self, function, *arguments):
        assert isinstance(arguments[0], Problem)
        function, arguments = pickle.loads(pickle.dumps((function, arguments)))
        function(*arguments)
        future = Future()
        future.set_result(pickle.loads(pickle.dumps(function(*arguments))))
        return future


class Deserted(Executor):
    """Like a cluster with no worker."""

    def submit(self, function, *arguments):
        return Future()


def test_warming_up_from_two_threads():
    with ThreadPoolExecutor(2) as pool:
        assert list(pool.map(lambda _: warm_up(), range(2))) == [None, None]
    assert is_warm()


@pytest.mark.parametrize("method", list(Method))
def test_slices_can_be_sent_away_and_retried(method):
    options = RunOptions(method=method, iterations=60_000, threads=2, move_curve=True)
    near, far = solve(PROJECT, options), solve(PROJECT, options, Distant())
    assert (far.best, far.alternatives, far.move_curve) == (near.best, near.alternatives, near.move_curve)


def test_reports_bring_a_layout_early_and_only_ever_improve():
    reports = []
    outcome = solve(PROJECT, RunOptions(iterations=100_000, threads=1), report=reports.append)
    first = next(report for report in reports if report.best)
    scores = [report.best.score for report in [*reports, outcome] if report.best]
    assert (first.phase, first.iterations) == ("starting", 0)
    assert scores == sorted(scores, reverse=True)
    assert scores[0] > scores[-1] == outcome.curve[-1].score
    assert all(report.ending is None for report in reports)
    assert Outcome.model_validate_json(outcome.model_dump_json()) == outcome


@pytest.mark.parametrize("method", [Method.AUTO, Method.EXACT])
def test_stopping_keeps_the_best_so_far(method):
    reports = []
    outcome = solve(
        PROJECT,
        RunOptions(method=method, seconds=3600),
        report=reports.append,
        should_stop=lambda: any(report.iterations for report in reports),
    )
    assert (outcome.ending, outcome.proven_optimal) == ("stopped", False)
    assert (
        outcome.lower_bound < outcome.best.cost <= min(report.best.cost for report in reports if report.best)
    )


def test_stopping_does_not_wait_for_slices_that_never_return():
    warm_up()
    outcome = solve(PROJECT, RunOptions(), Deserted(), should_stop=lambda: True)
    assert (outcome.ending, outcome.best) == ("stopped", None)


def test_a_failed_slice_fails_the_run():
    class Broken(Executor):
        def submit(self, function, *arguments):
            future = Future()
            future.set_exception(MemoryError())
            return future

    with pytest.raises(MemoryError):
        solve(PROJECT, RunOptions(), Broken())


def test_resuming_goes_on_from_the_stored_layout_with_the_time_that_is_left():
    stored = solve(PROJECT, RunOptions(iterations=100_000, threads=1)).model_copy(update={"seconds": 3599.7})
    reports = []
    outcome = solve(PROJECT, RunOptions(seconds=3600), resume=stored, report=reports.append)
    assert all(report.best.score <= stored.best.score for report in [*reports, outcome])
    assert outcome.curve[: len(stored.curve)] == stored.curve
    assert outcome.ending == "limit"
    assert outcome.seconds > stored.seconds


def test_an_iteration_limit_is_used_and_kept():
    assert solve(PROJECT, RunOptions(iterations=80_000, threads=2)).iterations == pytest.approx(
        80_000, rel=0.05
    )
