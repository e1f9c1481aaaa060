"""Chooses the column of figures in a list of pairs."""

import re

from app.files.cells.numbers import is_number
from app.files.cells.sheet import text_of
from app.files.detect.columns.ends import VALUE_FIELDS
from app.files.detect.columns.profile import Profile, profiles
from app.files.detect.frame import is_value
from app.files.detect.grid import Line, adds_up, plain_number
from app.files.detect.header import MAX_COLUMNS, UNRANKED, Header, column_key
from app.files.detect.table import Table
from app.files.vocabulary import Kind, fields_for, flow_kind_named, is_period_word, is_time_word, words
from app.model.errors import InputError
from app.model.wording import listed

_SAMPLE_LINES = 2000
_IDENTIFIER = re.compile(r"(.* )?(id|mrn|code|ref)|(patient|row|line|visit)( no| number)?|index|unnamed \d+")
_NUMBERING = re.compile("no|nr|num|number|nummer|numero|序号|编号")
_SURE_SEQUENCE = 5
"""Fewer figures than this may count up by chance."""


def choose_figures(table: Table, header: Header) -> dict[int, str]:
    """Settle it in `header`. If there is a column for each kind of flow, return those instead."""
    name, ends = VALUE_FIELDS[header.kind], (header.columns["from"], header.columns["to"])
    body = [
        line for line in header.body(table.grid)[:_SAMPLE_LINES] if line.at(ends[1]) != "" and line.filled > 1
    ]
    columns = profiles(body, (at for at in table.grid.columns[:MAX_COLUMNS] if at not in ends))
    if any(table.report.answer(column_key(header, at)) == name for at in columns):
        return {}
    ranks = {at: rank for at in columns if (rank := _rank(header, at, columns[at])) is not None}
    ranks = _without_lookalikes(table, header, ranks, columns)
    titles = {at: header.titles.get(at, "") for at in ranks}
    kinds = {at: kind for at in ranks if (kind := flow_kind_named([titles[at]], table.flow_kinds))}
    header.columns.pop(name, None)
    if header.kind is Kind.FLOWS and len(set(kinds.values())) == len(kinds) > 1:
        return kinds
    if ranks:
        header.assign(name, _surest(table, header, ranks, columns, body))
    return {}


def _rank(header: Header, column: int, profile: Profile) -> int | None:
    """0 is surest. None if the column holds something else."""
    title = header.titles.get(column, "")
    ranks = {kind: fields_for(kind, title).get(name, UNRANKED) for kind, name in VALUE_FIELDS.items()}
    rank, is_distance = ranks[header.kind], header.kind is Kind.DISTANCES
    if _IDENTIFIER.fullmatch(words(title)) or is_period_word(title) or min(ranks.values()) < min(rank, 2):
        return None
    if is_time_word(title) and rank > 1:
        return 2 if is_distance and profile.share(lambda cell: text_of(cell)[:1].isdecimal()) > 0.5 else None
    share = profile.share(is_value if header.kind is Kind.RATINGS else is_number)
    if rank > 0 and share <= 0.5:
        return None
    return UNRANKED if _NUMBERING.fullmatch(words(title)) else rank


def _without_lookalikes(
    table: Table, header: Header, ranks: dict[int, int], columns: dict[int, Profile]
) -> dict[int, int]:
    """Row numbers, years and notes hold numbers too, and a sure header may stand over words."""

    def is_doubtful(at: int) -> bool:
        profile, title = columns[at], header.titles.get(at, "")
        if ranks[at] < 2:
            return profile.numbers == 0 and header.kind is not Kind.RATINGS
        is_note = not title and bool(header.titles) and at - 1 not in table.grid.columns
        is_first = at == table.grid.columns[0] and profile.is_row_number and profile.cells[0] in ("1", 1)
        return is_note or is_first or (profile.is_year and len(profile.cells) > profile.distinct)

    surely_figures = 2 if len(ranks) > 1 else UNRANKED
    ranks = {
        at: rank
        for at, rank in ranks.items()
        if rank < surely_figures or not _numbers_rows(header, at, columns[at])
    }
    return {at: rank for at, rank in ranks.items() if not is_doubtful(at)} or ranks


def _numbers_rows(header: Header, column: int, profile: Profile) -> bool:
    if _NUMBERING.fullmatch(words(header.titles.get(column, ""))) and profile.is_row_number:
        return True
    if len(profile.cells) < _SURE_SEQUENCE:
        return False
    # The list may have been sorted since it was numbered.
    numbers = sorted(plain_number(cell) or 0 for cell in profile.cells)
    return profile.is_row_number or numbers == list(range(1, len(numbers) + 1))


def _surest(
    table: Table, header: Header, ranks: dict[int, int], columns: dict[int, Profile], body: list[Line]
) -> int:
    """Between equals that hold different figures, the planner must say."""
    best = [at for at, rank in ranks.items() if rank == min(ranks.values())]
    if header.kind is Kind.FLOWS and (total := _total_of(header, best, list(ranks), body)) is not None:
        table.report.warn(f"The trips were taken from {header.describe(total)}, which adds up the others.")
        return total
    if all(columns[at].cells == columns[best[0]].cells for at in best):
        return best[0]
    name, options = VALUE_FIELDS[header.kind], {str(at): header.describe(at) for at in best}
    cause = f"The {name} could be in {' or '.join(list(options.values())[:6])}."
    ends = (f"{end} in {header.describe(header.columns[end])}" for end in ("from", "to"))
    table.report.used(f"Columns used: {listed(ends)}.")
    doubt = InputError(table.report.place, cause, f'Head the right one "{name}", or remove the others.')
    return int(table.report.ask("figures", f"Take the {name} from", options, None, doubt))


def _total_of(header: Header, best: list[int], candidates: list[int], body: list[Line]) -> int | None:
    """The column that is the sum of the others, in any language. Years are not parts of one whole."""
    years = {year for at in candidates for year in re.findall(r"(?:19|20)\d\d", header.titles.get(at, ""))}
    if not 2 < len(candidates) < 60 or len(body) < 2 or len(years) > 1:
        return None
    for total in candidates if len(best) > 1 else ():
        parts = [at for at in candidates if at != total]
        if adds_up([line.at(at) for at in (*parts, total)] for line in body):
            return total
    return None
