"""Fits a name into a box, without a browser to measure it."""

import re
import unicodedata
from dataclasses import dataclass
from functools import lru_cache

LINE_HEIGHT = 1.18
_SIZES = (12.0, 11.0, 10.0, 9.0, 8.5, 8.0, 7.5, 7.0)
_FEWEST_LETTERS = 6
_SHORTEST_BROKEN = 8


@dataclass(frozen=True)
class Label:
    lines: tuple[str, ...]
    size: float
    whole: bool = True

    @property
    def width(self) -> float:
        return max((text_width(line, self.size) for line in self.lines), default=0)

    @property
    def height(self) -> float:
        return len(self.lines) * self.size * LINE_HEIGHT


def text_width(text: str, size: float) -> float:
    """A slight overestimate for Inter and Arial."""
    return size * sum(map(_letter_width, text))


@lru_cache(maxsize=8192)
def shorten(text: str, size: float, width: float) -> str:
    if text_width(text, size) <= width:
        return text
    while text and text_width(f"{text}…", size) > width:
        text = text[:-1]
    return f"{text.rstrip()}…" if text else ""


@lru_cache(maxsize=8192)
def fit(text: str, width: float, height: float, smallest: float = 8.5) -> Label | None:
    """The largest type in which the words fit. Failing that, cut short; None if too little would be left."""
    for size in (size for size in _SIZES if size >= smallest):
        lines = _wrap(text, size, width)
        if len(lines) * size * LINE_HEIGHT <= height and all(
            text_width(line, size) <= width for line in lines
        ):
            return Label(tuple(lines), size)
    room_for = int(height / (size * LINE_HEIGHT))
    if not room_for or text_width("n" * _FEWEST_LETTERS, size) > width:
        return None
    lines = [*lines[: room_for - 1], " ".join(lines[room_for - 1 :])]
    return Label(tuple(shorten(line, size, width) for line in lines if line), size, whole=False)


def hyphenated(text: str) -> str:
    """With a break in its longest word, before the consonant and vowel that are nearest the middle."""
    word = max(re.findall(r"[^\W\d_]+", text), key=len, default="")
    breaks = [found.start() for found in re.finditer("(?<=...)[b-df-gj-np-tv-xz][hlr]?[aeiouy](?=.)", word)]
    if len(word) < _SHORTEST_BROKEN or not breaks:
        return text
    at = min(breaks, key=lambda at: abs(at + 0.5 - len(word) / 2))
    return text.replace(word, f"{word[:at]}-{word[at:]}", 1)


def _wrap(text: str, size: float, width: float) -> list[str]:
    lines: list[str] = []
    for word in re.sub(r"(?<=\S\S)-", "-\0", text).replace(" ", " \0").split("\0"):
        if lines and text_width((lines[-1] + word).rstrip(), size) <= width:
            lines[-1] += word
        else:
            lines.append(word)
    return [line.strip() for line in lines if line.strip()]


def _letter_width(letter: str) -> float:
    if letter in "ijlI.,:;'!| ":
        return 0.29
    if letter in "frt()/":
        return 0.39
    if letter in "mwMW@%…" or unicodedata.east_asian_width(letter) in "WF":
        return 0.92 if letter.isascii() else 1.0
    return 0.72 if letter.isupper() else 0.61
