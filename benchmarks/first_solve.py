"""The first solve after installing, with no compiled kernels on disk.

python -m benchmarks.first_solve [command] [page] [quick] [compiling]
"""

import argparse
import json
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from playwright.sync_api import sync_playwright

from app.examples import EXAMPLES
from app.files.load import Upload
from app.runs import one_off
from app.runs.problem import build_problem
from app.runs.solve import warm_up
from app.runs.solving.first_answer import quick_seconds
from app.solver.check import objective
from app.solver.quick import quick_layout
from benchmarks.server_process import ServerProcess
from tests.browser.conftest import launch_chromium
from tests.example_files import ahmed_maher_files
from tests.reference import reference_path


def no_kernels(folder):
    return {"NUMBA_CACHE_DIR": str(Path(folder, "kernels"))}


def timed_python(arguments, environment):
    began = time.perf_counter()
    command = [sys.executable, *arguments]
    output = subprocess.run(command, env=os.environ | environment, capture_output=True, check=True).stdout
    return output, time.perf_counter() - began


def command(folder):
    arguments = ["-m", "app", "solve", "--json"]
    for table, path in ahmed_maher_files(Path(folder)).items():
        arguments += [f"--{table}", str(path)]
    warm_up()
    times = {}
    for state, environment in [("warm", {}), ("cold", no_kernels(folder))]:
        output, times[state] = timed_python(arguments, environment)
        result = json.loads(output)
        print(f"{state}: {result['cost']:,} in {times[state]:.1f} s, proven: {result['proven_optimal']}")
    print(f"Cold takes {times['cold'] / times['warm']:.1f} times as long.")


def page(folder):
    """Solve is pressed as soon as a new server answers, while it compiles."""
    with sync_playwright() as driver:
        browser = launch_chromium(driver)
        with ServerProcess(folder, no_kernels(folder)) as server:
            tab = browser.new_page(base_url=server.address)
            for example in EXAMPLES.values():
                tab.goto("/")
                tab.get_by_role("button", name=f"Open {example.title}").click()
                tab.wait_for_url("**/solve")
                began = time.perf_counter()
                tab.get_by_role("button", name="Solve", exact=True).click()
                while not tab.locator("#saving").count():
                    time.sleep(0.02)
                seconds = time.perf_counter() - began
                print(f"{example.title}: {tab.locator('#saving').inner_text()} after {seconds:.1f} s")


def quick(_):
    for rooms in ("120", "240", "480"):
        for clinics in ("clinics", "clinics-by-area"):
            files = {"clinics": clinics} | {table: table for table in ("rooms", "flows", "distances")}
            uploads = [
                Upload(f"{name}.csv", reference_path("departments", rooms, f"{name}.csv").read_bytes(), table)
                for table, name in files.items()
            ]
            problem = build_problem(one_off.load(uploads, {"next_door": 10}).project)
            began = time.perf_counter()
            layout = quick_layout(problem, quick_seconds(problem), 0)
            saving = 1 - objective(problem, layout) / objective(problem, problem.current)
            print(f"{rooms} rooms, {clinics}: {saving:.0%} less after {time.perf_counter() - began:.1f} s")


def compiling(folder):
    _, seconds = timed_python(["-c", "from app.runs.solve import warm_up; warm_up()"], no_kernels(folder))
    print(f"Compiling every kernel took {seconds:.0f} s.")


def main():
    parts = {part.__name__: part for part in (command, page, quick, compiling)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", help=", ".join(parts))
    names = parser.parse_args().parts or list(parts)
    if unknown := set(names) - set(parts):
        parser.error(f"no part is called {', '.join(unknown)}")
    for name in names:
        with tempfile.TemporaryDirectory() as folder:
            parts[name](folder)


if __name__ == "__main__":
    main()
