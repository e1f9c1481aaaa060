"""Installed into a fresh environment, away from the checkout, Wardwalk serves and solves."""

import json
import os
import shutil
import subprocess
import sys
import venv

import httpx2
import pytest

from tests.reference import ROOT
from tests.servers import free_port, wait_until
from tests.web.solving import solved


def run(*command, **options):
    done = subprocess.run([*map(str, command)], capture_output=True, text=True, **options)
    assert done.returncode == 0, done.stderr
    return done.stdout


@pytest.fixture(scope="module")
def source(tmp_path_factory):
    """A git repository of the working tree."""
    folder = tmp_path_factory.mktemp("source")
    for name in ["app", "wardwalk", "templates", "static"]:
        shutil.copytree(ROOT / name, folder / name, ignore=shutil.ignore_patterns("__pycache__"))
    for name in ["pyproject.toml", "README.md"]:
        shutil.copy(ROOT / name, folder)
    run("git", "init", cwd=folder)
    run("git", "add", ".", cwd=folder)
    run(
        "git",
        "-c",
        "user.name=test",
        "-c",
        "user.email=test@example.invalid",
        "commit",
        "-m",
        "All",
        cwd=folder,
    )
    return folder


@pytest.fixture(scope="module")
def programs(tmp_path_factory):
    folder = tmp_path_factory.mktemp("environment")
    venv.create(folder, with_pip=True)
    return folder / ("Scripts" if os.name == "nt" else "bin")


def wheel(source):
    run(sys.executable, "-m", "build", "--wheel", source)
    return next((source / "dist").glob("*.whl"))


def git_url(source):
    return f"git+{source.as_uri()}"


@pytest.mark.parametrize("package", [wheel, git_url])
def test_it_serves_and_solves(package, source, programs, tmp_path):
    run(programs / "python", "-m", "pip", "uninstall", "--yes", "wardwalk")
    run(
        programs / "python",
        "-m",
        "pip",
        "install",
        "--no-compile",
        "-c",
        ROOT / "constraints.txt",
        package(source),
    )
    # Both installs share the kernels that the first compiles.
    environment = os.environ | {"NUMBA_CACHE_DIR": str(programs.parent / "kernels"), "PYTHONPATH": ""}
    elsewhere = {"cwd": tmp_path, "env": environment}
    assert str(programs.parent) in run(
        programs / "python", "-c", "import wardwalk; print(wardwalk)", **elsewhere
    )

    port = free_port()
    server = subprocess.Popen(
        [programs / "wardwalk", "serve", "--port", str(port), "--data-dir", "data"], **elsewhere
    )
    try:
        with httpx2.Client(base_url=f"http://127.0.0.1:{port}", timeout=60, trust_env=False) as client:
            wait_until(lambda: _answers(client))
            assert "htmx" in client.get("/static/vendor/htmx.min.js").text
            address = "/projects/" + client.post("/api/v1/examples/ahmed-maher").json()["id"]
            assert "7,606,284" in client.get(solved(client, address)).text
            (tmp_path / "project.xlsx").write_bytes(client.get(f"{address}/export.xlsx").content)
    finally:
        server.terminate()
        server.wait(60)
    result = json.loads(run(programs / "wardwalk", "solve", "project.xlsx", "--json", **elsewhere))
    assert result["cost"] == 7_606_284


def _answers(client):
    try:
        return client.get("/healthz").status_code == 200
    except httpx2.TransportError:
        return False
