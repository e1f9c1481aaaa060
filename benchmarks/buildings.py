"""IFC files, from the file to a project whose reachable spaces are known.

python -m benchmarks.buildings [real] [hospital] [--spaces 2000] [--save FILE.ifc]

Each file is read in a fresh process. The baseline is IfcOpenShell alone, making the shapes of the same
spaces, walls and doors with its default settings. It also gives the areas that ours are compared with.
"""

import argparse
import math
import multiprocessing
import resource
import sys
import time
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

from app.drawings.read import read_drawings
from app.drawings.unreviewed import unreviewed
from app.examples.ifc_file import Flight, box, ifc_file, walls_around
from app.model.parts import Floor
from app.model.project import Project
from app.model.routes.polygons import polygon_of
from app.model.shapes import Area, Door, FloorShapes, Space
from tests.reference import reference_path

REAL = {"office_a.ifc": (99, 97), "duplex.ifc": (21, 10), "digitalhub.ifczip": (64, 60)}
"""The spaces in each file, and those that can be joined."""
FLOORS, WINGS = 8, 3
BAY, HUB = 3.8, 9.0


def turned(ring, wing):
    sine, cosine = math.sin(2 * math.pi * wing / WINGS), math.cos(2 * math.pi * wing / WINGS)
    return tuple((x * cosine - y * sine, x * sine + y * cosine) for x, y in ring)


def hospital_floor(level, amount):
    """Three wings at 120° around a hall, each with rooms on both sides of its corridor, stairs and a lift."""
    rooms, doors = [], []
    for number in range(amount - WINGS - 1):
        wing, place = number % WINGS, number // WINGS
        left, side = HUB + 0.2 + BAY * (place // 2), 1 if place % 2 else -1
        label = (
            ["Stairs", "Lift"][place]
            if place < 2
            else ["Exam", "Office", "Exam", "Toilet", "Store"][place % 5]
        )
        outline = turned(box(left, 1.4 * side, left + BAY - 0.2, 6.4 * side), wing)
        rooms.append(Space(name=f"{level}.{number:03}", label=label, outline=outline))
        start, end = turned([(left + 0.5, 1.3 * side), (left + 1.6, 1.3 * side)], wing)
        doors.append(Door(start=start, end=end))
    far = HUB + BAY * math.ceil(len(rooms) / WINGS / 2)
    hall = [point for wing in range(WINGS) for point in turned([(HUB, -1.2), (HUB, 1.2)], wing)]
    ways = [hall, *(turned(box(HUB, -1.2, far, 1.2), wing) for wing in range(WINGS))]
    halls = [Space(name=f"{level}.C{n}", label="Corridor", outline=way) for n, way in enumerate(ways)]
    slabs = [Area(outline=turned(box(HUB, -6.4, far, 6.4), wing)) for wing in range(WINGS)]
    shapes = FloorShapes(spaces=[*rooms, *halls], walls=walls_around(rooms), doors=doors, slabs=slabs)
    return Floor(name=f"Level {level}", level=level, shapes=shapes)


def made_up_hospital(spaces):
    floors = [hospital_floor(level, spaces // FLOORS) for level in range(FLOORS)]
    flights = [
        Flight(f"Level {level}", f"Level {level + 1}", *turned([(HUB + 2, -2), (HUB + 2, -6)], wing))
        for level in range(FLOORS - 1)
        for wing in range(WINGS)
    ]
    return ifc_file(floors, flights=flights)


def ours(path):
    started = time.perf_counter()
    drawn = read_drawings([(path.name, path.read_bytes())])
    built = unreviewed(Project(), drawn)
    seconds = time.perf_counter() - started
    peaks = sum(resource.getrusage(who).ru_maxrss for who in (resource.RUSAGE_SELF, resource.RUSAGE_CHILDREN))
    areas = {space.name: polygon_of(space).area for floor in drawn.floors for space in floor.shapes.spaces}
    return seconds, peaks / (2**20 if sys.platform == "darwin" else 2**10), areas, len(built.reachable)


def baseline(path):
    import ifcopenshell.geom

    started, model, areas = time.perf_counter(), ifcopenshell.open(path), {}
    elements = [element for kind in ("IfcSpace", "IfcWall", "IfcDoor") for element in model.by_type(kind)]
    for shape in ifcopenshell.geom.iterate(ifcopenshell.geom.settings(), model, include=elements):
        if shape.type == "IfcSpace":
            corners = np.reshape(shape.geometry.verts, (-1, 3))[np.reshape(shape.geometry.faces, (-1, 3))]
            # Seen from above, a solid's triangles cover its floor twice.
            normals = np.cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0])
            areas[shape.name] = np.abs(normals[:, 2]).sum() / 4
    return time.perf_counter() - started, areas


def in_fresh_process(work, path):
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        return pool.submit(work, path).result()


def report(path, spaces, joinable):
    seconds, megabytes, areas, joined = in_fresh_process(ours, path)
    plain_seconds, plain_areas = in_fresh_process(baseline, path)
    worst = max(abs(areas[name] / area - 1) for name, area in plain_areas.items())
    print(
        f"{path.name}: {len(areas):,} of {spaces:,} spaces, {sum(areas.values()):,.0f} m², "
        f"worst area off by {worst:.2%}, {joined:,} of {joinable:,} joined, {seconds:.1f} s "
        f"({seconds / plain_seconds:.2f} × baseline), {megabytes:,.0f} MB",
        flush=True,
    )


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("parts", nargs="*", default=["real", "hospital"])
    parser.add_argument("--spaces", type=int, default=2000)
    parser.add_argument("--save", type=Path, help="keep the made-up hospital's file")
    options = parser.parse_args()
    for name, expected in REAL.items() if "real" in options.parts else ():
        report(reference_path("buildings", name), *expected)
    if "hospital" in options.parts:
        with TemporaryDirectory() as folder:
            path, spaces = options.save or Path(folder, "made-up.ifc"), options.spaces // FLOORS * FLOORS
            path.write_bytes(made_up_hospital(spaces))
            report(path, spaces, spaces)


if __name__ == "__main__":
    main()
