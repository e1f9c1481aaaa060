"""Reads a workbook in a child process, which is ended if it takes too much memory or time."""

import marshal
import os
import subprocess
import sys
import threading
import time
from collections.abc import Iterator
from functools import partial
from pathlib import Path

import psutil

from app.files import limits
from app.files.cells.sheet import Cell, Sheet
from app.model.errors import InputError

_SIGNATURES = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
_IMPORT_ROOT = Path(__file__).resolve().parents[3]
_SHRINK = "Copy the tables into a new workbook, or save them as CSV."
_children = threading.BoundedSemaphore(2)


def is_workbook(data: bytes) -> bool:
    return data.startswith(_SIGNATURES)


def workbook_sheets(file: str, data: bytes) -> list[Sheet]:
    with _children:
        answer = marshal.loads(_run_child(file, data))
    if "fault" in answer:
        raise InputError(file, *answer["fault"])
    return [
        Sheet(
            file,
            sheet["name"],
            partial(_rows, sheet["chunks"]),
            hidden=sheet["hidden"],
            fault=sheet["fault"] and InputError(f'{file}, sheet "{sheet["name"]}"', *sheet["fault"]),
            caution=sheet["caution"],
            held_bytes=sum(map(len, sheet["chunks"])),
        )
        for sheet in answer["sheets"]
    ]


def _rows(chunks: list[bytes]) -> Iterator[list[Cell]]:
    for chunk in chunks:
        yield from marshal.loads(chunk)


def _run_child(file: str, data: bytes) -> bytes:
    # -P keeps the working folder off the child's import path.
    command = [sys.executable, "-P", "-m", "app.files.open.child", str(limits.WORKBOOK_MEMORY_BYTES)]
    path = os.pathsep.join(filter(None, [os.environ.get("PYTHONPATH"), str(_IMPORT_ROOT)]))
    pipe, finished, late = subprocess.PIPE, threading.Event(), threading.Event()
    with subprocess.Popen(
        command, stdin=pipe, stdout=pipe, stderr=subprocess.DEVNULL, env={**os.environ, "PYTHONPATH": path}
    ) as child:
        threading.Thread(target=_watch, args=(child, finished, late), daemon=True).start()
        try:
            output, _ = child.communicate(data)
        finally:
            finished.set()
            child.kill()
    if late.is_set():
        raise InputError(file, f"Reading it took more than {limits.WORKBOOK_SECONDS} seconds.", _SHRINK)
    if child.returncode:
        cause = "It is damaged or too large to read. A stray cell far from the table can cause this."
        raise InputError(file, cause, _SHRINK)
    return output


def _watch(child: subprocess.Popen[bytes], finished: threading.Event, late: threading.Event) -> None:
    """Linux holds the child to its memory limit. On macOS and Windows, this watch is what does."""
    deadline = time.monotonic() + limits.WORKBOOK_SECONDS
    while not finished.wait(0.05):
        try:
            # On Windows, a virtual environment's python.exe starts the real one as its own child.
            family = [process := psutil.Process(child.pid), *(process.children() if os.name == "nt" else [])]
            memory = sum(member.memory_info().rss for member in family)
            if time.monotonic() > deadline:
                late.set()
            if late.is_set() or memory > limits.WORKBOOK_MEMORY_BYTES:
                for member in family:
                    member.kill()
        except psutil.Error:
            continue
