"""Changes tried by hand, as short texts that fit in a page's address. Replaying them gives the layout.

A step is a move, or a whole layout. Its fields are joined by tabs, which no name can hold.
"""

import base64
import zlib
from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from app.analysis.what_if import relocate
from app.model.errors import InputError
from app.model.parts import Layout
from app.model.project import Project
from app.model.wording import count, listed

_MOVE, _LAYOUT = "move", "layout"
_MOST_LETTERS = 3000
"""Proxies refuse addresses of about 8,000 letters, and escapes make these longer."""


@dataclass
class HandMoves:
    project: Project
    start: Layout
    steps: list[str] = field(default_factory=list)
    layouts: list[Layout] = field(default_factory=list)
    """The layout after each step."""
    dropped: int = 0
    """The steps that named a clinic or a room which has gone since."""

    @property
    def layout(self) -> Layout:
        return self.layouts[-1] if self.layouts else self.start

    @property
    def previous(self) -> Layout:
        return self.layouts[-2] if len(self.layouts) > 1 else self.start

    def replay(self, steps: Sequence[str]) -> None:
        for step in steps:
            if (layout := self._after(*step.split("\t"))) is None:
                self.dropped += 1
            else:
                self.steps.append(step)
                self.layouts.append(layout)

    def move(self, clinic: str, rooms: Sequence[str]) -> None:
        if set(rooms) != set(self.layout[clinic]):
            self._add("\t".join([_MOVE, clinic, *rooms]))

    def take(self, layout: Layout) -> None:
        self._add(layout_step(self.project, layout))

    def undo(self) -> None:
        del self.steps[-1:], self.layouts[-1:]

    @property
    def last_moved(self) -> Layout:
        """The clinics that the last step moved, with their new rooms."""
        return {c: rooms for c, rooms in self.layout.items() if set(rooms) != set(self.previous[c])}

    @property
    def last_change(self) -> str:
        """The last step in words."""
        changed = self.last_moved
        kind, mover, *_ = self.steps[-1].split("\t")
        if kind == _LAYOUT:
            return f"{count(len(changed), 'clinic')} changed rooms"
        clinics = sorted(changed, key=lambda clinic: clinic != mover)
        return ", ".join(f"{clinic} to {listed(changed[clinic])}" for clinic in clinics)

    def _add(self, step: str) -> None:
        self.replay([step])
        if sum(map(len, self.steps)) > _MOST_LETTERS and len(self.steps) > 2:
            # The older half becomes one step. Only the undoing of those one by one is lost.
            last = len(self.steps) // 2
            self.steps[: last + 1] = [layout_step(self.project, self.layouts[last])]
            del self.layouts[:last]

    def _after(self, kind: str, first: str = "", *rest: str) -> Layout | None:
        try:
            if kind == _LAYOUT and first == _fingerprint(self.project) and len(rest) == 1:
                layout = _unpacked(self.project, rest[0])
                self.project.check_layout(layout)
                return layout
            if kind == _MOVE and len(rest) == len(self.layout.get(first, ())) > 0:
                self.project.check_layout({first: rest})
                return relocate(self.layout, first, rest)
        except (InputError, ValueError, IndexError):
            pass  # An address that was cut short or typed over is treated like one that is out of date.
        return None


def layout_step(project: Project, layout: Layout) -> str:
    """For each room, the number of its clinic."""
    numbers = {room: number for number, c in enumerate(project.clinics, 1) for room in layout[c.name]}
    holders = np.array([numbers.get(room.name, 0) for room in project.clinic_rooms], dtype="<u2")
    packed = base64.urlsafe_b64encode(holders.tobytes()).decode()
    return "\t".join([_LAYOUT, _fingerprint(project), packed])


def _unpacked(project: Project, packed: str) -> Layout:
    holders = np.frombuffer(base64.urlsafe_b64decode(packed), dtype="<u2").tolist()
    held: list[list[str]] = [[] for _ in range(len(project.clinics) + 1)]
    for room, number in zip(project.clinic_rooms, holders, strict=True):
        held[number].append(room.name)
    if not all(held[1:]):
        raise ValueError("a clinic has no room")
    return {clinic.name: tuple(rooms) for clinic, rooms in zip(project.clinics, held[1:], strict=True)}


def _fingerprint(project: Project) -> str:
    """Numbers stand for names only while the lists of clinics and rooms stay as they are."""
    names = [*(clinic.name for clinic in project.clinics), "", *(room.name for room in project.clinic_rooms)]
    return format(zlib.crc32("\t".join(names).encode()), "x")
