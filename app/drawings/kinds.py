"""What kind of drawing a file is, by its content, and what to ask the architect for when it is no use."""

import io
import re
import zipfile
from enum import StrEnum

from app.drawings.resaved import as_exported
from app.model.errors import InputError

ASK_FOR_IFC = (
    "Ask the architect for an IFC file (IFC2X3 Coordination View 2.0, or IFC4 Reference View) "
    "with the rooms exported as spaces."
)
ASK_FOR_DXF = (
    "Ask the architect for a DXF file of each floor (in AutoCAD: Save As, DXF), with external references "
    "bound, and with room outlines and room numbers if there are any."
)

_HEAD = 4096
_PICTURES = (b"\x89PNG\r\n\x1a\n", b"\xff\xd8\xff")
_COMPOUND_FILE = b"\xd0\xcf\x11\xe0"
_REVIT_STREAM = "BasicFileInfo".encode("utf-16-le")
_IFC = re.compile(rb"(\xef\xbb\xbf)?\s*(/\*.*?\*/\s*)?ISO-10303-21\s*;", re.DOTALL)
_IFC_XML = re.compile(rb"<(\w+:)?(ifcXML|iso_10303_28)\b")
_DXF = re.compile(
    rb"(\xef\xbb\xbf)?\s*(999[ \t]*\r*\n[^\n]*\n\s*)*0[ \t]*\r*\nSECTION\s+2\s|AutoCAD Binary DXF"
)
_DWG = re.compile(rb"AC10[0-3]\d\x00")


class DrawingKind(StrEnum):
    IFC = "IFC"
    ZIPPED_IFC = "zipped IFC"
    IFC_XML = "ifcXML"
    DXF = "DXF"
    PDF = "PDF"
    PICTURE = "picture"
    DWG = "DWG"
    RVT = "RVT"


_REFUSALS = {
    DrawingKind.DWG: ("It is a DWG file, AutoCAD's own format, which cannot be read reliably.", ASK_FOR_DXF),
    DrawingKind.RVT: (
        "It is a Revit file, which only Revit can read.",
        f"{ASK_FOR_IFC} In Revit that is File, Export, IFC.",
    ),
    DrawingKind.IFC_XML: ("It is IFC written as XML, and only the usual .ifc form can be read.", ASK_FOR_IFC),
    DrawingKind.PICTURE: (
        "It is a picture, which holds no outlines to read.",
        "Put it behind a floor on the Floor plans page and click each room, "
        "or ask the architect for an IFC or DXF file.",
    ),
    None: (
        "It is not an IFC, DXF or PDF drawing.",
        f"{ASK_FOR_IFC} A DXF file or a vector PDF of each floor will also do.",
    ),
}


def drawing_kind(name: str, data: bytes) -> DrawingKind | None:
    """None for anything else, such as a workbook. The name counts only where the content says nothing."""
    head = data[:_HEAD]
    if head.startswith(_PICTURES):
        return DrawingKind.PICTURE
    if head.startswith(b"PK"):
        return _zipped_kind(name, data)
    if head.startswith(_COMPOUND_FILE):
        is_revit = _REVIT_STREAM in data or name.lower().endswith((".rvt", ".rfa", ".rte"))
        return DrawingKind.RVT if is_revit else None
    for pattern, kind in [(_IFC, DrawingKind.IFC), (_DXF, DrawingKind.DXF), (_DWG, DrawingKind.DWG)]:
        if pattern.match(as_exported(head)):
            return kind
    if b"%PDF-" in head[:1024]:
        return DrawingKind.PDF
    if _IFC_XML.search(head):
        return DrawingKind.IFC_XML
    return {"dwg": DrawingKind.DWG, "rvt": DrawingKind.RVT}.get(name.lower().rpartition(".")[2])


def refusal(name: str, kind: DrawingKind | None) -> InputError | None:
    """Why no building can be read from this kind of file. None if one can."""
    return InputError(name, *_REFUSALS[kind]) if kind in _REFUSALS else None


def zipped_models(archive: zipfile.ZipFile) -> list[zipfile.ZipInfo]:
    return [
        member
        for member in archive.infolist()
        if member.filename.lower().endswith(".ifc") and not member.filename.startswith("__MACOSX/")
    ]


def _zipped_kind(name: str, data: bytes) -> DrawingKind | None:
    try:
        archive = zipfile.ZipFile(io.BytesIO(data))
    except (zipfile.BadZipFile, ValueError, NotImplementedError):
        return DrawingKind.ZIPPED_IFC if name.lower().endswith(".ifczip") else None
    if zipped_models(archive):
        return DrawingKind.ZIPPED_IFC
    is_xml = any(member.lower().endswith(".ifcxml") for member in archive.namelist())
    return DrawingKind.IFC_XML if is_xml else None
