"""Checks only the rules that a few clinics touch, for analyses that try hundreds of moves."""

from collections import defaultdict
from collections.abc import Iterable
from functools import lru_cache

from app.model.arrays import per_project
from app.model.parts import Layout, Rule
from app.model.project import Project
from app.model.rules import describe, meaning_of, misfits, site_of
from app.model.walking import walking_of

_ANSWERS_REMEMBERED = 4096


class RuleCheck:
    def __init__(self, project: Project) -> None:
        self.project = project
        self.rooms = site_of(project).rooms
        self._walking = walking_of(project)
        self.clinics = {clinic.name: clinic for clinic in project.clinics}
        # One drag after another asks about much the same rooms.
        self.faults = lru_cache(_ANSWERS_REMEMBERED)(self._faults)
        self.rules_of: dict[str, list[Rule]] = defaultdict(list)
        for rule in project.rules:
            for clinic in filter(None, (rule.clinic, rule.other)):
                self.rules_of[clinic].append(rule)

    def keeps(self, rule: Rule, layout: Layout) -> bool:
        return meaning_of(rule).holds(site_of(self.project), layout)

    def _faults(self, clinic: str, rooms: tuple[str, ...]) -> list[str]:
        """How the rooms fail the clinic itself, each as a sentence without its full stop."""
        return [f"{clinic} {fault}" for fault in misfits(self.project, self.clinics[clinic], rooms)]

    def newly_broken(self, before: Layout, after: Layout, moved: Iterable[str]) -> list[str]:
        """The demands that `before` meets and `after` does not. Only `moved` differ between the two."""
        broken = []
        for clinic in moved:
            if faults := self.faults(clinic, after[clinic]):
                known = self.faults(clinic, before[clinic])
                broken += [fault for fault in faults if fault not in known]
            for rule in self.rules_of.get(clinic, ()):
                if not self.keeps(rule, after) and self.keeps(rule, before):
                    broken.append(describe(rule))
        if stranded := set(self._walking.stranded(after)):
            cut_off = sorted(stranded - set(self._walking.stranded(before)))
            broken += [
                f"{first} and {second} need a step-free route between them" for first, second in cut_off
            ]
        return list(dict.fromkeys(broken))


@per_project
def rule_check_of(project: Project) -> RuleCheck:
    return RuleCheck(project)
