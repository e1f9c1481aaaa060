"""Opens an IFC file, plain or zipped, or says why it cannot be."""

import io
import re
import struct
import zipfile
import zlib
from typing import Any

import ifcopenshell
import ifcopenshell.util.unit
import inflate64

from app.drawings.kinds import ASK_FOR_IFC, zipped_models
from app.drawings.resaved import as_exported
from app.model.errors import InputError
from app.model.wording import quoted

Model = Any
Element = Any
"""IfcOpenShell makes the attributes of both from the schema, as it runs."""

MAX_UNPACKED_BYTES = 800 * 2**20

_DEFLATE64 = 9
_CHUNK = 1 << 14
_SCHEMA = re.compile(r"FILE_SCHEMA\s*\(\s*\(\s*'([^']{0,40})'", re.IGNORECASE)
_READ_AS = [("IFC2X3", "IFC2X3"), ("IFC4X3", "IFC4X3_ADD2"), ("IFC4_", "IFC4")]
"""Corrected editions of a schema differ in nothing that a floor plan needs."""
_SEND_AGAIN = "Ask the architect to send it again."


def open_model(name: str, data: bytes) -> Model:
    if data.startswith(b"PK"):
        data = _unzipped(name, data)
    data = as_exported(data)
    try:
        text = data.decode("utf-8-sig")
    except UnicodeDecodeError:
        text = data.decode("cp1252", "replace")
    if not (stated := _SCHEMA.search(text)):
        raise InputError(name, "It does not say which version of IFC it is.", ASK_FOR_IFC)
    schema = next((known for start, known in _READ_AS if f"{stated[1].upper()}_".startswith(start)), None)
    if schema is None:
        cause = f'Its schema is "{stated[1]}", and only IFC2X3, IFC4 and IFC4X3 can be read.'
        raise InputError(name, cause, ASK_FOR_IFC)
    if "END-ISO-10303-21" not in text:
        raise InputError(name, "It is cut short, so some of the building is missing.", _SEND_AGAIN)
    if schema != stated[1]:
        text = text[: stated.start(1)] + schema + text[stated.end(1) :]
    if "IFCPRODUCTDEFINITIONSHAPE(*" in text:  # Some programs write * for a blank, where $ belongs.
        text = re.sub(r"(?<=[(,])\*(?=[,)])", "$", text)
    try:
        model = ifcopenshell.file.from_string(_escaped(text))
    except (ifcopenshell.Error, RuntimeError):
        model = None
    if model is None or not (model.good() or model.by_type("IfcSpace")):
        raise InputError(name, "It is damaged.", _SEND_AGAIN)
    return model


def metres_per_unit(model: Model) -> float:
    if not model.by_type("IfcProject"):
        return 1.0
    return float(ifcopenshell.util.unit.calculate_unit_scale(model)) or 1.0


def _escaped(text: str) -> str:
    """IFC is ASCII, but some programs write letters such as ü as they are."""
    if text.isascii():
        return text
    return re.sub(
        r"[^\x00-\x7f]+", lambda run: f"\\X2\\{run[0].encode('utf-16-be').hex().upper()}\\X0\\", text
    )


def _unzipped(name: str, data: bytes) -> bytes:
    try:
        archive = zipfile.ZipFile(io.BytesIO(data))
        models = zipped_models(archive)
        if len(models) > 1:
            cause = f"It holds several models: {quoted(member.filename for member in models)}."
            raise InputError(name, cause, "Unzip it, and choose the architectural one.")
        member = models[0]
        if member.flag_bits & 1:
            raise InputError(name, "It is protected by a password.", "Unzip it, and choose the .ifc file.")
        if member.file_size > MAX_UNPACKED_BYTES:
            cause = f"It unpacks to more than {MAX_UNPACKED_BYTES // 2**20} MB."
            raise InputError(name, cause, "Ask the architect for a model without furniture and services.")
        return _inflated(data, member) if member.compress_type == _DEFLATE64 else archive.read(member)
    except (zipfile.BadZipFile, zlib.error, struct.error, ValueError, EOFError, NotImplementedError):
        raise InputError(name, "It is a zip file that cannot be unpacked.", _SEND_AGAIN) from None


def _inflated(data: bytes, member: zipfile.ZipInfo) -> bytes:
    """Windows packs large files with Deflate64, which Python's zipfile cannot unpack."""
    name_length, extra_length = struct.unpack_from("<HH", data, member.header_offset + 26)
    start = member.header_offset + 30 + name_length + extra_length
    packed, inflater, unpacked = data[start : start + member.compress_size], inflate64.Inflater(), bytearray()
    for offset in range(0, len(packed), _CHUNK):
        unpacked += inflater.inflate(packed[offset : offset + _CHUNK])
        if len(unpacked) > member.file_size:
            break
    if zlib.crc32(unpacked) != member.CRC:
        raise zipfile.BadZipFile
    return bytes(unpacked)
