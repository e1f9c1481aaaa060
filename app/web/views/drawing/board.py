"""The plan on which clinics are dragged, with what each room would save or cost."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from statistics import median
from typing import Literal

from app.analysis.comparison import Comparison
from app.analysis.what_if import Option
from app.model.arrays import per_project
from app.model.project import Project
from app.model.wording import number
from app.web.views.drawing.labels import Label, text_width
from app.web.views.drawing.layout import Drawing, DrawnRoom, draw_layout
from app.web.views.drawing.lettering import Tag
from app.web.views.drawing.movers import movers_of
from app.web.views.drawing.plan import Plan, floor_plan

Size = Literal["fit", "large"]

PAGE_WIDTH = 740
_ROOMY_BOX = 72
_MOST_ENLARGED = 4
_FIGURE_SIZE = 10.5
_SMALLEST_FIGURE = 7
_FIGURE_HEIGHT = 12


@dataclass(frozen=True)
class Square:
    """`option` is None in the selected clinic's own rooms, and everywhere when none is selected."""

    drawn: DrawnRoom
    option: Option | None = None
    strength: float = 0
    """From 0 to 1, for the shade."""
    figure: Tag | None = None


@dataclass(frozen=True)
class Board:
    drawing: Drawing
    squares: list[Square]
    resizable: bool

    @property
    def enlarged(self) -> bool:
        """True when it is wider than the page, and scrolls sideways."""
        return self.drawing.plan.width > PAGE_WIDTH


def draw_board(comparison: Comparison, options: Sequence[Option], size: Size | None) -> Board:
    project, layout, plans = comparison.project, comparison.after, _plans(comparison.project)
    plan = plans[size] if size in plans else next(iter(plans.values()))
    if not options:
        drawing = draw_layout(project, plan, layout, movers_of(comparison), before=comparison.before)
        return Board(drawing, [Square(drawn) for drawn in drawing.rooms], len(plans) > 1)
    drawing = draw_layout(project, plan, layout, foot=_FIGURE_HEIGHT)
    by_room, changes = {o.room: o for o in options}, sorted(abs(o.cost_change) for o in options)
    # One room with a huge figure would leave all the others pale.
    darkest = changes[int(0.95 * len(changes))] or changes[-1]
    squares = [_square(plan, drawn, by_room.get(drawn.room.name), darkest) for drawn in drawing.rooms]
    return Board(drawing, squares, len(plans) > 1)


def brief(amount: float) -> str:
    """In about three digits: 950, 12k, 1.4M."""
    for unit, letter in [(1e12, "T"), (1e9, "G"), (1e6, "M"), (1e3, "k")]:
        if amount >= unit * 0.9995:
            return number(amount / unit, 1 if amount < 9.95 * unit else 0) + letter
    return number(amount, 1 if amount < 9.95 else 0)


def _square(plan: Plan, drawn: DrawnRoom, option: Option | None, darkest: float) -> Square:
    if option is None:
        return Square(drawn)
    change = option.cost_change
    figure = ("−" if change < 0 else "+" if change else "") + brief(abs(change))
    slot = plan.slots[drawn.room.name]
    size = min(_FIGURE_SIZE, (slot.width - 3) / text_width(figure, 1))
    fits = size >= _SMALLEST_FIGURE and slot.height >= 2 * _FIGURE_HEIGHT
    tag = Tag(Label((figure,), size), slot.at(0, slot.height / 2 - 4 - 0.35 * size), slot.angle)
    strength = min(math.sqrt(abs(change) / darkest), 1) if darkest else 0
    return Square(drawn, option, strength, tag if fits else None)


@per_project
def _plans(project: Project) -> dict[Size, Plan]:
    """As wide as the page, and wider if that gives small rooms more space. The default comes first."""
    fit = floor_plan(project, PAGE_WIDTH)
    if (typical := _typical_width(fit)) >= 0.8 * _ROOMY_BOX:
        return {"fit": fit}
    large = floor_plan(project, round(PAGE_WIDTH * min(_ROOMY_BOX / typical, _MOST_ENLARGED)))
    if _typical_width(large) < 1.1 * typical:
        return {"fit": fit}
    return {"fit": fit, "large": large} if typical >= _ROOMY_BOX / 2 else {"large": large, "fit": fit}


def _typical_width(plan: Plan) -> float:
    return median(slot.width for slot in plan.slots.values())
