"""Finds a from-to table by the names that its rows and columns share."""

import re
from collections.abc import Collection
from dataclasses import dataclass
from itertools import islice, pairwise

from app.files.cells.numbers import is_blank, is_filler, is_no_route, is_number
from app.files.cells.sheet import Cell, is_error, text_of
from app.files.detect.grid import Grid, Line, counts_up, is_words, plain_number
from app.model.names import name_key
from app.model.parts import MAX_ROOMS, MAX_WAYPOINTS

MAX_LABELS = MAX_ROOMS + MAX_WAYPOINTS
RATING = re.compile(r"([AEIOUX])(?:[ /,:-]*\(?\d[\d, ]*\)?)?", re.IGNORECASE)

_SEARCHED_LINES = 25


@dataclass(frozen=True)
class Frame:
    """Where a from-to table's labels are. `shared` of them head both a row and a column."""

    header: Line
    label_column: int
    body: list[Line]
    shared: int
    numeric: bool

    @property
    def corner(self) -> Cell:
        return self.header.cells[self.label_column]

    @property
    def is_sure(self) -> bool:
        """A few numbers can repeat along a row and down a column by chance."""
        return not self.numeric or self.shared >= 4


def label_key(cell: Cell) -> str:
    """As `name_key`, but 12.0 is 12."""
    return re.sub(r"(?<=\d)[.,]0+$", "", name_key(text_of(cell)))


def is_value(cell: Cell) -> bool:
    return (
        is_number(cell) or is_error(cell) or is_no_route(cell) or RATING.fullmatch(text_of(cell)) is not None
    )


def find_frame(grid: Grid) -> Frame | None:
    lines = grid.lines
    if len(lines) > MAX_LABELS + 100:
        return None
    wide = [position for position, line in enumerate(lines) if line.filled > 1]
    down = {
        column: [label_key(line.cells[column]) for line in lines]
        for column in dict.fromkeys([*grid.columns[:4], *grid.columns[-2:]])
    }
    tries = [(position, slice(position + 1, None)) for position in wide[:_SEARCHED_LINES]]
    tries += [(position, slice(position)) for position in wide[-2:] if not lines[position].has_numbers]
    frames = []
    for position, body in tries:
        header = lines[position]
        if len(set(header.cells)) < 0.7 * header.filled:
            continue
        across = {column: label_key(header.cells[column]) for column in header.columns}
        for column, keys in down.items():
            if frame := _frame(header, across, column, lines[body], set(keys[body])):
                frames.append(frame)
    return max(frames, key=lambda frame: frame.shared - frame.numeric, default=None)


def _frame(
    header: Line, across: dict[int, str], column: int, body: list[Line], keys: set[str]
) -> Frame | None:
    matched = [at for at, key in across.items() if at != column and key in keys and not is_filler(key)]
    if len({across[at] for at in matched}) < 2 or matched[0] < column < matched[-1]:
        return None
    heads = [header.cells[at] for at in matched]
    numeric = any(map(is_number, heads)) and not any(map(is_words, heads))
    if numeric and not _numbers_agree(header, column, body, len(matched)):
        return None
    cells = (line.cells[at] for line in body if line.filled > 1 for at in matched)
    sample = list(islice((cell for cell in cells if cell != "" and not is_blank(cell)), 300))
    if sum(map(is_value, sample)) < len(sample) / 2:
        return None
    return Frame(header, column, body, len(matched), numeric)


def _numbers_agree(header: Line, column: int, body: list[Line], shared: int) -> bool:
    """As labels, nearly all of them head a row too, none repeats, and the corner is not one of them."""
    heads = [cell for cell in header.cells if is_number(cell)]
    rows = sum(is_number(line.cells[column]) for line in body)
    is_complete = shared >= max(len(heads), rows) - 1 - len(heads) // 10
    return (
        is_complete and len(set(heads)) == len(heads) and not any(map(is_number, header.cells[: column + 1]))
    )


def numbers_are_labels(frame: Frame, known: Collection[str]) -> bool | None:
    """A mirrored table with a blank diagonal also repeats its first row down its first column."""
    heads = {label_key(cell): at for at, cell in enumerate(frame.header.cells) if is_number(cell)}
    rows = {key: line for line in frame.body if (key := label_key(line.cells[frame.label_column])) in heads}
    is_mirrored = list(rows) == list(heads) and all(
        line.cells[heads[key]] == frame.corner for key, line in rows.items()
    )
    if not is_mirrored or counts_up(list(heads)):
        return True
    if known:
        return all(key in known for key in heads)
    numbers = [plain_number(key) or 0.5 for key in heads]
    if sum(later - earlier == 1 for earlier, later in pairwise(sorted(numbers))) >= (len(numbers) - 1) / 2:
        return True
    return None if numbers == sorted(numbers) and all(map(float.is_integer, numbers)) else False
