"""Cells typed or pasted into a page, read as the cells of a file are."""

import csv
import io
from collections.abc import Sequence

from app.files.cells.numbers import judge_decimal_mark, read_number
from app.files.cells.units import Measure
from app.model.errors import InputError


def parse_block(text: str) -> list[list[str]]:
    """The clipboard's text as rows of cells. A spreadsheet quotes a cell that holds a line break."""
    try:
        rows = list(csv.reader(io.StringIO(text, newline=""), delimiter="\t", strict=True))
    except csv.Error:  # It does not quote a cell that merely holds a quotation mark.
        rows = [line.split("\t") for line in text.splitlines()]
    return [[cell.strip() for cell in row] or [""] for row in rows]


def parse_amounts(
    cells: Sequence[tuple[str, str]], *, unit: Measure, signed: bool = False
) -> list[float | None]:
    """Read each (place, text). Unless the block shows otherwise, the point marks decimals, as on pages."""
    verdict = judge_decimal_mark((text.strip() for _, text in cells), None, counts=unit == "trips")
    amounts = []
    for place, text in cells:
        try:
            amounts.append(read_number(text.strip(), unit, verdict.mark or "point", signed=signed))
        except InputError as error:
            raise error.at(place) from None
    return amounts
