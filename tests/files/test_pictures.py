import hashlib
import io
import random

import pytest
from PIL import Image, PngImagePlugin

from app.files.open import pictures
from app.files.open.pictures import check_stored_picture, media_type, read_picture
from app.model.errors import InputError

ORIENTATION, DESCRIPTION = 0x0112, 0x010E


def encoded(image, file_format, **options):
    buffer = io.BytesIO()
    image.save(buffer, file_format, **options)
    return buffer.getvalue()


def opened(picture):
    return Image.open(io.BytesIO(picture.data))


def sheet(colour="red", size=(60, 40)):
    return Image.new("RGB", size, colour)


def test_content_decides_the_format_and_metadata_is_dropped():
    notes = PngImagePlugin.PngInfo()
    notes.add_text("Comment", "confidential")
    picture = read_picture(encoded(sheet(), "PNG", pnginfo=notes) + b"<script>", "plan.pdf")
    assert media_type(picture.data) == "image/png"
    assert b"confidential" not in picture.data and b"<script>" not in picture.data
    assert (
        check_stored_picture(picture.data)
        == hashlib.sha256(picture.data).hexdigest()
        == picture.on_floor.digest
    )


def test_a_photograph_is_turned_upright():
    image, exif = sheet("white"), Image.Exif()
    image.paste("black", (0, 0, 20, 40))
    exif.update({ORIENTATION: 6, DESCRIPTION: "confidential"})
    picture = read_picture(encoded(image, "JPEG", exif=exif, comment="confidential"), "photo.jpg")
    assert (picture.on_floor.width, picture.on_floor.height) == (40, 60)
    assert opened(picture).getpixel((20, 5))[0] < 20
    assert b"confidential" not in picture.data


@pytest.mark.parametrize(
    ("mode", "ink", "file_format", "shown"),
    [
        ("RGBA", (0, 0, 0, 0), "PNG", (255, 255, 255)),
        ("I;16", 128 * 257, "PNG", (128, 128, 128)),
        ("1", 0, "PNG", (0, 0, 0)),
        ("CMYK", (0, 0, 0, 0), "JPEG", (255, 255, 255)),
    ],
)
def test_every_kind_of_colour_comes_out_as_on_paper(mode, ink, file_format, shown):
    picture = read_picture(encoded(Image.new(mode, (30, 30), ink), file_format), "plan")
    assert opened(picture).getpixel((5, 5)) == shown


def test_a_large_picture_is_shrunk(monkeypatch):
    assert opened(read_picture(encoded(sheet(size=(8000, 100)), "PNG"), "long.png")).size == (4000, 50)
    monkeypatch.setattr(pictures, "MAX_STORED_BYTES", 20_000)
    noise = Image.frombytes("RGB", (400, 400), random.Random(1).randbytes(480_000))
    picture = read_picture(encoded(noise, "PNG"), "scan.png")
    assert len(picture.data) <= 20_000
    assert opened(picture).size == (picture.on_floor.width, picture.on_floor.height)


def test_a_pdf_gives_the_chosen_page():
    pdf = encoded(sheet("white"), "PDF", save_all=True, append_images=[sheet("black", (10, 100))])
    second = opened(read_picture(pdf, "plans.pdf", page=2))
    assert second.size == (400, 4000)
    assert max(second.getpixel((200, 2000))) < 10
    with pytest.raises(InputError, match="no page 3: the PDF has 2 pages"):
        read_picture(pdf, "plans.pdf", page=3)


def test_a_locked_pdf_says_so():
    lock = b"/Encrypt << /Filter /Standard /V 1 /R 2 /P -4 /O (%b) /U (%b) >> /Root" % (b"o" * 32, b"u" * 32)
    with pytest.raises(InputError, match="needs a password"):
        read_picture(encoded(sheet(), "PDF").replace(b"/Root", lock), "plans.pdf")


def test_a_slow_pdf_is_stopped(monkeypatch):
    monkeypatch.setattr(pictures, "PDF_SECONDS", 0.001)
    with pytest.raises(InputError, match="too long"):
        read_picture(encoded(sheet(), "PDF"), "plans.pdf")


BAD_FILES = {
    "is empty": lambda: b"",
    "not a PNG, JPEG or PDF": lambda: encoded(sheet(), "GIF"),
    "damaged or cut short": lambda: encoded(sheet(), "PNG")[:70],
    "PDF is damaged": lambda: b"%PDF-1.7 and nothing else",
    "too small": lambda: encoded(sheet(size=(4, 4)), "PNG"),
    "limit is 80 million": lambda: encoded(Image.new("1", (9000, 9000)), "PNG"),
    "over 20 MB": lambda: bytes(20_000_001),
}


@pytest.mark.parametrize("cause", BAD_FILES)
def test_a_bad_file_is_named_with_its_fault(cause):
    with pytest.raises(InputError, match=f"^plan.png: .*{cause}"):
        read_picture(BAD_FILES[cause](), "plan.png")
    with pytest.raises(InputError):
        check_stored_picture(BAD_FILES[cause]())
