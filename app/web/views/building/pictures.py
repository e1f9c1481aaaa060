"""Pictures coming in and going out, for the pages and the API alike."""

from typing import Annotated

from fastapi import Form, Path, Response, UploadFile

from app.files.load import MAX_UPLOAD_BYTES, Upload
from app.files.open.pictures import MAX_PICTURE_BYTES, Picture, media_type, read_picture
from app.model.building.floors import with_a_floor
from app.model.building.geometry import Point
from app.model.building.pictures import floor_to_draw_on, in_pixels, on_plan, shown_scale
from app.model.errors import InputError
from app.store.projects import Projects, StoredProject

Digest = Annotated[str, Path(pattern="^[0-9a-f]{64}$")]
PageNumber = Annotated[int, Form(ge=1, le=100_000, description="The page of a PDF.")]


def uploaded_picture(files: list[UploadFile], page: int) -> Picture:
    if len(files) != 1:
        raise InputError("Picture", "A floor has one picture.", "Choose one file at a time.")
    return read_picture(files[0].file.read(MAX_PICTURE_BYTES + 1), files[0].filename or "", page)


def uploads_of(files: list[UploadFile]) -> list[Upload]:
    return [Upload(file.filename, file.file.read(MAX_UPLOAD_BYTES + 1)) for file in files if file.filename]


def proposed_outline(projects: Projects, stored: StoredProject, floor: str, at: Point) -> list[Point]:
    """Of the room that the floor's picture shows at this point."""
    from app.drawings.picture import outline_at  # Its libraries are slow to load, and seldom needed.

    if (picture := floor_to_draw_on(with_a_floor(stored.project), floor).picture) is None:
        raise InputError(floor, "This floor has no picture.", "Upload one first.")
    image = projects.picture(stored.id, picture.digest)
    corners = outline_at(image, *in_pixels(picture, at), shown_scale(picture))
    return [on_plan(picture, corner) for corner in corners]


def picture_response(data: bytes) -> Response:
    # The address names the content, so it never goes stale.
    headers = {"Cache-Control": "private, max-age=31536000, immutable", "X-Content-Type-Options": "nosniff"}
    return Response(data, media_type=media_type(data), headers=headers)
