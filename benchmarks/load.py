"""A team at work on a real server, on loopback: 20 planners edit and browse while solves take every core.

python -m benchmarks.load [--postgres]

The same load is first run with no solve. The exit status is 1 if any request fails, or if solving makes the
95th percentile more than 1.5 times as long.
"""

import argparse
import random
import sys
import tempfile
import time
from collections import defaultdict
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from pathlib import Path

import httpx2
import numpy as np
import psutil

from benchmarks.large_project import hospital
from benchmarks.search import print_heading, print_row
from benchmarks.server_process import ServerProcess, create_project, read, start_run, wait_for_run
from tests.postgres import chosen_database
from tests.web.access.team import COOKIE, Team, make_app

TARGET_RATIO = 1.5
CLINICS = 100
SOLVES = 2
POLL_SECONDS = 0.25
PAGES = ("clinics", "rooms", "flows", "distances", "rules", "solve", "compare", "try", "plan", "history")


class Planner:
    def __init__(self, server, session, seed):
        self.client = server.client(cookies={COOKIE: session}, follow_redirects=True)
        self.chance = random.Random(seed)
        self.project = hospital(seed, CLINICS)
        self.base = create_project(self.client, self.project)
        wait_for_run(self.client, start_run(self.client, self.base, seconds=0.5, move_curve=True))
        self.times, self.errors = defaultdict(list), []

    def work(self, until, pause):
        """Two actions in five are edits."""
        while time.monotonic() + (wait := self.chance.uniform(0, 2 * pause)) < until:
            time.sleep(wait)
            if self.chance.random() < 0.4:
                self.edit()
            else:
                page = self.chance.choice(PAGES)
                self.timed(f"Open {page}", "GET", f"{self.base}/{page}")

    def edit(self):
        """As the browser sends it. The time includes the redrawn page."""
        clinics = [clinic.name for clinic in self.chance.sample(self.project.clinics, 2)]
        rooms = [room.name for room in self.chance.sample(self.project.rooms, 2)]
        cells = {"flows": clinics, "distances": rooms, "clinics": [clinics[0], "move_cost"]}
        page = self.chance.choice(list(cells))
        form = {"row": cells[page][0], "column": cells[page][1], "text": self.chance.randint(5, 200)}
        headers = {"HX-Request": "true", "HX-Current-URL": f"{self.base}/{page}"}
        self.timed(f"Edit {page}", "POST", f"{self.base}/{page}", data=form, headers=headers)

    def watch(self, run, until):
        while time.monotonic() < until:
            self.timed("Watch a run", "GET", run)
            time.sleep(POLL_SECONDS)

    def timed(self, action, method, address, **request):
        began = time.perf_counter()
        try:
            self.client.request(method, address, **request).raise_for_status()
        except httpx2.HTTPError as error:
            self.errors.append(f"{action}: {error!r}")
        self.times[action].append(time.perf_counter() - began)


def sign_in(folder, database_url, planners):
    services = make_app(folder / "data", database_url=database_url, sign_in=True).state.services
    with closing(services.database):
        team = Team(services)
        return [team.sessions[team.add(f"planner{number}").username] for number in range(planners)]


def measure(server, planners, seconds, pause, solves):
    """The times of each action. The solves' progress pages are polled meanwhile."""
    watched = []
    for planner in planners[:SOLVES]:
        limit = 2 * seconds + 60 if solves else 0.5
        run = start_run(planner.client, create_project(planner.client, planner.project), seconds=limit)
        wait_for_run(planner.client, run, *[lambda run: run["cost"]] * solves)
        watched.append((planner, run))
    process, until = psutil.Process(server.process.pid), time.monotonic() + seconds
    process.cpu_percent()
    with ThreadPoolExecutor(len(planners) + SOLVES) as pool:
        tasks = [pool.submit(planner.work, until, pause) for planner in planners]
        tasks += [pool.submit(planner.watch, run, until) for planner, run in watched if solves]
    for task in tasks:
        task.result()
    assert all((read(planner.client, run)["status"] == "running") == solves for planner, run in watched)
    cores, megabytes = process.cpu_percent() / 100, process.memory_info().rss / 1e6
    print(f"\n{'With' if solves else 'Without'} solves: {cores:.2f} cores and {megabytes:.0f} MB.\n")
    times = defaultdict(list)
    for planner in planners:
        for action, taken in planner.times.items():
            times[action] += taken
        planner.times.clear()
    return times


def report(times):
    """Gives the 95th percentile. Polling is quick and frequent, so it is kept out of the total."""
    total = [each for action, taken in times.items() if action != "Watch a run" for each in taken]
    print_heading("Action", "Count", "Median, ms", "95th percentile, ms", "Slowest, ms")
    for action, taken in [*sorted(times.items()), ("All edits and pages", total)]:
        print_row(
            action, len(taken), *(f"{1000 * value:.0f}" for value in np.percentile(taken, [50, 95, 100]))
        )
    return np.percentile(total, 95)


def compare(server, sessions, seconds, pause):
    """True if the target is met."""
    planners = [Planner(server, session, seed) for seed, session in enumerate(sessions)]
    idle, busy = (report(measure(server, planners, seconds, pause, solves)) for solves in (False, True))
    errors = [error for planner in planners for error in planner.errors]
    print(f"\nSolving multiplies the 95th percentile by {busy / idle:.2f}.")
    print(f"Errors: {len(errors)}", *errors[:10], sep="\n")
    return not errors and busy / idle <= TARGET_RATIO


def main():
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("--planners", type=int, default=20)
    parser.add_argument("--seconds", type=float, default=60)
    parser.add_argument("--pause", type=float, default=2, help="mean seconds between one planner's actions")
    parser.add_argument("--postgres", action="store_true", help="on a throwaway PostgreSQL, not SQLite")
    given = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder, chosen_database(given.postgres) as database_url:
        sessions = sign_in(Path(folder), database_url, given.planners)
        with ServerProcess(folder, database_url=database_url) as server:
            return 0 if compare(server, sessions, given.seconds, given.pause) else 1


if __name__ == "__main__":
    sys.exit(main())
