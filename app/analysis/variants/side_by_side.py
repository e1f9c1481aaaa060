"""The project and its variants side by side, and how each of some layouts fares in all of them."""

import hashlib
from collections.abc import Mapping
from dataclasses import dataclass

from app.analysis.cautions import cautions
from app.analysis.scenarios import misfit
from app.analysis.time_and_money import TimeAndMoney, time_and_money
from app.analysis.variants.changes import varied
from app.model.arrays import per_project
from app.model.changes import NOT_INPUTS
from app.model.errors import InputError
from app.model.evaluate import Evaluation, current_evaluation, evaluate
from app.model.parts import Layout
from app.model.project import Project
from app.model.readiness import require_ready
from app.model.variants import Variant

AS_TODAY = "As today"


@dataclass(frozen=True)
class Case:
    """The project itself has no `variant`. One that cannot be scored has a `fault` in place of a project."""

    title: str
    variant: Variant | None
    project: Project | None
    fault: str = ""
    is_solved: bool = False
    """Its layout was found for the figures as they are now."""


@dataclass(frozen=True)
class Showing:
    """One layout in one case. `fault` says why it cannot be used there."""

    evaluation: Evaluation | None
    fault: str = ""
    behind: float | None = None
    """The share by which its score exceeds that of the best layout in the table."""


@dataclass(frozen=True)
class Row:
    title: str
    showings: list[Showing]

    @property
    def worst(self) -> float | None:
        """None unless it can be used in every case."""
        shares = [showing.behind for showing in self.showings if showing.behind is not None]
        return max(shares) if len(shares) == len(self.showings) else None


@dataclass(frozen=True)
class Best:
    """The best layout in the table for one case."""

    title: str
    evaluation: Evaluation
    current: Evaluation | None
    figures: TimeAndMoney


@dataclass(frozen=True)
class SideBySide:
    cases: list[Case]
    """Those that can be scored."""
    rows: list[Row]
    bests: list[Best | None]

    @property
    def cautions(self) -> list[str]:
        solved = (
            (case.title, case.project, case.variant.layout)
            for case in self.cases
            if case.variant and case.is_solved
        )
        return [
            f"{title}: {text}"
            for title, project, layout in solved
            if project and layout
            for text in cautions(project, layout)
        ]

    @property
    def safest(self) -> Row | None:
        """The layout that is never far behind."""
        usable = [(row.worst, position) for position, row in enumerate(self.rows) if row.worst is not None]
        return self.rows[min(usable)[1]] if usable else None


def inputs_digest(project: Project) -> str:
    return hashlib.sha256(project.model_dump_json(exclude=NOT_INPUTS).encode()).hexdigest()[:32]


@per_project
def cases_of(project: Project) -> list[Case]:
    cases = [Case(AS_TODAY, None, project)]
    for variant in project.variants:
        try:
            require_ready(changed := varied(project, variant))
        except InputError as error:
            cases.append(Case(variant.name, variant, None, error.cause))
        else:
            cases.append(
                Case(variant.name, variant, changed, is_solved=variant.solved_for == inputs_digest(changed))
            )
    return cases


def side_by_side(project: Project, layouts: Mapping[str, Layout]) -> SideBySide:
    """`layouts` are tried beside the current one and each variant's own."""
    cases = [case for case in cases_of(project) if case.project]
    today = {project.current_label: project.current_layout} if project.current_layout else {}
    own = {f"Best for “{c.title}”": c.variant.layout for c in cases if c.variant and c.variant.layout}
    tried = {**today, **layouts, **own}
    columns = [_column(case.project, tried) for case in cases if case.project]
    rows = [Row(title, [column[title] for column, _ in columns]) for title in tried]
    return SideBySide(cases, rows, [best for _, best in columns])


def _column(project: Project, layouts: Mapping[str, Layout]) -> tuple[dict[str, Showing], Best | None]:
    showings = {title: _showing(project, layout) for title, layout in layouts.items()}
    usable = {
        title: each.evaluation for title, each in showings.items() if each.evaluation and not each.fault
    }
    if not usable:
        return showings, None
    title = min(usable, key=lambda title: usable[title].score)
    best, current = usable[title], current_evaluation(project)
    for name, scored in usable.items():
        showings[name] = Showing(scored, behind=(scored.score - best.score) / (abs(best.score) or 1))
    return showings, Best(title, best, current, time_and_money(project, current, best))


def _showing(project: Project, layout: Layout) -> Showing:
    if misfit(project, layout):
        return Showing(None, "It is for other rooms or clinics.")
    scored = evaluate(project, {clinic.name: layout[clinic.name] for clinic in project.clinics})
    return Showing(scored, scored.broken_rules[0].message if scored.broken_rules else "")
