"""What every part of a project is made of."""

from typing import Annotated, Any, Self

from pydantic import AfterValidator, BaseModel, ConfigDict, Field, StringConstraints

from app.model.names import clean_name

MAX_AMOUNT = 1e12
MAX_NAME_LENGTH = 120


def _cleaned(text: str) -> str:
    if not (name := clean_name(text)):
        raise ValueError("a name cannot be blank")
    return name


Name = Annotated[str, StringConstraints(min_length=1, max_length=MAX_NAME_LENGTH), AfterValidator(_cleaned)]
Amount = Annotated[float, Field(ge=0, le=MAX_AMOUNT, allow_inf_nan=False)]
Coordinate = Annotated[float, Field(ge=-1e9, le=1e9, allow_inf_nan=False)]
Length = Annotated[float, Field(gt=0, le=1e6, allow_inf_nan=False)]


class Part(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid")

    def replace(self, **changes: Any) -> Self:
        """A changed copy. Unlike `model_copy`, it is validated."""
        return type(self)(**{**dict(self), **changes})
