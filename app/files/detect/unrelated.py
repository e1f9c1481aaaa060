"""Sheets that look like a table by their headers, but have nothing to do with the rest of the workbook."""

from collections.abc import Sequence

from app.files.detect.candidates import serving
from app.files.detect.frame import label_key
from app.files.detect.grid import is_words
from app.files.detect.table import Table
from app.files.vocabulary import Kind, flow_kind_named, is_header_word, kinds_named
from app.model.floors import level_of
from app.model.project import Project

_SAMPLE_LINES, _SAMPLE_COLUMNS = 600, 6
_SHARED = 0.25


def unrelated_tables(tables: Sequence[Table], base: Project) -> list[Table]:
    """Those that no title, answer or shared name ties to the import. Asked only when something has failed."""
    in_play = [table for table in tables if table.grid.lines and (table.kind or table.report.problems)]
    names = {table: _names(table) for table in in_play}
    stored = {label_key(part.name) for parts in (base.clinics, base.rooms) for part in parts}

    def is_tied(table: Table) -> bool:
        others = [other for other in in_play if other is not table]
        if not any(
            other.sheet is not table.sheet and other.sheet.file == table.sheet.file for other in others
        ):
            return True
        if _says_what_it_is(table) or any(_has_same_header(table, other) for other in others):
            return True
        elsewhere = stored.union(*(names[other] for other in others))
        return any(len(column & elsewhere) > _SHARED * len(column) for column in _columns(table))

    return [table for table in in_play if not is_tied(table)]


def _columns(table: Table) -> list[set[str]]:
    """The names in each of its first columns. Numbers count only in the very first."""
    lines = table.grid.lines[1:_SAMPLE_LINES]
    return [
        {
            label_key(cell)
            for line in lines
            if (cell := line.cells[at]) != ""
            and (at == table.grid.columns[0] or is_words(cell))
            and not (isinstance(cell, str) and len(cell) > 1 and is_header_word(cell))
        }
        for at in table.grid.columns[:_SAMPLE_COLUMNS]
    ]


def _names(table: Table) -> set[str]:
    return set().union(*_columns(table))


def _says_what_it_is(table: Table) -> bool:
    if table.exact or table.sheet.known or table.report.answer("kind"):
        return True
    titles = [table.names[0], *(line.text for line in table.grid.lines[:3] if line.filled == 1)]
    if table.kind is Kind.ROOMS and any(level_of(title) is not None for title in titles):
        return True
    if table.kind is Kind.FLOWS and flow_kind_named(titles, table.flow_kinds):
        return True
    named = {kind for title in titles for kind in kinds_named(title)}
    is_minor = table.kind in (Kind.SETTINGS, Kind.KINDS, Kind.SCENARIOS, Kind.CORRIDORS)
    if (
        is_minor
        and table.kind
        and label_key(table.names[0]) in (table.kind.value, label_key(table.kind.label))
    ):
        return True
    return any(table.kind in serving(kind) for kind in named)


def _has_same_header(table: Table, other: Table) -> bool:
    return table.kind is other.kind and table.grid.lines[0].text == other.grid.lines[0].text
