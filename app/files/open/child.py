"""The child process: a workbook on standard input, its marshalled sheets on standard output.

It imports little, so that it starts quickly.
"""

import datetime
import io
import marshal
import re
import zipfile
from collections.abc import Iterable, Iterator, Mapping
from functools import lru_cache
from itertools import chain, islice
from typing import Any
from xml.etree.ElementTree import ParseError

from python_calamine import CalamineError, SheetTypeEnum, SheetVisibleEnum, load_workbook

from app.child_process import answer
from app.files import limits
from app.files.cells.sheet import Cell, Merge, cell_name
from app.files.open.faults import XlsxScan
from app.files.open.number_formats import NumberFormat, Packed, XlsxFormats, number_format
from app.files.open.ods import OdsScan
from app.files.open.xlsx_parts import XlsxParts
from app.model.errors import InputError

Row = list[str | Packed]

_CHUNK_ROWS = 5000
_SAVE_AGAIN = "Open it in Excel or LibreOffice, and save it as .xlsx."
_DAMAGED = ("It is damaged, or it is not a workbook.", _SAVE_AGAIN)
_DAMAGED_SHEET = ("The sheet is damaged.", _SAVE_AGAIN)
_PASSWORD = ("It is protected by a password.", "Save a copy without the password.")


def read(data: bytes) -> dict[str, Any]:
    try:
        return {"sheets": list(_zipped_sheets(data) if data.startswith(b"PK") else _xls_sheets(data))}
    except InputError as error:
        return {"fault": (error.cause, error.cure)}
    except (CalamineError, zipfile.BadZipFile, ParseError) as error:
        if "limit exceeded" in str(error):
            raise MemoryError from error
        return {"fault": _DAMAGED}


def _zipped_sheets(data: bytes) -> Iterator[dict[str, Any]]:
    archive = zipfile.ZipFile(io.BytesIO(data))
    if sum(member.file_size for member in archive.infolist()) > limits.MAX_UNPACKED_BYTES:
        cause = f"It unpacks to more than {limits.MAX_UNPACKED_BYTES // limits.MEGABYTE:,} MB."
        raise InputError("", cause, "Remove the sheets that are not needed, or save a long log as CSV.")
    parts = None if "content.xml" in archive.namelist() else XlsxParts(archive)
    if parts and parts.is_binary:
        raise InputError("", "It is a binary workbook (.xlsb).", _SAVE_AGAIN)
    book = load_workbook(io.BytesIO((parts and parts.as_excel_writes_it()) or data))
    scan = XlsxScan(parts) if parts else OdsScan(archive)
    formats = XlsxFormats(parts) if parts else None
    cells_left = limits.MAX_WORKBOOK_CELLS
    for about in book.sheets_metadata:
        if about.typ != SheetTypeEnum.WorkSheet:
            continue
        hidden = about.visible != SheetVisibleEnum.Visible
        try:
            faults = scan.faults(about.name)
            sheet = book.get_sheet_by_name(about.name)
            last_row, last_column = sheet.end or (0, 0)
            cells_left -= _within(last_row + 1, last_column + 1, cells_left)
        except (InputError, CalamineError, KeyError) as error:
            if "limit exceeded" in str(error):
                raise MemoryError from error
            fault = (error.cause, error.cure) if isinstance(error, InputError) else _DAMAGED_SHEET
            yield _sheet(about.name, hidden, [], fault=fault)
            continue
        # Rows come from the top of the sheet, but columns only from the first that is used.
        margin: Row = [""] * (sheet.start[1] if sheet.start else 0)
        rows: Iterator[Row] = (
            (margin + list(map(_cell, row)) for row in sheet.iter_rows()) if sheet.start else iter(())
        )
        if isinstance(scan, OdsScan):
            merges, rows = scan.merges[about.name], _overwritten(rows, scan.shown[about.name])
        else:
            ranges = sheet.merged_cell_ranges or ()
            merges = [Merge(left, top, bottom) for (top, left), (bottom, _) in ranges]
            rows = _formatted(rows, formats.cells(about.name) if formats else ())
        yield _sheet(about.name, hidden, _overwritten(rows, faults), merges=merges)


def _formatted(rows: Iterator[Row], formats: Iterable[tuple[int, int, NumberFormat]]) -> Iterator[Row]:
    apply = lru_cache(maxsize=100_000)(NumberFormat.apply)
    remaining = iter(formats)
    coming = next(remaining, None)
    for number, row in enumerate(rows):
        while coming and coming[0] <= number:
            at, column, number_format = coming
            if at == number and column < len(row) and type(value := row[column]) is float:
                row[column] = apply(number_format, value)
            coming = next(remaining, None)
        yield row


