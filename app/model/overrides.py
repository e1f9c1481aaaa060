"""Project settings that the command line and the API can give beside the files."""

from pydantic import Field

from app.model.parts import Part


class Overrides(Part):
    """Settings that win over the file's own."""

    floor_height: float | None = Field(
        None, ge=0, description="Metres from one floor to the next. Default 4."
    )
    floor_multiplier: float | None = Field(
        None, ge=0, description="What a metre of height counts as. Default 3."
    )
    distances_include_floors: bool | None = Field(None, description="Add nothing for changing floors.")
    next_door: float | None = Field(
        None, ge=0, description="Most metres between a clinic's rooms. Default 15."
    )
    max_moves: int | None = Field(None, ge=0, description="Move at most this many clinics.")
    budget: float | None = Field(None, ge=0, description="The most that the moves may cost, in money.")
