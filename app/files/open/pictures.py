"""Floor plans as uploaded: checked by content, limited in size, and written afresh without metadata."""

import hashlib
import io
import subprocess
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass

from PIL import Image, ImageOps, JpegImagePlugin, PngImagePlugin

from app.files.open import pdf_page
from app.model.errors import InputError
from app.model.parts import FloorPicture
from app.model.wording import count

MAX_PICTURE_BYTES = 20_000_000
MAX_PIXELS = 80_000_000
LONGEST_SIDE = 4000
"""Larger pictures are shrunk to this. It shows a building 200 m long to 5 cm."""
MAX_STORED_BYTES = 2_000_000
PDF_SECONDS = 30

_SHORTEST_SIDE = 16
_PNG, _JPEG = b"\x89PNG\r\n\x1a\n", b"\xff\xd8\xff"
_EXPORT_AGAIN = "Export the plan again as a PNG, JPEG or PDF."
# Decoding the largest picture takes about a gigabyte, so uploads take turns.
_decoding = threading.Lock()


@dataclass(frozen=True)
class Picture:
    """`data` is what the store keeps, and `on_floor` what the project says of it."""

    data: bytes
    on_floor: FloorPicture


def read_picture(data: bytes, filename: str, page: int = 1) -> Picture:
    """A PNG, a JPEG or one page of a PDF, whatever its name says."""
    place = filename or "Picture"
    if len(data) > MAX_PICTURE_BYTES:
        cause = f"The file is over {MAX_PICTURE_BYTES // 10**6} MB."
        raise InputError(place, cause, "Export one floor at a time, at a lower resolution.")
    if not data.startswith((_PNG, _JPEG)) and b"%PDF-" in data[:1024]:
        data = _draw_pdf_page(data, place, page)
    with _decoded(data, place, MAX_PIXELS) as opened:
        image = _on_white(ImageOps.exif_transpose(opened))
        image.thumbnail((LONGEST_SIDE, LONGEST_SIDE), Image.Resampling.LANCZOS)
    image.info = {}
    stored, (width, height) = next(
        (encoded, size)
        for encoded, size in _encodings(image, lossless=data.startswith(_PNG))
        if len(encoded) <= MAX_STORED_BYTES
    )
    digest = hashlib.sha256(stored).hexdigest()
    return Picture(stored, FloorPicture(digest=digest, width=width, height=height))


def check_stored_picture(data: bytes) -> str:
    """The digest of a picture from a project file. It is kept as it is, so it must be as small as ours."""
    place = "Floor picture"
    if len(data) > MAX_STORED_BYTES:
        cause = f"It is over {MAX_STORED_BYTES // 10**6} MB, so Wardwalk did not write it."
        raise InputError(place, cause, "Take it out of the file, and upload it on the Floor plans page.")
    with _decoded(data, place, LONGEST_SIDE**2):
        return hashlib.sha256(data).hexdigest()


def media_type(stored: bytes) -> str:
    return "image/png" if stored.startswith(_PNG) else "image/jpeg"


@contextmanager
def _decoded(data: bytes, place: str, most_pixels: int) -> Iterator[Image.Image]:
    if not data.startswith((_PNG, _JPEG)):
        cause = "This is not a PNG, JPEG or PDF file." if data else "The file is empty."
        raise InputError(place, cause, "Save or print the plan in one of those formats.")
    reader = PngImagePlugin.PngImageFile if data.startswith(_PNG) else JpegImagePlugin.JpegImageFile
    try:
        with _decoding, reader(io.BytesIO(data)) as image:
            _check_size(image, place, most_pixels)
            image.load()
            yield image
    except InputError:
        raise
    except Exception as error:  # Pillow reports damage by a dozen unrelated classes.
        raise InputError(place, "The picture is damaged or cut short.", _EXPORT_AGAIN) from error


def _check_size(image: Image.Image, place: str, most_pixels: int) -> None:
    size = f"The picture is {image.width:,} × {image.height:,} pixels"
    if image.width * image.height > most_pixels:
        cause = f"{size}, and the limit is {most_pixels // 10**6} million in all."
        raise InputError(place, cause, "Export it at a lower resolution.")
    if min(image.size) < _SHORTEST_SIDE:
        raise InputError(place, f"{size}, which is too small to trace.", "Export it at a higher resolution.")


def _on_white(image: Image.Image) -> Image.Image:
    """Plain RGB. Drawings often come as black lines on nothing."""
    if image.mode.startswith("I"):
        image = image.point(lambda shade: shade / 257).convert("L")
    if not image.has_transparency_data:
        return image.convert("RGB")
    paper, ink = Image.new("RGB", image.size, "white"), image.convert("RGBA")
    paper.paste(ink, mask=ink)
    return paper


def _encodings(image: Image.Image, lossless: bool) -> Iterator[tuple[bytes, tuple[int, int]]]:
    """Ever smaller files, the best first."""
    if lossless:
        yield _encode(image, "PNG"), image.size
    while True:
        for quality in (85, 60):
            yield _encode(image, "JPEG", quality), image.size
        image = ImageOps.scale(image, 0.7)


def _encode(image: Image.Image, file_format: str, quality: int | None = None) -> bytes:
    buffer = io.BytesIO()
    image.save(buffer, file_format, quality=quality)
    return buffer.getvalue()


def _draw_pdf_page(data: bytes, place: str, page: int) -> bytes:
    command = [sys.executable, "-P", pdf_page.__file__, str(page), str(LONGEST_SIDE)]
    as_picture = "Export the page as a PNG instead."
    try:
        with _decoding:
            drawn = subprocess.run(command, input=data, capture_output=True, timeout=PDF_SECONDS)
    except subprocess.TimeoutExpired:
        raise InputError(place, "The page takes too long to draw.", as_picture) from None
    if drawn.returncode == pdf_page.NO_SUCH_PAGE:
        cause = f"There is no page {page}: the PDF has {count(int(drawn.stdout), 'page')}."
        raise InputError(place, cause, "Choose another page.")
    if drawn.returncode == pdf_page.LOCKED:
        raise InputError(place, "The PDF needs a password.", "Print it to a new PDF without one.")
    if drawn.returncode:
        raise InputError(place, "The PDF is damaged, or too complex to draw.", as_picture)
    return drawn.stdout
