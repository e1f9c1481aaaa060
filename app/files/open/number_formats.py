"""What a cell's number format adds to its value: a unit, or the zeros and letters of a name such as R007."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cache, lru_cache
from xml.etree import ElementTree

from app.files.cells.sheet import cell_position, text_of
from app.files.cells.units import is_unit
from app.files.open.xlsx_parts import XlsxParts

Packed = float | tuple[float, str, str]
"""A number, or the value, text and unit of a `Formatted`, in a form that `marshal` carries."""

_BUILT_IN = {"2": "0.00"}
_TOKEN = re.compile(r'"([^"]*)"|\\(.)|\[[^\]]*\]|[_*].|(general|.)', re.IGNORECASE | re.DOTALL)
_NOT_A_NUMBER = frozenset("%/@?eydhsm")
_SHOWN = re.compile(r"(\D*?)(\d+(?:[.,]\d+)?) ?(\D.*)?")


@dataclass(frozen=True, eq=False)
class NumberFormat:
    """`pieces` are digit placeholders ("0", "#"), a decimal point, or text in a 1-tuple."""

    pieces: tuple[str | tuple[str], ...]
    unit: str = ""
    divisor: float = 1

    def apply(self, value: float) -> Packed:
        if self.unit:
            return value / self.divisor, text_of(value / self.divisor), self.unit
        text = self._written(value)
        return value if text in (None, text_of(value)) else (value, str(text), "")

    def _written(self, value: float) -> str | None:
        """None where the format hides digits, as two names could then look alike."""
        point = self.pieces.index(".") if "." in self.pieces else len(self.pieces)
        whole, _, fraction = text_of(value).partition(".")
        if not (whole + fraction).isdecimal():
            return None
        digits, decimals, left, right = list(whole), list(fraction), "", ""
        slots = [at for at, piece in enumerate(self.pieces[:point]) if isinstance(piece, str)]
        for at in reversed(range(point)):
            if isinstance(piece := self.pieces[at], tuple):
                left = piece[0] + left
            else:
                taken = "".join(digits) if at == slots[0] else "".join(digits[-1:])
                left, digits = (taken or piece.strip("#")) + left, digits[:-1]
        for piece in self.pieces[point + 1 :]:
            right += (
                piece[0] if isinstance(piece, tuple) else decimals.pop(0) if decimals else piece.strip("#")
            )
        if decimals or not slots:
            return None
        return f"{left}.{right}".strip() if right[:1].isdecimal() else (left + right).strip()


@lru_cache(maxsize=1024)
def number_format(code: str) -> NumberFormat | None:
    """None for a format that says nothing of what a number means."""
    pieces: list[str | tuple[str]] = []
    for quoted, escaped, bare in (token.groups() for token in _TOKEN.finditer(code[:255])):
        if bare == ";":
            break
        if bare and bare.lower() in _NOT_A_NUMBER:
            return None
        if bare and bare.lower() in ("0", "#", ".", ",", "general"):
            pieces.append(bare if len(bare) == 1 else "#")
        elif text := quoted or escaped or bare:
            pieces.append((text,))
    slots = [at for at, piece in enumerate(pieces) if piece in ("0", "#")]
    if not slots:
        return None
    after = pieces[slots[-1] + 1 :]
    if is_unit(unit := "".join(piece[0] for piece in after if isinstance(piece, tuple)).strip()):
        return NumberFormat((), unit, 1000 ** after.count(","))
    if "," in pieces or pieces.count(".") > 1 or pieces in (["0"], ["#"]):
        return None
    return NumberFormat(tuple(pieces))


def as_shown(value: float, text: str) -> Packed:
    """For OpenDocument, which stores the text that a cell shows beside its value."""
    if (parts := _SHOWN.fullmatch(text)) and parts[3] and is_unit(parts[3]):
        return value, text_of(value), parts[3]
    if parts and float(parts[2].replace(",", ".")) == value and "," not in text and text != text_of(value):
        return value, text, ""
    return value


class XlsxFormats:
    def __init__(self, parts: XlsxParts) -> None:
        self._parts = parts
        path = parts.shared("styles")
        styles = ElementTree.fromstring(parts.read(path) if path else b"<none/>")
        own = {each.get("numFmtId"): each.get("formatCode", "") for each in styles.iterfind("{*}numFmts/*")}
        codes = (
            own.get(key := xf.get("numFmtId", ""), _BUILT_IN.get(key, ""))
            for xf in styles.iterfind("{*}cellXfs/*")
        )
        self._by_style = {
            str(style).encode(): known for style, code in enumerate(codes) if (known := number_format(code))
        }

    def cells(self, sheet: str) -> Iterable[tuple[int, int, NumberFormat]]:
        """The row, column and format of each cell whose format matters, in the sheet's order."""
        return self._scan(sheet) if self._by_style else ()

    def _scan(self, sheet: str) -> Iterator[tuple[int, int, NumberFormat]]:
        style = rb"""\bs=["'](%s)["']""" % b"|".join(self._by_style)
        cell = re.compile(rb"""<(?:\w+:)?c (?=[^>]*?%s)[^>]*?\br=["']([A-Z]{1,3})(\d+)""" % style)
        column_of = cache(lambda letters: cell_position(letters, b"1")[1])
        for block in self._parts.blocks(sheet):
            for number, letters, digits in cell.findall(block) if re.search(style[2:], block) else ():
                yield int(digits) - 1, column_of(letters), self._by_style[number]
