"""Where a kind's flows came from. It holds totals only, and nothing of any patient."""

import zlib
from collections.abc import Mapping
from datetime import date
from typing import Annotated

from pydantic import Field

from app.model.base import Amount, Name, Part

DAYS_A_YEAR = 365
MAX_NOTES, MAX_NOTE_LENGTH = 20, 600

Note = Annotated[str, Field(max_length=MAX_NOTE_LENGTH, pattern=r"^[^\x00]*$")]


class FlowSource(Part):
    files: tuple[Name, ...] = Field((), max_length=40)
    first_day: date | None = None
    last_day: date | None = None
    days: float | None = Field(
        None, gt=0, le=1e6, description="The days that the stored trips cover. Null when they are a year's."
    )
    per: Name | None = Field(
        None, description='A period that cannot be scaled to a year, such as "per shift".'
    )
    scaled_by: Amount = Field(1, description="What the counted trips were multiplied by.")
    journeys: int | None = Field(None, ge=0, le=10**12, description="As counted, before scaling.")
    rows_left_out: dict[Name, int] = Field({}, max_length=40, description="reason → rows.")
    busiest_hour_share: float | None = Field(None, ge=0, le=1, description="Of a day's trips.")
    places_left_out: tuple[Name, ...] = Field(
        (), max_length=2000, description="Places in visit logs that are not clinics."
    )
    entrance: Name | None = Field(None, description="Where every journey was made to start and end.")
    notes: tuple[Note, ...] = Field((), max_length=MAX_NOTES, description="How the trips were counted.")
    checksum: int | None = Field(
        None, ge=0, lt=2**32, description="Of the trips as imported, so that a later change shows."
    )


def checksum_of(trips: Mapping[str, Mapping[str, float]]) -> int:
    """Renaming or reordering the clinics leaves it as it is."""
    amounts = sorted(amount for row in trips.values() for amount in row.values() if amount)
    return zlib.crc32(" ".join(f"{amount:.9g}" for amount in amounts).encode())
