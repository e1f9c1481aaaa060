"""Turns pydantic's reports into place, cause and cure."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import Any

from pydantic import ValidationError

from app.model.errors import InputError
from app.model.wording import number

_LIMITS = {"ge": "at least", "gt": "more than", "le": "at most", "lt": "less than"}
_NOT_A_NUMBER = {"float_parsing", "float_type", "finite_number"}
MAX_JSON_MARKS = 10_000_000
_NOT_WHOLE = {"int_parsing", "int_type", "int_from_float"}


def explain(fault: Mapping[str, Any], place: str = "") -> InputError:
    """`fault` is one entry of a pydantic error list."""
    steps = (step for step in fault["loc"] if step != "constrained-int")  # Pydantic's name for a choice.
    path = [f"item {step + 1}" if isinstance(step, int) else str(step)[:130] for step in steps]
    place = ", ".join(filter(None, [place, *(step.replace("_", " ") for step in path)]))
    given = fault.get("input")
    shown = f'"{given[:60]}"' if isinstance(given, str) else "The value"
    if isinstance(given, int | float) and abs(given) < 1e15:
        shown = number(given, 6)
    for key, limit in fault.get("ctx", {}).items():
        if key in _LIMITS:
            return InputError(
                place, f"{shown} is out of range.", f"It must be {_LIMITS[key]} {number(limit)}."
            )
    if fault["type"] in {"too_long", "string_too_long"}:
        noun = "entries" if fault["type"] == "too_long" else "characters"
        return InputError(
            place, "It is too long.", f"It may have at most {fault['ctx']['max_length']:,} {noun}."
        )
    if fault["type"] == "too_short":
        return InputError(place, "It is too short.", f"It needs at least {fault['ctx']['min_length']:,}.")
    if fault["type"] == "string_pattern_mismatch":
        return InputError(place, f"{shown} holds a character that is not allowed here.", "Type it again.")
    if fault["type"] == "extra_forbidden":
        return InputError(place, "There is no such field.", "Check its spelling, or leave it out.")
    if fault["type"] in _NOT_A_NUMBER:
        return InputError(place, f"{shown} is not a number.", "Type a number such as 12 or 12.5.")
    if fault["type"] in _NOT_WHOLE:
        return InputError(place, f"{shown} is not a whole number.", "Type a number such as 3.")
    if fault["type"] in {"missing", "string_too_short"}:
        return InputError(place, "It is missing.", "Fill it in.")
    message = fault["msg"].removeprefix("Value error, ")
    return InputError(place, f"{message[0].upper()}{message[1:]}.", "Correct it and try again.")


def json_marks(data: bytes) -> int:
    """Commas and opening brackets: a quick measure of the memory that parsing will take."""
    return data.count(b",") + data.count(b"{") + data.count(b"[")


def check_json_marks(place: str, marks: int) -> None:
    if marks > MAX_JSON_MARKS:
        cause = f"It has more than {MAX_JSON_MARKS:,} commas and brackets, which no project has."
        raise InputError(place, cause, "Check that it is the right file.")


@contextmanager
def explained(place: str = "") -> Iterator[None]:
    """Report a model that fails to validate as bad input at `place`."""
    try:
        yield
    except ValidationError as error:
        raise explain(error.errors()[0], place) from error
