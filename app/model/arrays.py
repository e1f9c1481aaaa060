"""From-to tables as arrays, and a cache for what is derived from a project."""

import threading
from collections.abc import Callable, Mapping
from functools import wraps
from typing import TypeVar

import numpy as np
from cachetools import LRUCache, cached
from numpy.typing import NDArray

from app.model.project import Project

Floats = NDArray[np.float64]
Flags = NDArray[np.bool_]
Derived = TypeVar("Derived")

_CELLS_REMEMBERED = 1_000_000


def as_matrix(pairs: Mapping[str, Mapping[str, float]], index: Mapping[str, int], blank: float) -> Floats:
    matrix = np.full((len(index), len(index)), blank, dtype=np.float64)
    for start, row in pairs.items():
        matrix[index[start], list(map(index.__getitem__, row))] = list(row.values())
    return matrix


def per_project(derive: Callable[[Project], Derived]) -> Callable[[Project], Derived]:
    """Remember the result for the latest project objects, which never change."""
    # Holding the project keeps its id from being reused.
    remembered: LRUCache[int, tuple[Project, Derived]] = LRUCache(_CELLS_REMEMBERED, _cells_held)

    @cached(remembered, key=id, lock=threading.Lock())
    def with_project(project: Project) -> tuple[Project, Derived]:
        return project, derive(project)

    return wraps(derive)(lambda project: with_project(project)[1])


def _cells_held(entry: tuple[Project, object]) -> int:
    """At least two projects always fit, and at most 32."""
    return min(max(len(entry[0].rooms) ** 2, _CELLS_REMEMBERED // 32), _CELLS_REMEMBERED // 2)
