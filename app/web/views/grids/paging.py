"""The part of a long list that a page shows."""

from dataclasses import dataclass
from typing import Annotated

from fastapi import Query

Offset = Annotated[int, Query(ge=0)]


@dataclass(frozen=True)
class Window:
    start: int
    stop: int
    total: int
    size: int

    @classmethod
    def of(cls, total: int, start: int, size: int) -> "Window":
        """The last window may be a quarter longer, so that a few stragglers need no page of their own."""
        start = start if start < total else max(total - size, 0)
        return cls(start, total if total - start <= size * 1.25 else start + size, total, size)

    @property
    def span(self) -> slice:
        return slice(self.start, self.stop)

    @property
    def previous(self) -> int | None:
        return max(self.start - self.size, 0) if self.start else None

    @property
    def next(self) -> int | None:
        return self.stop if self.stop < self.total else None
