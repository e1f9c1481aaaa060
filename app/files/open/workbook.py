"""Reads a workbook in a child process, which is ended if it takes too much memory or time."""

import marshal
import threading
from collections.abc import Iterator
from functools import lru_cache, partial

from app.child_process import ChildFailed, ChildTooSlow, run_child
from app.files import limits
from app.files.cells.sheet import Cell, Formatted, Merge, Sheet
from app.model.errors import InputError

_SIGNATURES = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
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
            held_bytes=sum(len(chunk) for chunk, _ in sheet["chunks"]),
            merges=[Merge(*merge) for merge in sheet["merges"]],
        )
        for sheet in answer["sheets"]
    ]


def _rows(chunks: list[tuple[bytes, bool]]) -> Iterator[list[Cell]]:
    unpacked = lru_cache(maxsize=100_000)(Formatted)
    for chunk, has_formats in chunks:
        rows = marshal.loads(chunk)
        if has_formats:
            rows = ([unpacked(*cell) if type(cell) is tuple else cell for cell in row] for row in rows)
        yield from rows


def _run_child(file: str, data: bytes) -> bytes:
    seconds, memory = limits.WORKBOOK_SECONDS, limits.WORKBOOK_MEMORY_BYTES
    try:
        return run_child("app.files.open.child", data, seconds=seconds, memory=memory)
    except ChildTooSlow:
        raise InputError(file, f"Reading it took more than {seconds} seconds.", _SHRINK) from None
    except ChildFailed:
        cause = "It is damaged or too large to read. A stray cell far from the table can cause this."
        raise InputError(file, cause, _SHRINK) from None
