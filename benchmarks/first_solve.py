"""The first solve after installing, with no compiled kernels on disk.

python -m benchmarks.first_solve [command] [page] [quick] [compiling]
"""

import argparse
import json
import os
import re
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import psutil

from app.examples import EXAMPLES
from app.files.load import Upload
from app.runs import one_off
from app.runs.problem import build_problem
from app.runs.solve import warm_up
from app.runs.solving.first_answer import quick_seconds
from app.solver.check import objective
from app.solver.quick import quick_layout
from benchmarks.server_process import ServerProcess, create_project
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
    """Solve is pressed as soon as a new server answers, and the page is polled as a browser would."""
    with ServerProcess(folder, no_kernels(folder)) as server, server.client() as client:
        for example in EXAMPLES.values():
            project = create_project(client, example.build())
            client.get(f"{project}/solve").raise_for_status()
            process = psutil.Process(server.process.pid)
            began, used = time.perf_counter(), sum(process.cpu_times()[:2])
            run = client.post(f"{project}/runs").headers["location"]
            while not (saving := re.search(r"[\d.]+% less", client.get(run).text)):
                time.sleep(0.25)
            seconds, used = time.perf_counter() - began, sum(process.cpu_times()[:2]) - used
            print(f"{example.title}: {saving[0]} after {seconds:.1f} s, and {used:.1f} s of the server's CPU")
            client.post(f"{run}/stop")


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
