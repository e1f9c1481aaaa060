"""Finds the error cells and uncalculated formulas that calamine returns as blanks."""

import re
from collections import defaultdict
from collections.abc import Iterator
from xml.etree import ElementTree
from zipfile import ZipFile

from app.files import limits
from app.files.cells.sheet import UNCOMPUTED, cell_name, is_error
from app.model.errors import InputError

Faults = dict[int, dict[int, str]]
"""row → column → error code."""

_BLOCK_BYTES = 8 * limits.MEGABYTE
_CELL = re.compile(rb"<(?:\w+:)?c\b([^>]*)(?<!/)>(.*?)</(?:\w+:)?c>", re.DOTALL)
_ROW_END = re.compile(rb"</(?:\w+:)?row>")
_FORMULA = re.compile(rb"<(?:\w+:)?f[ >/]")
_VALUE = re.compile(rb"<(?:\w+:)?(?:v|t)(?: [^>/]*)?>([^<]+)<")
_REFERENCE = re.compile(rb"""\br=["']([A-Z]{1,3})(\d+)""")
_TYPE = re.compile(rb"""\bt=["'](\w+)""")
_EXTENT = re.compile(rb"""dimension ref=["'](?:\w+:)?([A-Z]{1,3})(\d+)""")
_SUSPECTS = (b"<f>", b"<f ", b"<f/", b":f>", b":f ", b't="e"', b"t='e'")


def _position(letters: bytes, digits: bytes) -> tuple[int, int]:
    column = 0
    for letter in letters:
        column = column * 26 + letter - ord("A") + 1
    return int(digits) - 1, column - 1


class XlsxScan:
    def __init__(self, archive: ZipFile) -> None:
        self._archive = archive
        self._members = {name.lower(): name for name in archive.namelist()}
        book = self._read("xl/workbook.xml")
        self._awaits_calculation = re.search(rb'fullCalcOnLoad="(1|true)"', book) is not None
        links = ElementTree.fromstring(self._read("xl/_rels/workbook.xml.rels"))
        targets = {link.get("Id"): link.get("Target", "") for link in links}
        self._targets = [
            (sheet.get("name", ""), targets[value])
            for sheet in ElementTree.fromstring(book).iterfind(".//{*}sheet")
            for key, value in sheet.attrib.items()
            if key.endswith("}id")
        ]

    def _read(self, path: str) -> bytes:
        return self._archive.read(self._members[path])

    def _blocks(self, sheet: str) -> Iterator[bytes]:
        """The sheet's XML, a few megabytes of whole rows at a time."""
        target = dict(self._targets)[sheet].lower().lstrip("/").removeprefix("xl/")
        with self._archive.open(self._members[f"xl/{target}"]) as stream:
            rest = b""
            while block := stream.read(_BLOCK_BYTES):
                whole, end, rest = (rest + block).rpartition(b"row>")
                yield whole + end

    def faults(self, sheet: str) -> Faults:
        faults: Faults = defaultdict(dict)
        zeros, calculated = [], False
        self._refuse_far_cells(sheet)
        for attributes, content in self._suspect_cells(sheet):
            kind = found[1] if (found := _TYPE.search(attributes)) else b"n"
            value = found[1].decode(errors="replace") if (found := _VALUE.search(content)) else ""
            if kind == b"e" or (not value and kind != b"str"):
                row, column = self._place(attributes)
                faults[row][column] = (value if is_error(value) else "#VALUE!") if value else UNCOMPUTED
            elif value == "0" and self._awaits_calculation:
                zeros.append(attributes)
            else:
                calculated = True
        # Some libraries store 0 for every formula, and leave the sums to whoever opens the file.
        for row, column in () if calculated else map(self._place, zeros):
            faults[row][column] = UNCOMPUTED
        return faults

    def _suspect_cells(self, sheet: str) -> Iterator[tuple[bytes, bytes]]:
        for block in self._blocks(sheet):
            for row in _ROW_END.split(block) if any(mark in block for mark in _SUSPECTS) else ():
                starts = [start for mark in _SUSPECTS if (start := row.find(mark)) >= 0]
                # Often only the total at the end of a long row is a formula.
                cells = _CELL.findall(row, max(min(starts) - 400, 0)) if starts else ()
                for attributes, content in cells:
                    if _FORMULA.search(content) or re.search(rb"""\bt=["']e["']""", attributes):
                        yield attributes, content

    @staticmethod
    def _place(attributes: bytes) -> tuple[int, int]:
        if (reference := _REFERENCE.search(attributes)) is None:
            cause = "It holds an error, or a formula that has not been calculated."
            raise InputError("", cause, "Open it in Excel or LibreOffice, mend it, and save it.")
        return _position(*reference.groups())

    def _refuse_far_cells(self, sheet: str) -> None:
        """calamine allocates the whole rectangle around a sheet's values, so look before it does."""
        claimed = _EXTENT.search(next(self._blocks(sheet), b"")[:4000])
        if claimed is None or _area(*_position(*claimed.groups())) <= limits.MAX_WORKBOOK_CELLS:
            return
        last_row = last_column = 0
        for block in self._blocks(sheet):
            for attributes, content in _CELL.findall(block):
                if _VALUE.search(content) and (reference := _REFERENCE.search(attributes)):
                    row, column = _position(*reference.groups())
                    last_row, last_column = max(last_row, row), max(last_column, column)
                    if _area(last_row, last_column) > limits.MAX_WORKBOOK_CELLS:
                        cause = (
                            f"With cell {cell_name(row, column)}, it spans more than "
                            f"{limits.MAX_WORKBOOK_CELLS:,} cells."
                        )
                        raise InputError(
                            "", cause, "Delete that cell if it is stray, or save the sheet as CSV."
                        )


def _area(last_row: int, last_column: int) -> int:
    return (last_row + 1) * (last_column + 1)


class OdsScan:
    def __init__(self, archive: ZipFile) -> None:
        self._faults: dict[str, Faults] = defaultdict(lambda: defaultdict(dict))
        content = archive.read("content.xml")
        if b":formula=" in content or b'value-type="error"' in content:
            self._scan(archive)

    def faults(self, sheet: str) -> Faults:
        return self._faults[sheet]

    def _scan(self, archive: ZipFile) -> None:
        sheet, row = "", 0
        for event, element in ElementTree.iterparse(archive.open("content.xml"), ("start", "end")):
            if event == "start" and element.tag.endswith("}table"):
                sheet, row = _attributes(element).get("name", ""), 0
            elif event == "end" and element.tag.endswith("}table-row"):
                repeats = int(_attributes(element).get("number-rows-repeated", 1))
                if codes := dict(_row_faults(element)):
                    self._faults[sheet].update(dict.fromkeys(range(row, row + repeats), codes))
                row += repeats
                element.clear()


def _attributes(element: ElementTree.Element) -> dict[str, str]:
    return {key.rpartition("}")[2]: value for key, value in element.attrib.items()}


def _row_faults(row: ElementTree.Element) -> Iterator[tuple[int, str]]:
    column = 0
    for cell in row:
        attributes = _attributes(cell)
        columns = range(column, column + int(attributes.get("number-columns-repeated", 1)))
        column = columns.stop
        if "formula" not in attributes and "error" not in cell.attrib.values():
            continue
        text = "".join(cell.itertext()).strip()
        if is_error(text) or "error" in cell.attrib.values():
            yield from ((position, text if is_error(text) else "#VALUE!") for position in columns)
        elif not len(cell) and not any(key.endswith("value") for key in attributes):
            yield from ((position, UNCOMPUTED) for position in columns)
