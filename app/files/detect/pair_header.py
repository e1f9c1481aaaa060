"""Finds the from and to columns of a list of pairs."""

import re
from operator import eq

from app.files.cells.numbers import is_number
from app.files.cells.sheet import text_of
from app.files.detect.frame import is_value, label_key
from app.files.detect.grid import Grid, Line, is_nothing, is_words
from app.files.detect.header import (
    Header,
    find_header,
    titles_of,
)
from app.files.vocabulary import Kind

VALUE_FIELDS = {Kind.FLOWS: "trips", Kind.DISTANCES: "metres", Kind.RATINGS: "rating"}

DATE = re.compile(r"\d{4}-\d\d-\d\d|\d\d?[/.]\d\d?[/.]\d\d|\d\d?:\d\d")
SAMPLE_LINES = 200


def pair_header(grid: Grid, kind: Kind) -> Header | None:
    """By its header words, or else by two columns that share names beside one of figures."""
    if header := find_header(grid, kind):
        starts = [text_of(line.cells[header.columns["from"]]) for line in header.body(grid)[:5]]
        return None if any(map(DATE.match, starts)) else header
    lines = [line for line in grid.lines[:SAMPLE_LINES] if line.filled > 2 and any(map(is_value, line.cells))]
    columns = [at for at in grid.columns[:20] if sum(line.cells[at] != "" for line in lines) > len(lines) / 2]
    named = [at for at in columns if sum(is_words(line.cells[at]) for line in lines) > len(lines) / 2]
    if len(named) < 2 and len(columns) == 3 and _is_numbered_list(grid, lines, columns):
        named = columns[:2]
    if len(named) < 2 or len(named) == len(columns) or len(columns) > len(named) + 2:
        return None
    first, second = ({label_key(line.cells[at]) for line in lines} for at in named[:2])
    if not first & second and len(columns) > 3:
        return None
    above = grid.lines[: grid.lines.index(lines[0])]
    top = [line for line in above[-1:] if all(line.cells[at] != "" for at in named[:2])]
    header = Header(kind, top, titles_of(top[0]) if top else {})
    header.assign("from", named[0])
    header.assign("to", named[1])
    header.ranks.clear()
    return header


def _is_numbered_list(grid: Grid, lines: list[Line], columns: list[int]) -> bool:
    """Three columns of numbers are a list, unless they are a small from-to table."""
    is_ragged = any(line.filled < 3 and is_number(line.cells[line.columns[0]]) for line in grid.lines[:5])
    starts, ends = ([text_of(line.cells[at]) for line in lines] for at in columns[:2])
    if is_ragged or any(line.filled > 3 for line in lines) or not all(map(str.isdecimal, starts + ends)):
        return False
    if len(lines) == 4:  # It could be a table under a row of column numbers.
        return not (is_nothing(ends[2]) and is_nothing(lines[3].cells[columns[2]]))
    numbers = set(map(int, starts + ends))
    are_few = len(numbers) <= 3 or max(numbers) - min(numbers) == len(numbers) - 1
    has_diagonal = is_nothing(starts[0]) and is_nothing(ends[min(1, len(ends) - 1)])
    return len(lines) != 3 or (are_few and not has_diagonal and not any(map(eq, starts, ends)))
