"""A cache for what is derived from a floor's drawing. It goes by content, so other edits cost nothing."""

import hashlib
import threading
from collections.abc import Callable
from functools import wraps
from typing import TypeVar

from cachetools import LRUCache, cached

from app.model.shapes import MAX_SPACES, FloorShapes

Derived = TypeVar("Derived")

_SPACES_REMEMBERED = 3 * MAX_SPACES
_LEAST_WEIGHT = 25


def _weight(entry: tuple[FloorShapes, object]) -> int:
    return max(len(entry[0].spaces), _LEAST_WEIGHT)


# Holding the shapes keeps their id from being reused.
@cached(LRUCache(MAX_SPACES, _weight), key=id, lock=threading.Lock())
def _with_digest(shapes: FloorShapes) -> tuple[FloorShapes, bytes]:
    return shapes, hashlib.sha256(shapes.model_dump_json().encode()).digest()


def per_drawing(derive: Callable[[FloorShapes], Derived]) -> Callable[[FloorShapes], Derived]:
    remembered: LRUCache[bytes, tuple[FloorShapes, Derived]] = LRUCache(_SPACES_REMEMBERED, _weight)

    @cached(remembered, key=lambda shapes: _with_digest(shapes)[1], lock=threading.Lock())
    def with_shapes(shapes: FloorShapes) -> tuple[FloorShapes, Derived]:
        return shapes, derive(shapes)

    return wraps(derive)(lambda shapes: with_shapes(shapes)[1])
