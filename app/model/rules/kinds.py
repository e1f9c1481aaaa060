"""One class for each kind of written rule: what it demands in a planner's words, and how it is broken.

`fault` says what is wrong with a layout in which the rule does not hold. docs/architecture.md lists the steps
for adding a kind.
"""

from dataclasses import dataclass
from typing import assert_never

from app.model.floors import floor_title
from app.model.parts import Layout, Rule, RuleKind
from app.model.rules.site import TOLERANCE, Site
from app.model.wording import listed, number


@dataclass(frozen=True)
class Pinned:
    clinic: str
    room: str

    def demand(self) -> str:
        return f"be in room {self.room}"

    def holds(self, site: Site, layout: Layout) -> bool:
        return self.room in layout[self.clinic]

    def fault(self, site: Site, layout: Layout) -> str:
        return f"it is in {listed(layout[self.clinic])}"


@dataclass(frozen=True)
class NotIn:
    clinic: str
    room: str

    def demand(self) -> str:
        return f"not be in room {self.room}"

    def holds(self, site: Site, layout: Layout) -> bool:
        return self.room not in layout[self.clinic]

    def fault(self, site: Site, layout: Layout) -> str:
        return "it is"


@dataclass(frozen=True)
class OnFloor:
    clinic: str
    floor: str

    def demand(self) -> str:
        return f"be on {floor_title(self.floor)}"

    def holds(self, site: Site, layout: Layout) -> bool:
        return site.floors(layout[self.clinic]) == [self.floor]

    def fault(self, site: Site, layout: Layout) -> str:
        return f"it is on {site.floors_in_words(layout[self.clinic])}"


@dataclass(frozen=True)
class NotOnFloor:
    clinic: str
    floor: str

    def demand(self) -> str:
        return f"not be on {floor_title(self.floor)}"

    def holds(self, site: Site, layout: Layout) -> bool:
        return self.floor not in site.floors(layout[self.clinic])

    def fault(self, site: Site, layout: Layout) -> str:
        return "it is"


@dataclass(frozen=True)
class Within:
    """Clinics with several rooms are as far apart as their nearest two. It must hold both ways."""

    clinic: str
    other: str
    metres: float

    def demand(self) -> str:
        return f"be within {number(self.metres, 6)} m of {self.other}"

    def holds(self, site: Site, layout: Layout) -> bool:
        return site.apart(layout[self.clinic], layout[self.other], max) <= self.metres + TOLERANCE

    def fault(self, site: Site, layout: Layout) -> str:
        return _apart(site.apart(layout[self.clinic], layout[self.other], max), self.metres)


@dataclass(frozen=True)
class AtLeast:
    clinic: str
    other: str
    metres: float

    def demand(self) -> str:
        return f"be at least {number(self.metres, 6)} m from {self.other}"

    def holds(self, site: Site, layout: Layout) -> bool:
        return site.apart(layout[self.clinic], layout[self.other], min) >= self.metres - TOLERANCE

    def fault(self, site: Site, layout: Layout) -> str:
        return _apart(site.apart(layout[self.clinic], layout[self.other], min), self.metres)


@dataclass(frozen=True)
class SameFloor:
    clinic: str
    other: str

    def demand(self) -> str:
        return f"be on the same floor as {self.other}"

    def holds(self, site: Site, layout: Layout) -> bool:
        return len(site.floors((*layout[self.clinic], *layout[self.other]))) == 1

    def fault(self, site: Site, layout: Layout) -> str:
        return f"they are on {site.floors_in_words((*layout[self.clinic], *layout[self.other]))}"


Meaning = Pinned | NotIn | OnFloor | NotOnFloor | Within | AtLeast | SameFloor


def meaning_of(rule: Rule) -> Meaning:
    """A project has checked that the rule fills the fields that its kind takes."""
    room, floor, other, metres = rule.room or "", rule.floor or "", rule.other or "", rule.metres or 0
    match rule.kind:
        case RuleKind.PINNED:
            return Pinned(rule.clinic, room)
        case RuleKind.NOT_IN:
            return NotIn(rule.clinic, room)
        case RuleKind.ON_FLOOR:
            return OnFloor(rule.clinic, floor)
        case RuleKind.NOT_ON_FLOOR:
            return NotOnFloor(rule.clinic, floor)
        case RuleKind.WITHIN:
            return Within(rule.clinic, other, metres)
        case RuleKind.AT_LEAST:
            return AtLeast(rule.clinic, other, metres)
        case RuleKind.SAME_FLOOR:
            return SameFloor(rule.clinic, other)
        case _:
            assert_never(rule.kind)


def describe(rule: Rule) -> str:
    return f"{rule.clinic} must {meaning_of(rule).demand()}"


def _apart(metres: float, limit: float) -> str:
    """A near miss gets the decimals that show it to be one."""
    return f"they are {number(metres, 6 if abs(metres - limit) < 0.01 else 2)} m apart"
