import sqlite3
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing

import pytest
from sqlalchemy import event

from app.jobs import job, limits
from app.jobs.limits import TooManyRunsError
from app.model.errors import InputError
from app.model.evaluate import evaluate
from app.model.outcome import RunOptions
from app.store.errors import DiskFullError, UnavailableError
from tests.servers import wait_until


def test_stop_keeps_the_best_layout(new_server):
    server = new_server()
    going = server.with_layout(server.start())
    ended = server.stop(going)
    assert (going.status, ended.status, ended.outcome.ending) == ("running", "done", "stopped")
    assert ended.outcome.best.score <= going.outcome.best.score
    assert evaluate(server.hospital, ended.outcome.best.layout).cost == ended.cost


def test_a_queued_run_can_be_stopped_and_the_next_user_goes_first(new_server):
    server = new_server(runs_at_once=1)
    first, second, third, other = (server.start(user) for user in ["ana", "ana", "ana", "ben"])
    server.with_layout(first)
    never_began = server.stop(second)
    assert (never_began.outcome.ending, never_began.cost) == ("stopped", None)
    server.stop(first)
    server.with_layout(other)
    assert server.latest(third).status == "queued"


def test_a_restart_goes_on_from_the_best_and_remembers_a_stop(new_server):
    server = new_server()
    kept, stopped = server.with_layout(server.start()), server.with_layout(server.start())
    server.manager.close()
    server.manager.stop(stopped)
    kept, stopped = server.latest(kept), server.latest(stopped)
    assert (kept.status, stopped.status) == ("running", "running")

    restarted = new_server()
    assert restarted.ended(stopped).outcome.best == stopped.outcome.best
    wait_until(lambda: restarted.latest(kept).outcome.seconds > kept.outcome.seconds)
    assert restarted.stop(kept).outcome.best.score <= kept.outcome.best.score


def test_of_two_servers_one_carries_out_the_runs_and_the_other_takes_over(new_server, monkeypatch):
    solves, solve = [], job.solve
    monkeypatch.setattr(job, "solve", lambda *args, **kwargs: (solves.append(1), solve(*args, **kwargs))[1])
    first = new_server()
    first.stop(first.with_layout(first.start()))
    second = new_server()
    run = second.with_layout(second.start())
    assert len(solves) == 2
    first.manager.close()
    wait_until(lambda: len(solves) == 3)
    assert second.stop(run).outcome.best.score <= run.outcome.best.score


def test_progress_is_written_about_twice_a_second(new_server):
    server, writes = new_server(), []

    @event.listens_for(server.services.database.engine, "before_cursor_execute")
    def count(connection, cursor, statement, *_):
        writes.append(statement.startswith("UPDATE runs"))

    ended = server.ended(server.start(seconds=1))
    assert 2 <= sum(writes) <= 2 * ended.outcome.seconds + 5


def test_a_search_goes_on_while_the_database_is_locked(new_server, tmp_path):
    server = new_server()
    run = server.with_layout(server.start())
    with closing(sqlite3.connect(tmp_path / "wardwalk.sqlite", timeout=30)) as other_program:
        other_program.execute("BEGIN IMMEDIATE")
        outcome = server.manager.solve_now(server.hospital, RunOptions(seconds=0.5), None)
    assert outcome.best
    assert server.stop(run).status == "done"


def test_a_result_that_could_not_be_written_is_written_later(new_server, monkeypatch):
    server, refused = new_server(), []

    def full(run_id, status, *_):
        refused.append(status)
        raise DiskFullError("", "Full.")

    with monkeypatch.context() as patch:
        patch.setattr(server.services.runs, "save", full)
        run = server.start(seconds=0.2)
        wait_until(lambda: "done" in refused)
    assert server.ended(run).outcome.best


def test_a_run_that_breaks_says_so_and_keeps_its_best(new_server):
    server = new_server()
    run = server.with_layout(server.start())
    server.manager._workers.close()
    ended = server.ended(run)
    assert (ended.status, ended.error) == ("failed", "The run failed. The server's log says why.")
    assert ended.outcome.best.score <= run.outcome.best.score


def test_the_time_cap_refuses_a_longer_limit_and_ends_a_run_that_gave_none(new_server):
    server = new_server(max_run_seconds=0.3)
    with pytest.raises(InputError, match=r"at most 0\.3 seconds"):
        server.start(seconds=0.4)
    with pytest.raises(InputError, match=r"at most 0\.3 seconds"):
        server.manager.solve_now(server.hospital, RunOptions(seconds=0.4), None)
    outcome = server.ended(server.start(seconds=None, iterations=10**12, threads=256)).outcome
    assert outcome.ending == "limit"
    assert "It ended at this server's limit of 0.3 seconds." in outcome.warnings
    assert any("threads, which is the most" in warning for warning in outcome.warnings)


def test_stored_and_waited_for_solves_share_one_queue_and_one_cap(new_server):
    server = new_server(runs_at_once=1, runs_per_user=2)
    first = server.with_layout(server.start("ana"))
    with ThreadPoolExecutor() as callers:
        answer = callers.submit(server.manager.solve_now, server.hospital, RunOptions(iterations=100), "ana")
        wait_until(lambda: server.manager._waiting_callers["ana"])
        with pytest.raises(TooManyRunsError, match="You have 2 runs going or waiting"):
            server.start("ana")
        assert not answer.done()
        server.stop(first)
        assert answer.result().best
    assert server.start("ana").number == 2


def test_a_quick_solve_does_not_wait_for_a_long_run(new_server):
    server = new_server(runs_at_once=1)
    long = server.with_layout(server.start())
    assert server.manager.solve_now(server.hospital, RunOptions(seconds=0.2), None).best
    assert server.latest(long).status == "running"


def test_only_so_many_callers_may_wait_and_closing_lets_them_go(new_server, monkeypatch):
    monkeypatch.setattr(limits, "WAITED_FOR_AT_ONCE", 2)
    server = new_server(runs_at_once=1)
    request = server.manager.solve_now, server.hospital, RunOptions(seconds=600)
    with ThreadPoolExecutor() as callers:
        answers = [callers.submit(*request, user) for user in ("ana", "ben")]
        wait_until(lambda: server.manager._waiting_callers.total() == 2)
        with pytest.raises(TooManyRunsError, match="busy with other solves"):
            callers.submit(*request, "cem").result()
        server.manager.close()
    assert [type(answer.exception()) for answer in answers] == [UnavailableError] * 2
