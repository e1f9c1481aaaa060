"""Files in, project out, for callers that cannot ask questions."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from app.drawings.building import DrawnBuilding
from app.drawings.with_tables import BuildingForTables
from app.files.limits import MAX_UPLOAD_BYTES
from app.files.open.sources import Upload, open_uploads
from app.files.options import ImportOptions
from app.files.preview import preview
from app.files.request import Request
from app.model.errors import InputError
from app.model.project import Project

__all__ = ["MAX_UPLOAD_BYTES", "Loaded", "Upload", "load_project", "read_upload"]


@dataclass(frozen=True)
class Loaded:
    project: Project
    warnings: tuple[str, ...]
    pictures: Mapping[str, bytes]


def load_project(
    uploads: Sequence[Upload], options: ImportOptions | None = None, building: DrawnBuilding | None = None
) -> Loaded:
    """Raises InputError for anything bad, or still ambiguous. The tables may name a building's rooms."""
    sources, request = open_uploads(uploads), Request(options=options or ImportOptions())
    if building is None:
        reading = preview(sources, request)
        return Loaded(reading.accepted(), reading.warnings, reading.pictures)
    drawn = BuildingForTables(building)
    is_whole = any(source.project or source.exact for source in sources)
    reading = preview(sources, replace(request, base=drawn.base, merge=not is_whole))
    built = drawn.finished(reading.accepted())
    return Loaded(built.project, (*reading.warnings, *built.warnings), reading.pictures)


def read_upload(source: str, table: str | None = None) -> Upload:
    """From a path, or from `book.xlsx:Sheet`."""
    path, sheet = Path(source), None
    try:
        # A sheet's name holds no colon, but a Windows path does.
        if not path.exists() and ":" in path.name:
            file, _, sheet = source.rpartition(":")
            path = Path(file)
        with path.open("rb") as stream:
            return Upload(path.name, stream.read(MAX_UPLOAD_BYTES + 1), table, sheet)
    except OSError as error:
        raise InputError(str(path), f"It cannot be read: {error.strerror}.", "Check the path.") from error
