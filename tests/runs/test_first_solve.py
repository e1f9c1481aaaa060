"""A run on a computer that has no compiled kernels yet."""

import json
import os
import subprocess
import sys

import pytest

from app.examples.ahmed_maher import ahmed_maher
from app.examples.made_up import made_up
from app.model.evaluate import current_evaluation
from app.model.outcome import RunOptions
from app.runs.solve import solve


def test_ahmed_maher_is_solved_and_proved_without_compiling(tmp_path):
    (file := tmp_path / "project.json").write_text(ahmed_maher().model_dump_json(), encoding="utf-8")
    environment = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path / "kernels")}
    command = [sys.executable, "-m", "app", "solve", str(file), "--json"]
    result = json.loads(subprocess.run(command, env=environment, capture_output=True, check=True).stdout)
    assert (result["cost"], result["lower_bound"], result["proven_optimal"]) == (7_606_284, 7_606_284, True)
    assert not list(tmp_path.rglob("*.nbc"))


@pytest.fixture
def never_compiled(monkeypatch):
    """As if the planner pressed Stop while the kernels were being compiled."""
    monkeypatch.setattr("app.runs.solve.load_from_disk", lambda kernels: False)
    monkeypatch.setattr("app.runs.solve.wait_for_kernels", lambda kernels, should_stop: False)


def test_a_better_layout_shows_while_compiling_and_stop_keeps_it(never_compiled):
    project, reports = made_up(), []
    outcome = solve(project, RunOptions(), report=reports.append)
    assert reports[-1].is_first_answer
    assert (outcome.ending, outcome.proven_optimal, outcome.best) == ("stopped", False, reports[-1].best)
    assert outcome.best.cost < current_evaluation(project).cost


def test_a_repeatable_run_takes_no_first_answer(never_compiled):
    assert solve(made_up(), RunOptions(iterations=1000)).best is None


def test_todays_layout_is_not_shown_as_a_first_answer(never_compiled, monkeypatch):
    monkeypatch.setattr("app.runs.solving.first_answer._LONGEST_SEARCH_SECONDS", 0.01)
    reports = []
    solve(made_up().replace(max_moves=0), RunOptions(move_curve=True), report=reports.append)
    assert [report.is_first_answer for report in reports] == [False]
