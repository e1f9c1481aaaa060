"""A whole project as versioned JSON, with its floor pictures."""

import base64
import binascii
import json
from collections.abc import Collection, Mapping

from app.files.open.pictures import check_stored_picture
from app.model.base import AS_STORED
from app.model.errors import InputError
from app.model.project import Project
from app.model.validation import explained

FORMAT = "wardwalk"
VERSION = 2

_EXPORT_AGAIN = "Use a file that Wardwalk exported."


def picture_digests(project: Project) -> set[str]:
    return {floor.picture.digest for floor in project.floors if floor.picture}


def write_document(project: Project, pictures: Mapping[str, bytes]) -> bytes:
    fields = project.model_dump(mode="json", exclude={"floors": {"__all__": {"shapes"}}})
    for floor, written in zip(project.floors, fields["floors"], strict=True):
        written["shapes"] = floor.shapes and floor.shapes.model_dump(mode="json", exclude_defaults=True)
    document = {
        "format": FORMAT,
        "version": VERSION,
        "project": fields,
        "pictures": {
            digest: base64.b64encode(pictures[digest]).decode()
            for digest in sorted(picture_digests(project) & pictures.keys())
        },
    }
    if project.has_shapes:  # Indented, each point would take four lines.
        return json.dumps(document, ensure_ascii=False, separators=(",", ":")).encode()
    return json.dumps(document, ensure_ascii=False, indent=1).encode()


def read_document(name: str, text: str) -> tuple[Project, dict[str, bytes]]:
    """Also takes a bare project, as the API gives it."""
    try:
        document = json.loads(text)
    except json.JSONDecodeError as error:
        raise InputError(
            f"{name}, line {error.lineno}", f"It is not valid JSON: {error.msg}.", _EXPORT_AGAIN
        ) from None
    except (RecursionError, ValueError):
        raise InputError(name, "It is not a Wardwalk project.", _EXPORT_AGAIN) from None
    if isinstance(document, dict) and "format" not in document and "clinics" in document:
        document = {"format": FORMAT, "version": VERSION, "project": document}
    if not isinstance(document, dict) or document.get("format") != FORMAT:
        raise InputError(name, "It is not a Wardwalk project.", _EXPORT_AGAIN)
    check_version(name, document.get("version"))
    try:
        with explained():
            project = Project.model_validate(document.get("project"), context=AS_STORED)
        return project, _pictures(document.get("pictures") or {}, picture_digests(project))
    except InputError as error:
        raise error.at(f"{name}, {error.place}".rstrip(", ")) from None


def check_version(place: str, version: object) -> None:
    if not isinstance(version, int | float) or not version >= 1:
        raise InputError(place, "It does not say which version of the format it is in.", _EXPORT_AGAIN)
    if version > VERSION:
        cause = (
            f"It is in version {version:g} of the format, and this Wardwalk reads up to version {VERSION}."
        )
        raise InputError(place, cause, "Update Wardwalk to open it.")


def _pictures(encoded: object, wanted: Collection[str]) -> dict[str, bytes]:
    damaged = InputError("pictures", "A floor picture is damaged.", "Export the project again.")
    if not isinstance(encoded, dict):
        raise damaged
    pictures = {}
    for digest in encoded.keys() & wanted:
        try:
            pictures[digest] = base64.b64decode(encoded[digest], validate=True)
        except (binascii.Error, TypeError, ValueError):
            raise damaged from None
        if check_stored_picture(pictures[digest]) != digest:
            raise damaged
    return pictures
