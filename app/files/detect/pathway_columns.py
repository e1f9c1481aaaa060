"""Recognises a table of pathways."""

import re

from app.files.cells.sheet import text_of
from app.files.detect.grid import Grid, Line
from app.files.detect.header import titles_of
from app.files.vocabulary import words

ARROW = re.compile(r"[-–—=]*>+|[→⇒⟶➔➜»›]")
_STEP = re.compile(r"(step|stop|stage) ?\d+")


def pathway_column(grid: Grid) -> int | None:
    """The column of pathways, or of their first steps."""
    lines = grid.lines[:60]
    for line in lines[:10]:
        if len(steps := step_columns(line)) > 2:
            return steps[0]
    for column in grid.columns[:20]:
        cells = [text_of(line.cells[column]) for line in lines if line.cells[column] != ""]
        arrows = sum(len(stops := ARROW.split(cell)) > 1 and all(map(str.strip, stops)) for cell in cells)
        if arrows and arrows >= (len(cells) - 1) / 2:
            return column
    return None


def step_columns(line: Line) -> list[int]:
    return [column for column, title in titles_of(line).items() if _STEP.fullmatch(words(title))]
