"""IFC and DXF are text, and a text editor may have saved them again in its own way."""

import codecs
import re

_CODE_PAGE = re.compile(rb"\$DWGCODEPAGE\s+3\s+ANSI_(874|9(?:32|36|49|50)|125[0-8])", re.IGNORECASE)
_UTF8_VERSION = re.compile(rb"\$ACADVER\s+1\s+AC10(2[1-9]|[3-9]\d)")
_HEADER = 8192


def as_exported(data: bytes) -> bytes:
    """UTF-16 becomes UTF-8, and old Mac line ends become the usual ones."""
    if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        data = data.decode("utf-16", "replace").encode()
    return data if b"\n" in data[:_HEADER] else data.replace(b"\r", b"\n")


def tidy_dxf(data: bytes) -> bytes:
    """A DXF file of 2007 or later must be UTF-8, but some are in the code page that they name."""
    header = data[:_HEADER]
    if re.search(rb"SECTION[ \t]", header):
        data = b"\n".join(line.rstrip() for line in data.split(b"\n"))
    if _UTF8_VERSION.search(header) and not data.isascii() and data.decode("utf-8", "ignore").isascii():
        page = _CODE_PAGE.search(header)
        data = data.decode(f"cp{int(page[1]) if page else 1252}", "replace").encode()
    return data
