"""Records of fixed size, which kernels pass on as one pointer.

A tuple of thirty arrays is copied at every call, and takes long to compile. A class here only describes its
record: each field is a number, or an array that is annotated with its shape.
"""

from functools import cache
from typing import Annotated, Any, TypeVar, cast, get_args, get_origin, get_type_hints

import numpy as np
from numpy.typing import NDArray

MOST = 520
"""Of rooms, and of clinics. Rows as long as a power of two would crowd each other out of the cache."""

Bytes = NDArray[np.int8]
"""A record cannot hold an array of flags."""
Shorts = NDArray[np.int16]
Singles = NDArray[np.float32]

Record = TypeVar("Record")

_NUMBERS = {int: np.int64, float: np.float64, bool: np.bool_}


def new_record(description: type[Record]) -> Record:
    """Full of zeros."""
    return cast(Record, np.zeros(1, _layout(cast(Any, description))).view(np.recarray)[0])


@cache
def _layout(description: type) -> np.dtype[Any]:
    fields: list[Any] = []
    for name, hint in get_type_hints(description, include_extras=True).items():
        if get_origin(hint) is Annotated:
            array, *shape = get_args(hint)
            fields.append((name, get_args(get_args(array)[-1])[0], tuple(shape)))
        else:
            fields.append((name, _NUMBERS[hint]))
    return np.dtype(fields, align=True)
