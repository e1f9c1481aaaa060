"""The figures behind a run's charts and lists."""

from dataclasses import dataclass

from app.analysis.comparison import compare
from app.analysis.recommendation import frontier, is_priced
from app.model.evaluate import current_evaluation
from app.store.runs import StoredRun
from app.web.views.charts import Chart, chart
from app.web.views.proposal import BEST, Choice, RunProposal, choices


@dataclass(frozen=True)
class CostCurve:
    chart: Chart
    current_cost: float | None


def cost_curve(run: StoredRun) -> CostCurve | None:
    if not (points := [(point.seconds, point.cost) for point in run.outcome.curve]):
        return None
    points.append((max(run.outcome.seconds, points[-1][0]), points[-1][1]))
    current = current_evaluation(run.project)
    return CostCurve(chart(points, [current.cost] if current else []), current.cost if current else None)


@dataclass(frozen=True)
class MovePoint:
    choice: Choice
    effort: float
    """Its price, or its moves."""
    saving: float
    share_of_cost: float
    label: str
    """Empty unless it is one of the options."""


@dataclass(frozen=True)
class MoveCurve:
    title: str
    x_title: str
    points: list[MovePoint]
    chart: Chart


def move_curve(proposal: RunProposal, width: int = 460, height: int = 260) -> MoveCurve | None:
    """Against price where every move has one. None if there is nothing to choose between."""
    project, outcome, current = proposal.run.project, proposal.run.outcome, proposal.comparison.current
    if not (current and current.cost and len(steps := frontier(project, outcome)) > 1):
        return None
    by_price, kept, points = is_priced(project, outcome), choices(outcome).values(), []
    for step in steps:
        option = next((one for one in proposal.recommendation.options if one.candidate == step), None)
        choice = next(one for one in kept if one.candidate == step)
        points.append(
            MovePoint(
                Choice(option.pick, option.title, step) if option else choice,
                (step.price or 0) if by_price else step.moves,
                current.cost - step.cost,
                1 - step.cost / current.cost,
                option.title if option else "",
            )
        )
    shares = [(point.effort, 100 * point.share_of_cost) for point in points]
    # The headroom is for the label of the highest point.
    drawn = chart(shares, [0, 1.1 * max(share for _, share in shares)], 1, width, height)
    if by_price:
        return MoveCurve("Saving against price", f"Price, {project.currency}".rstrip(", "), points, drawn)
    return MoveCurve("Saving against number of moves", "Clinics moved", points, drawn)


@dataclass(frozen=True)
class Alternative:
    choice: Choice
    extra_share: float
    differences: list[str]


def alternatives(run: StoredRun) -> list[Alternative]:
    """The best layout first, then those that differ from it."""
    if (best := run.outcome.best) is None:
        return []
    return [
        Alternative(
            choice,
            choice.candidate.cost / best.cost - 1 if best.cost else 0,
            [move.clinic for move in compare(run.project, choice.candidate.layout, best.layout).moves],
        )
        for choice in choices(run.outcome).values()
        if choice.pick == BEST or choice.pick.startswith("alternative-")
    ]
