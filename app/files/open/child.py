"""The child process: a workbook on standard input, its marshalled sheets on standard output.

It imports little, so that it starts quickly.
"""

import datetime
import io
import marshal
import zipfile
from collections.abc import Iterable, Iterator
from itertools import islice
from typing import Any

from python_calamine import CalamineError, SheetTypeEnum, SheetVisibleEnum, load_workbook

from app.child_process import answer
from app.files import limits
from app.files.cells.sheet import Cell, cell_name
from app.files.open.faults import Faults, OdsScan, XlsxScan
from app.model.errors import InputError

_CHUNK_ROWS = 5000
_SAVE_AGAIN = "Open it in Excel or LibreOffice, and save it as .xlsx."
_DAMAGED = ("It is damaged, or it is not a workbook.", _SAVE_AGAIN)
_PASSWORD = ("It is protected by a password.", "Save a copy without the password.")


def read(data: bytes) -> dict[str, Any]:
    try:
        return {"sheets": list(_zipped_sheets(data) if data.startswith(b"PK") else _xls_sheets(data))}
    except InputError as error:
        return {"fault": (error.cause, error.cure)}
    except (CalamineError, zipfile.BadZipFile) as error:
        if "limit exceeded" in str(error):
            raise MemoryError from error
        return {"fault": _DAMAGED}


def _zipped_sheets(data: bytes) -> Iterator[dict[str, Any]]:
    archive = zipfile.ZipFile(io.BytesIO(data))
    if sum(member.file_size for member in archive.infolist()) > limits.MAX_UNPACKED_BYTES:
        cause = f"It unpacks to more than {limits.MAX_UNPACKED_BYTES // limits.MEGABYTE:,} MB."
        raise InputError("", cause, "Remove the sheets that are not needed, or save a long log as CSV.")
    if "xl/workbook.bin" in archive.namelist():
        raise InputError("", "It is a binary workbook (.xlsb).", _SAVE_AGAIN)
    book = load_workbook(io.BytesIO(data))
    scan = OdsScan(archive) if "content.xml" in archive.namelist() else XlsxScan(archive)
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
        except InputError as error:
            yield _sheet(about.name, hidden, [], fault=(error.cause, error.cure))
            continue
        # Rows come from the top of the sheet, but columns only from the first that is used.
        margin: list[Cell] = [""] * (sheet.start[1] if sheet.start else 0)
        rows = (margin + list(map(_cell, row)) for row in sheet.iter_rows()) if sheet.start else iter(())
        yield _sheet(about.name, hidden, _with_faults(rows, faults))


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
    if isinstance(value, datetime.date | datetime.time):
        return value.isoformat()
    return str(value)


def _with_faults(rows: Iterator[list[Cell]], faults: Faults) -> Iterator[list[Cell]]:
    position, last = 0, max(faults, default=-1)
    while (row := next(rows, None)) is not None or position <= last:
        row = row or []
        for column, code in faults.get(position, {}).items():
            row.extend([""] * (column + 1 - len(row)))
            row[column] = code
        yield row
        position += 1


def _xls_sheets(data: bytes) -> Iterator[dict[str, Any]]:
    """Read by xlrd, which unlike calamine tells an error from a blank."""
    import xlrd

    if "EncryptedPackage".encode("utf-16-le") in data:
        raise InputError("", *_PASSWORD)
    try:
        book = xlrd.open_workbook(file_contents=data, logfile=io.StringIO(), ragged_rows=True)
    except xlrd.XLRDError as error:
        raise InputError("", *(_PASSWORD if "encrypted" in str(error) else _DAMAGED)) from None

    def cell(kind: int, value: Any) -> Cell:
        if kind == xlrd.XL_CELL_ERROR:
            return str(xlrd.error_text_from_code.get(value, "#VALUE!"))
        if kind == xlrd.XL_CELL_DATE and 0 <= value < 2_900_000:
            moment = xlrd.xldate_as_datetime(value, book.datemode)
            return _cell(moment.time() if value < 1 else moment)
        return _cell(bool(value) if kind == xlrd.XL_CELL_BOOLEAN else value)

    cells_left = limits.MAX_WORKBOOK_CELLS
    for sheet in book.sheets():
        cells_left -= _within(sheet.nrows, sheet.ncols, cells_left)
        rows = [(sheet.row_types(row), sheet.row_values(row)) for row in range(sheet.nrows)]
        # The format stores a formula that was never calculated as one whose result is "".
        empty = any((xlrd.XL_CELL_TEXT, "") in zip(*row, strict=True) for row in rows)
        caution = "Formulas with no result were read as blank. If they should have one, recalculate and save."
        cells = (list(map(cell, *row)) for row in rows)
        yield _sheet(sheet.name, bool(sheet.visibility), cells, caution=caution if empty else "")


def _sheet(
    name: str,
    hidden: bool,
    rows: Iterable[list[Cell]],
    fault: tuple[str, str] | None = None,
    caution: str = "",
) -> dict[str, Any]:
    remaining, chunks = iter(rows), []
    while chunk := list(islice(remaining, _CHUNK_ROWS)):
        chunks.append(marshal.dumps(chunk))
    return {"name": name, "hidden": hidden, "chunks": chunks, "fault": fault, "caution": caution}


if __name__ == "__main__":
    answer(lambda data: marshal.dumps(read(data)))
