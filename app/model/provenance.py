"""Where a kind's flows came from. It holds totals only, and nothing of any patient."""

from datetime import date

from pydantic import Field

from app.model.base import Amount, Name, Part

DAYS_A_YEAR = 365


class FlowSource(Part):
    files: tuple[Name, ...] = Field((), max_length=40)
    first_day: date | None = None
    last_day: date | None = None
    days: float | None = Field(
        None, gt=0, le=1e6, description="The days that the stored trips cover. Null when they are a year's."
    )
    scaled_by: Amount = Field(1, description="What the counted trips were multiplied by.")
    journeys: int | None = Field(None, ge=0, le=10**12, description="As counted, before scaling.")
    rows_left_out: dict[Name, int] = Field({}, max_length=40, description="reason → rows.")
    busiest_hour_share: float | None = Field(None, ge=0, le=1, description="Of a day's trips.")
