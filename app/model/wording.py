"""Numbers and lists as they read in a sentence."""

import re
from collections.abc import Iterable
from datetime import UTC, datetime
from itertools import groupby


def number(value: float, decimals: int = 2) -> str:
    """Thousands marks, and no trailing zeros: 1,234.5."""
    text = f"{value:,.{decimals}f}"
    text = text.rstrip("0").rstrip(".") if "." in text else text
    return "0" if text == "-0" else text


def count(amount: float, singular: str, plural: str = "") -> str:
    return f"{number(amount)} {singular if amount == 1 else plural or singular + 's'}"


def listed(items: Iterable[str], most: int = 8) -> str:
    """Join as "a, b and c", and cut a long list short."""
    shown = list(items)
    if len(shown) > most:
        shown = [*shown[: most - 1], f"{len(shown) - most + 1} more"]
    return " and ".join(filter(None, [", ".join(shown[:-1]), *shown[-1:]]))


def quoted(names: Iterable[str], most: int = 8) -> str:
    return listed((f'"{name}"' for name in names), most)


def room_runs(rooms: Iterable[str]) -> str:
    """Three or more rooms that are numbered in a row are given by their ends: "G01 to G06, G09"."""
    numbered = []
    for name in rooms:
        found = re.fullmatch(r"(.*?)([0-9]{1,9})", name)
        numbered.append((found[1], int(found[2]), name) if found else (name, -2, name))
    parts = []
    for _, run in groupby(enumerate(sorted(numbered)), lambda each: (each[1][0], each[1][1] - each[0])):
        names = [name for _, (_, _, name) in run]
        parts += [f"{names[0]} to {names[-1]}"] if len(names) > 2 else names
    return ", ".join(parts)


def years(amount: float) -> str:
    """A payback time."""
    if amount < 1 / 12:
        return "under a month"
    if amount > 100:
        return "over 100 years"
    return count(round(12 * amount), "month") if amount < 1.5 else count(round(amount, 1), "year")


def figure(value: float) -> str:
    """Whole numbers once decimals stop mattering."""
    return number(value, 0 if abs(value) >= 1000 else 1).replace("-", "−")


def signed(value: float) -> str:
    text = figure(value)
    return text if text == "0" or value < 0 else f"+{text}"


def percent(share: float) -> str:
    """A share between 0 and 1. A small one never rounds to nothing."""
    return f"{100 * share:.{2 if 0 < abs(share) < 0.001 else 1}f}%".replace("-", "−")


def kilometres(metres: float) -> str:
    return f"{figure(metres / 1000)} km" if abs(metres) >= 1000 else f"{figure(metres)} m"


def moment(time: datetime) -> str:
    """With its zone, since a file is read far from where it was written."""
    return f"{time.astimezone(UTC):%d %b %Y, %H:%M} UTC"


def money(amount: float, currency: str) -> str:
    """A sign goes before the figure, and a code such as EUR after it."""
    text = number(abs(amount), 0 if abs(amount) >= 100 else 2)
    text = f"{text} {currency}" if currency.isalpha() else f"{currency}{text}"
    return f"−{text}" if amount < 0 else text
