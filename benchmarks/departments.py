"""The search by departments, on one thread.

python -m benchmarks.departments            the three reference hospitals, by count and by area
python -m benchmarks.departments shapes     other buildings, beside a plain annealer and, if installed, CP-SAT
python -m benchmarks.departments shapes --building office.ifc
"""

import argparse
import random
from importlib.util import find_spec
from pathlib import Path
from statistics import mean

from app.drawings.building import DrawingOptions
from app.drawings.read import drawing_files, read_drawings
from app.drawings.unreviewed import unreviewed
from app.files.load import Upload, load_project
from app.files.options import ImportOptions
from app.model.evaluate import current_evaluation
from app.model.outcome import RunOptions
from app.model.project import Project
from app.runs.problem import build_problem
from app.runs.solve import solve
from app.solver.check import keeps_rules, objective
from benchmarks.departments_peers import by_cp_sat, by_plain_annealing
from benchmarks.search import print_heading, print_row
from tests.departments import SHAPES, department_project, with_departments
from tests.reference import reference_path

REFERENCES = {120: 1_491_436, 240: 3_193_013, 480: 6_845_607}
_UNTUNED_SEED = 7


def reference_hospital(rooms, by_area):
    names = {table: table for table in ("rooms", "flows", "distances")}
    names["clinics"] = "clinics-by-area" if by_area else "clinics"
    paths = {table: reference_path("departments", str(rooms), f"{name}.csv") for table, name in names.items()}
    uploads = [Upload(path.name, path.read_bytes(), table) for table, path in paths.items()]
    return load_project(uploads, ImportOptions()).project.replace(next_door=10)


def costs(project, seconds, runs):
    options = (RunOptions(seconds=seconds, threads=1, seed=seed + 1) for seed in range(runs))
    return [solve(project, each).best.cost for each in options]


def references(given):
    print_heading(
        "Rooms", "Sized by", "Reference", "Best", "Worst", "Worst against reference, %", "Spread, %"
    )
    for rooms in given.rooms:
        for sizing in given.sized_by:
            found = costs(reference_hospital(rooms, sizing == "area"), given.seconds, given.runs)
            best, worst, reference = min(found), max(found), REFERENCES[rooms]
            shares = f"{100 * (worst / reference - 1):+.2f}", f"{100 * (worst / best - 1):.2f}"
            print_row(rooms, sizing, *(f"{cost:,.0f}" for cost in (reference, best, worst)), *shares)


def other_buildings(given):
    for shape in given.shapes:
        yield shape, department_project(shape, _UNTUNED_SEED, spare=0.02)
    for path in given.building:
        empty = unreviewed(Project(), read_drawings(drawing_files([str(path)]), DrawingOptions())).project
        departments = len(empty.clinic_rooms) // 4
        yield path.name, with_departments(empty, random.Random(_UNTUNED_SEED), departments, pinned=1)


def shapes(given):
    peers = {"Plain annealer": by_plain_annealing} | ({"CP-SAT": by_cp_sat} if find_spec("ortools") else {})
    print("Per cent of today's walking that is saved.\n")
    print_heading("Building", "Rooms", "Clinics", "Most moves", "Wardwalk", "Its spread", *peers)
    for name, unlimited in other_buildings(given):
        for limit in given.moves:
            project = unlimited.replace(max_moves=limit or None)
            problem, today = build_problem(project), current_evaluation(project).cost
            own = costs(project, given.seconds, given.runs)
            others = [peer(problem, given.seconds) for peer in peers.values()]
            assert all(keeps_rules(problem, placement) for placement in others)
            saved = [
                100 * (1 - cost / today)
                for cost in (mean(own), *(objective(problem, each) for each in others))
            ]
            sizes = problem.room_count, problem.clinic_count, limit or ""
            spread = f"{100 * (max(own) - min(own)) / today:.1f}"
            print_row(name, *sizes, f"{saved[0]:.1f}", spread, *(f"{share:.1f}" for share in saved[1:]))


def main():
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("table", nargs="?", choices=["references", "shapes"], default="references")
    parser.add_argument("--seconds", type=float, default=10)
    parser.add_argument("--runs", type=int, default=5)
    parser.add_argument("--rooms", type=int, nargs="+", default=list(REFERENCES))
    parser.add_argument("--sized-by", nargs="+", choices=["count", "area"], default=["count", "area"])
    parser.add_argument("--shapes", nargs="*", choices=list(SHAPES), default=list(SHAPES))
    parser.add_argument(
        "--building", type=Path, nargs="*", default=[], help="drawings to fill with made-up clinics"
    )
    parser.add_argument("--moves", type=int, nargs="+", default=[0, 5], help="move limits; 0 is none")
    given = parser.parse_args()
    (references if given.table == "references" else shapes)(given)


if __name__ == "__main__":
    main()
