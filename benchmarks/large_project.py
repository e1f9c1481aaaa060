"""Every page of a 500-clinic project, on a real server. Each is timed straight after an edit.

python -m benchmarks.large_project

Pages are found by following links, so a new one is measured too. The exit status is 1 if one takes 1 s.
"""

import argparse
import html
import math
import random
import re
import sys
import tempfile
import time
from urllib.parse import parse_qs, urlsplit

from app.analysis.scenarios import standings
from app.model.parts import Corridor, FlowKind, Room, Rule, Scenario
from benchmarks.search import print_heading, print_row
from benchmarks.server_process import ServerProcess, create_project, start_run, wait_for_run
from tests.planted import planted_project

TARGET_SECONDS = 1.0
FLOWS_FILLED = 0.3
MOST_PAGES = 120

_LINK = re.compile(r"<a\b(?![^>]*\bdownload\b)[^>]*?href=\"(/projects/[^\"#]*)")


def hospital(seed, clinics):
    """Made up: as many rooms as clinics, every distance measured, and flows between 30% of the pairs."""
    chance = random.Random(seed)
    project = planted_project(seed, clinics, spare=0, several=0, rules=0.1)
    names = [clinic.name for clinic in project.clinics]
    trips = {
        start: {
            end: round(20 * chance.paretovariate(1.2))
            for end in names
            if end != start and chance.random() < FLOWS_FILLED
        }
        for start in names
    }
    return project.replace(flows=[FlowKind(trips=trips)])


def with_corridors(project):
    """The same hospital drawn on its plan, with one corridor a floor and stairs in the middle."""
    rooms = [room.replace(y=6 * (index % 2) - 3) for index, room in enumerate(project.rooms)]
    stops = sorted({(room.floor, room.x) for room in rooms})
    name = "W{}/{:g}".format
    ways = [Room(name=name(f, x), floor=f, x=x, y=0, kind="junction" if x else "stairs") for f, x in stops]
    ends = [(room.name, name(room.floor, room.x)) for room in rooms]
    ends += [(name(f, x), name(f, x + 5)) for f, x in stops if (f, x + 5) in stops]
    ends += [(name(floor.name, 0), name(int(floor.name) - 1, 0)) for floor in project.floors[1:]]
    return project.replace(
        rooms=[*rooms, *ways],
        corridors=[Corridor(start=start, end=end) for start, end in ends],
        distances={},
        rules=[rule for rule in project.rules if rule.metres is None],
    )


def scenarios_seconds(project):
    """Processor time to score 100 random scenarios against 5,000 rules, about half of which they break."""
    chance = random.Random(1)
    clinics, rooms = ([part.name for part in parts] for parts in (project.clinics, project.clinic_rooms))
    rules = [
        Rule(clinic=a, kind=chance.choice(["within", "at least"]), other=b, metres=chance.randint(10, 200))
        for a, b in (chance.sample(clinics, 2) for _ in range(5000))
    ]
    layouts = (zip(clinics, chance.sample(rooms, len(rooms)), strict=True) for _ in range(100))
    scenarios = [Scenario(name=str(n), layout={c: [r] for c, r in pairs}) for n, pairs in enumerate(layouts)]
    project, began = project.replace(rules=rules, scenarios=scenarios), time.process_time()
    standings(project)
    return time.process_time() - began


def kind_of(address):
    """Links that differ only in their values lead to the same page."""
    parts = urlsplit(address)
    path = re.sub(r"/runs/\w+", "/runs/…", re.sub(r"^/projects/\w+", "", parts.path))
    return f"{path}?{'&'.join(sorted(parse_qs(parts.query)))}".removesuffix("?")


def time_pages(client, project):
    """For each page: seconds, and bytes. One that fails never opens."""
    base = create_project(client, project)
    run = start_run(client, base, seconds=10, move_curve=True)
    assert wait_for_run(client, run)["cost"]
    cell = {"row": project.clinics[0].name, "column": project.clinics[1].name}
    waiting, found, edits = {"/clinics": f"{base}/clinics", kind_of(run): run}, {}, []
    while waiting and len(found) < MOST_PAGES:
        kind = next(iter(waiting))
        began = time.perf_counter()
        assert client.post(f"{base}/flows", data=cell | {"text": 1000 + len(found)}).status_code == 303
        edits.append(time.perf_counter() - began)
        began = time.perf_counter()
        page = client.get(waiting.pop(kind), follow_redirects=True)
        found[kind] = time.perf_counter() - began if page.is_success else math.inf, len(page.content)
        for link in map(html.unescape, _LINK.findall(page.text)):
            if link.startswith(f"{base}/") and kind_of(link) not in found:
                waiting.setdefault(kind_of(link), link)
    return found | {"Saving one cell, at its slowest": (max(edits), 0)}


def main():
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("--clinics", type=int, default=500)
    project = hospital(1, parser.parse_args().clinics)
    with tempfile.TemporaryDirectory() as folder, ServerProcess(folder) as server, server.client() as client:
        results = [time_pages(client, each) for each in (project, with_corridors(project))]
    print_heading("Page", "Measured distances", "Drawn corridors")
    for kind in sorted({kind for pages in results for kind in pages}):
        cells = (pages.get(kind) for pages in results)
        print_row(
            kind, *(f"{1000 * cell[0]:.0f} ms, {cell[1] / 1000:.0f} kB" if cell else "" for cell in cells)
        )
    print(f"\nScoring 100 scenarios against 5,000 rules: {scenarios_seconds(project):.1f} s")
    return 0 if all(seconds < TARGET_SECONDS for pages in results for seconds, _ in pages.values()) else 1


if __name__ == "__main__":
    sys.exit(main())
