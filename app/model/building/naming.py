"""Names for what is drawn, as a hospital would number it: G01, 101, Stairs G."""

import re
from collections.abc import Iterable
from itertools import chain, count

from app.model.names import name_key
from app.model.parts import MAX_NAME_LENGTH, Floor, RoomKind
from app.model.project import Project


def floor_code(floor: Floor) -> str:
    if floor.level == 0:
        return "G"
    return f"B{-floor.level:g}" if floor.level < 0 else f"{floor.level:g}"


class Namer:
    """Gives out names that the project does not use yet."""

    def __init__(self, project: Project, rooms: bool = True) -> None:
        """Without `rooms`, only the names of spaces count as used."""
        spaces = (space for floor in project.floors if floor.shapes for space in floor.shapes.spaces)
        self._taken = {name_key(space.name) for space in spaces}
        self._taken.update(name_key(room.name) for room in project.rooms if rooms)

    def new(self, kind: RoomKind, floor: Floor) -> str:
        code = floor_code(floor)
        if kind is RoomKind.ROOM:
            return self._first_free(f"{code}{number:02}" for number in count(1))
        stem = f"{kind.capitalize()} {code}"
        if kind is RoomKind.JUNCTION:
            return self._first_free(f"{stem}.{number}" for number in count(1))
        return self._first_free(chain([stem], (f"{stem}.{number}" for number in count(2))))

    def like(self, name: str) -> str:
        """This name, or else the next that is free."""
        return self._first_free(chain([name[:MAX_NAME_LENGTH]], _numbered(name)))

    def another(self, name: str) -> str:
        """105 gives 105.2, and then 105.3."""
        return self._first_free(_numbered(name))

    def copy(self, name: str, source: Floor, target: Floor) -> str:
        """G01 becomes 101. A name that does not start with its floor gets the new one in brackets."""
        code, short = floor_code(target), name[: MAX_NAME_LENGTH - 20]
        pattern = rf"^((?:Junction|Stairs|Lift|Corridor|Suite) )?{re.escape(floor_code(source))}(?=[\d. -]|$)"
        renumbered = re.sub(pattern, lambda match: (match[1] or "") + code, short)
        numbered = (f"{short} ({code}.{number})" for number in count(2))
        likely = [renumbered] if renumbered != short else []
        return self._first_free(chain(likely, [f"{short} ({code})"], numbered))

    def _first_free(self, names: Iterable[str]) -> str:
        name = next(name for name in names if name_key(name) not in self._taken)
        self._taken.add(name_key(name))
        return name


def _numbered(name: str) -> Iterable[str]:
    return (f"{name[: MAX_NAME_LENGTH - 6]}.{number}" for number in count(2))
