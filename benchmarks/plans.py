"""Rooms found in real DXF, PDF and picture plans.

python -m benchmarks.plans [dxf] [pdf] [picture] [--dxf-folder FOLDER] [--tracing FILE.building.yaml LEVEL]...

FOLDER is ProxymixABM/includes of the GitHub repository CityScope/CS_Proxymix. A tracing is an Open-RMF map,
with its picture beside it.
"""

import argparse
import io
import re
import time
from pathlib import Path
from statistics import median

import ezdxf
import shapely

from app.drawings.building import DrawingOptions
from app.drawings.dxf import read_dxf
from app.drawings.pdf import read_pdf
from app.drawings.pdf.page import read_page
from app.drawings.picture import outline_at
from app.model.errors import InputError
from tests.reference import reference_path

OVERLAP = 0.7
DXF_FILES = {
    "tuned on": [
        "MediaLab/ML_3.dxf",
        "MediaLab/ML_4.dxf",
        "ENSAL/building.dxf",
        "Learning_Center/building.dxf",
    ],
    "others": [
        "MediaLab/ML_2.dxf",
        "MediaLab/ML_5.dxf",
        "Hotel-Dieu/building.dxf",
        "UDG/CUCEA/building.dxf",
        "UDG/CUCS/Level 2/building.dxf",
    ],
}
NOT_ROOMS = re.compile(r"walls|void|stairs|elevators|floor|doors|entrance|furnit|chair|details|^0$", re.I)
WARD_ROOM = re.compile(r"1[3-7]\d[A-Z]?")


def shape_of(space):
    return shapely.Polygon(space.outline, space.holes).buffer(0)


def overlap(first, second):
    return first.intersection(second).area / first.union(second).area


def matches(truth, found, least=OVERLAP):
    return sum(
        any(overlap(room, other) > least for other in found if room.intersects(other)) for room in truth
    )


def read(reader, data, **options):
    start = time.process_time()
    building = reader("plan", data, DrawingOptions(**options), lambda _: None)
    return building, building.floors[0].shapes.spaces, time.process_time() - start


def dxf(folder):
    """The truth is the file's own outlines. They are then deleted, with all else but walls and doors."""
    for group, files in DXF_FILES.items():
        for file in files:
            building, spaces, seconds = read(read_dxf, (folder / file).read_bytes())
            document, scale = ezdxf.readfile(folder / file), building.metres_per_unit
            truth = []
            for entity in list(document.modelspace()):
                if entity.dxftype() == "LWPOLYLINE" and not NOT_ROOMS.search(entity.dxf.layer):
                    ring = [
                        (v.x * scale, -v.y * scale)
                        for v in ezdxf.path.make_path(entity).flattening(0.01 / scale)
                    ]
                    if len(ring) > 3 and (room := shapely.Polygon(ring).buffer(0)).area > 1:
                        truth.append(room)
                if entity.dxf.layer not in ("Walls", "Doors"):
                    entity.destroy()
            document.write(bare := io.StringIO())
            _, enclosed, wall_seconds = read(read_dxf, bare.getvalue().encode(), metres_per_unit=scale)
            print(
                f"{file} ({group}): {len(truth)} outlines, {matches(truth, [*map(shape_of, spaces)], 0.9)} "
                f"read in {seconds:.1f} s, {matches(truth, [*map(shape_of, enclosed)])} from the walls alone "
                f"in {wall_seconds:.1f} s"
            )


def pdf():
    """A room counts if it bears its number, holds no other room's number, and has the size of a room."""
    data = reference_path("buildings", "va_finish_plan.pdf").read_bytes()
    building, spaces, seconds = read(read_pdf, data)
    texts = read_page("plan", data, 1).sheet.scaled(building.metres_per_unit).texts
    numbers = {text.words: shapely.Point(text.x, text.y) for text in texts if WARD_ROOM.fullmatch(text.words)}
    found = {
        space.name
        for space in spaces
        if [number for number, place in numbers.items() if shape_of(space).contains(place)] == [space.name]
        and 1 < shape_of(space).area < 45
    }
    print(f"Ward PDF: {len(found)} of {len(numbers)} rooms with no pick, in {seconds:.1f} s")
    print("  missed:", *sorted(numbers.keys() - found))


def traced_rooms(tracing, level):
    """The picture's name, its scale, and the rooms of 4 to 60 m² that the walls and doors enclose."""
    text = re.search(rf"(?ms)^  {level}:\n(.*?)(?=^ {{0,2}}\S|\Z)", tracing.read_text())[1]
    parts = dict(re.findall(r"(?m)^    (\w+):\n((?:      .*\n)*)", text))
    pairs = {key: re.findall(r"(?m)^      - \[([-\d.e]+), ([-\d.e]+),", part) for key, part in parts.items()}
    corners = [(float(x), float(y)) for x, y in pairs["vertices"]]

    def lines(key):
        return [shapely.LineString([corners[int(a)], corners[int(b)]]) for a, b in pairs.get(key, [])]

    scale = (
        float(re.search(r"distance: \[3, ([\d.]+)", parts["measurements"])[1])
        / lines("measurements")[0].length
    )
    faces = shapely.get_parts(shapely.polygonize([shapely.union_all(lines("walls") + lines("doors"))]))
    rooms = [face for face in faces if 4 <= face.area * scale**2 <= 60]
    return parts["drawing"].split()[-1], scale, rooms


def picture(tracing, level, image=None):
    """One click in the middle of each room, whatever is drawn there."""
    name, scale, rooms = traced_rooms(tracing, level)
    image = image or tracing.with_name(name)
    data, found, seconds = image.read_bytes(), 0, []
    for room in rooms:
        click = room.centroid if room.contains(room.centroid) else room.representative_point()
        start = time.process_time()
        try:
            found += overlap(room, shapely.Polygon(outline_at(data, click.x, click.y, scale))) > OVERLAP
        except InputError:
            continue
        finally:
            seconds.append(time.process_time() - start)
    print(
        f"{image.name}: {found} of {len(rooms)} rooms; "
        f"a click takes {median(seconds):.2f} s, at most {max(seconds):.2f}"
    )


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", default=["dxf", "pdf", "picture"])
    parser.add_argument("--dxf-folder", type=Path)
    parser.add_argument("--tracing", nargs=2, action="append", default=[])
    arguments = parser.parse_args()
    if "dxf" in arguments.parts:
        dxf(arguments.dxf_folder) if arguments.dxf_folder else print("No DXF files: give --dxf-folder.")
    if "pdf" in arguments.parts:
        pdf()
    if "picture" in arguments.parts:
        folder = reference_path("buildings")
        picture(folder / "rmf_clinic.building.yaml", "L1", folder / "rmf_clinic.png")
        for tracing, level in arguments.tracing:
            picture(Path(tracing), level)


if __name__ == "__main__":
    main()
