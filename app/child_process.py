"""Runs one of our modules in a child process, which is ended if it takes too much memory or time.

Libraries that read other people's files can hang, crash or fill the memory. The child's side calls `answer`.
"""

import os
import subprocess
import sys
import threading
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from pathlib import Path
from typing import IO

_IMPORT_ROOT = Path(__file__).resolve().parents[1]
_PROGRESS = b"progress: "
_LONGEST_LINE = 4096


class ChildTooSlow(Exception):
    """It ran out of time."""


class ChildFailed(Exception):
    """It crashed, or ran out of memory."""


def run_child(
    module: str, data: bytes, *, seconds: float, memory: int, progress: Callable[[str], None] | None = None
) -> bytes:
    """What `module` answers to `data`. `progress` is called in this thread, and ends the child by raising."""
    # -P keeps the working folder off the child's import path.
    command = [sys.executable, "-P", "-m", module, str(memory)]
    path = os.pathsep.join(filter(None, [os.environ.get("PYTHONPATH"), str(_IMPORT_ROOT)]))
    # OpenBLAS reserves memory for every core, which would count against the limit.
    environment = {**os.environ, "PYTHONPATH": path, "OPENBLAS_NUM_THREADS": "1"}
    pipe, finished = subprocess.PIPE, threading.Event()
    with (
        subprocess.Popen(command, stdin=pipe, stdout=pipe, stderr=pipe, env=environment) as child,
        ThreadPoolExecutor(2) as helpers,
    ):
        assert child.stdin and child.stdout and child.stderr
        late = helpers.submit(_watch, child.pid, finished, seconds, memory)
        output = helpers.submit(_exchange, child.stdin, child.stdout, data)
        try:
            while line := child.stderr.readline(_LONGEST_LINE):
                if progress and line.startswith(_PROGRESS):
                    progress(line.removeprefix(_PROGRESS).decode(errors="replace").strip())
            child.wait()
        finally:
            finished.set()
            if child.poll() is None:
                _end(child.pid)
    if late.result():
        raise ChildTooSlow
    if child.returncode:
        raise ChildFailed
    return output.result()


def answer(work: Callable[[bytes], bytes]) -> None:
    """The child's side of `run_child`."""
    if sys.platform == "linux":
        import resource

        ceiling = resource.getrlimit(resource.RLIMIT_AS)[1]
        memory = int(sys.argv[1]) if ceiling == resource.RLIM_INFINITY else min(int(sys.argv[1]), ceiling)
        resource.setrlimit(resource.RLIMIT_AS, (memory, memory))
        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))  # A core file would hold a visit log's rows.
    with os.fdopen(os.dup(1), "wb") as output:
        os.dup2(2, 1)  # What a library prints must not get into the answer.
        output.write(work(sys.stdin.buffer.read()))


def report_progress(words: str) -> None:
    """From the child, to the `progress` of `run_child`."""
    os.write(2, b"\n" + _PROGRESS + " ".join(words.split()).encode(errors="replace") + b"\n")


def _exchange(to_child: IO[bytes], from_child: IO[bytes], data: bytes) -> bytes:
    with suppress(OSError), to_child:  # Its exit status tells of a child that stopped reading.
        to_child.write(data)
    return from_child.read()


def _watch(pid: int, finished: threading.Event, seconds: float, memory: int) -> bool:
    """Whether time ran out. Linux holds the child to its memory limit, and elsewhere this watch does."""
    import psutil  # Here, so that the child starts sooner.

    deadline = time.monotonic() + seconds
    while not finished.is_set():
        if time.monotonic() >= deadline:
            _end(pid)
            return True
        with suppress(psutil.Error):
            if sum(psutil.Process(member).memory_info().rss for member in _family(pid)) > memory:
                _end(pid)
        finished.wait(0.05)
    return False


def _family(pid: int) -> list[int]:
    """On Windows, a virtual environment's python.exe starts the real one as its own child."""
    import psutil

    return [pid, *(child.pid for child in (psutil.Process(pid).children() if os.name == "nt" else []))]


def _end(pid: int) -> None:
    import psutil

    with suppress(psutil.Error):
        for member in _family(pid):
            psutil.Process(member).kill()
