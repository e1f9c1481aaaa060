"""The 1977 method, bounds, proofs, first valid layouts and clashes, on one thread.

python -m benchmarks.proof [1977] [bounds] [proofs] [relaxation] [moves] [valid] [clashes]
"""

import argparse
import csv
import time
from statistics import median

from app.examples.made_up import made_up
from app.files.open.qaplib import read_qaplib
from app.model.outcome import RunOptions
from app.model.parts import Rule
from app.runs.clash import find_clash
from app.runs.problem import build_problem
from app.runs.solve import solve, warm_up
from app.runs.trace import trace_steps
from app.solver.bounds import gilmore_lawler_bound, lower_bound, projection_bound
from app.solver.elshafei import solve_elshafei
from app.solver.exact import prove, slice_nodes
from app.solver.feasible import find_valid
from tests.hospitals import ahmed_maher, qaplib
from tests.planted import planted_project
from tests.reference import reference_path

PROOF_SECONDS = 30
SEEDS = range(10)
TIGHTNESS = {
    "usual": {},
    "no spare room": {"spare": 0},
    "no spare room, half with several rooms": {"spare": 0, "several": 0.5},
    "no spare room, a rule for each clinic": {"spare": 0, "rules": 1},
    "no spare room, move limit": {"spare": 0, "shuffled": 37},
    "all at once": {"spare": 0, "shuffled": 37, "several": 0.3, "rules": 1},
}


def timed(function, *arguments):
    """In seconds of CPU."""
    start = time.process_time()
    return function(*arguments), time.process_time() - start


def row(*cells):
    print("|", " | ".join(map(str, cells)), "|", flush=True)


def method_of_1977():
    row("Problem", "Part A", "Parts A and B", "Seconds")
    for name, project in {
        "Ahmed Maher, dummy flow and pins": ahmed_maher("pins", dummy_flow=True),
        "Ahmed Maher, within 10 m": ahmed_maher("within"),
        **{f"made up, {rooms} rooms": planted_project(0, rooms) for rooms in (100, 300, 500)},
    }.items():
        state, seconds = timed(solve_elshafei, build_problem(project))
        built = [step for step in trace_steps(project, state) if step.part == "A"][-1]
        row(name, f"{built.cost_after_swap or built.cost:,.0f}", f"{state.score:,.0f}", f"{seconds:.3f}")
    for size in (5, 6, 7, 8, 12, 15, 20, 30):
        state, seconds = timed(solve_elshafei, qaplib(f"nug{size}"))
        row(f"nug{size}, each pair once", "", f"{state.score / 2:,.0f}", f"{seconds:.3f}")


def bounds():
    with reference_path("qaplib", "best-known.csv").open() as file:
        best = {line["instance"]: int(line["best known"]) for line in csv.DictReader(file)}
    names = ("els19", "chr25a", "nug30", "kra30a", "tai50b", "sko100a", "tho150")
    problems = {name: qaplib(name) for name in names}
    for rooms in (100, 300, 500):
        name = f"made up, {rooms} rooms, against the 1977 method"
        problems[name] = build_problem(planted_project(0, rooms))
    row("Problem", "Gilmore-Lawler", "Projection", "Reported", "Seconds")
    for name, problem in problems.items():
        reported, seconds = timed(lower_bound, problem)
        score = best.get(name) or solve_elshafei(problem).score
        found = gilmore_lawler_bound(problem), projection_bound(problem), reported
        row(name, *(f"{bound / score:.0%}" for bound in found), f"{seconds:.3f}")


def whole_proof(problem):
    """From the 1977 method's layout, whose time is included."""
    deadline, incumbent = time.process_time() + PROOF_SECONDS, solve_elshafei(problem).best
    proof = prove(problem, None, incumbent, 1)
    while not proof.finished and time.process_time() < deadline:
        proof = prove(problem, proof, None, slice_nodes(problem))
    return proof


def proofs():
    row("Problem", "Best", "Bound", "Nodes", "Seconds")
    for name, problem in {
        "Ahmed Maher, within 10 m": build_problem(ahmed_maher("within")),
        "Ahmed Maher, at most 4 moves": build_problem(ahmed_maher("within").replace(max_moves=4)),
        "Made-up out-patient centre": build_problem(made_up()),
        **{name: qaplib(name) for name in ("nug12", "nug15", "had16", "scr20", "chr25a", "nug20")},
    }.items():
        proof, seconds = timed(whole_proof, problem)
        bound = "proved" if proof.finished else f"{proof.bound:,.0f}"
        row(name, f"{proof.score:,.0f}", bound, f"{proof.nodes:,}", f"{seconds:.3f}")


