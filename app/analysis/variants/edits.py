"""Variants added, changed and removed."""

from app.analysis.variants.changes import in_words, varied
from app.model.edits import named
from app.model.parts import MAX_NAME_LENGTH
from app.model.project import Project
from app.model.readiness import require_ready
from app.model.variants import Change, Variant


def with_change(project: Project, change: Change, into: str = "") -> Project:
    """In a variant of its own, or added to the one called `into`. It is refused unless it can be solved."""
    earlier = named(project.variants, into, "variant") if into else None
    changes = [*(earlier.changes if earlier else ()), change]
    variant = Variant(name="; ".join(map(in_words, changes))[:MAX_NAME_LENGTH], changes=tuple(changes))
    require_ready(varied(project, variant))
    kept = [variant if each is earlier else each for each in project.variants]
    return project.replace(variants=kept if earlier else [*kept, variant])


def without_variant(project: Project, name: str) -> Project:
    gone = named(project.variants, name, "variant")
    return project.replace(variants=[variant for variant in project.variants if variant is not gone])


def with_solutions(project: Project, solved: list[Variant]) -> Project:
    """A variant that was changed or removed meanwhile stays so."""
    by_changes = {(variant.name, variant.changes): variant for variant in solved}
    return project.replace(
        variants=[by_changes.get((each.name, each.changes), each) for each in project.variants]
    )


def as_own_project(project: Project, name: str) -> Project:
    variant = named(project.variants, name, "variant")
    return varied(project, variant).replace(name=f"{project.name[:50]}: {variant.name}"[:MAX_NAME_LENGTH])