def _within(rows: int, columns: int, cells_left: int) -> int:
    if rows * columns > cells_left:
        cause = (
            f"It reaches to {cell_name(rows - 1, columns - 1)}, "
            f"and a workbook may span at most {limits.MAX_WORKBOOK_CELLS:,} cells."
        )
        raise InputError("", cause, "Delete stray cells far from the table, or save a long log as CSV.")
    return rows * columns


def _cell(value: object) -> Cell:
    if type(value) is float or type(value) is str:
        return value
    if type(value) is int:
        return float(value)
    if isinstance(value, datetime.timedelta):
        return _elapsed(value.total_seconds())
    if isinstance(value, datetime.date | datetime.time):
        return value.isoformat()
    return str(value)


def _elapsed(seconds: float) -> str:
    """As Excel shows it, such as 25:00:00."""
    minutes, second = divmod(round(abs(seconds)), 60)
    return f"{'-' * (seconds < 0)}{minutes // 60}:{minutes % 60:02}:{second:02}"


def _overwritten(rows: Iterator[Row], cells: Mapping[int, Mapping[int, str | Packed]]) -> Iterator[Row]:
    position, last = 0, max(cells, default=-1)
    while (row := next(rows, None)) is not None or position <= last:
        row = row or []
        for column, cell in cells.get(position, {}).items():
            row.extend([""] * (column + 1 - len(row)))
            row[column] = cell
        yield row
        position += 1


def _xls_sheets(data: bytes) -> Iterator[dict[str, Any]]:
    """Read by xlrd, which unlike calamine tells an error from a blank."""
    import xlrd

    if "EncryptedPackage".encode("utf-16-le") in data:
        raise InputError("", *_PASSWORD)
    try:
        book = xlrd.open_workbook(
            file_contents=data, logfile=io.StringIO(), ragged_rows=True, formatting_info=True
        )
    except xlrd.XLRDError as error:
        raise InputError("", *(_PASSWORD if "encrypted" in str(error) else _DAMAGED)) from None

    codes = [getattr(book.format_map.get(style.format_key), "format_str", "") for style in book.xf_list]

    def cell(kind: int, value: Any, style: int) -> str | Packed:
        code = codes[style] if 0 <= style < len(codes) else ""
        if kind == xlrd.XL_CELL_NUMBER and (known := number_format(code)):
            return known.apply(value)
        if kind == xlrd.XL_CELL_DATE and re.search(r"\[(h+|m+|s+)\]", code, re.IGNORECASE):
            return _elapsed(value * 86_400)
        if kind == xlrd.XL_CELL_ERROR:
            return str(xlrd.error_text_from_code.get(value, "#VALUE!"))
        if kind == xlrd.XL_CELL_DATE and 0 <= value < 2_900_000:
            moment = xlrd.xldate_as_datetime(value, book.datemode)
            return _cell(moment.time() if value < 1 else moment)
        return _cell(bool(value) if kind == xlrd.XL_CELL_BOOLEAN else value)

    cells_left = limits.MAX_WORKBOOK_CELLS
    for sheet in book.sheets():
        cells_left -= _within(sheet.nrows, sheet.ncols, cells_left)
        rows = ((sheet.row_types(row), sheet.row_values(row)) for row in range(sheet.nrows))
        # The format stores a formula that was never calculated as one whose result is "".
        empty = any((xlrd.XL_CELL_TEXT, "") in zip(*row, strict=True) for row in rows)
        caution = "Formulas with no result were read as blank. If they should have one, recalculate and save."
        cells = (
            [cell(each.ctype, each.value, each.xf_index) for each in sheet.row(row)]
            for row in range(sheet.nrows)
        )
        merges = [Merge(left, top, below - 1) for top, below, left, _ in sheet.merged_cells]
        yield _sheet(
            sheet.name, bool(sheet.visibility), cells, caution=caution if empty else "", merges=merges
        )


def _sheet(
    name: str,
    hidden: bool,
    rows: Iterable[Row],
    fault: tuple[str, str] | None = None,
    caution: str = "",
    merges: Iterable[Merge] = (),
) -> dict[str, Any]:
    """Each chunk of rows says whether it holds a packed cell, so that the others are not searched for one."""
    remaining, chunks = iter(rows), []
    while chunk := list(islice(remaining, _CHUNK_ROWS)):
        chunks.append((marshal.dumps(chunk), tuple in set(map(type, chain.from_iterable(chunk)))))
    return {
        "name": name,
        "hidden": hidden,
        "chunks": chunks,
        "fault": fault,
        "caution": caution,
        "merges": [tuple(merge) for merge in merges if merge.bottom > merge.top],
    }


if __name__ == "__main__":
    answer(lambda data: marshal.dumps(read(data)))
