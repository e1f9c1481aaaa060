"""Numbers typed into forms, read as the cells of a file are."""

from typing import Literal

from app.files.cells.paste import parse_amounts
from app.model.errors import InputError

Unit = Literal["metres", "plain"]


def optional_number(text: str, place: str, unit: Unit = "plain", *, signed: bool = False) -> float | None:
    return parse_amounts([(place, text)], unit=unit, signed=signed)[0]


def required_number(text: str, place: str, unit: Unit = "plain", *, signed: bool = False) -> float:
    if (value := optional_number(text, place, unit, signed=signed)) is None:
        raise InputError(place, "It is blank.", "Type a number.")
    return value
