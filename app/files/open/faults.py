"""Finds the error cells and uncalculated formulas that calamine returns as blanks."""

import re
from collections import defaultdict
from collections.abc import Iterator

from app.files import limits
from app.files.cells.sheet import UNCOMPUTED, cell_name, cell_position, is_error
from app.files.open.xlsx_parts import XlsxParts
from app.model.errors import InputError

Faults = dict[int, dict[int, str]]
"""row → column → error code."""

_CELL = re.compile(rb"<(?:\w+:)?c\b([^>]*)(?<!/)>(.*?)</(?:\w+:)?c>", re.DOTALL)
_ROW_END = re.compile(rb"</(?:\w+:)?row>")
_FORMULA = re.compile(rb"<(?:\w+:)?f[ >/]")
_VALUE = re.compile(rb"<(?:\w+:)?(?:v|t)(?: [^>/]*)?>([^<]+)<")
_REFERENCE = re.compile(rb"""\br=["']([A-Z]{1,3})(\d+)""")
_TYPE = re.compile(rb"""\bt=["'](\w+)""")
_EXTENT = re.compile(rb"""dimension ref=["'](?:\w+:)?([A-Z]{1,3})(\d+)""")
_SUSPECTS = (b"<f>", b"<f ", b"<f/", b":f>", b":f ", b't="e"', b"t='e'")


class XlsxScan:
    def __init__(self, parts: XlsxParts) -> None:
        self._blocks = parts.blocks
        self._awaits_calculation = (
            re.search(rb'fullCalcOnLoad="(1|true)"', parts.read(parts.book)) is not None
        )

    def faults(self, sheet: str) -> Faults:
        faults: Faults = defaultdict(dict)
        zeros, calculated = [], False
        self._refuse_far_cells(sheet)
        for attributes, content in self._suspect_cells(sheet):
            kind = typed[1] if (typed := _TYPE.search(attributes)) else b"n"
            value = stored[1].decode(errors="replace") if (stored := _VALUE.search(content)) else ""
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
        return cell_position(*reference.groups())

    def _refuse_far_cells(self, sheet: str) -> None:
        """calamine allocates the whole rectangle around a sheet's values, so look before it does."""
        claimed = _EXTENT.search(next(self._blocks(sheet), b"")[:4000])
        if claimed is None or _area(*cell_position(*claimed.groups())) <= limits.MAX_WORKBOOK_CELLS:
            return
        last_row = last_column = 0
        for block in self._blocks(sheet):
            for attributes, content in _CELL.findall(block):
                if _VALUE.search(content) and (reference := _REFERENCE.search(attributes)):
                    row, column = cell_position(*reference.groups())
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
