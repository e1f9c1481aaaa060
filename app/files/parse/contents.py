"""Reads every table that is in use. Each helps to read the others, by the names that it holds."""

from collections import defaultdict
from collections.abc import Collection
from dataclasses import dataclass, field

from app.files.cells.sheet import shown, text_of
from app.files.detect.columns.ends import pair_header
from app.files.detect.frame import Frame, find_frame, label_key, numbers_are_labels
from app.files.detect.header import REQUIRED, Header, find_header, titles_of
from app.files.detect.name_lists import name_list_header, possible_names
from app.files.detect.table import Table
from app.files.parse.amounts import compact_halves, read_distances, read_flows, read_ratings
from app.files.parse.axes import Axes, framed_axes
from app.files.parse.chart import read_chart
from app.files.parse.pair_list import read_pair_list
from app.files.parse.pairs import PairTable
from app.files.parse.records import Records, read_records
from app.files.parse.unmatched_axes import unmatched_axes
from app.files.parse.visits.journeys import Journeys
from app.files.parse.visits.log import read_log
from app.files.parse.visits.pathways import read_pathways
from app.files.vocabulary import FIELDS, Kind, fields_for
from app.model.errors import InputError
from app.model.names import name_key
from app.model.project import Project

_PAIR_KINDS = (Kind.FLOWS, Kind.DISTANCES, Kind.COMPACT, Kind.RATINGS)
_NAME_LISTS = (Kind.CLINICS, Kind.ROOMS)


@dataclass
class Contents:
    lists: dict[Kind, list[Records]] = field(default_factory=lambda: defaultdict(list))
    flows: list[PairTable] = field(default_factory=list)
    distances: list[PairTable] = field(default_factory=list)
    ratings: list[PairTable] = field(default_factory=list)
    journeys: list[Journeys] = field(default_factory=list)


def read_tables(tables: list[Table], base: Project) -> Contents:
    contents = Contents()
    known = {
        Kind.CLINICS: {name_key(clinic.name) for clinic in base.clinics},
        Kind.ROOMS: {name_key(room.name) for room in base.rooms},
    }
    used = {kind: set(keys) for kind, keys in known.items()}
    for table in tables:
        if table.kind in known:
            known[table.kind] |= possible_names(table, table.kind)
    for table in tables:
        with table.report.catching():
            if table.kind in _PAIR_KINDS:
                _add_pairs(
                    contents, table, known[Kind.ROOMS if table.kind is Kind.DISTANCES else Kind.CLINICS]
                )
            elif table.kind in (Kind.VISITS, Kind.PATHWAYS):
                contents.journeys.append(
                    read_log(table, known[Kind.CLINICS])
                    if table.kind is Kind.VISITS
                    else read_pathways(table)
                )
    for labels in [each.labels for each in contents.flows + contents.ratings] + [
        each.labels for each in contents.journeys
    ]:
        used[Kind.CLINICS].update(label_key(label.text) for label in labels)
    used[Kind.ROOMS].update(label_key(label.text) for pairs in contents.distances for label in pairs.labels)
    for table in tables:
        if table.kind in FIELDS and table.kind not in (*_PAIR_KINDS, Kind.VISITS, Kind.PATHWAYS):
            with table.report.catching():
                _add_records(contents, table, table.kind, used)
    return contents


def _exact_header(table: Table, kind: Kind) -> Header:
    return Header(kind, table.grid.lines[:1], titles_of(table.grid.lines[0]))


def _add_records(contents: Contents, table: Table, kind: Kind, used: dict[Kind, set[str]]) -> None:
    if table.exact:
        header = _exact_header(table, kind)
    elif kind in _NAME_LISTS:
        header = name_list_header(table, kind, used)
    else:
        header = find_header(table.grid, kind) or _header_in_order(table, kind)
    records = read_records(table, header, used.get(kind, ()) if kind in _NAME_LISTS else ())
    if records.rows:
        contents.lists[kind].append(records)
    else:
        _leave_out_empty(table)


def _header_in_order(table: Table, kind: Kind) -> Header:
    """With no header, a list of rules has its columns in the usual order. Other lists must say."""
    first = table.grid.lines[0]
    if kind is not Kind.RULES or any(fields_for(kind, title) for title in titles_of(first).values()):
        return Header(kind, [first], titles_of(first))
    header = Header(kind, [], {})
    header.columns = dict(zip(FIELDS[kind], table.grid.columns[:4], strict=False))
    return header


def _leave_out_empty(table: Table) -> None:
    if table.only is table.kind and table.kind is not Kind.RULES:
        raise InputError(
            table.report.place, f"It has a header, but no {table.kind}.", "Check that it is the right file."
        )
    table.left_out = "it has a header, but no rows"


def _add_pairs(contents: Contents, table: Table, known: Collection[str]) -> None:
    parts = _pair_cells(table, known)
    if not any(len(pairs.values) for pairs in parts):
        _leave_out_empty(table)
    elif table.kind is Kind.COMPACT:
        flows, distances = compact_halves(parts[0])
        if table.only is not Kind.DISTANCES:
            contents.flows.append(read_flows(flows))
        if table.only is not Kind.FLOWS:
            contents.distances.append(read_distances(distances))
    elif table.kind is Kind.FLOWS:
        contents.flows.extend([read_flows(pairs, parts) for pairs in parts])
    elif table.kind is Kind.DISTANCES:
        contents.distances.extend(map(read_distances, parts))
    else:
        contents.ratings.extend(map(read_ratings, parts))


def _pair_cells(table: Table, known: Collection[str]) -> list[PairTable]:
    kind = table.kind if table.kind in REQUIRED else Kind.FLOWS
    lines = table.grid.lines
    if table.exact and lines[0].cells[0] == "from":
        return read_pair_list(table, _exact_header(table, kind))
    if table.exact:
        rows = [(line, line.cells[0]) for line in lines[1:]]
        columns = {at: lines[0].cells[at] for at in table.grid.columns[1:]}
        return [read_chart(table, Axes(rows, columns, lines[0], 0, text_of(lines[0].cells[0])), known)]
    frame = find_frame(table.grid)
    header = None if frame and frame.is_sure else pair_header(table.grid, kind)
    if header and (frame is None or "from" in header.ranks):
        return read_pair_list(table, header)
    if frame and _has_labels(table, frame, known):
        return [read_chart(table, framed_axes(table, frame, known), known)]
    return [read_chart(table, unmatched_axes(table, {len(known)}), known)]


def _has_labels(table: Table, frame: Frame, known: Collection[str]) -> bool:
    if not frame.numeric:
        return True
    likely = numbers_are_labels(frame, known)
    first = shown(frame.header.cells[frame.header.columns[-1]])
    doubt = InputError(
        table.sheet.place(frame.header.row, frame.label_column),
        f"The first row and column, such as {first}, could be names or figures.",
        'Type a word such as "from" in this cell if they are names, or 0 if they are figures.',
    )
    options = {"names": "Names", "figures": "Figures"}
    guess = None if likely is None else "names" if likely else "figures"
    return table.report.ask("labels", "The first row and column are", options, guess, doubt) == "names"