def exact_run(project, seconds):
    """As `wardwalk solve --method exact --threads 1` does it."""
    return solve(project, RunOptions(method="exact", seconds=seconds, threads=1))


def qaplib_project(name):
    path = reference_path("qaplib", f"{name}.dat")
    return read_qaplib(path.name, path.read_text())


def relaxation():
    row("Problem", "Best", "Bound", "Share", "Seconds", "Seconds of CPU")
    for name, seconds in [("nug20", 10), ("kra30a", 90), ("nug30", 90)]:
        start = time.process_time()
        outcome = exact_run(qaplib_project(name), seconds)
        best, bound = outcome.best.cost, outcome.lower_bound
        row(
            name,
            f"{best:,.0f}",
            f"{bound:,.0f}",
            f"{bound / best:.1%}",
            f"{outcome.seconds:.0f}",
            f"{time.process_time() - start:.0f}",
        )


def placed_in_order(project, clinics):
    """The first clinics, in the first rooms. The other rooms are spare."""
    kept = [
        clinic.replace(current_rooms=[room.name])
        for clinic, room in zip(project.clinics[:clinics], project.clinic_rooms, strict=False)
    ]
    names = {clinic.name for clinic in kept}
    trips = {
        a: {b: n for b, n in to.items() if b in names}
        for a, to in project.flows[0].trips.items()
        if a in names
    }
    return project.replace(clinics=kept, flows=[project.flows[0].replace(trips=trips)])


def few_moves():
    row("At most five moves", "Proved", "Seconds", "Seconds of CPU")
    for name, project in {
        "sko64, no spare room": placed_in_order(qaplib_project("sko64"), 64),
        "60 clinics of sko64, 4 spare rooms": placed_in_order(qaplib_project("sko64"), 60),
        "60 clinics of tai80b, 20 spare rooms": placed_in_order(qaplib_project("tai80b"), 60),
        "made up, no spare room": planted_project(1, 60, spare=0, shuffled=0, several=0),
        "made up, 3 spare rooms": planted_project(2, 67, shuffled=0, several=0),
    }.items():
        start = time.process_time()
        outcome = exact_run(project.replace(max_moves=5), 60)
        row(
            f"{name} ({len(project.clinics)} clinics)",
            outcome.proven_optimal,
            f"{outcome.seconds:.1f}",
            f"{time.process_time() - start:.1f}",
        )


def valid_layouts():
    row("300 rooms", "Found", "Median seconds", "Longest")
    for name, tightness in TIGHTNESS.items():
        runs = [
            timed(find_valid, build_problem(planted_project(seed, 300, **tightness)), 5) for seed in SEEDS
        ]
        found, seconds = sum(finding.placement is not None for finding, _ in runs), [run[1] for run in runs]
        row(name, f"{found} of {len(runs)}", f"{median(seconds):.2f}", f"{max(seconds):.2f}")


def clashes():
    project = planted_project(0, 300)
    a, b, c, *others = (clinic.name for clinic in project.clinics if clinic.rooms_needed == 1)
    row("Added to 300 rooms", "Proven", "Sentences", "Seconds")
    for name, rules in {
        "two pins on one room": [Rule(clinic=clinic, kind="pinned", room="R7") for clinic in (a, b)],
        "two near a third, but far apart": [
            Rule(clinic=a, kind="within", other=b, metres=10),
            Rule(clinic=c, kind="within", other=b, metres=10),
            Rule(clinic=a, kind="at least", other=c, metres=40),
        ],
        "51 clinics on a floor of 50": [
            Rule(clinic=name, kind="on floor", floor="1") for name in others[:51]
        ],
    }.items():
        clash, seconds = timed(find_clash, project.replace(rules=[*project.rules, *rules]))
        row(name, clash.proven, len(clash.rules), f"{seconds:.2f}")


def main():
    tables = {
        "1977": method_of_1977,
        "bounds": bounds,
        "proofs": proofs,
        "relaxation": relaxation,
        "moves": few_moves,
        "valid": valid_layouts,
        "clashes": clashes,
    }
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("tables", nargs="*", help=", ".join(tables))
    names = parser.parse_args().tables or list(tables)
    if unknown := set(names) - set(tables):
        parser.error(f"no table is called {', '.join(unknown)}")
    warm_up()
    for name in names:
        print()
        tables[name]()


if __name__ == "__main__":
    main()
