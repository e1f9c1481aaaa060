"""Real server processes that are killed, interrupted, or left without disk space."""

import shutil
import signal
import subprocess
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

from app.model.project import Project
from benchmarks.server_process import ServerProcess, create_project, read, start_run, wait_for_run
from benchmarks.soak import soak
from tests.hospitals import ahmed_maher
from tests.reference import unavailable


def test_nothing_acknowledged_is_lost_to_kills(database_url, tmp_path):
    assert soak(tmp_path, kills=1, seed=0, database_url=database_url)["Edits kept"] > 0


def test_ctrl_c_does_not_wait_for_the_compiler_or_for_a_caller(tmp_path):
    uncompiled = {"NUMBA_CACHE_DIR": str(tmp_path / "kernels")}
    project = {"file": ("project.json", ahmed_maher().model_dump_json())}
    with (
        ThreadPoolExecutor() as pool,
        ServerProcess(tmp_path, uncompiled) as server,
        server.client() as client,
    ):
        answer = pool.submit(client.post, "/api/v1/solve", files=project)
        run = start_run(client, create_project(client, ahmed_maher()))
        wait_for_run(client, run, lambda run: run["outcome"]["phase"] == "compiling")
        server.process.send_signal(signal.SIGINT)
        assert server.process.wait(timeout=20) in (0, 130)
        assert answer.result().json()["cause"] == "The server is shutting down."
    assert server.log.read_text() == ""


def on_a_small_disk(folder):
    """A command prefix that mounts 3 MB of memory on `folder`, for that command alone."""
    folder.mkdir()
    mount = 'mount -t tmpfs -o size=3m tmpfs "$0" && exec "$@"'
    prefix = ["unshare", "--map-root-user", "--mount", "sh", "-c", mount, folder]
    if not shutil.which("unshare") or subprocess.run([*prefix, "true"], capture_output=True).returncode:
        unavailable("A small disk needs Linux, with mount namespaces allowed.")
    return prefix


def test_a_full_disk_is_a_plain_message_and_loses_nothing(tmp_path):
    with (
        ServerProcess(tmp_path, prefix=on_a_small_disk(tmp_path / "data")) as server,
        server.client() as client,
    ):
        base = create_project(client, Project(name="Saved"))
        filler = Path(f"/proc/{server.process.pid}/root{tmp_path}/data/filler")
        with pytest.raises(OSError, match="No space"):
            filler.write_bytes(bytes(4_000_000))

        from_page = client.post(f"{base}/rename", data={"name": "Refused"}, headers={"HX-Request": "true"})
        from_api = client.put(f"/api/v1{base}", json={"name": "Refused"})
        for answer in (from_page, from_api):
            assert (answer.status_code, "The disk is full" in answer.text) == (507, True)
        assert "Saved" in client.get(f"{base}/details").text

        filler.unlink()
        client.put(f"/api/v1{base}", json={"name": "Taken"})
        assert (read(client, base)["revision"], read(client, base)["project"]["name"]) == (2, "Taken")
