"""The child process of `read_drawings`. It answers with a building, or with place, cause and cure."""

import importlib
import json
import marshal
from collections.abc import Sequence

from app.child_process import answer, report_progress
from app.drawings.building import DrawingOptions, DrawnBuilding, Progress
from app.drawings.joining import joined
from app.drawings.kinds import DrawingKind, drawing_kind
from app.model.errors import InputError
from app.model.validation import explained

_READERS = {
    DrawingKind.IFC: ("app.drawings.ifc", "read_ifc"),
    DrawingKind.ZIPPED_IFC: ("app.drawings.ifc", "read_ifc"),
    DrawingKind.DXF: ("app.drawings.dxf", "read_dxf"),
    DrawingKind.PDF: ("app.drawings.pdf", "read_pdf"),
}


def read_without_limits(
    files: Sequence[tuple[str, bytes]], options: DrawingOptions, progress: Progress
) -> DrawnBuilding:
    buildings = []
    for name, data in files:
        kind = drawing_kind(name, data)
        assert kind
        progress(f"Opening {name}")
        module, function = _READERS[kind]
        with explained(name):
            reader = getattr(importlib.import_module(module), function)
            buildings.append((name, reader(name, data, options, progress)))
    with explained("Drawings"):
        return joined(buildings)


def _work(request: bytes) -> bytes:
    files, options = marshal.loads(request)
    try:
        building = read_without_limits(files, DrawingOptions.model_validate_json(options), report_progress)
    except InputError as error:
        return json.dumps([error.place, error.cause, error.cure]).encode()
    return building.model_dump_json(exclude_defaults=True).encode()


if __name__ == "__main__":
    answer(_work)
