"""`read`, `solve` and `evaluate`."""

import os
import warnings
import weakref
from collections.abc import Mapping, Sequence
from typing import Any, Literal

from app.drawings.building import DrawingFlags, DrawnBuilding
from app.drawings.read import drawing_files, read_drawings
from app.files.load import read_upload
from app.model.errors import InputError
from app.model.evaluate import Evaluation
from app.model.evaluate import evaluate as evaluate_layout
from app.model.outcome import RunOptions
from app.model.project import Project
from app.model.validation import explained
from app.runs import one_off
from wardwalk._tables import Table, uploads_of

Path = str | os.PathLike[str]

_warnings_of: dict[int, tuple[str, ...]] = {}
"""What `read` said of each project that is still in use, by its id, for `solve` to repeat."""


class InputWarning(UserWarning):
    """Something that `read` assumed or left out."""


def read(
    file: Path | None = None,
    *,
    clinics: Table = None,
    rooms: Table = None,
    flows: Table = None,
    distances: Table = None,
    rules: Table = None,
    visits: Table = None,
    kinds: Table = None,
    building: Path | Sequence[Path] = (),
    **options: Any,
) -> Project:
    """A project that is ready to solve, from a whole project's `file`, from tables, or from both.

    A table is a path, a data frame, an array or a list of rows. `building` is one or more drawings.
    `options` are the flags of `wardwalk solve` that say how files are read, such as `floor_height=3.5`.
    Bad input raises InputError.
    """
    if unknown := options.keys() - one_off.LOAD_OPTIONS - DrawingFlags.model_fields.keys():
        raise TypeError(f"read() got an unexpected keyword argument '{min(unknown)}'")
    tables = {
        "clinics": clinics,
        "rooms": rooms,
        "flows": flows,
        "distances": distances,
        "rules": rules,
        "visits": visits,
        "kinds": kinds,
    }
    uploads = [] if file is None else [read_upload(os.fspath(file))]
    uploads += uploads_of({name: table for name, table in tables.items() if table is not None})
    with explained():
        loaded = one_off.load(uploads, options, _drawn(building, options))
    for warning in loaded.warnings:
        warnings.warn(warning, InputWarning, stacklevel=2)
    _warnings_of[id(loaded.project)] = loaded.warnings
    weakref.finalize(loaded.project, _warnings_of.pop, id(loaded.project), None)
    return loaded.project


def _drawn(building: Path | Sequence[Path], options: Mapping[str, Any]) -> DrawnBuilding | None:
    paths = [building] if isinstance(building, str | os.PathLike) else building
    flags = one_off.pick(DrawingFlags, options)
    return read_drawings(drawing_files(paths), flags.drawing_options()) if paths else None


def solve(
    project: Project,
    *,
    method: Literal["auto", "exact", "elshafei"] = "auto",
    seconds: float | None = None,
    threads: int | None = None,
    seed: int = 0,
    iterations: int | None = None,
    patience: int | None = None,
    check_seconds: float | None = None,
    max_moves: int | None = None,
    budget: float | None = None,
) -> one_off.Result:
    """The best layout found, with the keys of `wardwalk solve --json` as attributes.

    When no layout keeps the rules, `layout` is None and `clash` says why.
    """
    from app.runs.solve import solve as run  # The solver takes a second to import.

    limits = {"max_moves": max_moves, "budget": budget}
    effort = {
        "seconds": seconds,
        "iterations": iterations,
        "patience": patience,
        "check_seconds": check_seconds,
    }
    with explained():
        options = one_off.pick(RunOptions, {"method": method, "threads": threads, "seed": seed} | effort)
        limited = project.replace(**{name: limit for name, limit in limits.items() if limit is not None})
    return one_off.result_of(limited, run(limited, options), _warnings_of.get(id(project), ()))


def evaluate(project: Project, layout: Mapping[str, str | Sequence[str]] | None = None) -> Evaluation:
    """A layout's cost, and the rules that it breaks. With none, the current layout's."""
    if layout is None and (layout := project.current_layout) is None:
        raise InputError(
            "Layout", "None was given, and there is no current layout.", "Give each clinic's rooms."
        )
    rooms = {clinic: (held,) if isinstance(held, str) else tuple(held) for clinic, held in layout.items()}
    return evaluate_layout(project, rooms)
