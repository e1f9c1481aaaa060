"""A page of HTML as a PDF or as pictures, with no browser. Nothing is fetched, and the fonts are our own.

The layout library runs in a child process, so that the server neither loads it nor waits on it.
"""

import io
import re
from importlib.resources import files
from importlib.util import find_spec
from typing import Any
from zipfile import ZipFile

from app.child_process import ChildFailed, ChildTooSlow, answer, run_child
from app.model.errors import InputError

_SECONDS, _MEMORY = 180, 3 * 2**30
_PDF, _PICTURES = b"p", b"z"
_PICTURE_WIDTH = 2560
_FAMILIES = {"Latin": ".", "Arabic": "[\u0600-\u08ff\ufb50-\ufefc]", "CJK": "[\u2e80-\U0003ffff]"}
"""The letters that call for each. Latin has Greek and Cyrillic too."""
# Static faces, because a variable font is always printed in its regular weight.
_FONTS = {
    ("Latin", "100 500"): ("fontpkg_fira_sans", "files/FiraSans-Regular.ttf"),
    ("Latin", "600 900"): ("fontpkg_fira_sans", "files/FiraSans-SemiBold.ttf"),
    ("Arabic", "100 500"): ("fontpkg_ibm_plex_sans_arabic", "files/IBMPlexSansArabic-Regular.ttf"),
    ("Arabic", "600 900"): ("fontpkg_ibm_plex_sans_arabic", "files/IBMPlexSansArabic-SemiBold.ttf"),
    ("CJK", "100 900"): ("noto_cjk_sans_jp_regular", "NotoSansCJKjp-Regular.otf"),
}
_FONT_FILES = {f"font:{file}": (package, file) for package, file in _FONTS.values()}


def as_pdf(html: str) -> bytes:
    return _in_child(_PDF, html)


def as_pictures(html: str) -> bytes:
    """A zip file with a PNG for each page."""
    return _in_child(_PICTURES, html)


def _in_child(form: bytes, html: str) -> bytes:
    cure = "Open the report on screen, print it, and choose “Save as PDF”."
    if find_spec("plutoprint") is None:
        raise InputError("Report", "This server cannot make PDF files or pictures.", cure)
    try:
        return run_child(__name__, form + html.encode(), seconds=_SECONDS, memory=_MEMORY)
    except (ChildFailed, ChildTooSlow) as error:
        raise InputError("Report", "It could not be laid out on this server.", cure) from error


def _print(data: bytes) -> bytes:
    import plutoprint

    class OwnResources(plutoprint.ResourceFetcher):
        def fetch_url(self, url: str) -> Any:
            if url.startswith("data:"):
                return plutoprint.default_resource_fetcher.fetch_url(url)
            if font := _FONT_FILES.get(url):
                return plutoprint.ResourceData(files(font[0]).joinpath(font[1]).read_bytes())
            return None

    html, output = data[1:].decode(), io.BytesIO()
    book = plutoprint.Book(plutoprint.PAGE_SIZE_A4)
    book.custom_resource_fetcher = OwnResources()
    book.load_html(html, user_style=_style(html))
    book.write_to_pdf_stream(output)
    return output.getvalue() if data.startswith(_PDF) else _pictures(output.getvalue())


def _pictures(pdf: bytes) -> bytes:
    import pypdfium2

    output = io.BytesIO()
    with ZipFile(output, "w") as archive:
        for number, page in enumerate(pypdfium2.PdfDocument(pdf), 1):
            with archive.open(f"plan {number}.png", "w") as file:
                page.render(_PICTURE_WIDTH / page.get_width()).to_pil().save(file, "PNG", compress_level=3)
    return output.getvalue()


def _style(html: str) -> str:
    used = [family for family, letters in _FAMILIES.items() if re.search(letters, html)]
    faces = "".join(
        f"@font-face {{ font-family: {family}; font-weight: {weights}; src: url(font:{file}) }}"
        for (family, weights), (_, file) in _FONTS.items()
        if family in used
    )
    # The library has no paint-order, so a label's halo would be drawn over its letters.
    no_halo = "text { stroke: none !important }"
    return f"{faces} * {{ font-family: {', '.join(used)}, sans-serif !important }} {no_halo}"


if __name__ == "__main__":
    answer(_print)
