"""Finds an .xlsx file's parts through its relationships, whatever the program that wrote it called them."""

import io
import posixpath
import re
import shutil
from collections.abc import Iterator
from typing import IO
from urllib.parse import unquote
from xml.etree import ElementTree
from xml.sax.saxutils import quoteattr
from zipfile import ZIP_DEFLATED, BadZipFile, ZipFile

from app.files import limits

_BLOCK_BYTES = 8 * limits.MEGABYTE
_BOOK = "xl/workbook.xml"
_USUAL_PATHS = {"sharedStrings": "xl/sharedStrings.xml", "styles": "xl/styles.xml"}
_RELATIONSHIPS = "http://schemas.openxmlformats.org/package/2006/relationships"
_DIMENSION = re.compile(rb"""<(?:\w+:)?dimension\b[^>]*?\bref=["']([^"']*)["'][^>]*/>""")
_RANGE = re.compile(rb"[A-Z]{1,3}[1-9]\d{0,6}(:[A-Z]{1,3}[1-9]\d{0,6})?")
_HEAD_BYTES = 4000


class XlsxParts:
    """Paths are the archive's own names for its members."""

    def __init__(self, archive: ZipFile) -> None:
        self._archive = archive
        self._members = {_key(name): name for name in archive.namelist()}
        roots = [path for _, role, path in self._links("") if role.endswith("/officeDocument")]
        if (book := next(iter(roots), self._members.get(_BOOK))) is None:
            raise BadZipFile
        self.book = book
        self.is_binary = book.lower().endswith(".bin")
        self._book_links = list(self._links(book))
        paths = {identifier: path for identifier, _, path in self._book_links}
        sheets = () if self.is_binary else ElementTree.fromstring(self.read(book)).iterfind(".//{*}sheet")
        self.sheets = {
            sheet.get("name", ""): paths.get(value)
            for sheet in sheets
            for key, value in sheet.attrib.items()
            if key.endswith("}id")
        }

    def _links(self, part: str) -> Iterator[tuple[str, str, str]]:
        """The identifier, role and path of each part that this one refers to, and that exists."""
        folder, name = posixpath.split(_key(part))
        listing = self._members.get(posixpath.join(folder, "_rels", f"{name}.rels"))
        for link in ElementTree.fromstring(self.read(listing)) if listing else ():
            target = posixpath.join(folder, link.get("Target", "").replace("\\", "/"))
            # Some programs leave the folder out of a path that they start with a slash.
            spellings = (target, unquote(target), f"{folder}/{target}", link.get("Target", ""))
            if path := next(filter(None, (self._members.get(_key(each)) for each in spellings)), None):
                yield link.get("Id", ""), link.get("Type", ""), path

    def read(self, path: str) -> bytes:
        return self._archive.read(path)

    def shared(self, role: str) -> str | None:
        """The path of the workbook's "styles" or "sharedStrings"."""
        paths = (path for _, own, path in self._book_links if own.endswith(f"/{role}"))
        return next(paths, self._members.get(_key(_USUAL_PATHS[role])))

    def blocks(self, sheet: str) -> Iterator[bytes]:
        """A sheet's XML, a few megabytes of whole rows at a time."""
        with self._archive.open(self.sheets[sheet] or "") as stream:
            rest = b""
            while block := stream.read(_BLOCK_BYTES):
                whole, end, rest = (rest + block).rpartition(b"row>")
                yield whole + end

    def as_excel_writes_it(self) -> bytes | None:
        """A copy for calamine, which looks for parts at Excel's paths. None if they are there already."""
        shared = {path: usual for role, usual in _USUAL_PATHS.items() if (path := self.shared(role))}
        sheets = {path for path in self.sheets.values() if path}
        if (
            self.book == _BOOK
            and "xl/_rels/workbook.xml.rels" in self._archive.namelist()
            and all(path == usual for path, usual in shared.items())
            and all(re.fullmatch(r"xl/\w+sheets/\w+\.xml", path) for path in sheets)
            and not any(map(self._misstates_its_size, sheets))
        ):
            return None
        file, links = io.BytesIO(), []
        with ZipFile(file, "w", ZIP_DEFLATED, compresslevel=1) as copy:
            for path, usual in {self.book: _BOOK, **shared}.items():
                self._copy(path, copy.open(usual, "w"))
            for number, (identifier, role, path) in enumerate(self._book_links):
                if path in sheets:
                    target = f"{role.rpartition('/')[2] or 'worksheet'}s/sheet{number}.xml"
                    self._copy(path, copy.open(f"xl/{target}", "w"))
                    links.append((identifier, role, target))
                    sheets.remove(path)
            copy.writestr("xl/_rels/workbook.xml.rels", _listing(links))
            role = "http://schemas.openxmlformats.org/officeDocument/2006/relationships/officeDocument"
            copy.writestr("_rels/.rels", _listing([("rId1", role, _BOOK)]))
        return file.getvalue()

    def _misstates_its_size(self, path: str) -> bool:
        with self._archive.open(path) as stream:
            stated = _DIMENSION.search(stream.read(_HEAD_BYTES))
        return stated is not None and _RANGE.fullmatch(stated[1]) is None

    def _copy(self, path: str, destination: IO[bytes]) -> None:
        with self._archive.open(path) as source, destination:
            destination.write(_DIMENSION.sub(b"", source.read(_HEAD_BYTES)))
            shutil.copyfileobj(source, destination)


def _key(path: str) -> str:
    return posixpath.normpath("/" + path.replace("\\", "/").lstrip("/")).lstrip("/").lower()


def _listing(links: list[tuple[str, str, str]]) -> str:
    entries = "".join(
        f"<Relationship Id={quoteattr(identifier)} Type={quoteattr(role)} Target={quoteattr(target)}/>"
        for identifier, role, target in links
    )
    return f'<Relationships xmlns="{_RELATIONSHIPS}">{entries}</Relationships>'
