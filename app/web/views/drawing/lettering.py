"""Writes names and badges on a plan, so that none covers another."""

from collections.abc import Sequence
from dataclasses import dataclass

from app.web.views.drawing.labels import Label, fit, hyphenated, shorten, text_width
from app.web.views.drawing.movers import Mover
from app.web.views.drawing.slots import Point, Slot

_CAPTION_HEIGHT = 12
_BADGE_HEIGHT = 13
_BADGE_TYPE = 8.5
_SMALLEST_NUMBER = 6
_TOUCHING = 0.05


@dataclass(frozen=True)
class Tag:
    label: Label
    centre: Point
    angle: float = 0
    halo: str = "#fff"
    muted: bool = False

    @property
    def slot(self) -> Slot:
        return Slot(self.centre, self.label.width, self.label.height, self.angle)


@dataclass(frozen=True)
class Badge:
    """A mover's number: solid where the clinic is, and hollow where it was."""

    mover: Mover
    text: str
    centre: Point
    was_here: bool

    @property
    def slot(self) -> Slot:
        return Slot(self.centre, max(_BADGE_HEIGHT, text_width(self.text, _BADGE_TYPE) + 5), _BADGE_HEIGHT)


class Lettering:
    """A tight plan is one of true shapes, whose rooms are often small: its type may shrink and turn."""

    def __init__(self, tight: bool) -> None:
        self.tags: list[Tag] = []
        self.badges: list[Badge] = []
        self._tight = tight
        self._caption_size = 7.5 if tight else 8.5
        self._taken: list[tuple[tuple[float, float, float, float], Slot]] = []

    def best_fit(self, text: str, slots: Sequence[Slot]) -> tuple[Label, Slot] | None:
        """The first slot that takes all of the text, level if it can be. Failing that, the most of it."""
        found = []
        padding, smallest = (3, 7.5) if self._tight else (6, 8.5)
        ways = [*slots, *(slot.turned for slot in slots if self._tight)]
        for spelling in dict.fromkeys([text, hyphenated(text) if self._tight else text]):
            for slot in ways:
                space = round(slot.width - padding, 1), round(slot.height - padding / 2, 1)
                label = fit(spelling, *space, smallest)
                if label and label.whole:
                    return label, slot
                if label and spelling == text:
                    found.append((label, slot))
        return max(found, key=lambda choice: sum(map(len, choice[0].lines)), default=None)

    def name(self, text: str, slots: Sequence[Slot], halo: str, muted: bool = False) -> Label | None:
        if not (found := self.best_fit(text, slots)):
            return None
        label, slot = found
        self._write(Tag(label, slot.centre, slot.angle, halo, muted))
        return label

    def number(
        self, text: str, slot: Slot, halo: str, muted: bool = False, optional: bool = False
    ) -> Label | None:
        """A few characters, as large as they can be. They fit where a name never would."""
        sizes = {
            way: min(10 if muted else 12, way.height - 1, (way.width - 1) / text_width(text, 1))
            for way in (slot, slot.turned)
        }
        way = slot if sizes[slot] >= _SMALLEST_NUMBER + 1 else max(sizes, key=sizes.__getitem__)
        if optional and sizes[way] < _SMALLEST_NUMBER:
            return None
        label = Label((text,), round(max(sizes[way], _SMALLEST_NUMBER), 1))
        self._write(Tag(label, way.centre, way.angle, halo, muted))
        return label

    def below_caption(self, slot: Slot) -> list[Slot]:
        """The slots for a clinic's name in one room. A tight plan gives up the caption for a whole name."""
        if not self._has_caption(slot):
            return [slot]
        below = slot.trimmed(top=_CAPTION_HEIGHT - 2 * self._tight)
        return [below, slot] if self._tight else [below]

    def caption(self, text: str, slot: Slot, halo: str) -> None:
        """A room's own name, in its corner, if that is free."""
        shown = shorten(text, self._caption_size, round(slot.width - (5 if self._tight else 22), 1))
        if not self._has_caption(slot) or not shown or (self._tight and shown != text):
            return
        label, inset = Label((shown,), self._caption_size), 2.5 if self._tight else 4
        centre = slot.at(inset + (label.width - slot.width) / 2, inset + 3.5 - slot.height / 2)
        tag = Tag(label, centre, slot.angle, halo, muted=True)
        if self._covered(tag.slot) <= 2 * _TOUCHING:
            self._write(tag)

    def badge(self, mover: Mover, slot: Slot, was_here: bool = False, alone: bool = False) -> None:
        """In a free corner, or else astride the wall. A badge that stands `alone` takes the middle."""
        texts = [f"{mover.number} was here", f"was {mover.number}"] if was_here else [str(mover.number)]
        down, choices = 1 if was_here else -1, []
        for text in texts:
            width = Badge(mover, text, slot.centre, was_here).slot.width
            if width > slot.width + 4 and text != texts[-1]:
                continue
            across, edge = max(0, (slot.width - width) / 2 - 1), slot.height / 2
            inside = max(0, edge - _BADGE_HEIGHT / 2 - 1)
            heights = down * inside, down * (edge - 2), -down * inside, -down * (edge - 2), down * (edge + 4)
            places = [(0.0, 0.0)] * alone + [
                (x, y) for y in heights for x in (across, -across, across + _BADGE_HEIGHT / 2)
            ]
            if was_here:
                beside = (slot.width + width) / 2 - 2
                places += [(0, -edge - 4), (beside, inside), (-beside, inside), (beside, 0), (-beside, 0)]
            choices += [Badge(mover, text, slot.at(*place), was_here) for place in places]
        free = (badge for badge in choices if self._covered(badge.slot) <= _TOUCHING)
        chosen = next(free, None) or min(choices, key=lambda badge: self._covered(badge.slot))
        self.badges.append(chosen)
        self.reserve(chosen.slot)

    def reserve(self, slot: Slot) -> None:
        self._taken.append((slot.bounds, slot))

    def _has_caption(self, slot: Slot) -> bool:
        return slot.height >= (22 if self._tight else 34)

    def _write(self, tag: Tag) -> None:
        self.tags.append(tag)
        self.reserve(tag.slot)

    def _covered(self, slot: Slot) -> float:
        """The share of the slot that is already written on."""
        left, top, right, bottom = slot.bounds
        shared = 0.0
        for (other_left, other_top, other_right, other_bottom), other in self._taken:
            if other_left < right and left < other_right and other_top < bottom and top < other_bottom:
                if slot.angle % 90 or other.angle % 90:
                    shared += slot.shape.intersection(other.shape).area
                else:  # Most are upright, and shapely would take ten times as long over them.
                    across = min(right, other_right) - max(left, other_left)
                    shared += across * (min(bottom, other_bottom) - max(top, other_top))
        return shared / (slot.width * slot.height) if shared else 0
