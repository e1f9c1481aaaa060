"""The figures behind a run's charts and lists."""

from dataclasses import dataclass

from app.analysis.comparison import compare
from app.model.evaluate import current_evaluation
from app.model.wording import count
from app.store.runs import StoredRun
from app.web.views.charts import Chart, chart
from app.web.views.proposal import BEST, Choice, choices

_MOST_OF_THE_SAVING = 0.8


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
    saving: float
    share_of_cost: float
    share_of_best: float

    @property
    def claim(self) -> str:
        """With weights, a layout with fewer moves can save more metres than the best does."""
        share = f"{int(100 * self.share_of_best)}% of" if self.share_of_best < 1 else "all of"
        return f"{count(self.choice.candidate.moves, 'move gives', 'moves give')} {share} the saving"


@dataclass(frozen=True)
class MoveCurve:
    points: list[MovePoint]
    chart: Chart
    enough: MovePoint | None
    """The fewest moves that give most of the best layout's saving, if fewer than it makes."""


def move_curve(run: StoredRun) -> MoveCurve | None:
    best, current = run.outcome.best, current_evaluation(run.project)
    if not (best and current and run.outcome.move_curve) or best.cost >= current.cost:
        return None
    points = [
        MovePoint(choice, saving, saving / current.cost, saving / (current.cost - best.cost))
        for choice in choices(run.outcome).values()
        if choice.pick.startswith("moves-")
        for saving in [current.cost - choice.candidate.cost]
    ]
    fewer = (point for point in points if point.choice.candidate.moves < best.moves)
    return MoveCurve(
        points,
        chart(
            [(point.choice.candidate.moves, 100 * point.share_of_cost) for point in points], [0], 1, width=600
        ),
        next((point for point in fewer if point.share_of_best >= _MOST_OF_THE_SAVING), None),
    )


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
