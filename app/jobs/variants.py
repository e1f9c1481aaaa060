"""Solves a project's variants while the planner waits."""

from app.analysis.variants.side_by_side import cases_of, inputs_digest
from app.jobs.limits import quick_options
from app.jobs.manager import RunManager
from app.model.project import Project
from app.model.variants import Variant
from app.runs.one_off import why_no_layout


def solve_variants(manager: RunManager, project: Project, started_by: str | None) -> list[Variant]:
    """Those that have not been solved for the figures as they are now."""
    solved = []
    for case in cases_of(project):
        if case.variant and case.project and not case.is_solved:
            outcome = manager.solve_now(case.project, quick_options(case.project), started_by)
            solved.append(
                case.variant.replace(
                    layout=outcome.best and outcome.best.layout,
                    no_layout="" if outcome.best else why_no_layout(outcome.clash).cause,
                    solved_for=inputs_digest(case.project),
                )
            )
    return solved
