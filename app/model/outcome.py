"""What is asked of a run, and what it has found so far. Both are stored with the run."""

from enum import StrEnum
from typing import Literal

from pydantic import Field

from app.model.parts import Layout, Part

Phase = Literal["compiling", "starting", "searching", "proving", "moves", "checking", "done"]
Ending = Literal["proved", "converged", "limit", "stopped", "finished"]


class Method(StrEnum):
    AUTO = "auto"
    ELSHAFEI = "elshafei"
    EXACT = "exact"


class RunOptions(Part):
    method: Method = Method.AUTO
    seconds: float | None = Field(
        None, gt=0, le=86_400, allow_inf_nan=False, description="Time limit. Null picks one from the size."
    )
    threads: int | None = Field(None, ge=1, le=256, description="Null uses every core.")
    seed: int = Field(0, ge=0, lt=2**32)
    iterations: int | None = Field(
        None, ge=1, le=10**12, description="A work limit in place of the clock, for a repeatable result."
    )
    patience: int = Field(50, ge=0, le=100_000, description="The 1977 method's m.")
    move_curve: bool = Field(False, description="Also find the best layout for fewer moves.")
    check_seconds: float = Field(
        0,
        ge=0,
        le=86_400,
        allow_inf_nan=False,
        description="After the search, spend up to this long on proving how good its layout is.",
    )


class CurvePoint(Part):
    seconds: float
    cost: float
    score: float


class Candidate(Part):
    """A layout that keeps every rule, with the evaluator's figures for it."""

    layout: Layout
    cost: float
    score: float
    moves: int
    price: float | None = Field(None, description="Of the moves. Null when no clinic has a move price.")


class TraceStep(Part):
    """One step of the 1977 method. Costs count each flow once, as typed."""

    part: Literal["A", "B"]
    action: Literal["pin", "rank", "partner", "swap", "restart", "repair"] = Field(
        description="rank is step 4, partner is step 5; restart goes on from a stored layout; "
        "repair mends the rules that the method does not know."
    )
    clinic: str | None = None
    room: str | None = None
    cost: float
    swapped_with: str | None = None
    cost_after_swap: float | None = None


class Clash(Part):
    """Why there is no layout."""

    proven: bool = Field(description="False means that none was found, which is not the same as impossible.")
    rules: tuple[str, ...] = Field((), description="A small set of rules that cannot all hold, in words.")
    minimal: bool = Field(True, description="False when time ran out, so that some rules may play no part.")


class Outcome(Part):
    best: Candidate | None = None
    lower_bound: float | None = Field(None, description="No layout that keeps the rules has a lower cost.")
    score_bound: float | None = Field(None, description="No layout that keeps the rules has a lower score.")
    proven_optimal: bool = False
    seconds: float = Field(0, description="Search time, without start-up and compilation.")
    check_seconds: float = Field(0, description="Spent after the search on proving how good its layout is.")
    iterations: int = 0
    phase: Phase = "starting"
    ending: Ending | None = None
    curve: tuple[CurvePoint, ...] = Field((), description="The best layout so far, over time.")
    alternatives: tuple[Candidate, ...] = Field(
        (), description="Good layouts that really differ from the best."
    )
    move_curve: tuple[Candidate, ...] = Field(
        (), description="The best found for each number of moves, rising."
    )
    price_curve: tuple[Candidate, ...] = Field((), description="The best found for each price, rising.")
    trace: tuple[TraceStep, ...] = ()
    clash: Clash | None = None
    warnings: tuple[str, ...] = ()

    @property
    def is_checking(self) -> bool:
        """The search is over and its layouts can be shown, while the proof goes on."""
        return self.phase == "checking" and self.best is not None

    @property
    def is_first_answer(self) -> bool:
        """A quick layout, to show until the full search has been compiled."""
        return self.phase == "compiling" and self.best is not None
