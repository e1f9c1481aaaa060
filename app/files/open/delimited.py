"""CSV, TSV and their relatives: any usual separator and line end."""

import csv
import io
import re
from collections.abc import Iterable, Iterator
from functools import partial
from itertools import islice

from app.files.cells.numbers import is_blank, is_number
from app.files.cells.sheet import Sheet
from app.files.open.encoding import STRAY_BYTES
from app.files.vocabulary import is_header_word
from app.model.errors import InputError

_SEPARATORS = "\t;,|"
_SPACES, _GAPS = " ", "  "
_SAMPLE_CHARACTERS = 30_000
_DECLARED = re.compile(r'"?sep=(.)"?[\r\n]', re.IGNORECASE)
_ANY_SEPARATOR = re.compile(r"[\t;|]|,(?! )")
_BINARY = re.compile("[\x01-\x08\x0e-\x19]")


def text_sheet(file: str, data: bytes, encoding: str) -> Sheet:
    try:
        sample = _lines(data, encoding).read(_SAMPLE_CHARACTERS)
    except UnicodeError:
        raise InputError(file, f"It is not {encoding} text.", "Choose another encoding.") from None
    _refuse_other_formats(file, sample)
    declared = _DECLARED.match(sample)
    separator = declared[1] if declared else _separator(sample.splitlines()[:200])
    length = data.count(b"\n") if "\n".encode(encoding).endswith(b"\n") else 0
    return Sheet(file, None, partial(_rows, file, data, encoding, separator), separator, length=length)


def _lines(data: bytes, encoding: str) -> io.TextIOWrapper:
    return io.TextIOWrapper(io.BytesIO(data), encoding, STRAY_BYTES, newline="")


def _refuse_other_formats(file: str, sample: str) -> None:
    if not sample.strip("\0 \t\r\n"):
        raise InputError(file, "The file is empty.", "Export it again.")
    if re.match(r"\s*<(\?xml|!doctype|html|table|head|meta)", sample, re.IGNORECASE):
        cure = "Open it in Excel or LibreOffice, and save it as .xlsx."
        raise InputError(file, "It is a web page or XML, not a workbook.", cure)
    if len(_BINARY.findall(sample)) > len(sample) / 100:
        raise InputError(file, "It is not a spreadsheet.", "Use an .xlsx, .xls, .ods, .csv or .tsv file.")


def _separator(lines: list[str]) -> str:
    """The one that yields header words, or else the most fields that hold no other separator."""
    best = max(_SEPARATORS, key=lambda separator: _merit(lines, separator))
    filled = [line for line in lines if line.strip()]
    by_spaces = sum(_mostly_numbers(line.split()) for line in filled)
    by_best = sum(len(row) > 1 for row in _split(filled, best))
    if by_spaces > len(filled) / 2 and (best == "," or not by_best) and not re.search(r",(?!\d)", filled[-1]):
        names_have_spaces = all(_GAPS in line.strip() for line in filled[-3:])
        return _GAPS if names_have_spaces and re.search(r"[^\W\d] \w", filled[-1]) else _SPACES
    return best if by_best else ","


def _mostly_numbers(words: list[str]) -> bool:
    """All but a name, which must not be a row of a comma-separated file."""
    others = [word for word in words if not is_number(word) and not is_blank(word)]
    return len(words) > 1 and len(others) <= min(2, len(words) - 2) and "," not in "".join(others)


def _merit(lines: list[str], separator: str) -> tuple[bool, int]:
    rows = [row for row in _split(lines, separator) if len(row) > 1]
    has_header = any(sum(map(is_header_word, row[:30])) > 1 for row in rows[:20])
    clean = sum(not _ANY_SEPARATOR.search(field) or is_number(field) for row in rows for field in row)
    return has_header, clean


def _split(lines: Iterable[str], separator: str) -> Iterator[list[str]]:
    if separator in (_SPACES, _GAPS):
        gap = re.compile(r"\s+" if separator == _SPACES else r"\s{2,}")
        return ([field.strip('"') for field in gap.split(line.strip())] for line in lines)
    return csv.reader(lines, delimiter=separator, skipinitialspace=True)


def _rows(file: str, data: bytes, encoding: str, separator: str) -> Iterator[list[str]]:
    declared = _DECLARED.match(_lines(data, encoding).read(10))
    reader = _split(islice(_lines(data, encoding), 1 if declared else 0, None), separator)
    count = lines_read = width = 0
    try:
        for count, row in enumerate(reader, 1):
            line = getattr(reader, "line_num", count)
            if line > lines_read + 1 and _swallows_rows(row, separator, width):
                raise _unclosed_quote(file, count)
            lines_read, width = line, len(row) or width
            yield row
    except csv.Error:
        raise _unclosed_quote(file, count + 1) from None


def _swallows_rows(row: list[str], separator: str, width: int) -> bool:
    """Whether a field of several lines holds what look like the table's next rows."""
    return width > 1 and any(
        line.count(separator) - line.count(f"{separator} ") >= width - 1
        for field in row
        for line in field.splitlines()[1:]
    )


def _unclosed_quote(file: str, row: int) -> InputError:
    cause = "A quotation mark is opened and never closed, or a cell is far too long."
    return InputError(f"{file}, row {row}", cause, "Close or remove the quotation mark.")
