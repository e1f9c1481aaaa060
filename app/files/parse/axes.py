"""What each row and column of a from-to table stands for."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, field

from app.files.cells.sheet import Cell, text_of
from app.files.detect.frame import Frame, is_value, label_key
from app.files.detect.grid import Line, is_words
from app.files.detect.table import TOTAL, Table
from app.files.vocabulary import is_total
from app.model.errors import InputError

_LABEL_THEM = "Put the names along the top and down the left, or list the pairs as from, to and a number."


@dataclass
class Axes:
    """A label of "" is missing. `names` replace the labels, where a second column spells out codes."""

    rows: list[tuple[Line, Cell]]
    columns: dict[int, Cell]
    header: Line | None = None
    label_column: int | None = None
    corner: str = ""
    nameless: bool = False
    names_on_diagonal: bool = False
    names: dict[str, Cell] = field(default_factory=dict)


def framed_axes(table: Table, frame: Frame, known: Collection[str]) -> Axes:
    column, labels = frame.label_column, list(frame.header.cells)
    if _lacks_corner(frame):
        labels.insert(column, "")
    rows = [(line, line.cells[column]) for line in frame.body]
    columns = {at: labels[at] for at in table.grid.columns if at != column}
    axes = Axes(rows, columns, frame.header, column, text_of(labels[column]))
    for beside in (column + 1, column - 1):
        if names := _names_for_codes(axes, beside, known):
            axes.names = names
            table.name_columns.add(beside)
            del columns[beside]
            break
    return axes


def _names_for_codes(axes: Axes, column: int, known: Collection[str]) -> dict[str, Cell]:
    """To save width, columns are often headed by numbers or codes, which each row spells out."""
    heads = {label_key(label) for label in axes.columns.values()} - {""}
    if column not in axes.columns:
        return {}
    names = {key: line.cells[column] for line, label in axes.rows if (key := label_key(label)) in heads}
    spelt = {label_key(name) for name in names.values() if is_words(name)}
    if len(spelt) < len(names) or label_key(axes.columns[column]) in names:
        return {}
    if spelt.intersection(known) or names.keys() & known:
        return names if spelt.intersection(known) else {}
    return names if max(map(len, spelt), default=0) > max(map(len, names), default=0) else {}


def _lacks_corner(frame: Frame) -> bool:
    """R, and text split on spaces, start the header with the first name."""
    first = frame.body[0].cells[frame.label_column]
    last = frame.header.columns[-1]
    return (
        label_key(frame.corner) == label_key(first) != ""
        and frame.header.length < max(line.length for line in frame.body)
        and last + 1 < len(frame.header.cells)
    )


def figure_lines(table: Table, lines: Sequence[Line]) -> list[Line]:
    """The lines that hold no words."""
    kept = []
    for line in lines:
        if any(is_words(cell) and is_total(text_of(cell)) for cell in line.cells[:2]):
            table.skip(line, TOTAL)
        elif sum(is_words(cell) and not is_value(cell) for cell in line.cells) < line.filled / 2:
            kept.append(line)
        elif kept and line.has_numbers:
            raise shapeless(table, f"Row {line.row + 1} holds words among the numbers.")
    return kept


def shapeless(table: Table, cause: str) -> InputError:
    return InputError(
        table.report.place, f"It is not a from-to table or a list of pairs. {cause}", _LABEL_THEM
    )
