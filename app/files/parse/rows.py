"""A list's rows, without the clutter between them."""

from collections.abc import Collection, Iterable

from app.files.cells.numbers import is_filler, is_number
from app.files.cells.sheet import text_of
from app.files.detect.grid import Line, is_note
from app.files.detect.header import REQUIRED, Header
from app.files.detect.table import TITLE, TOTAL, Table
from app.files.vocabulary import is_total, words
from app.model.errors import InputError

_NOT_SHARED = ("trips", "count", "area", "rooms needed", "move cost", "move price")
"""Amounts that would be counted twice if a merged cell gave them to each of its rows."""


def data_lines(table: Table, header: Header) -> list[Line]:
    """The list's rows, without titles, totals, rules of dashes and the headers of later pages."""
    body = header.body(table.grid)
    for line in table.grid.lines[: len(table.grid.lines) - len(body) - len(header.lines)]:
        table.skip(line, TITLE)
    fill_merged(table, body, [at for name, at in header.columns.items() if name not in _NOT_SHARED])
    if table.exact:
        return [line for line in body if not _is_added_total(table, header, line)]
    keys = [header.columns[name] for name in REQUIRED[header.kind]]
    watched = sorted({*keys, table.grid.columns[0]})
    repeats = {words(header.titles[column]) for column in keys if column in header.titles}
    doubtful = {
        cell
        for cell in {line.cells[column] for line in body for column in watched}
        if isinstance(cell, str) and cell and (is_filler(cell) or is_total(cell) or words(cell) in repeats)
    }
    kept, edge = [], right_edge(table, header.columns.values())
    for line in body:
        if edge is not None and line.columns[0] > edge:
            table.skip(line, "a note beside the table")
            continue
        clutter = doubtful.intersection(map(line.cells.__getitem__, watched)) if doubtful else ()
        if reason := clutter and _reason_to_skip(line, header, list(map(text_of, clutter))):
            table.skip(line, reason)
        else:
            kept.append(line)
    _refuse_overflow(table, header, kept)
    return kept


def right_edge(table: Table, used: Iterable[int]) -> int | None:
    """The first empty column to the right of those in use, if anything stands beyond it."""
    filled = set(table.grid.columns)
    return next((at for at in range(max(used, default=0), max(filled)) if at not in filled), None)


def fill_merged(table: Table, lines: list[Line], columns: Collection[int]) -> None:
    """A cell that is merged over several rows belongs to each of them."""
    by_row = {line.row: line for line in lines} if table.sheet.merges else {}
    for column, top, bottom in table.sheet.merges:
        if column in columns and top in by_row and column < len(by_row[top].cells):
            for row in range(top + 1, min(bottom, lines[-1].row) + 1):
                if (line := by_row.get(row)) and line.cells[column] == "":
                    line.cells[column] = by_row[top].cells[column]


def _is_added_total(table: Table, header: Header, line: Line) -> bool:
    """In an export, "Total" may be a name. It is not if it lacks a cell that the export always fills."""
    always = (header.columns.get(name) for name in ("rooms needed", "kind", "to"))
    if any(at is not None and line.cells[at] == "" for at in always) and is_total(text_of(line.cells[0])):
        table.skip(line, TOTAL)
    return line.row in table.skipped_rows


def _reason_to_skip(line: Line, header: Header, texts: list[str]) -> str | None:
    if all(map(is_filler, line.cells)):
        return "only dashes"
    if any(line.cells == above.cells for above in header.lines):
        return "the header again"
    return TOTAL if any(map(is_total, texts)) else None


def _refuse_overflow(table: Table, header: Header, lines: list[Line]) -> None:
    """An unquoted 1,234 in a comma-separated file spills into a cell that has no header."""
    if table.sheet.separator != "," or not header.lines:
        return
    width = max(line.length for line in header.lines)
    for line in lines:
        if line.length > width and any(map(is_number, line.cells[width:])) and not is_note(line.text[:20]):
            cure = "Put quotation marks around any number or name that holds a comma."
            raise InputError(table.sheet.place(line.row), "It has more cells than the header.", cure)


def fill_down(table: Table, lines: list[Line], column: int, noun: str) -> list[str]:
    """A column's texts. Where each is written once above its group, as in merged cells, they carry down."""
    texts = [text_of(line.cells[column]) for line in lines]
    filled = [text for text in texts if text]
    if (
        table.exact
        or not texts
        or not texts[0]
        or len(filled) == len(texts)
        or len(set(filled)) < len(filled)
    ):
        return texts
    table.report.warn(f"Each {noun} is written once, so it was carried down into the blank cells below it.")
    for position in range(1, len(texts)):
        texts[position] = texts[position] or texts[position - 1]
    return texts
