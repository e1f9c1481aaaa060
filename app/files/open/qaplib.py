"""QAPLIB's .dat format: the size, then two square matrices. Every cell keeps QAPLIB's meaning."""

import re

import numpy as np

from app.model.errors import InputError
from app.model.parts import MAX_CLINICS, Clinic, FlowKind, Room
from app.model.project import Project
from app.model.validation import explained

_ONLY_NUMBERS = re.compile(r"[-+.\deE\s]+")
_FORM = "A QAPLIB file holds the size n, and then two tables of n × n numbers."


def is_qaplib(name: str, text: str) -> bool:
    """`text` is the start of the file."""
    first_line = text.strip().partition("\n")[0].split()
    if not first_line or not first_line[0].isdecimal():
        return False
    return name.lower().endswith(".dat") or (
        len(first_line) == 1 and _ONLY_NUMBERS.fullmatch(text) is not None
    )


def read_qaplib(name: str, text: str) -> Project:
    first_line, _, rest = text.strip().replace("\r", "\n").partition("\n")
    head = first_line.split(maxsplit=2 * MAX_CLINICS**2 + 1)
    size = int(head[0][:9])
    if not 1 <= size <= MAX_CLINICS:
        raise InputError(name, f"Its size is {size:,}.", f"A project holds from 1 to {MAX_CLINICS} clinics.")
    expected = 2 * size**2
    words = rest.split(maxsplit=expected + 1)
    if len(words) != expected:  # Some copies put the best known cost beside the size; others start there.
        words = head[1:] + words
    if len(words) != expected:
        actual = "more" if len(words) > expected else f"{len(words):,}"
        raise InputError(name, f"Size {size} needs {expected:,} numbers, but it has {actual}.", _FORM)
    try:
        matrices = np.array(words, float).reshape(2, size, size)
    except ValueError:
        raise InputError(name, "It holds something that is not a number.", _FORM) from None
    names = [str(position) for position in range(1, size + 1)]
    flows, distances = (
        {start: dict(zip(names, row, strict=True)) for start, row in zip(names, matrix, strict=True)}
        for matrix in matrices.tolist()
    )
    with explained(name):
        return Project(
            name=name.rpartition(".")[0].strip()[:100] or "QAPLIB instance",
            clinics=tuple(Clinic(name=clinic) for clinic in names),
            rooms=tuple(Room(name=room) for room in names),
            flows=(FlowKind(trips=flows),),
            distances=distances,
        )
