"""Compiling in child processes.

Within one process Numba compiles one kernel at a time, and holds up every other thread while it does.
Children compile side by side, and leave the kernels on disk for their parent to load.
"""

import os
import subprocess
import sys
import threading
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any, cast

from numba.core import event

import app
from app.solver.elshafei.swaps import move

_MOST_CHILDREN = 4
"""Each takes a few hundred megabytes."""
_NICENESS = 5


def core_count() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


_free_cores = threading.Semaphore(min(core_count(), _MOST_CHILDREN))
_this_thread = threading.local()


class _MustCompileError(Exception):
    pass


class _CompileGuard(event.Listener):  # type: ignore[misc]
    def on_start(self, _: object) -> None:
        if getattr(_this_thread, "only_loads", False):
            raise _MustCompileError

    def on_end(self, _: object) -> None:
        pass


event.register("numba:compile", _CompileGuard())


def _kernel_folder() -> Path | None:
    """Where one kernel that every method needs is kept. None if no folder can be written to."""
    path = cast(Any, move).stats.cache_path
    return None if path is None else Path(path)


def runs_without_compiling(use: Callable[[], object]) -> bool:
    """Calls it, but gives up at the first kernel that is neither loaded nor on disk."""
    # Numba takes a second to start, which a new install need not wait for to learn that it has nothing.
    if (folder := _kernel_folder()) is None or not any(folder.glob("*.nbc")):
        return False
    _this_thread.only_loads = True
    try:
        use()
    except _MustCompileError:
        return False
    finally:
        _this_thread.only_loads = False
    return True


def compile_in_child(module: str, argument: str) -> None:
    """Runs the module and waits for it, unless no folder can keep what it would compile."""
    if _kernel_folder() is None:
        return
    folders = [str(Path(app.__file__).parent.parent), os.environ.get("PYTHONPATH")]
    environment = os.environ | {"PYTHONPATH": os.pathsep.join(filter(None, folders))}
    command, unseen = [sys.executable, "-P", "-m", module, argument], subprocess.DEVNULL
    with (
        _free_cores,
        suppress(OSError),
        subprocess.Popen(
            command, stdin=subprocess.PIPE, stdout=unseen, stderr=unseen, env=environment
        ) as child,
    ):
        child.wait()


def end_with_parent() -> None:
    """For the child. The parent writes nothing to it, and its input closes however the parent ends."""

    def watch() -> None:
        os.read(0, 1)
        os._exit(1)

    # On Windows, a blocked read of the input can hang the loading of libraries in other threads.
    if sys.platform != "win32":
        os.nice(_NICENESS)  # The parent's pages and first answer come before it.
        threading.Thread(target=watch, daemon=True).start()
