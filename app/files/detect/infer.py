"""What the tables show about each other: which holds the flows, and which is only a lookalike."""

import re

from app.files.cells.sheet import text_of
from app.files.detect.candidates import PAIRS, TRIPS, Candidate, names_in, serving
from app.files.detect.header import find_header
from app.files.detect.name_lists import possible_names
from app.files.detect.pair_kind import looks_compact
from app.files.vocabulary import Kind, flow_kind_named
from app.model.floors import level_of
from app.model.names import clean_name, name_key
from app.model.parts import MAX_NAME_LENGTH
from app.model.project import Project

_ROOM_CODE = re.compile(r"(room|rm|loc\w*|space|[a-z]{1,2})[-.]?\d[\w.-]*|(room|rm)\w{1,4}")


def share_flow_kinds(candidates: list[Candidate], base: Project) -> None:
    """A file, a sheet or a column may be called after a kind of flow that another table lists."""
    names = [kind.name for kind in base.flows]
    for table in (each.table for each in candidates if each.table.kind is Kind.KINDS):
        if header := find_header(table.grid, Kind.KINDS):
            names += [text_of(line.cells[header.columns["kind"]]) for line in header.body(table.grid)[:50]]
    names = [name for name in map(clean_name, names) if 0 < len(name) <= MAX_NAME_LENGTH]
    for each in candidates:
        each.table.flow_kinds = names


def infer_compact(candidates: list[Candidate], base: Project) -> None:
    """If one table is all there is of flows and distances, it may hold both."""
    undecided = [each.table for each in candidates if each.is_open]
    if (
        len(undecided) == 1
        and len(lacking(candidates)) == 2
        and not (base.distances or base.corridors)
        and looks_compact(undecided[0].grid)
    ):
        undecided[0].kind = Kind.COMPACT


def infer_from_names(candidates: list[Candidate], base: Project) -> None:
    undecided = [each for each in candidates if each.is_open]
    if not undecided:
        return
    rooms = names_in(candidates, Kind.DISTANCES) | {name_key(room.name) for room in base.rooms}
    clinics = names_in(candidates, Kind.FLOWS) | {name_key(clinic.name) for clinic in base.clinics}
    for table in (each.table for each in candidates):
        if table.kind is Kind.CLINICS:
            clinics |= possible_names(table, Kind.CLINICS)
            rooms |= possible_names(table, Kind.CLINICS, "current room")
        elif table.kind is Kind.ROOMS:
            rooms |= possible_names(table, Kind.ROOMS)
    for each in undecided:
        as_rooms, as_clinics = len(each.keys & rooms), len(each.keys & clinics)
        if max(as_rooms, as_clinics) > len(each.keys) / 2 and as_rooms != as_clinics:
            each.table.kind = Kind.DISTANCES if as_rooms > as_clinics else Kind.FLOWS
            each.table.report.facts.append(f"Taken as {each.table.kind}, by the names in it.")


def lacking(candidates: list[Candidate]) -> list[Kind]:
    """Which of flows and distances no table gives."""
    kinds = {each.table.kind for each in candidates} - {Kind.RATINGS}
    return [kind for kind in PAIRS if not kinds & serving(kind)]


def infer_from_what_is_lacking(candidates: list[Candidate], hint: Kind | None) -> None:
    undecided, missing = [each for each in candidates if each.is_open], lacking(candidates)
    if len(undecided) == 1 and hint in missing:
        undecided[0].table.kind = hint
        return
    for each, kind in zip(undecided, _kinds_for(undecided, missing), strict=False):
        each.table.kind = kind
        each.table.report.warn(f"Nothing says what this table holds. It was taken as {kind.label.lower()}.")


def _kinds_for(undecided: list[Candidate], missing: list[Kind]) -> list[Kind]:
    if len(undecided) != len(missing):
        return []
    coded = [
        2 * sum(bool(_ROOM_CODE.fullmatch(key)) for key in each.keys) > len(each.keys) for each in undecided
    ]
    if sorted(coded) == [False, True]:
        return [Kind.DISTANCES if is_coded else Kind.FLOWS for is_coded in coded]
    return missing if len(missing) == 1 else []


def leave_out_lesser(candidates: list[Candidate]) -> None:
    """A table declared by itself outranks a workbook's, and one that says what it is outranks a guess."""
    declared = _kinds_of([each for each in candidates if each.table.only])
    named = _kinds_of([each for each in candidates if each.guess.named or each.answer])
    used = names_in(candidates, Kind.FLOWS, Kind.DISTANCES, Kind.COMPACT)
    for each in candidates:
        table, kind = each.table, each.table.kind
        if kind is None or each.answer:
            continue
        if kind in declared and not table.only:
            each.leave_out(f"another file gives the {kind}")
        elif not each.guess.named and _is_lookalike(each, kind in named, used):
            each.leave_out(f"it looks like {kind.label.lower()}, but does not fit the other tables")


def _kinds_of(candidates: list[Candidate]) -> set[Kind | None]:
    kinds = {each.table.kind for each in candidates}
    return kinds | TRIPS if kinds & TRIPS else kinds


def _is_lookalike(each: Candidate, has_other: bool, used: set[str]) -> bool:
    """A list of contacts has departments and rooms too, and a table of minutes has the rooms' names."""
    table = each.table
    fits = len(each.keys & used) > len(table.grid.lines) / 3
    if table.kind not in (Kind.CLINICS, Kind.ROOMS):
        flow_kind = flow_kind_named(table.names, table.flow_kinds)
        has_own_kind = table.kind is Kind.FLOWS and flow_kind not in (None, "patients")
        return has_other and not (has_own_kind and fits)
    if len(each.source.sheets) == 1 or (table.only and level_of(table.names[0]) is not None):
        return False
    return has_other and not fits if table.only else has_other or (bool(used) and not fits)
