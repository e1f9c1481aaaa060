"""`wardwalk building`."""

import json
import sys
from argparse import ArgumentParser, Namespace
from collections import Counter
from collections.abc import Iterable
from pathlib import Path
from typing import TYPE_CHECKING, Any

from app.commands import AddParser
from app.drawings.building import METRES_PER_UNIT, DrawingFlags, DrawnBuilding
from app.model.errors import InputError
from app.model.wording import count, listed, number

if TYPE_CHECKING:
    from app.drawings.unreviewed import Unreviewed


def register(add_parser: AddParser) -> None:
    parser = add_parser("building", help="read an architect's drawing, and list its spaces")
    parser.add_argument(
        "files", nargs="+", metavar="FILE", help="IFC, DXF or PDF: one, or one for each floor"
    )
    add_drawing_flags(parser)
    parser.add_argument("--out", metavar="PROJECT.json", help="write the building as a project")
    parser.add_argument("--json", action="store_true", help="print every space as JSON")
    parser.set_defaults(run=run)


def add_drawing_flags(parser: ArgumentParser) -> None:
    group, fields = parser.add_argument_group("reading a drawing"), DrawingFlags.model_fields
    group.add_argument("--unit", choices=list(METRES_PER_UNIT), help=fields["unit"].description)
    group.add_argument("--room-layers", metavar="A,B", help=fields["room_layers"].description)
    group.add_argument("--wall-layers", metavar="A,B", help=fields["wall_layers"].description)


def read_building(paths: Iterable[str], options: Namespace) -> DrawnBuilding:
    from app.drawings.read import drawing_files, read_drawings

    flags = DrawingFlags(**{name: getattr(options, name) for name in DrawingFlags.model_fields})
    try:
        return read_drawings(drawing_files(paths), flags.drawing_options(), _show_progress)
    finally:
        _show_progress("")


def run(options: Namespace) -> int:
    from app.drawings.naming import as_name
    from app.drawings.unreviewed import unreviewed
    from app.files.open.document import write_document
    from app.model.project import Project

    drawn = read_building(options.files, options)
    empty = Project(name=as_name(Path(options.files[0]).stem) or Project().name)
    built = unreviewed(empty, drawn, departments=True)
    if options.out:
        try:
            Path(options.out).write_bytes(write_document(built.project, {}))
        except OSError as error:
            raise InputError(
                options.out, f"It cannot be written: {error.strerror}.", "Check the path."
            ) from error
    listing = _listing(built)
    if options.json:
        print(json.dumps(listing))
        return 0
    for warning in built.warnings:
        print(f"Note: {warning}", file=sys.stderr)
    lines = [drawn.scale_reason, *(_summary(floor, listing["spaces"]) for floor in listing["floors"])]
    if clinics := [clinic.name for clinic in built.project.clinics]:
        lines.append(f"{count(len(clinics), 'department')}: {listed(clinics)}.")
    # An old Windows console cannot show every script.
    encoding = sys.stdout.encoding or "utf-8"
    print("\n".join(filter(None, lines)).encode(encoding, "replace").decode(encoding))
    return 0


def _listing(built: "Unreviewed") -> dict[str, Any]:
    from app.model.building.spaces import shapes_of
    from app.model.routes.polygons import polygon_of

    floors = built.project.floors_upward
    spaces = [
        {
            "name": space.name,
            "label": space.label,
            "floor": floor.name,
            "area": round(polygon_of(space).area, 3),
            "use": space.use.value,
            "reachable": space.name in built.reachable,
        }
        for floor in floors
        for space in shapes_of(floor).spaces
    ]
    return {"floors": [floor.name for floor in floors], "warnings": list(built.warnings), "spaces": spaces}


def _summary(floor: str, spaces: list[dict[str, Any]]) -> str:
    own = [space for space in spaces if space["floor"] == floor]
    uses = ", ".join(f"{use} {amount:,}" for use, amount in Counter(s["use"] for s in own).most_common())
    area, reachable = sum(space["area"] for space in own), sum(space["reachable"] for space in own)
    return f"{floor}: {count(len(own), 'space')}, {number(area, 0)} m², {reachable:,} reachable ({uses})."


def _show_progress(words: str) -> None:
    if sys.stderr.isatty():
        print(f"\r{words[:70]:<70}\r", end="", file=sys.stderr, flush=True)
