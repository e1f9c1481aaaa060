"""Files inside gzip and zip, read as streams, so that no unpacked file is ever held whole."""

import gzip
import io
import zipfile
import zlib
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import IO, Any

from app.files import limits
from app.model.errors import InputError

MAX_RECORD_BYTES = 16 * limits.MEGABYTE
HEAD_BYTES = 64 * 1024

_GZIP, _ZIP = b"\x1f\x8b", b"PK\x03\x04"
_READABLE = (".csv", ".tsv", ".txt", ".xes", ".json", ".ndjson", ".jsonl", ".hl7", ".gz")
_MOST_MEMBERS = 5000


@dataclass
class Allowance:
    """The bytes that one pass over an upload may still unpack."""

    left: int


class Stream(io.RawIOBase):
    """Refuses damage, too many bytes, and a record so long that its parser could fill the memory."""

    def __init__(self, place: str, raw: IO[bytes] | gzip.GzipFile, allowance: Allowance) -> None:
        self._place, self._raw, self._allowance, self._in_record = place, raw, allowance, 0

    def readable(self) -> bool:
        return True

    def end_record(self) -> None:
        self._in_record = 0

    def readinto(self, buffer: Any) -> int:
        try:
            data = self._raw.read(len(buffer))
        except (OSError, EOFError, zlib.error, zipfile.BadZipFile):
            raise _damaged(self._place) from None
        self._allowance.left -= len(data)
        self._in_record += len(data)
        if self._allowance.left < 0:
            cause = f"It unpacks to more than {limits.MAX_UNPACKED_BYTES // limits.MEGABYTE:,} MB."
            raise InputError(self._place, cause, "Export a shorter period, and scale it to a year.")
        if self._in_record > MAX_RECORD_BYTES:
            cause = f"One of its records is longer than {MAX_RECORD_BYTES // limits.MEGABYTE} MB."
            raise InputError(self._place, cause, "Check that it is the right file.")
        buffer[: len(data)] = data
        return len(data)


def _damaged(place: str) -> InputError:
    return InputError(place, "It is damaged, cut short or protected by a password.", "Pack it again.")


@dataclass(frozen=True)
class Member:
    """`name` is None for a file that is not in a zip."""

    file: str
    name: str | None
    raw: Callable[[], IO[bytes]]

    @property
    def place(self) -> str:
        return f"{self.file}, {self.name}" if self.name else self.file

    def open(self, allowance: Allowance | None = None) -> Stream:
        try:
            with self.raw() as start:
                is_gzip = start.read(2) == _GZIP
            raw = gzip.GzipFile(fileobj=self.raw()) if is_gzip else self.raw()
        except (OSError, EOFError, RuntimeError, ValueError, zlib.error, zipfile.BadZipFile):
            raise _damaged(self.place) from None
        return Stream(self.place, raw, allowance or Allowance(limits.MAX_UNPACKED_BYTES))

    @property
    def head(self) -> bytes:
        return self.open().read(HEAD_BYTES) or b""


def members_of(file: str, data: bytes) -> list[Member]:
    """A file that is not a zip of text files is its own only member."""
    if data.startswith(_ZIP):
        try:
            archive = zipfile.ZipFile(io.BytesIO(data))
        except (zipfile.BadZipFile, NotImplementedError, ValueError):
            return []
        names = archive.namelist()
        if any(name in ("[Content_Types].xml", "mimetype", "content.xml") for name in names):
            return []
        found = [each for each in archive.infolist() if _is_readable(each)]
        if len(found) > _MOST_MEMBERS:
            raise InputError(file, f"It holds more than {_MOST_MEMBERS:,} files.", "Pack fewer.")
        return [Member(file, each.filename, partial(archive.open, each)) for each in found]
    return [Member(file, None, partial(io.BytesIO, data))]


def _is_readable(entry: zipfile.ZipInfo) -> bool:
    # Other methods of packing can unpack without limit in a single step.
    is_usual = entry.compress_type in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED)
    return (
        is_usual and entry.filename.lower().endswith(_READABLE) and not entry.filename.startswith("__MACOSX/")
    )


def is_packed(data: bytes) -> bool:
    return data.startswith((_GZIP, _ZIP))
