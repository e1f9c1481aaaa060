"""Draws one page of a PDF, as a program of its own: pdfium is not thread-safe, and a bad file can crash it.

Arguments: the page number and the longest side in pixels. The PDF comes on stdin; a PNG goes to stdout.
"""

import sys
from contextlib import suppress

NO_SUCH_PAGE = 3
"""The exit status that comes with the number of pages on stdout."""
LOCKED = 4

_MOST_MEMORY = 1_500_000_000


def _draw(page: int, longest_side: int) -> int:
    import pypdfium2  # Here, so that the server never loads it.

    try:
        document = pypdfium2.PdfDocument(sys.stdin.buffer.read())
    except pypdfium2.PdfiumError as error:
        return LOCKED if "password" in str(error).lower() else 1
    if not 1 <= page <= len(document):
        print(len(document))
        return NO_SUCH_PAGE
    sheet = document[page - 1]
    image = sheet.render(scale=(longest_side - 0.5) / max(sheet.get_size())).to_pil()
    image.save(sys.stdout.buffer, "PNG", compress_level=1)
    return 0


if __name__ == "__main__":
    # Windows has no such limit, and macOS may refuse it. The time limit holds everywhere.
    with suppress(ImportError, ValueError, OSError):
        import resource

        resource.setrlimit(resource.RLIMIT_DATA, (_MOST_MEMORY, _MOST_MEMORY))
    sys.exit(_draw(*map(int, sys.argv[1:])))
