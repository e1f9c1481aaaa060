"""What goes to a board: the report and the plans, of a run's layout or of a scenario."""

from dataclasses import dataclass
from datetime import UTC, datetime
from importlib.metadata import version
from typing import Literal

from app.analysis.comparison import Comparison, compare
from app.analysis.move_plan import plan_moves
from app.analysis.proof_status import proof_status
from app.analysis.scenarios import scenario_layout
from app.analysis.sensitivity import Variation, sensitivity
from app.analysis.typos import likely_typos
from app.analysis.what_can_move import staying
from app.files.export.printing import as_pictures
from app.model.errors import InputError
from app.model.evaluate import score_is_cost
from app.model.flow_sources import describe_sources, origins_in_brief
from app.model.parts import RuleKind
from app.model.readiness import require_ready, warnings
from app.model.rules import describe
from app.web.dependencies import CurrentProject
from app.web.responses.rendering import templates
from app.web.services import Services
from app.web.views.consequences import consequences_of
from app.web.views.drawing.labels import shorten
from app.web.views.drawing.layout import FULL_PAGE, draw_comparison
from app.web.views.drawing.printed_floors import embedded, printed_floors
from app.web.views.proposal import RunProposal, ShownProposal
from app.web.views.run_charts import move_curve

REPORT_POLICY = (
    "default-src 'none'; style-src 'unsafe-inline'; img-src data:; base-uri 'none'; form-action 'none'"
)

_PAGE, _HALF_A_PAGE, _SLIDE, _HALF_A_SLIDE = (700, 560), (345, 460), (1220, 520), (604, 520)
"""The most that a floor may take up: width and height, in pixels."""
_STACKED_HEIGHT = 262
_WELL_NAMED = 0.9

Which = Literal["current", "proposed"]


@dataclass(frozen=True)
class Subject:
    project_id: str
    comparison: Comparison
    names: tuple[str, str]
    """Of the layout before, and the layout after."""
    proposal: RunProposal | None = None
    """None for a layout that was saved by hand, of which nothing is proved."""
    from_scenario: bool = False
    """The layout before is a scenario, and not the current layout."""

    def filename(self, which: Which, ending: str) -> str:
        source = f"run {self.proposal.run.number}" if self.proposal else self.names[which == "proposed"]
        return f"{self.comparison.project.name}, {source}, {ending}"


def run_subject(stored: CurrentProject, proposal: ShownProposal) -> Subject:
    names = proposal.run.project.current_label, proposal.choice.title
    return Subject(stored.id, proposal.comparison, names, proposal)


def scenario_subject(stored: CurrentProject, first: str = "", second: str = "") -> Subject:
    """A blank name is the current layout. One that has gone is refused, lest the board get another."""
    project = stored.project
    require_ready(project)
    before, after = (scenario_layout(project, n) if n else project.current_layout for n in (first, second))
    if after is None:
        raise InputError("Report", "There is no current layout.", "Choose a scenario.")
    names = first or project.current_label, second or project.current_label
    return Subject(stored.id, compare(project, after, before), names, from_scenario=bool(first))


def report_html(subject: Subject, app: Services) -> str:
    comparison, proposal = subject.comparison, subject.proposal
    project, before, after = comparison.project, comparison.before, comparison.after
    floors = printed_floors(comparison, *(_HALF_A_PAGE if before else _PAGE))
    is_cramped = before and any(floor.after.named_share < _WELL_NAMED for floor in floors)
    larger = printed_floors(comparison, *_PAGE, with_before=False) if is_cramped else []
    consequences, stays = consequences_of(comparison), staying(project)
    template = templates().get_template("report/report.html")
    return template.render(
        comparison=comparison,
        period=project.period,
        names=subject.names,
        from_scenario=subject.from_scenario,
        proposal=proposal,
        proof=proposal and proof_status(project, proposal.run.outcome),
        warnings=proposal.run.outcome.warnings if proposal else warnings(project),
        policy=REPORT_POLICY,
        floors=floors,
        larger_floors=[floor for floor in larger if floor.has_moves],
        consequences=consequences,
        move_curve=proposal and move_curve(proposal, 410, 220),
        origins=origins_in_brief(project),
        sources=describe_sources(project),
        stays=[clinic.name for clinic in project.clinics if clinic.name in stays],
        pictures=embedded(app.projects.pictures(subject.project_id, project)),
        phases=plan_moves(project, after, before),
        crowding=consequences.crowding,
        variation=Variation(),
        found=sensitivity(project, after, Variation(), before, ends_only=True),
        typos=likely_typos(project),
        rules=[
            describe(rule)
            for rule in project.rules
            if rule.kind is not RuleKind.PINNED or rule.clinic not in stays
        ],
        weighted=not score_is_cost(project),
        today=datetime.now(UTC),
        version=version("wardwalk"),
    )


def slides_zip(subject: Subject, app: Services) -> bytes:
    """A picture for each floor, from the lowest up."""
    comparison = subject.comparison
    floors = printed_floors(comparison, *(_HALF_A_SLIDE if comparison.before else _SLIDE))
    # Long, shallow floors come out larger when one stands above the other.
    growth = _STACKED_HEIGHT / max(floor.size[1] for floor in floors)
    if is_stacked := bool(comparison.before) and growth > 1:
        floors = printed_floors(comparison, min(growth * _HALF_A_SLIDE[0], _SLIDE[0]), _STACKED_HEIGHT)
    html = (
        templates()
        .get_template("report/slides.html")
        .render(
            comparison=comparison,
            period=comparison.project.period,
            names=subject.names,
            floors=floors,
            is_stacked=is_stacked,
            pictures=embedded(app.projects.pictures(subject.project_id, comparison.project)),
        )
    )
    return as_pictures(html)


def plan_svg(subject: Subject, which: Which, app: Services) -> str:
    comparison, project, is_after = subject.comparison, subject.comparison.project, which == "proposed"
    drawing = draw_comparison(comparison, FULL_PAGE)[is_after]
    if drawing is None:
        raise InputError("Plan", "There is no current layout.", "Download the proposed plan instead.")
    template = templates().get_template("report/plan.svg")
    return template.render(
        drawing=drawing,
        title=f"{project.name}: {subject.names[is_after]}",
        evaluation=comparison.proposed if is_after else comparison.current,
        unit=project.cost_unit,
        period=project.period,
        pictures=embedded(app.projects.pictures(subject.project_id, project)),
        shorten=shorten,
    )
