"""Drawings in, building out. The readers run in a child process, which alone loads their libraries."""

import json
import marshal
import threading
from collections.abc import Iterable, Sequence
from os import PathLike
from pathlib import Path

from app.child_process import ChildFailed, ChildTooSlow, run_child
from app.drawings.building import DrawingOptions, DrawnBuilding, Progress
from app.drawings.kinds import drawing_kind, refusal
from app.model.errors import InputError
from app.model.wording import listed

MAX_DRAWING_BYTES = 500 * 2**20
MAX_DRAWINGS = 40
MEMORY_BYTES = 4 * 2**30
SECONDS = 300

_SLIM_DOWN = (
    "Ask the architect for a fresh export of the architectural model alone, "
    "without furniture and services, or for one floor at a time."
)
_one_at_a_time = threading.Lock()


def read_drawings(
    files: Sequence[tuple[str, bytes]],
    options: DrawingOptions | None = None,
    progress: Progress | None = None,
) -> DrawnBuilding:
    """`files` are names and contents: one building, or a file for each floor. Raises InputError."""
    if not 1 <= len(files) <= MAX_DRAWINGS:
        raise InputError("Drawings", f"There are {len(files)} files.", f"Give from 1 to {MAX_DRAWINGS}.")
    place = listed((name for name, _ in files), 3)
    if sum(len(data) for _, data in files) > MAX_DRAWING_BYTES:
        raise InputError(place, f"That is more than {MAX_DRAWING_BYTES // 2**20} MB.", _SLIM_DOWN)
    for name, data in files:
        if fault := refusal(name, drawing_kind(name, data)):
            raise fault
    request = marshal.dumps((list(map(tuple, files)), (options or DrawingOptions()).model_dump_json()))
    try:
        with _one_at_a_time:
            output = run_child(
                "app.drawings.child", request, seconds=SECONDS, memory=MEMORY_BYTES, progress=progress
            )
    except ChildTooSlow:
        raise InputError(place, f"Reading it took more than {SECONDS} seconds.", _SLIM_DOWN) from None
    except ChildFailed:
        raise InputError(place, "It is damaged or too large to read.", _SLIM_DOWN) from None
    if output.startswith(b"["):
        raise InputError(*json.loads(output))
    return DrawnBuilding.model_validate_json(output)


def drawing_files(paths: Iterable[str | PathLike[str]]) -> list[tuple[str, bytes]]:
    files = []
    for path in map(Path, paths):
        try:
            with path.open("rb") as stream:
                files.append((path.name, stream.read(MAX_DRAWING_BYTES + 1)))
        except OSError as error:
            raise InputError(str(path), f"It cannot be read: {error.strerror}.", "Check the path.") from error
    return files
