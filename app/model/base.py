"""What every part of a project is made of."""

import unicodedata
from collections.abc import Container
from typing import Annotated, Any, Self

from pydantic import (
    AfterValidator,
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    GetCoreSchemaHandler,
    StringConstraints,
    ValidationInfo,
    model_validator,
)
from pydantic_core import CoreSchema

from app.model.names import clean_name

MAX_AMOUNT = 1e12
MAX_NAME_LENGTH = 120
MAX_WORDS = 200
"""In a list such as a clinic's needs."""

AS_STORED: Container[str] = {"needs", "offers"}
"""The context for validating what an earlier release stored: the lists that it did not limit."""

_MOST_KEYS = 200
_NORMALISED_GROWTH = 3


def _cleaned(text: str) -> str:
    """Normalising can part a letter from its marks. Those are not counted, so a stored name reads back."""
    if not (name := clean_name(text)):
        raise ValueError("a name cannot be blank")
    if len(name) > MAX_NAME_LENGTH:
        letters = sum(not unicodedata.category(character).startswith("M") for character in name)
        if letters > MAX_NAME_LENGTH or len(name) > _NORMALISED_GROWTH * MAX_NAME_LENGTH:
            raise ValueError(f"a name may have at most {MAX_NAME_LENGTH} letters")
    return name


def _few_words(words: Any, info: ValidationInfo) -> Any:
    is_new = info.field_name not in (info.context or ())
    if is_new and isinstance(words, list | tuple) and len(words) > MAX_WORDS:
        raise ValueError(f"it lists {len(words):,} things, and may list at most {MAX_WORDS}")
    return words


def _stop_at_first_fault(schema: object) -> None:
    if isinstance(schema, dict):
        if schema.get("type") in ("tuple", "list", "dict"):
            schema["fail_fast"] = True
        schema = [value for key, value in schema.items() if key not in ("default", "metadata")]
    for inner in schema if isinstance(schema, list) else ():
        _stop_at_first_fault(inner)


Name = Annotated[str, StringConstraints(min_length=1), AfterValidator(_cleaned)]
Words = Annotated[tuple[Name, ...], BeforeValidator(_few_words)]
Amount = Annotated[float, Field(ge=0, le=MAX_AMOUNT, allow_inf_nan=False)]
Coordinate = Annotated[float, Field(ge=-1e9, le=1e9, allow_inf_nan=False)]
Length = Annotated[float, Field(gt=0, le=1e6, allow_inf_nan=False)]


class Part(BaseModel):
    """A report of a fault takes a thousand times the memory of the fault, so few are ever collected."""

    model_config = ConfigDict(frozen=True, extra="forbid")

    def replace(self, **changes: Any) -> Self:
        """A changed copy. Unlike `model_copy`, it is validated."""
        fields = dict(self)
        return self.model_validate(fields | changes, context=fields.keys() - changes.keys())

    @model_validator(mode="before")
    @classmethod
    def _count_keys(cls, fields: Any) -> Any:
        if isinstance(fields, dict) and len(fields) > _MOST_KEYS:
            raise ValueError(f"it has {len(fields):,} fields, and may have at most {len(cls.model_fields)}")
        return fields

    @classmethod
    def __get_pydantic_core_schema__(cls, source: Any, handler: GetCoreSchemaHandler, /) -> CoreSchema:
        _stop_at_first_fault(schema := handler(source))
        return schema
