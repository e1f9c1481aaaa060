"""Uploads that were given as a particular table, such as the flows."""

from app.files.detect.candidates import PAIRS, Candidate, serving
from app.files.detect.frame import find_frame
from app.files.detect.header import find_header
from app.files.detect.pair_kind import Guess, looks_compact
from app.files.vocabulary import Kind
from app.model.errors import InputError

_GOES_WITH = {Kind.FLOORS: Kind.ROOMS, Kind.KINDS: Kind.FLOWS}


def take_as_declared(group: list[Candidate], wanted: Kind) -> None:
    """`group` is one upload's tables. A lone table is what it was given as, whatever it looks like."""
    if any(each.table.kind in serving(wanted) for each in group):
        return
    likely = group if len(group) == 1 else _likeliest(group, wants_pairs=wanted in PAIRS)
    if any(len(each.keys & likely[0].keys) <= len(each.keys) / 2 for each in likely[1:]):
        return
    for each in likely:
        if each.guess.named and each.guess.kind in PAIRS:
            each.table.report.warn(f"It was given as {wanted}, but its name or title says {each.guess.kind}.")
        each.table.kind, each.guess = wanted, Guess(wanted, named=True, pairs=each.guess.pairs)


def _likeliest(group: list[Candidate], *, wants_pairs: bool) -> list[Candidate]:
    """Of the tables that do not say what they are: those of the right shape, or else the largest."""
    unnamed = [each for each in group if not each.guess.named]
    sizes = {each: sum(line.filled for line in each.table.grid.lines) for each in unnamed}
    shaped = [each for each in unnamed if each.guess != Guess() and each.guess.pairs == wants_pairs]
    return shaped or [each for each in unnamed if sizes[each] > max(sizes.values()) / 2]


def keep_to_declared(group: list[Candidate], wanted: Kind) -> None:
    for each in group:
        kind = each.table.kind
        if kind is None or (kind not in serving(wanted) and _GOES_WITH.get(kind) is not wanted):
            each.leave_out(f"only the {wanted} were asked for")
    if group and not any(each.table.kind for each in group):
        cause, cure = f"No table of {wanted} was found in it.", "Name its sheet, as in file.xlsx:Sheet."
        group[0].table.report.problems.append(InputError(group[0].table.sheet.file, cause, cure))


def spot_shared_chart(candidates: list[Candidate]) -> None:
    """One table, given as both the flows and the distances, has one on each side of its diagonal."""
    declared = [
        each.table for each in candidates if each.table.only is each.table.kind and each.table.kind in PAIRS
    ]
    if sorted(table.kind or "" for table in declared) != sorted(PAIRS):
        return
    one, other = ([line.cells for line in table.grid.lines] for table in declared)
    is_list = find_header(declared[0].grid, Kind.FLOWS) and not find_frame(declared[0].grid)
    if one == other and not is_list and looks_compact(declared[0].grid, surely=False):
        declared[0].kind = declared[1].kind = Kind.COMPACT
