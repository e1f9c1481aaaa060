"""Pathways such as "Reception > GP > Lab > Pharmacy", each with a count."""

import re

import numpy as np

from app.files.cells.numbers import is_blank, is_number, read_number
from app.files.cells.sheet import Cell, text_of
from app.files.cells.units import PERIODS
from app.files.detect.grid import Line
from app.files.detect.header import UNRANKED, Header, best_column, settle_columns, titles_of
from app.files.detect.pathway_columns import ARROW, pathway_column, step_columns
from app.files.detect.table import TITLE, Table
from app.files.parse.pairs import Labels, indexes
from app.files.parse.rows import data_lines
from app.files.parse.visits.journeys import MAX_PLACES, Journeys
from app.files.parse.visits.period import Period
from app.files.vocabulary import Kind, fields_for, flow_kind_named, words
from app.model.errors import InputError
from app.model.wording import count

_TRAILING_COUNT = re.compile(r"(.*?)\s*(?:[:=×]|\sx)\s*(\d[\d.,]*)|(.*?)\s*\((\d[\d.,]*)\)")
_NOT_A_COUNT = re.compile(
    r"(.* )?(id|mrn|code|ref)|(patient|pathway|visit)( no| number)?|no|rank|year|share|percent\w*|"
)


def read_pathways(table: Table) -> Journeys:
    header = _header(table)
    steps = step_columns(header.lines[0]) if header.lines else []
    settle_columns(table, header, steps[1:])
    rows = _rows(table, header, steps)
    mark = table.decimal_mark((amount for _, _, amount in rows), counts=True)
    factor = table.factor("trips", header.title("count"), "Counts", table.options.period)
    labels, journeys, places, weights = Labels(), [], [], []
    for journey, (line, stops, amount) in enumerate(rows):
        try:
            weight = read_number(amount, "trips", mark, factor)
        except InputError as error:
            raise error.at(table.sheet.place(line.row, header.columns.get("count"))) from None
        if weight is None:
            table.skip(line, "it has no count")
            continue
        column = header.columns["pathway"]
        for name in filter(None, (table.name_in(stop, line.row, column) for stop in stops)):
            places.append(labels.index(name, table.sheet.place(line.row, column)))
            journeys.append(journey)
            weights.append(weight / factor)
    if len(labels) > MAX_PLACES:
        raise InputError(
            table.report.place, f"It names more than {MAX_PLACES:,} places.", "Check its columns."
        )
    table.shape = count(len(set(journeys)), "pathway")
    period = next(name for name, each in PERIODS.items() if each == factor)
    kind = flow_kind_named([header.title("count"), table.names[0]])
    return Journeys(
        table,
        list(labels),
        indexes(journeys),
        indexes(places),
        np.array(weights),
        np.zeros(len(places), np.intp),
        [kind],
        Period(frozenset(), period),
    )


def _header(table: Table) -> Header:
    lines, column = table.grid.lines, pathway_column(table.grid)
    if column is None:
        raise InputError(
            table.report.place, "It holds no pathways.", "Write each as Reception > GP > Pharmacy."
        )
    first = next((at for at, line in enumerate(lines) if ARROW.search(text_of(line.cells[column]))), 0)
    above = [
        line for line in lines[:first] if line.filled >= min(2, lines[first].filled) and not line.has_numbers
    ]
    top = [line for line in lines[:10] if step_columns(line)][:1] or above[-1:]
    header = Header(Kind.PATHWAYS, top, titles_of(top[0]) if top else {})
    body, ranks = header.body(table.grid)[:60], {}
    for at in table.grid.columns:
        title = header.titles.get(at, "")
        rank = fields_for(Kind.PATHWAYS, title).get("count", UNRANKED)
        has_numbers = sum(is_number(line.cells[at]) for line in body) >= len(body) / 2
        is_other = at == column or "%" in title or (bool(top) and _NOT_A_COUNT.fullmatch(words(title)))
        if (has_numbers or words(title) == "count") and not is_other:
            ranks[at] = rank
    header.columns = {"pathway": column} | (
        {"count": best_column(table, header, "count", ranks)} if ranks else {}
    )
    return header


def _rows(table: Table, header: Header, steps: list[int]) -> list[tuple[Line, list[Cell], Cell]]:
    """Each pathway's line, stops and count."""
    rows: list[tuple[Line, list[Cell], Cell]] = []
    counted = header.columns.get("count")
    for line in data_lines(table, header):
        text = text_of(line.cells[header.columns["pathway"]])
        amount = 1.0 if counted is None else line.cells[counted]
        if counted is None and (trailing := _TRAILING_COUNT.fullmatch(text)):
            text, amount = trailing[1] or trailing[3], trailing[2] or trailing[4]
        stops: list[Cell] = [line.cells[at] for at in steps if not is_blank(line.cells[at])] or [
            *ARROW.split(text)
        ]
        if len(stops) < 2 and (line.filled == 1 or not text):
            table.skip(line, TITLE)
        else:
            rows.append((line, stops, amount))
    if counted is None and all(amount == 1.0 for _, _, amount in rows):
        table.report.warn("No column holds a count, so each pathway was counted once.")
    return rows
