"""Answers to the reader's questions. Each field is also a CLI flag and an API field."""

from datetime import date
from typing import Literal

from pydantic import Field

from app.model.parts import Name, Part

DecimalMark = Literal["point", "comma"]
DateOrder = Literal["day-first", "month-first"]
Period = Literal["day", "weekday", "week", "month", "quarter", "year"]
LengthUnit = Literal["m", "ft"]

PROPOSE = "propose"
"""The answer by which a page asks for the safe readings, where the command line keeps its defaults."""


class ImportOptions(Part):
    encoding: str | None = Field(
        None, max_length=40, description="Code page of text files that are not Unicode, such as cp1252."
    )
    decimal_mark: DecimalMark | None = Field(
        None, description="What marks decimals, where a table leaves 1,234 or 1.234 open."
    )
    period: Period | None = Field(
        None, description="What the flows are counted over. They are scaled to a year."
    )
    length_unit: LengthUnit | None = Field(None, description="Unit of distances that state none.")
    count_pairs_once: bool = Field(False, description="Read a mirrored flow table as totals for each pair.")
    visit_columns: str | None = Field(
        None,
        max_length=400,
        description="A visit log's columns, as PATIENT,PLACE,TIME, or one by one, as place=Unit,visit=Case.",
    )
    date_order: DateOrder | None = Field(None, description="How a visit log writes a date such as 01/02.")
    scale_to_year: bool = Field(False, description="Scale a visit log from the days it covers to a year.")
    daily_journeys: bool = Field(False, description="Start a new journey each day of a visit log.")
    return_to_first: bool = Field(False, description="End each journey with a trip to its first clinic.")
    working_days: bool = Field(
        False, description="Scale a visit log to a year by its Mondays to Fridays, at 260 a year."
    )
    journey_gap: float | None = Field(
        None, gt=0, le=1e6, description="Start a new journey after a gap of more than this many hours."
    )
    entrance: Name | None = Field(None, description="A place at which every journey starts and ends.")
    first_day: date | None = Field(None, description="Leave out a log's rows before this day, as 2025-03-01.")
    last_day: date | None = Field(None, description="Leave out a log's rows after this day.")
    keep_rows: str | None = Field(
        None, max_length=4000, description='Count only these rows of a log, as "Site=North|South; Type=New".'
    )
    drop_rows: str | None = Field(
        None, max_length=4000, description='Leave out these rows of a log, as "Type=Ward round".'
    )
    count_unattended: bool = Field(
        False, description="Count a log's cancelled, missed and telephone appointments as stops."
    )
    kind_column: str | None = Field(
        None, max_length=200, description="A log's column whose values become kinds of flow."
    )
    step_free: str | None = Field(
        None, max_length=2000, description='New kinds of flow that never use stairs, as "Bed; Wheelchair".'
    )
    same_places: str | None = Field(
        None,
        max_length=40_000,
        description='The clinics that a log\'s places mean, as "XRAY=X-Ray; Cafe=". A blank leaves one out.',
    )
    accept_matches: bool = Field(
        False, description="Merge each of a log's places into the clinic that it clearly resembles."
    )
