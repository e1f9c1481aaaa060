"""Compiles kernels, or loads them from disk, by using each once on a tiny problem."""

import threading
from collections.abc import Callable, Collection

import numpy as np

from app.model.outcome import Method
from app.solver.bounds import lower_bound
from app.solver.elshafei import solve_elshafei
from app.solver.feasible import find_valid
from app.solver.problem import Problem
from app.solver.search.effort import Budget
from app.solver.search.slices import best_within

_TINY = Problem.without_rules(np.arange(9.0).reshape(3, 3), 1 - np.eye(3))

_FIRST_USES: dict[str, Callable[[], object]] = {
    "common": lambda: (find_valid(_TINY), lower_bound(_TINY), solve_elshafei(_TINY)),
    "search": lambda: best_within(_TINY, [((0,), (1,), (2,))], 3, Budget(1e4, 1e4), 0),
}
ALL_KERNELS = tuple(_FIRST_USES)
_loaded: set[str] = set()


def kernels_needed(method: Method) -> tuple[str, ...]:
    return ("common",) if method is Method.ELSHAFEI else ALL_KERNELS


def load_kernels(kernels: Collection[str]) -> None:
    """Numba compiles under a lock of its own, so threads that meet here wait for each other."""
    for name in kernels:
        if name not in _loaded:
            _FIRST_USES[name]()
            _loaded.add(name)


def are_loaded(kernels: Collection[str]) -> bool:
    return _loaded.issuperset(kernels)


def wait_for_kernels(kernels: Collection[str], should_stop: Callable[[], bool]) -> bool:
    """False if stopped first. Compiling cannot be interrupted, so it gets a thread that nothing joins."""
    compiling = threading.Thread(target=load_kernels, args=(kernels,), name="compile", daemon=True)
    compiling.start()
    while compiling.is_alive():
        if should_stop():
            return False
        compiling.join(0.05)
    load_kernels(kernels)  # If the thread failed, this raises its error where the caller sees it.
    return True
