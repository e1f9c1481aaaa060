"""Reads a list of pairs: from, to, and a figure."""

import re
from dataclasses import replace
from functools import lru_cache

import numpy as np

from app.files.cells.numbers import is_blank, is_number
from app.files.cells.sheet import Cell, text_of
from app.files.cells.units import stated_units
from app.files.detect.frame import MAX_LABELS, is_value
from app.files.detect.grid import Line
from app.files.detect.header import (
    UNRANKED,
    Header,
    best_column,
    missing_column,
    settle_columns,
)
from app.files.detect.pair_header import SAMPLE_LINES, VALUE_FIELDS
from app.files.detect.table import TITLE, Table
from app.files.parse.pairs import Indexes, Labels, PairTable, indexes
from app.files.parse.rows import data_lines, fill_down
from app.files.vocabulary import Kind, fields_for, flow_kind_named, words
from app.model.errors import InputError

_NOT_A_FIGURE = re.compile(
    r"(.* )?(id|mrn|code|ref)|(patient|row|line|visit)( no| number)?|year|month|week|day|date|time|index"
)
_UNIT_COLUMN = re.compile("units?|uom|period|per|basis|frequency")


def read_pair_list(table: Table, header: Header) -> list[PairTable]:
    """One for each kind of flow that it holds."""
    name = VALUE_FIELDS[header.kind]
    if "from" not in header.ranks:
        table.report.warn(
            "No header says from and to, so the first two columns of names were taken as those."
        )
    by_kind = _guess_figures(table, header, name)
    units = _unit_columns(table, header)
    settle_columns(table, header, [*by_kind, *units])
    lines, labels = _pair_lines(table, header), Labels()
    starts, ends = _ends(table, header, lines, labels)
    rows = indexes(line.row for line in lines)

    def column(at: int, kind: str | None = None) -> PairTable:
        cells = [
            _with_unit(line.cells[at], line.cells[units[0]]) if units else line.cells[at] for line in lines
        ]
        values = np.array(cells, object)
        columns, title = np.full(len(lines), at), header.titles.get(at, "")
        return PairTable(table, labels.found, starts, ends, values, rows, columns, title, kind)

    if by_kind:
        return [column(at, kind) for at, kind in by_kind.items()]
    if name in header.columns:
        pairs = column(header.columns[name])
        _note_blanks(pairs, lines)
    elif header.kind is Kind.FLOWS and len(set(zip(starts, ends, strict=True))) < len(lines):
        table.report.warn("No column holds trips, so each row was counted as one trip.")
        pairs = replace(column(header.columns["from"]), values=np.ones(len(lines)), heading="")
    else:
        raise missing_column(table, name)
    return _split_by_kind(table, header, lines, pairs)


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


def _guess_figures(table: Table, header: Header, name: str) -> dict[int, str]:
    """Settle the column of figures. If there is one for each kind of flow, return those."""
    body = [line for line in header.body(table.grid)[:SAMPLE_LINES] if line.filled > 2]
    others = [at for at in table.grid.columns if at not in (header.columns["from"], header.columns["to"])]
    ranks = {at: rank for at in others if (rank := _rank_as_figures(header, at, body)) is not None}
    kinds = {
        at: kind for at in ranks if (kind := flow_kind_named([header.titles.get(at, "")], table.flow_kinds))
    }
    if header.kind is Kind.FLOWS and len(set(kinds.values())) == len(kinds) > 1:
        header.columns.pop(name, None)
        return kinds
    if ranks:
        header.assign(name, best_column(table, header, name, ranks))
    elif _NOT_A_FIGURE.fullmatch(words(header.title(name))):
        header.columns.pop(name, None)
    return {}


def _rank_as_figures(header: Header, column: int, body: list[Line]) -> int | None:
    """0 is surest. None if the column holds something else."""
    title = header.titles.get(column, "")
    ranks = {kind: fields_for(kind, title).get(name, UNRANKED) for kind, name in VALUE_FIELDS.items()}
    if _NOT_A_FIGURE.fullmatch(words(title)) or min(ranks.values()) < min(ranks[header.kind], 2):
        return None
    cells = [cell for line in body if not is_blank(cell := line.cells[column])]
    figures = sum(map(is_value if header.kind is Kind.RATINGS else is_number, cells))
    return ranks[header.kind] if ranks[header.kind] == 0 or figures > len(cells) / 2 else None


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
        if len(labels.found) > MAX_LABELS:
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
    if len(kinds.found) > 12 and header.ranks.get("kind"):
        table.report.skip(header.describe(column), "too many values to be kinds of flow")
        return [pairs]
    each = indexes(codes[line.cells[column]] for line in lines)
    return [
        replace(pairs.only(each == at), flow_kind=kind.text or None) for at, kind in enumerate(kinds.found)
    ]
