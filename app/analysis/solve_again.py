"""Variants of a project to solve again quickly. They are never stored."""

from collections.abc import Callable, Iterable

from app.model.parts import Layout, Rule, RuleKind
from app.model.project import Project

Solve = Callable[[Project, float], Layout | None]
"""The best layout found in so many seconds."""


def starting_from(project: Project, layout: Layout) -> Project:
    """A search starts from the current layout, so `layout` takes its place, unless moves are counted."""
    if project.max_moves is not None or any(clinic.move_cost for clinic in project.clinics):
        return project
    clinics = tuple(clinic.replace(current_rooms=layout[clinic.name]) for clinic in project.clinics)
    return project.model_copy(update={"clinics": clinics})


def pin_rules(project: Project, layout: Layout, clinics: Iterable[str]) -> tuple[Rule, ...]:
    """The project's rules, and those that hold these clinics where `layout` has them."""
    pins = (
        Rule(clinic=clinic, kind=RuleKind.PINNED, room=room) for clinic in clinics for room in layout[clinic]
    )
    return (*project.rules, *(pin for pin in pins if pin not in project.rules))
