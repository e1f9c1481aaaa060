"""Which kernels a run needs, and having them ready: loaded from disk, or else compiled side by side."""

import sys
import threading
from collections.abc import Callable, Collection
from contextlib import suppress

import numpy as np

from app.model.outcome import Method
from app.runs.solving.compiling import compile_in_child, end_with_parent, runs_without_compiling
from app.solver import departments
from app.solver.bounds import gilmore_lawler_bound
from app.solver.elshafei import solve_elshafei
from app.solver.feasible import find_valid
from app.solver.problem import Problem
from app.solver.search.effort import Budget
from app.solver.search.slices import best_within, tidied

_TINY = Problem.without_rules(np.arange(9.0).reshape(3, 3), 1 - np.eye(3))
_IN_ORDER = ((0,), (1,), (2,))

# A group's kernels are compiled by using them once. The slowest to compile come first.
_FIRST_USES: dict[str, Callable[[], object]] = {
    "search": lambda: best_within(_TINY, [_IN_ORDER], 3, Budget(1e4, 1e4), 0),
    "proof": lambda: gilmore_lawler_bound(_TINY),
    "tidying": lambda: tidied(_TINY, _IN_ORDER, 1e4),
    "starts": lambda: (find_valid(_TINY), solve_elshafei(_TINY)),
    "departments": departments.first_use,
}
ALL_KERNELS = tuple(_FIRST_USES)
_BY_ROOMS = ("search", "proof", "tidying", "starts")

_loaded: set[str] = set()
_not_on_disk: set[str] = set()
_locks = {name: threading.Lock() for name in ALL_KERNELS}


def kernels_needed(problem: Problem, method: Method) -> tuple[str, ...]:
    if departments.is_needed(problem):
        return "departments", "proof", "starts"
    return ("proof", "starts") if method is Method.ELSHAFEI else _BY_ROOMS


def are_loaded(kernels: Collection[str]) -> bool:
    return _loaded.issuperset(kernels)


def load_from_disk(kernels: Collection[str]) -> bool:
    """False if some must be compiled first."""
    if not _not_on_disk.isdisjoint(kernels):
        return are_loaded(kernels)
    for name in kernels:
        if name not in _loaded and not runs_without_compiling(_FIRST_USES[name]):
            _not_on_disk.add(name)
            return False
        _loaded.add(name)
    return True


def wait_for_kernels(kernels: Collection[str], should_stop: Callable[[], bool] = lambda: False) -> bool:
    """False if stopped first. Compiling then goes on, in threads that nothing joins, for the next run."""
    # Asked for everything, it compiles first what most runs need.
    if set(kernels) > set(_BY_ROOMS) and not wait_for_kernels(_BY_ROOMS, should_stop):
        return False
    threads = []
    for name in kernels:
        if not load_from_disk([name]):
            threads.append(threading.Thread(target=_compile, args=(name,), name="compile", daemon=True))
            threads[-1].start()
    for thread in threads:
        while thread.is_alive():
            if should_stop():
                return False
            thread.join(0.05)
    for name in set(kernels) - _loaded:
        _FIRST_USES[name]()  # Its thread failed, and this raises the error where the caller sees it.
        _loaded.add(name)
    return True


def _compile(name: str) -> None:
    """If the child leaves nothing on disk, the first use here compiles it after all."""
    with _locks[name], suppress(Exception):
        if name not in _loaded:
            compile_in_child(__name__, name)
            _FIRST_USES[name]()
            _loaded.add(name)
            _not_on_disk.discard(name)


if __name__ == "__main__":
    end_with_parent()
    _FIRST_USES[sys.argv[1]]()
