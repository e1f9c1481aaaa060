"""Names from a drawing, made fit to store and unique."""

from collections.abc import Iterable
from itertools import chain, count

from app.model.base import MAX_NAME_LENGTH
from app.model.names import clean_name, name_key

_LONGEST_FLOOR = 30


def as_name(text: object) -> str | None:
    """None if nothing is left of it."""
    if not isinstance(text, str):
        return None
    return clean_name(clean_name(text.encode(errors="replace").decode())[:MAX_NAME_LENGTH]) or None


class UniqueNames:
    """A second "105" becomes "105 (Level 2)" on another floor, and "105 (2)" on the same one."""

    def __init__(self, taken: Iterable[str] = ()) -> None:
        self._floors = dict.fromkeys(map(name_key, taken), "")

    def claim(self, name: str, floor: str = "") -> str:
        stem = name[: MAX_NAME_LENGTH - _LONGEST_FLOOR - 12].strip()
        if self._floors.get(name_key(name), floor) != floor and floor:
            stem = f"{stem} ({floor[:_LONGEST_FLOOR].strip()})"
        choices = chain([name, stem], (f"{stem} ({number})" for number in count(2)))
        free = next(choice for choice in choices if name_key(choice) not in self._floors)
        self._floors[name_key(free)] = floor
        return free
