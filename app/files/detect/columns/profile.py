"""What a column holds, measured from its cells alone."""

import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

from app.files.cells.numbers import is_blank, is_number
from app.files.cells.sheet import Cell, text_of
from app.files.detect.frame import label_key
from app.files.detect.grid import Line, is_words, plain_number

DATE = re.compile(
    r"\d{4}[-/]\d\d?[-/]\d\d?|\d\d?([-/.])\d\d?\1\d\d|\d\d?:\d\d"
    r"|(\d\d?[-. ]{1,2})?(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]{0,6}"
    r"[-. ]{1,2}(\d\d?,? )?\d{2,4}\b",
    re.IGNORECASE,
)

_SAMPLE_CELLS = 300
_YEAR = re.compile(r"(?:fy ?)?(?:19[89]|20[0-5])\d(?:[-/–](?:20)?\d\d)?", re.IGNORECASE)


@dataclass(frozen=True)
class Profile:
    """`cells` are the column's filled cells, in order. `numbers`, `words` and `dates` are shares of them."""

    cells: Sequence[Cell]

    @cached_property
    def keys(self) -> set[str]:
        """Its values, whatever their case and spacing."""
        return set(map(label_key, set(self.cells)))

    @property
    def distinct(self) -> int:
        return len(self.keys)

    @property
    def is_unique(self) -> bool:
        return self.distinct == len(self.cells)

    @cached_property
    def numbers(self) -> float:
        return self.share(is_number)

    @cached_property
    def words(self) -> float:
        return self.share(is_words)

    @cached_property
    def dates(self) -> float:
        """Dates and times of day, as text."""
        return self.share(lambda cell: isinstance(cell, str) and DATE.match(cell) is not None)

    @cached_property
    def is_row_number(self) -> bool:
        """It counts up in ones."""
        numbers = map(plain_number, self.cells)
        return len(self.cells) > 1 and all(
            before is not None and after == before + 1 for before, after in pairwise(numbers)
        )

    @cached_property
    def is_year(self) -> bool:
        """A few years close together, such as 2024 and 2025, or 2024/25."""
        if not self.cells or not all(map(_YEAR.fullmatch, self.keys)):
            return False
        years = {int(key.removeprefix("fy")[:4]) for key in self.keys}
        return max(years) - min(years) < 2 * len(years)

    def share(self, test: Callable[[Cell], bool]) -> float:
        """Of the first few hundred cells that are no mark for an empty one."""
        sample = [cell for cell in self.cells[:_SAMPLE_CELLS] if not is_blank(cell)]
        return sum(map(test, sample)) / len(sample) if sample else 0

    def examples(self, most: int = 3) -> list[str]:
        return list(dict.fromkeys(map(text_of, self.cells[:_SAMPLE_CELLS])))[:most]


def profiles(lines: Sequence[Line], columns: Iterable[int]) -> dict[int, Profile]:
    return {at: Profile([cell for line in lines if (cell := line.at(at)) != ""]) for at in columns}
