"""The kinds of column in a list of clinics, rooms or floors: how each is shown, and how it is read."""

import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from itertools import starmap
from typing import Any, Literal

from app.files.cells.paste import parse_amounts
from app.model.errors import InputError
from app.model.names import clean_name, name_key
from app.model.wording import number

Cells = Sequence[tuple[str, str]]
"""(place, text)"""

_YES_OR_NO = {
    **dict.fromkeys(["yes", "y", "true", "1", "x", "closed"], True),
    **dict.fromkeys(["", "no", "n", "false", "0", "open"], False),
}


@dataclass(frozen=True)
class Column:
    field: str
    title: str
    read: Callable[[Cells], Sequence[Any]]
    show: Callable[[Any], str]
    style: Literal["name", "text", "short", "number"] = "text"
    blank: str = ""
    """What an empty cell stands for."""
    suggestions: str = ""
    """The id of a datalist."""


def text_column(
    field: str, title: str, style: Literal["name", "text", "short"] = "text", suggestions: str = ""
) -> Column:
    def read(cells: Cells) -> list[str]:
        return [clean_name(text) for _, text in cells]

    def show(value: str | tuple[str, ...] | None) -> str:
        return "; ".join(value) if isinstance(value, tuple) else value or ""

    return Column(field, title, read, show, style, suggestions=suggestions)


def list_column(field: str, title: str) -> Column:
    return Column(field, title, lambda cells: [split_list(text) for _, text in cells], ", ".join)


def split_list(text: str) -> tuple[str, ...]:
    return tuple(dict.fromkeys(filter(None, map(clean_name, re.split("[;,]", text)))))


def number_column(
    field: str,
    title: str,
    unit: Literal["metres", "area", "plain"] = "plain",
    default: float | None = None,
    signed: bool = False,
) -> Column:
    def read(cells: Cells) -> list[float | None]:
        return [
            default if value is None else value for value in parse_amounts(cells, unit=unit, signed=signed)
        ]

    def show(value: float | None) -> str:
        return "" if value is None or value == default else number(value, 3)

    return Column(field, title, read, show, "number", blank=number(default) if default else "")


def yes_no_column(field: str, title: str) -> Column:
    def read(cells: Cells) -> list[bool]:
        for place, text in cells:
            if text.casefold() not in _YES_OR_NO:
                raise InputError(place, f'"{text}" is neither yes nor no.', 'Type "yes", or leave it blank.')
        return [_YES_OR_NO[text.casefold()] for _, text in cells]

    return Column(field, title, read, lambda value: "yes" if value else "", "short")


def or_word(column: Column, word: str) -> Column:
    """The column, which also takes this word."""

    def read(cells: Cells) -> list[Any]:
        is_word = [name_key(text) == name_key(word) for _, text in cells]
        others = iter(column.read([cell for cell, found in zip(cells, is_word, strict=True) if not found]))
        return [word if found else next(others) for found in is_word]

    return replace(column, read=read, show=lambda value: word if value == word else column.show(value))


def choice_column(field: str, title: str, choices: Iterable[str], suggestions: str) -> Column:
    """A blank is the first choice."""
    first, *_ = words = list(choices)
    by_key = {name_key(word.replace("-", "")): word for word in words} | {"": first}

    def read_one(place: str, text: str) -> str:
        if (word := by_key.get(name_key(text.replace("-", "")))) is None:
            raise InputError(place, f'"{text}" is not a {title.lower()}.', f"Type {' or '.join(words)}.")
        return word

    def show(value: str) -> str:
        return "" if value == first else value

    return Column(
        field, title, lambda cells: list(starmap(read_one, cells)), show, "short", first, suggestions
    )
