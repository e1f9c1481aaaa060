"""Files in, project out, for callers that cannot ask questions."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from app.files.limits import MAX_UPLOAD_BYTES
from app.files.open.sources import Upload, open_uploads
from app.files.options import ImportOptions
from app.files.preview import preview
from app.files.request import Request
from app.model.project import Project

__all__ = ["MAX_UPLOAD_BYTES", "Loaded", "Upload", "load_project"]


@dataclass(frozen=True)
class Loaded:
    project: Project
    warnings: tuple[str, ...]
    pictures: Mapping[str, bytes]


def load_project(uploads: Sequence[Upload], options: ImportOptions | None = None) -> Loaded:
    """Raises InputError for anything bad, or still ambiguous."""
    found = preview(open_uploads(uploads), Request(options=options or ImportOptions()))
    return Loaded(found.accepted(), found.warnings, found.pictures)
