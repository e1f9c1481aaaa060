"""Drawn distances against a separate search on a fine grid, and what an edit costs.

python -m benchmarks.routes [accuracy] [speed]
"""

import math
import random
import sys
import time

import numpy as np
import shapely
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

from app.drawings.into_project import into_project
from app.drawings.read import read_drawings
from app.model.distances import distances_of
from app.model.project import Project
from app.model.readiness import gaps
from app.model.routes.walks import drawn_floors
from benchmarks.drawn_hospital import drawn_hospital
from tests.reference import reference_path

CELL = 0.06
CLEARANCE = 0.2
THIRD_ROOM = 10_000
STARTS_A_FLOOR = 8
REAL_FILES = ["office_a.ifc", "duplex.ifc", "digitalhub.ifczip"]
MOVES = [(x, y) for x in range(4) for y in range(-3, 4) if math.gcd(x, y) == 1 and (x, y) > (0, 0)]
"""With their opposites, 32 directions."""


def polygon(area):
    return shapely.Polygon(area.outline, area.holes).buffer(0)


def walkable(shapes):
    """Straight from the definition, with none of the product's code."""
    used = [space for space in shapes.spaces if space.use != "ignored"]
    shafts = shapely.union_all([polygon(space) for space in shapes.spaces if space.use == "ignored"]).buffer(
        0
    )
    slabs = [polygon(slab) - shafts for slab in shapes.slabs]
    floor = shapely.union_all([*map(polygon, used), *slabs]).buffer(0.01).buffer(-0.01)
    walls = [*map(polygon, shapes.walls)] or [
        polygon(s).boundary.buffer(0.001) for s in used if s.use != "circulation"
    ]
    doors = [shapely.LineString([d.start, d.end]).buffer(d.depth / 2, cap_style="flat") for d in shapes.doors]
    return shapely.union_all([floor - shapely.union_all(walls), *doors])


def grid_metres(shapes, ground, points, starts):
    """From the points numbered `starts` to all the points. A wall and its clearance are too wide to jump."""
    left, top, right, bottom = ground.bounds
    x, y = np.meshgrid(np.arange(left - 1, right + 1, CELL), np.arange(top - 1, bottom + 1, CELL))
    clear = ground.buffer(-CLEARANCE)
    shapely.prepare(clear)
    free = shapely.contains_xy(clear, x, y)
    cell = np.where(free, free.cumsum().reshape(free.shape) - 1, -1).astype(np.int32)
    (rows, columns), x, y = free.nonzero(), x[free], y[free]
    room = np.zeros(len(x), dtype=np.int32)
    rooms = [polygon(space) for space in shapes.spaces if space.use in ("room", "service", "lift")]
    for number, outline in enumerate(sorted(rooms, key=lambda outline: -outline.area), 1):
        low_x, low_y, high_x, high_y = outline.bounds
        near = np.flatnonzero((x > low_x) & (x < high_x) & (y > low_y) & (y < high_y))
        room[near[shapely.contains_xy(outline, x[near], y[near])]] = number
    steps = []
    for across, down in MOVES:
        there = cell[rows + down, columns + across]
        here, there = np.flatnonzero(there >= 0).astype(np.int32), there[there >= 0]
        thresholds = (room[here] != room[there]) * (np.sign(room[here]) + np.sign(room[there]))
        steps.append((here, there, CELL * math.hypot(across, down) + THIRD_ROOM * thresholds))
    here, there, lengths = map(np.concatenate, zip(*steps, strict=True))
    nodes = np.array([np.hypot(x - at_x, y - at_y).argmin() for at_x, at_y in points])
    found = dijkstra(
        csr_array((lengths, (here, there)), (len(x),) * 2), directed=False, indices=nodes[starts]
    )[:, nodes]
    return np.where(np.isfinite(found), np.nan_to_num(found, posinf=0) % THIRD_ROOM, np.inf)


def accuracy(name, project):
    errors, through_walls, disputed = [], 0, 0
    for floor in drawn_floors(project).values():
        walks, ground = floor.walks, walkable(floor.walks.shapes)
        points = [stop.spot.point for stop in walks.stops]
        starts = random.Random(1).sample(range(len(points)), min(STARTS_A_FLOOR, len(points)))
        shapely.prepare(ground)
        for start, expected in zip(starts, grid_metres(walks.shapes, ground, points, starts), strict=True):
            for end, metres in enumerate(walks.metres[start]):
                disputed += math.isfinite(metres) != math.isfinite(expected[end])
                if 0 < metres < math.inf and 0 < expected[end] < math.inf:
                    errors.append(metres / expected[end] - 1)
                    through_walls += not ground.covers(shapely.LineString(walks.path(start, end)))
    off = np.abs(errors)
    print(
        f"{name:30} {len(off):5} pairs, {np.mean(off <= 0.03):6.1%} within 3%, mean {np.mean(errors):+.2%}, "
        f"worst {off.max():.1%}, {through_walls} through a wall, {disputed} joined by one search only",
        flush=True,
    )


def timed(what, work, baseline=None):
    started = time.process_time()
    work()
    seconds = time.process_time() - started
    print(f"{what:52} {seconds:6.3f} s" + (f"  ({seconds / baseline:.1%})" if baseline else ""), flush=True)
    return seconds


def speed():
    project = drawn_hospital(floors=6, bars=6, rooms_a_side=25)
    spaces = sum(len(floor.shapes.spaces) for floor in project.floors)
    print(f"{spaces:,} spaces on 6 floors, of which {len(project.clinic_rooms)} are rooms. CPU time:")
    first = timed("First: readiness and all distances", lambda: (gaps(project), distances_of(project).metres))
    renamed = project.replace(name="Renamed")
    timed("An edit elsewhere: readiness", lambda: gaps(renamed), first)
    timed("An edit elsewhere: all distances", lambda: distances_of(renamed).metres, first)
    ground, *upper = project.floors
    edited = project.replace(
        floors=[ground.replace(shapes=ground.shapes.replace(doors=ground.shapes.doors[:-1])), *upper]
    )
    timed("A door removed: readiness, as the editor needs it", lambda: gaps(edited), first)
    timed("A door removed: all distances", lambda: distances_of(edited).metres, first)


def main(parts):
    if "accuracy" in parts:
        accuracy("Made up, with walls", drawn_hospital(floors=2, seed=1))
        accuracy("Made up, outlines and doors", drawn_hospital(floors=2, bars=3, seed=2, walls=False))
        for name in REAL_FILES:
            path = reference_path("buildings", name)
            accuracy(name, into_project(Project(), read_drawings([(name, path.read_bytes())])).project)
    if "speed" in parts:
        speed()


if __name__ == "__main__":
    main(sys.argv[1:] or ["accuracy", "speed"])
