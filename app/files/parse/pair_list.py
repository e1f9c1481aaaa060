"""Reads a list of pairs: from, to, and a figure."""

import re
from dataclasses import replace
from functools import lru_cache

import numpy as np

from app.files.cells.numbers import is_blank, is_number
from app.files.cells.sheet import Cell, text_of
from app.files.cells.units import stated_units
from app.files.detect.columns.ends import SAMPLE_LINES, VALUE_FIELDS, settle_ends
from app.files.detect.columns.figures import choose_figures
from app.files.detect.frame import MAX_LABELS, is_value, label_key
from app.files.detect.grid import Line
from app.files.detect.header import (
    Header,
    missing_column,
    settle_columns,
)
from app.files.detect.table import TITLE, Table
from app.files.parse.list_periods import with_periods
from app.files.parse.pairs import Indexes, Labels, PairTable, indexes
from app.files.parse.rows import data_lines, fill_down
from app.files.vocabulary import Kind, words
from app.model.errors import InputError
from app.model.names import name_key

_UNIT_COLUMN = re.compile("units?|uom|period|per|basis|frequency")


def read_pair_list(table: Table, header: Header) -> list[PairTable]:
    """One for each kind of flow that it holds."""
    name = VALUE_FIELDS[header.kind]
    settle_ends(table, header)
    by_kind = choose_figures(table, header)
    units = _unit_columns(table, header)
    settle_columns(table, header, [*by_kind, *units])
    lines, labels = _pair_lines(table, header), Labels(name_key if table.exact else label_key)
    starts, ends = _ends(table, header, lines, labels)
    rows = indexes(line.row for line in lines)

    def column(at: int, kind: str | None = None) -> PairTable:
        cells = [
            _with_unit(line.cells[at], line.cells[units[0]]) if units else line.cells[at] for line in lines
        ]
        values = np.array(cells, object)
        columns, title = np.full(len(lines), at), header.titles.get(at, "")
        return PairTable(table, list(labels), starts, ends, values, rows, columns, title, kind)

    if by_kind:
        return with_periods([column(at, kind) for at, kind in by_kind.items()], header, lines)
    if name in header.columns:
        pairs = column(header.columns[name])
        _note_blanks(pairs, lines)
    elif header.kind is Kind.FLOWS and len(set(zip(starts, ends, strict=True))) < len(lines):
        table.report.warn("No column holds trips, so each row was counted as one trip.")
        pairs = replace(column(header.columns["from"]), values=np.ones(len(lines)), heading="")
    else:
        raise missing_column(table, name)
    kinds = _split_by_kind(table, header, lines, pairs)
    return with_periods(kinds, header, lines) if header.kind is Kind.FLOWS and not table.exact else kinds


def _unit_columns(table: Table, header: Header) -> list[int]:
    """Some lists give each row's unit, or its period, in a column beside the figure."""
    body = header.body(table.grid)[:SAMPLE_LINES]
    headed = (at for at, title in header.titles.items() if _UNIT_COLUMN.fullmatch(words(title)))
    return [at for at in headed if any(_unit_in(line.cells[at]) for line in body)][:1]


@lru_cache(maxsize=64)
def _unit_in(cell: Cell) -> str:
    text = text_of(cell)
    lengths, periods = stated_units([text], "metres"), stated_units([text, f"per {text}"], "trips")
    return next(iter(lengths), "") or "".join(f"per {period}" for period in periods[:1])


def _with_unit(figure: Cell, unit: Cell) -> Cell:
    if not is_number(figure):
        return figure
    return f"{figure if isinstance(figure, str) else format(figure, '.12f')} {_unit_in(unit)}".strip()


def _note_blanks(pairs: PairTable, lines: list[Line]) -> None:
    blanks = {cell for cell in set(pairs.values) if is_blank(cell) and not is_value(cell)}
    for line, cell in zip(lines, pairs.values, strict=True) if blanks else ():
        if cell in blanks:
            pairs.table.skip(line, "no figure")


def _pair_lines(table: Table, header: Header) -> list[Line]:
    start, end = header.columns["from"], header.columns["to"]
    lines: list[Line] = []
    for line in data_lines(table, header):
        if (
            line.cells[end] != ""
            and line.filled > 1
            and (header.lines or any(map(is_value, line.cells)) or lines)
        ):
            lines.append(line)
        elif line.filled == 1 or not any(map(is_number, line.cells)):
            table.skip(line, TITLE)
        elif line.cells[start] == "" and line.filled < 3:
            table.skip(line, "a figure with no names, such as a total")
        else:
            raise InputError(table.sheet.place(line.row, end), 'The "to" name is missing.', "Fill it in.")
    return lines


def _ends(table: Table, header: Header, lines: list[Line], labels: Labels) -> tuple[Indexes, Indexes]:
    start, end = header.columns["from"], header.columns["to"]
    starts = fill_down(table, lines, start, '"from" name')
    seen: dict[Cell, int] = {}

    def index(cell: Cell, line: Line, column: int) -> int:
        place = table.sheet.place(line.row, column)
        if not (name := table.name_in(cell, line.row, column)):
            raise InputError(place, "The name is missing.", "Fill it in, or delete the row.")
        seen[cell] = labels.index(name, place)
        if len(labels) > MAX_LABELS:
            raise InputError(place, f"The list has more than {MAX_LABELS:,} names.", "Split the project.")
        return seen[cell]

    both = indexes(
        seen[cell] if cell in seen else index(cell, line, column)
        for line, text in zip(lines, starts, strict=True)
        for cell, column in ((text, start), (line.cells[end], end))
    )
    return both[0::2], both[1::2]


def _split_by_kind(table: Table, header: Header, lines: list[Line], pairs: PairTable) -> list[PairTable]:
    if "kind" not in header.columns or not lines:
        return [pairs]
    column, kinds = header.columns["kind"], Labels()
    spellings = {line.cells[column]: line for line in reversed(lines)}
    codes = {
        cell: kinds.index(table.name_at(line, column) if table.exact or not is_blank(cell) else "", "")
        for cell, line in sorted(spellings.items(), key=lambda item: item[1].row)
    }
    if len(kinds) > 12 and header.ranks.get("kind"):
        table.report.skip(header.describe(column), "too many values to be kinds of flow")
        return [pairs]
    each = indexes(codes[line.cells[column]] for line in lines)
    return [replace(pairs.only(each == at), flow_kind=kind.text or None) for at, kind in enumerate(kinds)]
