"""All that a layout breaks."""

from collections.abc import Iterator

from pydantic import Field

from app.model.arrays import per_project
from app.model.parts import Layout, Part, Rule
from app.model.project import Project
from app.model.rules.fit import misfits
from app.model.rules.kinds import Meaning, describe, meaning_of
from app.model.rules.moves import exceeded_limits, moved_clinics
from app.model.rules.site import site_of
from app.model.walking import walking_of


class BrokenRule(Part):
    clinics: tuple[str, ...]
    message: str
    rule: Rule | None = Field(None, description="Null for a clinic's own needs, and for limits on moving.")
    fault: str | None = Field(None, description="The part of the message that says how `rule` is broken.")


def broken_rules(project: Project, layout: Layout) -> tuple[BrokenRule, ...]:
    site, written = site_of(project), []
    for rule, meaning in _written_rules(project):
        if not meaning.holds(site, layout):
            clinics, fault = (
                (rule.clinic, rule.other) if rule.other else (rule.clinic,),
                meaning.fault(site, layout),
            )
            written.append(
                BrokenRule(clinics=clinics, message=f"{describe(rule)}, but {fault}.", rule=rule, fault=fault)
            )
    return *_misfits(project, layout), *written, *_of_the_whole(project, layout)


def count_broken(project: Project, layout: Layout) -> int:
    """Quicker, since no written rule is put into words."""
    site = site_of(project)
    written = sum(not meaning.holds(site, layout) for _, meaning in _written_rules(project))
    return written + len([*_misfits(project, layout), *_of_the_whole(project, layout)])


def _misfits(project: Project, layout: Layout) -> Iterator[BrokenRule]:
    for clinic in project.clinics:
        for misfit in misfits(project, clinic, layout[clinic.name]):
            yield BrokenRule(clinics=(clinic.name,), message=f"{clinic.name} {misfit}.")


def _of_the_whole(project: Project, layout: Layout) -> Iterator[BrokenRule]:
    for first, second in walking_of(project).stranded(layout):
        message = f"{first} and {second} need a step-free route between them, but there is none."
        yield BrokenRule(clinics=(first, second), message=message)
    for demand, excess in exceeded_limits(project, moved_clinics(project, layout)):
        yield BrokenRule(clinics=(), message=f"{demand}, but {excess}.")


@per_project
def _written_rules(project: Project) -> list[tuple[Rule, Meaning]]:
    return [(rule, meaning_of(rule)) for rule in project.rules]
