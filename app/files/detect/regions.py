"""Splits a sheet that holds several tables, stacked or side by side."""

from itertools import pairwise

from app.files import limits
from app.files.cells.numbers import is_number
from app.files.detect.frame import find_frame
from app.files.detect.grid import Grid, Line, counts_up, is_note, is_words
from app.files.detect.header import REQUIRED, Header, titles_of
from app.files.vocabulary import Kind, is_total, kinds_named

_LOOKS_AT_MOST = 300


def regions(grid: Grid) -> list[Grid]:
    return [band for block in _stacked(grid) for band in _side_by_side(block)] if grid.lines else [grid]


def _stacked(grid: Grid) -> list[Grid]:
    lines = grid.lines
    after_break = [
        position
        for position, (before, line) in enumerate(pairwise(lines), 1)
        if line.filled > 1 and (before.filled == 1 or line.row > before.row + 1)
    ]
    cuts, searched = [0], 0
    for position in after_break:
        line, before = lines[position], lines[position - 1]
        titled = before.filled == 1 and {Kind.FLOWS, Kind.DISTANCES} & set(kinds_named(before.text))
        if not (titled or _could_head(line)) or searched > _LOOKS_AT_MOST or len(cuts) > limits.MAX_TABLES:
            continue
        searched += 1
        start = _with_titles(lines, position, cuts[-1])
        if not _holds_table(Grid(grid.sheet, lines[cuts[-1] : start])):
            continue
        is_figures = titled and not any(map(is_words, line.cells)) and not is_note(before.text[:12])
        if is_figures or _heads_list(line) or _heads_chart(Grid(grid.sheet, lines[position:])):
            cuts.append(start)
    return [Grid(grid.sheet, lines[start:stop]) for start, stop in pairwise([*cuts, len(lines)])]


def _could_head(line: Line) -> bool:
    numbers = [cell for cell in line.cells if is_number(cell)]
    return not numbers or (len(numbers) > 2 and counts_up(numbers))


def _with_titles(lines: list[Line], position: int, earliest: int) -> int:
    """Lone cells above a header are its titles, as far up as an empty row."""
    start = position
    while start > earliest and lines[start - 1].filled == 1 and position - start < 4:
        start -= 1
        if start and lines[start].row > lines[start - 1].row + 1:
            return start
    titled = start < position and kinds_named(lines[position - 1].text)
    return position - 1 if titled else position


def _holds_table(grid: Grid) -> bool:
    """More than a title block."""
    lines = grid.lines
    figures = sum(line.filled > 2 and line.has_numbers for line in lines[:60])
    return figures > 1 or any(map(_heads_list, lines[:40])) or find_frame(grid) is not None


def _heads_list(line: Line) -> bool:
    if (
        line.filled < 2
        or line.has_numbers
        or any(is_total(title) for title in list(titles_of(line).values())[:1])
    ):
        return False
    headers = (Header(kind, [line], titles_of(line)) for kind in REQUIRED)
    return any(
        header.is_complete
        and len(header.columns) > 1
        and all(header.ranks[name] < 2 for name in REQUIRED[header.kind])
        for header in headers
    )


def _heads_chart(grid: Grid) -> bool:
    head = Grid(grid.sheet, grid.lines[: grid.lines[0].filled + 3])
    frame = find_frame(head)
    return frame is not None and frame.header in head.lines[:2] and frame.shared >= frame.header.filled / 2


def _side_by_side(grid: Grid) -> list[Grid]:
    columns = grid.columns
    starts = [after for before, after in pairwise([-2, *columns]) if after > before + 1]
    if not 1 < len(starts) < 12:
        return [grid]
    stops = [*starts[1:], columns[-1] + 1]
    whole = [
        start for start, stop in zip(starts, stops, strict=True) if _stands_alone(grid.band(start, stop))
    ]
    if len(whole) < 2:
        return [grid]
    return [grid.band(start, stop) for start, stop in pairwise([0, *whole[1:], columns[-1] + 1])]


def _stands_alone(grid: Grid) -> bool:
    return any(map(_heads_list, grid.lines[:40])) or find_frame(grid) is not None
