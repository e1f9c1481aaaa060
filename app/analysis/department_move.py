"""Moving a clinic by hand where clinics are sized by area, so that rooms cannot simply be exchanged."""

from collections.abc import Collection, Sequence

from app.model.parts import Clinic, Layout
from app.model.project import Project
from app.model.readiness import out_of_use
from app.model.rules import site_of
from app.model.rules.growing import grow_by_area

_STARTS_TRIED = 3


class DepartmentMoves:
    """Those whom the mover displaces keep what they can, and make up their area from the free rooms."""

    def __init__(self, project: Project, layout: Layout, clinic: str, pinned: Collection[str]) -> None:
        self._project, self._layout, self._mover = project, layout, clinic
        self._clinics = {each.name: each for each in project.clinics}
        self._holders = {room: name for name, held in layout.items() for room in held}
        self._rooms = [room.name for room in project.clinic_rooms if room.name not in out_of_use(project)]
        self._unpinned = [room for room in self._rooms if self._holders.get(room) not in pinned]
        self._answers: dict[tuple[str, ...], Layout | None] = {}

    def rooms_around(self, room: str) -> tuple[str, ...] | None:
        """For a mover that is sized by area. It disturbs nobody but the room's holder, if it can."""
        near_at_hand = None, self._mover, self._holders.get(room)
        for permitted in ([r for r in self._rooms if self._holders.get(r) in near_at_hand], self._unpinned):
            if rooms := grow_by_area(self._project, self._clinics[self._mover], room, permitted):
                return rooms
        return None

    def taking(self, rooms: tuple[str, ...]) -> Layout | None:
        """The new rooms of all who move. None if somebody would be left with none."""
        if rooms not in self._answers:
            self._answers[rooms] = self._taking(rooms)
        return self._answers[rooms]

    def _taking(self, rooms: tuple[str, ...]) -> Layout | None:
        changes = {self._mover: rooms}
        free = [*self._layout[self._mover], *(room for room in self._rooms if room not in self._holders)]
        free = [room for room in free if room not in rooms]
        displaced = dict.fromkeys(self._holders[room] for room in rooms if room in self._holders)
        for name in (name for name in displaced if name != self._mover):
            kept = [room for room in self._layout[name] if room not in rooms]
            if not (new := self._rehoused(self._clinics[name], kept, free)):
                return None
            changes[name], free = new, [room for room in (*free, *kept) if room not in new]
        return changes

    def _rehoused(self, clinic: Clinic, kept: Sequence[str], free: Sequence[str]) -> tuple[str, ...]:
        """Where nothing suits it, it gets the nearest rooms, and the layout then breaks a rule."""
        if clinic.is_by_area:
            for start in (*kept[:1], *free[:_STARTS_TRIED]):
                if grown := grow_by_area(self._project, clinic, start, [*kept, *free]):
                    return grown
        if not (kept or free):
            return ()
        between, centre = site_of(self._project).distances.between, (kept or free)[0]
        nearest = sorted(free, key=lambda room: between(centre, room))
        return (*kept, *nearest)[: len(self._layout[clinic.name])]
