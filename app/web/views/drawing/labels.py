"""Fits a name into a box, without a browser to measure it."""

import unicodedata
from dataclasses import dataclass
from functools import lru_cache

LINE_HEIGHT = 1.18
_SIZES = (12.0, 11.0, 10.0, 9.0, 8.5)
_FEWEST_LETTERS = 6


@dataclass(frozen=True)
class Label:
    lines: tuple[str, ...]
    size: float
    whole: bool = True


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
def fit(text: str, width: float, height: float) -> Label | None:
    """The largest type in which the words fit. Failing that, cut short; None if too little would be left."""
    for size in _SIZES:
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


def _wrap(text: str, size: float, width: float) -> list[str]:
    lines: list[str] = []
    for word in text.replace("-", "-\0").replace(" ", " \0").split("\0"):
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
