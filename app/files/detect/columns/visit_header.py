"""Recognises a visit log, and finds its header."""

from app.files.detect.columns.visit_sample import Column, time_form
from app.files.detect.columns.visit_words import LOOSE, points
from app.files.detect.grid import Grid, Line
from app.files.detect.header import MAX_COLUMNS, Header, find_header, titles_of, with_units_line
from app.files.vocabulary import Kind

_SEARCHED = 40
_ROLES = ("patient", "visit", "place", "time")


def log_header(grid: Grid) -> Header:
    """The wide line of words near the top that names the most. A log need not have one."""
    lines = grid.lines[:_SEARCHED]
    widest = max(line.filled for line in lines)
    wide = [line for line in lines if line.filled > max(widest / 2, min(2, widest - 1))]
    worded = [line for line in wide if not any(map(time_form, titles_of(line).values()))]
    best = max(worded, key=lambda line: (len(_roles_in(line)), line is wide[0]), default=None)
    if best is None or (
        best is not wide[0] and not _roles_in(best) and best is not _above_rows(wide, worded)
    ):
        return Header(Kind.VISITS, [], {})
    if (stacked := find_header(grid, Kind.VISITS)) and best in stacked.lines:
        return stacked
    return with_units_line(Header(Kind.VISITS, [best], titles_of(best)), grid)


def _above_rows(wide: list[Line], worded: list[Line]) -> Line | None:
    """A title block may be as wide as the table, and hold a date."""
    return worded[0] if len(worded) == 1 and wide.index(worded[0]) < 4 else None


def _roles_in(line: Line) -> set[str]:
    return {role for role in _ROLES for title in titles_of(line).values() if points(role, title) >= LOOSE}


def is_headed_as_log(grid: Grid) -> bool:
    """Its header names a person, a visit or a place that repeats, and a column holds times."""
    header = log_header(grid)
    titles = header.titles.values()
    has_person = any(max(points("patient", title), points("visit", title)) > LOOSE for title in titles)
    if not (has_person or (header.lines and _roles_in(header.lines[0]) >= {"place", "time"})):
        return False
    columns = _columns(grid, header)
    if not has_person:
        is_list_of_flows = any(each.points("from") > 0 for each in columns)
        repeats = any(each.points("place") > LOOSE and each.distinct < each.filled for each in columns)
        return repeats and not is_list_of_flows and holds_visits(grid)
    has_place = any(each.points("place") >= LOOSE for each in columns)
    return any(
        each.points("time") >= 0 and (each.form == "moment" or (has_place and each.is_timed))
        for each in columns
    )


def holds_visits(grid: Grid) -> bool:
    """Whatever its headers, a column holds times of day and two others repeat their values."""
    columns = _columns(grid, log_header(grid))
    forms = {each.form for each in columns}
    repeating = [each for each in columns if not each.is_timed and each.distinct < each.filled]
    return len(columns) > 2 and len(repeating) > 1 and ("moment" in forms or forms >= {"date", "clock"})


def _columns(grid: Grid, header: Header) -> list[Column]:
    body = [line for line in header.body(grid) if line.filled > 1]
    return [
        Column(at, header.titles.get(at, ""), [line.cells[at] for line in body])
        for at in grid.columns[:MAX_COLUMNS]
    ]
