"""Pictures coming in and going out, for the pages and the API alike."""

from typing import Annotated

from fastapi import Form, Path, Response, UploadFile

from app.files.open.pictures import MAX_PICTURE_BYTES, Picture, media_type, read_picture
from app.model.errors import InputError

Digest = Annotated[str, Path(pattern="^[0-9a-f]{64}$")]
PageNumber = Annotated[int, Form(ge=1, le=100_000, description="The page of a PDF.")]


def uploaded_picture(files: list[UploadFile], page: int) -> Picture:
    if len(files) != 1:
        raise InputError("Picture", "A floor has one picture.", "Choose one file at a time.")
    return read_picture(files[0].file.read(MAX_PICTURE_BYTES + 1), files[0].filename or "", page)


def picture_response(data: bytes) -> Response:
    # The address names the content, so it never goes stale.
    headers = {"Cache-Control": "private, max-age=31536000, immutable", "X-Content-Type-Options": "nosniff"}
    return Response(data, media_type=media_type(data), headers=headers)
