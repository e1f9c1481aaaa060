"""Solves a project with some clinics held where a planner has put them."""

from collections.abc import Iterable

from app.analysis.solve_again import pin_rules, starting_from
from app.jobs.limits import quick_options
from app.jobs.manager import RunManager
from app.model.errors import InputError
from app.model.parts import Layout
from app.model.project import Project


def solve_with_pins(
    manager: RunManager, project: Project, layout: Layout, pins: Iterable[str], started_by: str | None
) -> tuple[Layout, bool]:
    """The best layout found, and whether it is proved to be the best. Nothing is stored."""
    pinned = project.model_copy(update={"rules": pin_rules(project, layout, pins)})
    outcome = manager.solve_now(starting_from(pinned, layout), quick_options(project), started_by)
    if outcome.best is None:
        clash = outcome.clash
        cause = "No layout can" if clash and clash.proven else "No layout was found that can"
        rules = f" These clash: {'; '.join(clash.rules[:6])}." if clash and clash.rules else ""
        raise InputError("", f"{cause} keep the pins and the rules.{rules}", "Unpin a clinic, or move it.")
    return outcome.best.layout, outcome.proven_optimal
