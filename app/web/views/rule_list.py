"""The rules as the Rules step lists them, with how the current layout fares."""

from dataclasses import dataclass

from app.model.evaluate import current_evaluation
from app.model.parts import Rule
from app.model.project import Project
from app.model.readiness import gaps
from app.model.rules import describe
from app.model.wording import count
from app.web.views.grids.paging import Window

_RULES_SHOWN = 100


@dataclass(frozen=True)
class ListedRule:
    rule: Rule
    text: str
    breach: str | None


@dataclass(frozen=True)
class RuleList:
    rows: list[ListedRule]
    window: Window
    checked: bool
    """Whether there is a current layout to check them against."""
    implied: list[tuple[str, str]]
    """Rules that follow from the clinics and rooms, each with the step that sets it."""
    other_breaches: list[str]


def rule_list(project: Project, start: int) -> RuleList:
    current = None if gaps(project) else current_evaluation(project)
    broken = current.broken_rules if current else ()
    faults = {each.rule: each.fault for each in broken}
    window = Window.of(len(project.rules), start, _RULES_SHOWN)
    rows = [ListedRule(rule, describe(rule), faults.get(rule)) for rule in project.rules[window.span]]
    others = [each.message for each in broken if each.rule is None]
    return RuleList(rows, window, current is not None, _implied(project), others)


def _implied(project: Project) -> list[tuple[str, str]]:
    clinics = project.clinics
    tallies = [
        (sum(bool(c.area) for c in clinics), "clinic", "must have enough area", "clinics"),
        (sum(bool(c.needs) for c in clinics), "clinic", "must get the services needed", "clinics"),
        (sum(c.fewest_rooms > 1 for c in clinics), "clinic", "must get several rooms, next door", "clinics"),
        (sum(c.is_by_area for c in clinics), "clinic", "must be in one piece, sized by area", "clinics"),
        (sum(room.closed for room in project.clinic_rooms), "room", "must stay empty", "rooms"),
    ]
    return [(f"{count(amount, noun)} {demand}", step) for amount, noun, demand, step in tallies if amount]
