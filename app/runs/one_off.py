"""Files in, result out, nothing stored: what `wardwalk solve` and `POST /api/v1/solve` share."""

from collections.abc import Iterable, Mapping
from typing import Any, TypeVar

from pydantic import BaseModel, Field

from app.analysis.cautions import cautions
from app.analysis.time_and_money import time_and_money
from app.analysis.typos import likely_typos
from app.drawings.building import DrawnBuilding
from app.files.load import Loaded, Upload, load_project
from app.files.options import ImportOptions
from app.model.errors import InputError
from app.model.evaluate import current_evaluation, evaluate
from app.model.flow_sources import describe_sources
from app.model.outcome import Clash, Outcome
from app.model.overrides import Overrides
from app.model.parts import Layout
from app.model.project import Project
from app.model.readiness import require_ready
from app.model.wording import number

Model = TypeVar("Model", bound=BaseModel)

LOAD_OPTIONS = {*ImportOptions.model_fields, *Overrides.model_fields}


class Result(BaseModel):
    """Costs are metres, over `period`. When `layout` is null, `clash` says why."""

    layout: Layout | None
    cost: float | None
    current_cost: float | None
    trips: float
    lower_bound: float | None = Field(description="No layout that keeps the rules has a lower cost.")
    proven_optimal: bool = Field(description="It is proved that no layout has a lower score.")
    seconds: float = Field(description="Search time, without start-up and compilation.")
    warnings: list[str]
    score: float | None = Field(description="The cost with weights, ratings and move costs counted.")
    score_bound: float | None = Field(description="No layout that keeps the rules has a lower score.")
    cost_by_kind: dict[str, float]
    moved: list[str]
    clash: Clash | None
    period: str = Field("a year", description='What the costs, trips and hours cover, such as "in 26 days".')
    sources: list[str] = Field([], description="Where the flows came from, in sentences.")
    hours: float | None = Field(None, description="Spent walking in the proposed layout.")
    current_hours: float | None = None
    money_saved: float | None = Field(None, description="A year. Null when no kind has a cost per hour.")
    price: float | None = Field(None, description="Of the moves. Null when no clinic has a move price.")
    payback_years: float | None = Field(None, description="Null unless there is a price and money is saved.")


def pick(model: type[Model], values: Mapping[str, Any]) -> Model:
    """The model, from those of its fields that were given."""
    return model(**{name: values[name] for name in model.model_fields if values.get(name) is not None})


def load(uploads: list[Upload], values: Mapping[str, Any], building: DrawnBuilding | None = None) -> Loaded:
    """A project that is ready to solve. `values` holds the import options and overrides."""
    overrides = pick(Overrides, values).model_dump(exclude_none=True)
    if not uploads:
        if building:
            raise InputError("Flows", "None was given.", "Give the trips between clinics with the building.")
        raise InputError("Files", "None was given.", "Give a project file, or flows and distances.")
    loaded = load_project(uploads, pick(ImportOptions, values), building)
    project = loaded.project.replace(**overrides) if overrides else loaded.project
    try:
        require_ready(project)
    except InputError as error:
        # A misspelt name shows up as one clinic too many, and only the reader's warning says which.
        raise InputError(error.place, error.cause, " ".join([error.cure, *loaded.warnings[:5]])) from None
    slips = [
        f'The distance from "{typo.start}" to "{typo.end}" is {number(typo.measured)} m, but another route '
        f"is only {number(typo.route_metres)} m. It is used as typed: check that it is no slip."
        for typo in likely_typos(project)[:3]
    ]
    return Loaded(project, (*loaded.warnings, *slips), loaded.pictures)


def result_of(project: Project, outcome: Outcome, warnings: Iterable[str] = ()) -> Result:
    current, best = current_evaluation(project), outcome.best
    proposed = evaluate(project, best.layout) if best else None
    broken = (
        [f"The current layout breaks a rule: {r.message}" for r in current.broken_rules] if current else []
    )
    return Result(
        layout=best.layout if best else None,
        cost=proposed.cost if proposed else None,
        current_cost=current.cost if current else None,
        trips=project.trips,
        lower_bound=outcome.lower_bound,
        proven_optimal=outcome.proven_optimal,
        seconds=round(outcome.seconds, 4),
        warnings=list(
            dict.fromkeys(
                [*(cautions(project, best.layout) if best else ()), *warnings, *outcome.warnings, *broken]
            )
        ),
        score=proposed.score if proposed else None,
        score_bound=outcome.score_bound,
        cost_by_kind=proposed.cost_by_kind if proposed else {},
        moved=list(proposed.moved) if proposed else [],
        clash=outcome.clash,
        period=project.period,
        sources=describe_sources(project),
        **(vars(time_and_money(project, current, proposed)) if proposed else {}),
    )


def why_no_layout(clash: Clash | None) -> InputError:
    if clash and clash.proven:
        doubt = [] if clash.minimal else ["Time ran out while narrowing this list, so some may play no part."]
        cause = " ".join(["These cannot all hold.", *clash.rules, *doubt])
        return InputError("Rules", cause, "Loosen or remove one of them.")
    cause = "No layout that keeps every rule was found, which does not prove that there is none."
    return InputError("Rules", cause, "Allow more time, or loosen a rule.")
