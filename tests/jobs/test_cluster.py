import shutil
import subprocess
from contextlib import closing

import pytest
from distributed import Client

from app.model.errors import InputError
from app.model.outcome import RunOptions
from app.runs.solve import solve
from app.store.errors import UnavailableError
from tests.jobs.clusters import Processes
from tests.reference import unavailable
from tests.servers import free_port, wait_until


def slices_by_worker(client):
    return client.run(lambda dask_worker: dask_worker.state.executed_count)


def goes_on(server, run):
    """Waits until the run has searched for a further half second, and made progress in it."""
    before = server.latest(run).outcome

    def has_gone_on():
        latest = server.latest(run)
        assert latest.status == "running", latest.error
        return latest.outcome.seconds > before.seconds + 0.5 and latest.outcome.iterations > before.iterations

    wait_until(has_gone_on)


def test_a_cluster_from_full_strength_to_no_scheduler(new_server, tmp_path):
    """One story, since each process takes seconds to start."""
    with closing(Processes(tmp_path)) as cluster:
        scheduler, first, second = cluster.scheduler(), cluster.worker(), cluster.worker()
        server = new_server(scheduler=cluster.address)
        with Client(cluster.address, timeout=120, set_as_default=False) as client:
            client.wait_for_workers(2, timeout=120)

            repeatable = RunOptions(iterations=2000, seed=3)
            here = solve(server.hospital, repeatable.replace(threads=2))
            assert server.manager.solve_now(server.hospital, repeatable, None).best == here.best

            before = slices_by_worker(client)
            assert server.ended(server.start(seconds=1)).outcome.ending == "limit"
            shares = [count - before[worker] for worker, count in slices_by_worker(client).items()]
            assert min(shares) > sum(shares) / 4

        long, short = server.with_layout(server.start("ana")), server.start("ben", seconds=3)
        server.with_layout(short)
        first.kill()
        finished = server.ended(short)
        assert (finished.status, finished.outcome.ending) == ("done", "limit")
        goes_on(server, long)

        second.kill()
        wait_until(lambda: server.latest(long).outcome.phase == "starting")
        cluster.worker()
        goes_on(server, long)

        best = server.latest(long).outcome.best
        scheduler.kill()
        ended = server.ended(long)
        assert ended.status == "failed"
        assert ended.error.startswith("The cluster's scheduler was lost. The best layout so far")
        assert ended.outcome.best.score <= best.score


def test_a_scheduler_that_is_not_there_fails_the_run_plainly(new_server, monkeypatch):
    monkeypatch.setattr("app.jobs.cluster._ANSWER_SECONDS", 0.2)
    server = new_server(scheduler=f"tcp://127.0.0.1:{free_port()}")
    assert "scheduler cannot be reached" in server.ended(server.start()).error


def test_tls_and_a_cluster_without_workers(new_server, tmp_path, monkeypatch):
    if not shutil.which("openssl"):
        unavailable("openssl is not installed.")
    cert, key = tmp_path / "cert.pem", tmp_path / "key.pem"
    make = "openssl req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -subj /CN=test"
    subprocess.run([*make.split(), "-out", cert, "-keyout", key], check=True, capture_output=True)
    monkeypatch.setattr("app.jobs.cluster._NO_WORKER_SECONDS", 0.1)
    with closing(
        Processes(tmp_path, ["--tls-ca-file", cert, "--tls-cert", cert, "--tls-key", key])
    ) as cluster:
        cluster.scheduler()
        server = new_server(
            scheduler=cluster.address, scheduler_ca=cert, scheduler_cert=cert, scheduler_key=key
        )
        wait_until(lambda: "Scheduler at" in (tmp_path / "dask.log").read_text())
        with pytest.raises(UnavailableError, match="has no workers"):
            server.manager.solve_now(server.hospital, RunOptions(), None)


def test_half_of_the_tls_settings_is_refused_at_start_up(new_server):
    with pytest.raises(InputError, match="go together"):
        new_server(scheduler="tls://127.0.0.1:8786")
