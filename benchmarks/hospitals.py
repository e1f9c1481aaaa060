"""The search on made-up multi-floor hospitals with every kind of rule, on one thread.

python -m benchmarks.hospitals
python -m benchmarks.hospitals --rooms 300 --against 60
"""

import argparse
import multiprocessing
import resource
import sys
import time
from concurrent.futures import ProcessPoolExecutor
from statistics import mean

from app.model.outcome import RunOptions
from app.runs.solve import solve, warm_up
from benchmarks.search import print_heading, print_row
from tests.planted import planted_project

MOMENTS = (0.1, 0.3, 1, 3, 10)
TEN_SECONDS = 500_000
"""Iterations, roughly, at 300 rooms."""


def measure(rooms, runs):
    """Runs in a process of its own, so that the peak memory is this hospital's."""
    warm_up()
    project = planted_project(1, rooms)
    outcomes = {
        seconds: [
            solve(project, RunOptions(seconds=seconds, threads=1, seed=seed + 1)) for seed in range(runs)
        ]
        for seconds in MOMENTS
    }
    longest = outcomes[MOMENTS[-1]]
    best = min(outcome.best.cost for each in outcomes.values() for outcome in each if outcome.best)
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * (1 if sys.platform == "darwin" else 1024)
    return (
        rooms,
        len(project.clinics),
        sum(clinic.rooms_needed > 1 for clinic in project.clinics),
        len(project.rules),
        f"{max(outcome.curve[0].seconds for outcome in longest):.3f}",
        above(best, [outcome.curve[0] for outcome in longest]),
        *(above(best, [outcome.best for outcome in each]) for each in outcomes.values()),
        f"{peak / 1e6:.0f}",
    )


def against_a_long_run(rooms, runs, times):
    """By work and not by the clock, so that a busy machine changes nothing but the wait."""
    warm_up()
    project = planted_project(1, rooms)
    print_heading("Iterations", "Seed", "Processor seconds", "Cost")
    for iterations, seed in [*((TEN_SECONDS, seed + 1) for seed in range(runs)), (times * TEN_SECONDS, 0)]:
        began = time.process_time()
        cost = solve(project, RunOptions(iterations=iterations, threads=1, seed=seed)).best.cost
        print_row(f"{iterations:,}", seed, f"{time.process_time() - began:.0f}", f"{cost:,.0f}")


def above(best, results):
    return f"{100 * (mean(result.cost for result in results) / best - 1):.2f}" if all(results) else "none"


def main():
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("--rooms", type=int, nargs="+", default=[30, 100, 300])
    parser.add_argument("--runs", type=int, default=3)
    parser.add_argument(
        "--against", type=int, metavar="TIMES", help="compare with a run so many times as long"
    )
    given = parser.parse_args()
    if given.against:
        against_a_long_run(given.rooms[-1], given.runs, given.against)
        return
    print("Costs are % above the best that any of these runs found, as a mean for each time limit.\n")
    limits = (f"{seconds:g} s" for seconds in MOMENTS)
    sizes = ("Rooms", "Clinics", "With several rooms", "Rules")
    print_heading(*sizes, "First valid layout, s", "Its cost", *limits, "Peak MB")
    for rooms in given.rooms:
        with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as process:
            print_row(*process.submit(measure, rooms, given.runs).result())


if __name__ == "__main__":
    main()
