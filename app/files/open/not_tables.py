"""Pictures, drawings and other files that must never be read as text."""

import re

from app.drawings.kinds import DrawingKind, drawing_kind, refusal
from app.model.errors import InputError

_SPREADSHEETS = "Use an .xlsx, .xls, .ods, .csv or .tsv file."
_OTHER_PICTURES = re.compile(
    rb"GIF8[79]a|II\*\x00|MM\x00\*|BM.{4}\x00{4}|RIFF.{4}WEBP|.{4}ftyp(hei[cx]|mif1|avif)"
    rb"|\s*(<\?xml[^>]*>\s*)?(<!.*?>\s*)?<svg\b",
    re.DOTALL,
)
_CONTROL_BYTES = re.compile(rb"[\x01-\x08\x0e-\x19]")
_SAMPLE_BYTES = 30_000


def drawing_in(name: str, data: bytes) -> DrawingKind | None:
    return drawing_kind(name, data) or (DrawingKind.PICTURE if _OTHER_PICTURES.match(data[:2000]) else None)


def drawing_refusal(name: str, kind: DrawingKind) -> InputError:
    if kind is DrawingKind.PICTURE:
        cure = f"A picture of a floor goes on the Floor plans page. For a table: {_SPREADSHEETS.lower()}"
        return InputError(name, "It is not a spreadsheet. It is a picture.", cure)
    cure = (
        "Give a floor plan as the building (--building), or on the Floor plans page. "
        f"For a table: {_SPREADSHEETS.lower()}"
    )
    noun = "a PDF" if kind is DrawingKind.PDF else f"a drawing ({kind})"
    return refusal(name, kind) or InputError(name, f"It is not a spreadsheet. It is {noun}.", cure)


def refuse_binary(name: str, data: bytes) -> None:
    """For bytes that are not Unicode. Some code page would turn anything into letters."""
    sample = data[:_SAMPLE_BYTES]
    if len(_CONTROL_BYTES.findall(sample)) > len(sample) / 100:
        raise InputError(name, "It is not a spreadsheet.", _SPREADSHEETS)
