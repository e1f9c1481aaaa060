"""The analyses behind a run's tabs and the Try changes page. None of them stores anything."""

from typing import Annotated, Any, Self

from fastapi import APIRouter
from pydantic import BaseModel, Field

from app.analysis import recommendation
from app.analysis.better_layouts import Case
from app.analysis.crowding import Crowding
from app.analysis.landmarks import SegmentKind
from app.analysis.move_plan import Phase, plan_moves
from app.analysis.segments import Segment
from app.analysis.sensitivity import Sensitivity, sensitivity
from app.analysis.what_if import Option, WhatIf
from app.model.evaluate import evaluate
from app.model.parts import Layout, Part
from app.web.dependencies import CurrentProject
from app.web.views.proposal import Proposal
from app.web.views.robustness import AskedVariation, TriedCases

router = APIRouter(prefix="/projects/{project_id}", tags=["Analysis"])

# Generated clients name their method after it.
_RELEASED_OPERATION = "get_rivals_api_v1_projects__project_id__runs__run_id__rivals_get"


def _if_known(description: str) -> Any:
    return Field(None, description=description, exclude_if=lambda value: value is None)


class SegmentLoad(BaseModel):
    start: str
    end: str
    kind: SegmentKind
    before: float | None = Field(description="Trips a year, both ways. Null without a current layout.")
    after: float
    title: str | None = _if_known("Where a stretch of drawn corridor is. `start` and `end` are beside it.")
    hour_before: float | None = _if_known("Trips in the busiest hour, where that is known.")
    hour_after: float | None = _if_known("Trips in the busiest hour, where that is known.")

    @classmethod
    def of(cls, segment: Segment) -> Self:
        names = {"start": segment.start.name, "end": segment.end.name}
        return cls(**vars(segment) | names | {"title": segment.title if segment.shape else None})


class CrowdingFigures(BaseModel):
    segments: list[SegmentLoad] = Field(description="Busiest first.")
    worse_peaks: list[SegmentKind] = Field(description="The kinds whose busiest segment gets busier.")
    untraced_share: float = Field(description="Of the walking: between measured rooms, by an unknown route.")
    stranded_trips: float = Field(description="Step-free trips with no step-free route. They are left out.")


class WhatIfQuestion(Part):
    layout: Layout
    clinic: Annotated[str, Field(description="The clinic to move.")]


class OptionFigures(BaseModel):
    pick: str
    title: str
    moves: int
    cost: float
    hours_saved: float | None
    money_saved: float | None = Field(description="A year.")
    price: float | None
    payback_years: float | None

    @classmethod
    def of(cls, option: recommendation.Option) -> Self:
        benefit = option.benefit
        return cls(
            pick=option.pick,
            title=option.title,
            moves=option.candidate.moves,
            cost=option.candidate.cost,
            hours_saved=benefit.hours_saved,
            money_saved=benefit.money_saved,
            price=benefit.price,
            payback_years=benefit.payback_years,
        )


class Options(BaseModel):
    options: list[OptionFigures]
    recommended: str = Field(description="An option's `pick`.")
    keep_current: bool = Field(description="No option is worth its moves, not even the one in `recommended`.")
    why: str


@router.get("/runs/{run_id}/crowding")
def get_crowding(proposal: Proposal) -> CrowdingFigures:
    """The trips on each corridor segment, flight of stairs and lift ride."""
    crowding = Crowding(proposal.run.project, proposal.comparison.before, proposal.comparison.after)
    return CrowdingFigures(
        segments=[SegmentLoad.of(segment) for segment in crowding.segments],
        worse_peaks=[peak.kind for peak in crowding.peaks if peak.worse],
        untraced_share=crowding.untraced_share,
        stranded_trips=crowding.stranded_trips[1],
    )


@router.get("/runs/{run_id}/sensitivity")
def get_sensitivity(proposal: Proposal, variation: AskedVariation) -> Sensitivity:
    """The range of the saving, with the flows out by `percent` and the floor multiplier varied."""
    return sensitivity(proposal.run.project, proposal.comparison.after, variation)


@router.get("/runs/{run_id}/rivals", operation_id=_RELEASED_OPERATION)
def get_better_layouts(cases: TriedCases) -> list[Case]:
    """Where another layout would win. It solves each case afresh, which takes some seconds."""
    return cases


@router.get("/runs/{run_id}/move-plan")
def get_move_plan(proposal: Proposal) -> list[Phase]:
    """The moves in phases, the greatest saving first, each in an order that can be carried out."""
    return plan_moves(proposal.run.project, proposal.comparison.after)


@router.get("/runs/{run_id}/options")
def get_options(proposal: Proposal) -> Options:
    """Up to three layouts to choose between, the cheapest first, and which is recommended."""
    advised = proposal.recommendation
    return Options(
        options=[OptionFigures.of(option) for option in advised.options],
        recommended=advised.chosen.pick,
        keep_current=advised.keep_current,
        why=advised.why,
    )


@router.post("/what-if")
def ask_what_if(stored: CurrentProject, question: WhatIfQuestion) -> list[Option]:
    """What moving one clinic to each other room would save or cost, and which rules it would break."""
    project = stored.project
    evaluate(project, question.layout)  # Refuses a layout that does not fit the project.
    return WhatIf(project, question.layout, project.clinic_names.find(question.clinic, "Clinic")).options()
