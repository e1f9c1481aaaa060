"""Changes tried by hand, as short texts that fit in a page's address. Replaying them gives the layout.

A step is a move, a whole layout, or a layout's difference from the one before. Its fields are joined by tabs,
which no name can hold.
"""

import base64
import zlib
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from itertools import compress
from urllib.parse import urlencode

import numpy as np
from numpy.typing import NDArray

from app.analysis.what_if import relocate
from app.model.errors import InputError
from app.model.parts import MAX_ROOMS, Layout
from app.model.project import Project
from app.model.wording import count, listed

Numbers = NDArray[np.uint16]

_MOVE, _LAYOUT, _CHANGE = "move", "layout", "change"
_NUMBER = "<u2"
_MOST_LETTERS, _MOST_PIN_LETTERS = 1800, 300
"""Once escaped. An answer repeats the address in its headers, for all of which nginx allows 4,096 letters."""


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

    def change(self, changes: Layout) -> None:
        """These clinics get these rooms, which may be more or fewer than they have."""
        before, after = (_holders(self.project, each) for each in (self.layout, self.layout | changes))
        if (before != after).any():
            self._add("\t".join([_CHANGE, _fingerprint(self.project, self.layout), _packed(before ^ after)]))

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
        if kind == _LAYOUT or len(changed) > 4:
            return f"{count(len(changed), 'clinic')} changed rooms"
        clinics = sorted(changed, key=lambda clinic: clinic != mover)
        return ", ".join(f"{clinic} to {listed(changed[clinic], 3)}" for clinic in clinics)

    def _add(self, step: str) -> None:
        self.replay([step])
        while len(urlencode({"step": self.steps}, doseq=True)) > _MOST_LETTERS:
            # The older half becomes one step. Only the undoing of those one by one is lost.
            last, before = len(self.steps) // 2, self.steps.copy()
            self.steps[: last + 1] = [layout_step(self.project, self.layouts[last])]
            del self.layouts[:last]
            if self.steps == before:
                return

    def _after(self, kind: str, first: str = "", *rest: str) -> Layout | None:
        project = self.project
        try:
            if kind == _MOVE and len(rest) == len(self.layout.get(first, ())) > 0:
                project.check_layout({first: rest})
                return relocate(self.layout, first, rest)
            if kind == _LAYOUT and first == _fingerprint(project) and len(rest) == 1:
                return _layout_of(project, _unpacked(rest[0]))
            if kind == _CHANGE and first == _fingerprint(project, self.layout) and len(rest) == 1:
                return _layout_of(project, _unpacked(rest[0]) ^ _holders(project, self.layout))
        except (InputError, ValueError, IndexError, zlib.error):
            pass  # An address that was cut short or typed over is treated like one that is out of date.
        return None


def layout_step(project: Project, layout: Layout) -> str:
    return "\t".join([_LAYOUT, _fingerprint(project), _packed(_holders(project, layout))])


def pins_in_address(project: Project, pins: Sequence[str]) -> list[str]:
    """Their names, or one short text for them all."""
    if len(urlencode({"pin": pins}, doseq=True)) <= _MOST_PIN_LETTERS:
        return list(pins)
    flags = np.array([clinic.name in pins for clinic in project.clinics], dtype=_NUMBER)
    return [f"{_fingerprint(project)}\t{_packed(flags)}"]


def pins_from_address(project: Project, values: Sequence[str]) -> list[str]:
    """Those that no longer fit the project are dropped."""
    names, pins = [clinic.name for clinic in project.clinics], list(values)
    for mark, _, packed in (value.partition("\t") for value in values):
        if packed and mark == _fingerprint(project):
            with suppress(ValueError, zlib.error):
                pins += compress(names, _unpacked(packed))
    return [pin for pin in dict.fromkeys(pins) if pin in names]


def _fingerprint(project: Project, layout: Layout | None = None) -> str:
    """Numbers stand for names only while the lists of clinics and rooms stay as they are."""
    names = [*(clinic.name for clinic in project.clinics), "", *(room.name for room in project.clinic_rooms)]
    holders = _holders(project, layout).tobytes() if layout else b""
    return format(zlib.crc32("\t".join(names).encode() + holders), "x")


def _holders(project: Project, layout: Layout) -> Numbers:
    """For each room, the number of its clinic."""
    numbers = {room: number for number, c in enumerate(project.clinics, 1) for room in layout[c.name]}
    return np.array([numbers.get(room.name, 0) for room in project.clinic_rooms], dtype=_NUMBER)


def _layout_of(project: Project, holders: Numbers) -> Layout:
    held: list[list[str]] = [[] for _ in range(len(project.clinics) + 1)]
    for room, number in zip(project.clinic_rooms, holders.tolist(), strict=True):
        held[number].append(room.name)
    if not all(held[1:]):
        raise ValueError("a clinic has no room")
    return {clinic.name: tuple(rooms) for clinic, rooms in zip(project.clinics, held[1:], strict=True)}


def _packed(numbers: Numbers) -> str:
    return base64.urlsafe_b64encode(zlib.compress(numbers.tobytes(), 9)).decode()


def _unpacked(packed: str) -> Numbers:
    data = zlib.decompressobj().decompress(base64.urlsafe_b64decode(packed), 2 * MAX_ROOMS + 2)
    return np.frombuffer(data, dtype=_NUMBER)
