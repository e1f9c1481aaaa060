"""Installed away from the checkout, Wardwalk serves and solves, and it declares all that it imports."""

import ast
import json
import os
import shutil
import subprocess
import sys
import sysconfig
import tomllib
import venv
from importlib.metadata import packages_distributions, requires
from pathlib import Path

import httpx2
import pytest
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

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
    """A new environment. It borrows pip and the dependencies from this one, but not the checkout."""
    folder = tmp_path_factory.mktemp("environment")
    venv.create(folder)
    packages = Path(sysconfig.get_path("purelib", vars={"base": folder}))
    (packages / "borrowed.pth").write_text(sysconfig.get_path("purelib"), encoding="utf-8")
    return folder / ("Scripts" if os.name == "nt" else "bin")


def wheel(source):
    run(sys.executable, "-m", "build", "--wheel", source)
    return next((source / "dist").glob("*.whl"))


def lend_kernels(package):
    """The checkout's, which saves a minute of compiling. They are used only if the source is the same."""
    for kernel in (ROOT / "app").rglob("*.nb[ci]"):
        copy = package / kernel.relative_to(ROOT / "app")
        copy.parent.mkdir(parents=True, exist_ok=True)
        shutil.copy(kernel, copy)


def install(programs, package):
    run(
        programs / "python", "-m", "pip", "install", "--no-deps", "--force-reinstall", "--no-compile", package
    )


def test_the_wheel_serves_and_solves(source, programs, tmp_path):
    install(programs, wheel(source))
    elsewhere = {"cwd": tmp_path, "env": os.environ | {"PYTHONPATH": ""}}
    installed = Path(run(programs / "python", "-c", "import app; print(app.__file__)", **elsewhere).strip())
    assert installed.is_relative_to(programs.parent)
    assert run(programs / "python", "-c", "import wardwalk; print(wardwalk.solve.__name__)", **elsewhere)
    lend_kernels(installed.parent)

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


def test_installing_from_git_brings_every_file(source, programs):
    install(programs, f"git+{source.as_uri()}")
    packages = Path(sysconfig.get_path("purelib", vars={"base": programs.parent}))
    for name in run("git", "ls-files", "app", "wardwalk", "templates", "static", cwd=source).splitlines():
        home = packages / "app" if name.startswith(("templates/", "static/")) else packages
        assert (home / name).read_bytes() == (source / name).read_bytes()


def imported_packages():
    for file in [*(ROOT / "app").rglob("*.py"), *(ROOT / "wardwalk").rglob("*.py")]:
        for node in ast.walk(ast.parse(file.read_bytes())):
            if isinstance(node, ast.Import):
                yield from (alias.name.split(".")[0] for alias in node.names)
            elif isinstance(node, ast.ImportFrom) and not node.level:
                yield node.module.split(".")[0]


def brought_by(requirements, found):
    for requirement in map(Requirement, requirements):
        name = canonicalize_name(requirement.name)
        if name not in found and (not requirement.marker or requirement.marker.evaluate({"extra": ""})):
            found.add(name)
            brought_by(requires(name) or [], found)
    return found


def test_it_imports_nothing_that_only_the_tests_install():
    declared = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    plain, owners = brought_by(declared["dependencies"], set()), packages_distributions()
    others = set(imported_packages()) - sys.stdlib_module_names - {"app", "wardwalk"}
    lacking = {name for name in others if plain.isdisjoint(map(canonicalize_name, owners.get(name, [])))}
    assert "numpy" in others
    assert lacking <= {"psycopg", "distributed", "dask"}  # From the postgres and cluster extras.


def _answers(client):
    try:
        return client.get("/healthz").status_code == 200
    except httpx2.TransportError:
        return False
