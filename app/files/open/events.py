"""Event logs that are not tables, and logs that are packed. Each becomes a sheet, for the usual reader."""

import csv
import io
import marshal
import re
import zlib
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from itertools import islice

from app.files import limits
from app.files.cells.sheet import Sheet
from app.files.open.delimited import text_sheet
from app.files.open.encoding import STRAY_BYTES, foreign_fields, likely_code_page, unicode_encoding
from app.files.open.events_fhir import Encounters
from app.files.open.events_xes import Events
from app.files.open.packed import HEAD_BYTES, Allowance, Member, is_packed, members_of
from app.model.errors import InputError

_XES = re.compile(rb"\s*(<\?xml[^>]*>\s*)?(<!--([^-]|-[^-])*-->\s*)*<(!DOCTYPE )?log[\s>]")
_FHIR = re.compile(rb'"resourceType"\s*:\s*"[A-Z]')
_HL7 = re.compile(rb"[\s\x0b]*(MSH|FHS|BHS)\|\^~")
_BOM = b"\xef\xbb\xbf"
_CHUNK_ROWS = 5000


def event_sheets(file: str, data: bytes) -> list[Sheet] | None:
    """None for a workbook, and for any other file that is not packed."""
    members = members_of(file, data)
    forms = [_form(member.head) for member in members]
    if not members or (forms == ["text"] and not is_packed(data)):
        return None
    if "hl7" in forms and not {"xes", "fhir"} & set(forms):
        cure = (
            "Ask whoever runs the interface engine for a table of the A01, A02, A03 and A04 events, "
            "with a row for each: the patient (PID-3), the visit (PV1-19), the place (PV1-3) "
            "and the time (EVN-6 or EVN-2)."
        )
        raise InputError(file, "It holds HL7 v2 messages, which cannot be read as a visit log.", cure)
    allowance, sheets = Allowance(limits.MAX_UNPACKED_BYTES), []
    if resources := [member for member, form in zip(members, forms, strict=True) if form == "fhir"]:
        return [_held(file, None, Encounters(resources, allowance))]
    if len(members) > limits.MAX_FILES:
        raise InputError(file, f"It holds more than {limits.MAX_FILES} files.", "Pack fewer at a time.")
    for member, form in zip(members, forms, strict=True):
        name = member.name if len(members) > 1 else None
        if form == "xes":
            sheets.append(_held(file, name, Events(member, allowance)))
        elif member.head.strip() or len(members) == 1:
            sheets.append(_streamed(member, name, allowance))
    return sheets


def _form(head: bytes) -> str:
    head = head.removeprefix(_BOM)
    if head.lstrip().startswith((b"{", b"[")) and _FHIR.search(head):
        return "fhir"
    return "xes" if _XES.match(head[:4000]) else "hl7" if _HL7.match(head) else "text"


def _held(file: str, name: str | None, log: Encounters | Events) -> Sheet:
    """Parsing is slow, so it is done once, and the rows are kept packed."""
    rows, chunks, total = log.rows(), [], 0
    while chunk := list(islice(rows, _CHUNK_ROWS)):
        chunks.append(zlib.compress(marshal.dumps(chunk), 1))
        total += len(chunk)
        if total > limits.MAX_LOG_ROWS or sum(map(len, chunks)) > limits.MAX_UPLOAD_BYTES:
            cause = f"It has more than {limits.MAX_LOG_ROWS:,} rows, or they are too long."
            raise InputError(file, cause, "Export a shorter period, and scale it to a year.")
    if not total:
        raise InputError(file, f"It holds no {log.noun}.", log.cure)

    def replay() -> Iterator[list[str]]:
        yield log.header
        for chunk in chunks:
            yield from log.finished(marshal.loads(zlib.decompress(chunk)))

    return Sheet(file, name, replay, held_bytes=sum(map(len, chunks)))


def _streamed(member: Member, name: str | None, allowance: Allowance) -> Sheet:
    stream, length = member.open(allowance), 0
    while block := stream.read(limits.MEGABYTE):  # Once through, so that the limit holds for all together.
        length += block.count(b"\n")
        if b"\n" in block or b"\r" in block:
            stream.end_record()
    head = member.open().read(16 * HEAD_BYTES) or b""
    if is_packed(head) or head.lstrip().startswith(b"{"):
        raise InputError(member.place, "It is packed, and is not a log or a text table.", "Unpack it first.")
    encoding, caution = unicode_encoding(head), ""
    if encoding is None:
        encoding = likely_code_page(foreign_fields(head), [])
        caution = f"Its text is not Unicode, and was read as {encoding}. If that is wrong, unpack it first."
    start = text_sheet(member.file, head, encoding)
    if len(head) < 16 * HEAD_BYTES:
        return replace(start, name=name, caution=caution)
    rows = partial(_text_rows, member, encoding, start.separator or ",")
    return replace(start, name=name, rows=rows, caution=caution, length=length)


def _text_rows(member: Member, encoding: str, separator: str) -> Iterator[list[str]]:
    stream = member.open()
    lines = io.TextIOWrapper(io.BufferedReader(stream), encoding, STRAY_BYTES, newline="")
    try:
        for row in csv.reader(lines, delimiter=separator[0], skipinitialspace=True):
            stream.end_record()
            yield row
    except (csv.Error, UnicodeError):
        cause = "A quotation mark is opened and never closed, or a cell is far too long."
        raise InputError(member.place, cause, "Close or remove the quotation mark.") from None
