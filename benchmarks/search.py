"""The search beside its peers on QAPLIB, on one thread: % above the best known cost.

OPENBLAS_NUM_THREADS=1 python -m benchmarks.search
OPENBLAS_NUM_THREADS=1 python -m benchmarks.search --peer "Other=other-solver {file} {seconds} {seed}"

The variable holds scipy to one thread. A peer's command must print its cost as the last number.
"""

import argparse
import csv
import re
import shlex
import subprocess
import time
from functools import partial
from pathlib import Path
from statistics import mean

import numpy as np
from scipy.optimize import quadratic_assignment

from app.files.open.qaplib import read_qaplib
from app.model.outcome import RunOptions
from app.runs.problem import build_problem
from app.runs.solve import solve, warm_up
from tests.reference import reference_path

INSTANCES = ["kra30a", "ste36a", "tai50b", "sko64", "tai80b", "sko100a", "tai100b", "tho150"]


def read_instance(path):
    return read_qaplib(path.name, path.read_text())


def best_known(folder):
    """Instance → (size, cost)."""
    with (folder / "best-known.csv").open() as table:
        return {
            row["instance"]: (int(row["size"]), float(row["best known"])) for row in csv.DictReader(table)
        }


def run_wardwalk(path, seconds, seed):
    return solve(read_instance(path), RunOptions(seconds=seconds, threads=1, seed=seed)).best.cost


def run_scipy(path, seconds, seed):
    """Its default method, FAQ, restarted from random points until the time is up."""
    problem, options = (
        build_problem(read_instance(path)),
        {"P0": "randomized", "rng": np.random.default_rng(seed)},
    )
    best, deadline = np.inf, time.perf_counter() + seconds
    while time.perf_counter() < deadline:
        best = min(best, quadratic_assignment(problem.flows, problem.distances, options=options).fun)
    return best


def run_command(command, path, seconds, seed):
    """The last number that the command prints is its cost."""
    words = [word.format(file=path, seconds=f"{seconds:g}", seed=seed) for word in shlex.split(command)]
    printed = subprocess.run(words, capture_output=True, text=True, check=True).stdout
    return float(re.findall(r"\d+(?:\.\d+)?(?:[eE][-+]?\d+)?", printed)[-1])


def print_row(*cells):
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)


def print_heading(*cells):
    print_row(*cells)
    print("|---" * len(cells) + "|")


def compare(folder, instances, solvers, runs):
    known = best_known(folder)
    print_heading("", *instances, "mean", "longest run, s")
    for name, run, seconds in solvers:
        gaps, longest = [], 0.0
        for instance in instances:
            costs = []
            for seed in range(1, runs + 1):
                began = time.perf_counter()
                costs.append(run(folder / f"{instance}.dat", seconds, seed))
                longest = max(longest, time.perf_counter() - began)
            gaps.append(100 * (mean(costs) / known[instance][1] - 1))
        print_row(f"{name}, {seconds:g} s", *(f"{gap:.3f}" for gap in [*gaps, mean(gaps)]), f"{longest:.1f}")


def time_to_best(folder, runs):
    """Every instance of up to 50 rooms, with a limit of 2 s."""
    print_heading("Instance", "Runs that reach the best known cost", "Slowest of those, s")
    for instance, (size, cost) in best_known(folder).items():
        if size <= 50:
            project = read_instance(folder / f"{instance}.dat")
            outcomes = [
                solve(project, RunOptions(seconds=2, threads=1, seed=seed + 1)) for seed in range(runs)
            ]
            times = [outcome.curve[-1].seconds for outcome in outcomes if outcome.best.cost <= cost]
            print_row(instance, f"{len(times)} of {runs}", f"{max(times):.2f}" if times else "")


def scaling(folder, runs):
    print_heading("Instance", "Iterations in 2 s, one thread", "Two threads", "Ratio")
    for instance in ["sko64", "tho150"]:
        project = read_instance(folder / f"{instance}.dat")
        one, two = (
            mean(
                solve(project, RunOptions(seconds=2, threads=threads, seed=seed)).iterations
                for seed in range(runs)
            )
            for threads in (1, 2)
        )
        print_row(instance, f"{one:,.0f}", f"{two:,.0f}", f"{two / one:.2f}")


def main():
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("table", nargs="?", choices=["peers", "small", "threads"], default="peers")
    parser.add_argument("--folder", type=Path, help="holds NAME.dat and best-known.csv")
    parser.add_argument("--instances", nargs="+", default=INSTANCES)
    parser.add_argument("--seconds", type=float, default=10, help="Wardwalk also runs for a tenth of this")
    parser.add_argument("--runs", type=int, default=3)
    parser.add_argument("--peer", action="append", default=[], metavar="NAME=COMMAND")
    parser.add_argument("--no-scipy", action="store_true")
    given = parser.parse_args()
    folder = given.folder or reference_path("qaplib")
    warm_up()
    if given.table == "small":
        return time_to_best(folder, given.runs)
    if given.table == "threads":
        return scaling(folder, given.runs)
    solvers = [("Wardwalk", run_wardwalk, given.seconds / 10), ("Wardwalk", run_wardwalk, given.seconds)]
    for name, _, command in (peer.partition("=") for peer in given.peer):
        solvers.append((name, partial(run_command, command), given.seconds))
    if not given.no_scipy:
        solvers.append(("scipy", run_scipy, given.seconds))
    return compare(folder, given.instances, solvers, given.runs)


if __name__ == "__main__":
    main()
