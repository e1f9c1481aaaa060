"""A room's number and name, picked from all the text that stands in it."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import shapely
from shapely import Polygon, STRtree

from app.drawings.linework.sheet import Points, Text
from app.drawings.uses import use_by_name

_CODE = r"(?:[A-Za-z]{1,3}[-. ]?)?\d{1,5}(?:[-./_]?[A-Za-z]{0,2}\d{1,4}){0,3}[-.]?[A-Za-z]{0,2}"
_NUMBER = re.compile(_CODE.replace("[-. ]", "[-.]"))
_NUMBER_AND_WORDS = re.compile(
    rf"({_NUMBER.pattern})\s+(?:- )?(\D{{2,}})|(\D{{3,}}?)\s+(?=\S{{3}})({_NUMBER.pattern})"
)
_MEASURE = re.compile(
    r"""\d\s*(m2|m²|m\b|mm\b|cm\b|sf\b|sq|qm|ft|㎡|%|['"°])|\d\s*[x×]\s*\d|[=±]|^\+""", re.IGNORECASE
)
_WORD = re.compile(r"[^\W\d_]{3}|^w\.?c\b|[\u3400-\u9fff]", re.IGNORECASE)
_LONGEST_LINE = 45


@dataclass(frozen=True)
class Tag:
    number: str | None = None
    label: str | None = None


def is_room_number(text: str) -> bool:
    return bool(_NUMBER.fullmatch(text)) and not _MEASURE.search(text)


def _place(text: Text) -> shapely.Point:
    return shapely.Point(text.x, text.y)


class Labels:
    def __init__(self, texts: list[Text], doors: Sequence[Polygon] = ()) -> None:
        self._doors = STRtree(doors)
        texts = [
            text for text in texts if len(text.words) <= _LONGEST_LINE and not _MEASURE.search(text.words)
        ]
        # A code that recurs names a finish or a door type, and not a room.
        times = Counter(text.words for text in texts)
        stems = Counter[str]()
        for words, count in times.items():
            if count > 2 and (stem := re.match(r"[A-Za-z]+-", words)):
                stems[stem[0]] += count
        self._texts = [
            text
            for text in texts
            if not text.words.startswith(tuple(stems))
            and (times[text.words] <= 2 if is_room_number(text.words) else _WORD.search(text.words))
        ]
        self._tree = STRtree([_place(text) for text in self._texts])

    @property
    def places(self) -> Points:
        """Where a room is surely named."""
        numbered = [t for t in self._texts if is_room_number(t.words) and self._stacked(t, self._near(t))]
        sure = numbered if len(numbered) > len(self._texts) / 8 else self._texts
        return np.array([(text.x, text.y) for text in sure]).reshape(-1, 2)

    def tag_in(self, outline: Polygon) -> Tag:
        texts = [self._texts[i] for i in sorted(self._tree.query(outline, "contains"))]
        centre = outline.centroid
        texts.sort(key=lambda t: (-round(t.height, 2), np.hypot(t.x - centre.x, t.y - centre.y)))
        numbers = [text for text in texts if is_room_number(text.words)]
        words = [text for text in texts if not is_room_number(text.words)]
        for number in sorted(numbers, key=lambda text: not text.words[0].isdigit()):
            if label := self._stacked(number, self._near(number)):
                return Tag(number.words, label)
        # A number may stand in the wall, under a name that stands in the room.
        for number in (near for text in words for near in self._near(text) if is_room_number(near.words)):
            if outline.dwithin(_place(number), 0.2) and (label := self._stacked(number, words)):
                return Tag(number.words, label)
        numbers = [text for text in numbers if not len(self._doors.query(_place(text), "dwithin", 0.7))]
        for text in words:
            if both := _NUMBER_AND_WORDS.fullmatch(text.words):
                return Tag(both[1] or both[4], both[2] or both[3])
        words.sort(key=lambda text: use_by_name(text.words) is None)
        return Tag(numbers[0].words if numbers else None, self._stacked(words[0], words) if words else None)

    def _near(self, text: Text) -> list[Text]:
        return [self._texts[i] for i in self._tree.query(_place(text), "dwithin", 8 * text.height)]

    @staticmethod
    def _stacked(first: Text, others: list[Text]) -> str | None:
        """The words in the lines directly above and below `first`."""
        block = [first]
        for line in block:
            block += [
                other
                for other in others
                if other not in block
                and not is_room_number(other.words)
                and 0.5 * line.height < abs(other.y - line.y) < 2.3 * max(line.height, other.height)
                and abs(other.x - line.x) < line.height * (1 + 0.35 * abs(len(other.words) - len(line.words)))
            ]
        lines = [text.words for text in sorted(block, key=lambda t: t.y) if not is_room_number(text.words)]
        return " ".join(lines[:4]) or None
