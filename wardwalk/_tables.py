"""Arrays and data frames as uploads, so that one reader gives them the meaning that it gives to files."""

import csv
import io
import os
import re
from collections.abc import Iterable, Mapping, Sequence
from numbers import Real
from typing import Any

from app.files.load import Upload, read_upload
from app.model.errors import InputError

Table = Any
"""A path, a data frame, a two-dimensional array, rows with a header, dicts, or a list of names."""

_NAMED_BY = {"flows": "clinics", "distances": "rooms"}
_MISSING = {"nan", "NaT", "<NA>"}


def uploads_of(tables: Mapping[str, Table]) -> list[Upload]:
    rows = {name: _rows(name, table) for name, table in tables.items() if not _is_path(table)}
    for name, list_name in _NAMED_BY.items():
        if _is_bare_square(rows.get(name, [])):
            if list_name not in tables:
                rows[name] = _labelled(rows[name], range(1, len(rows[name]) + 1))
            elif len(names := rows.get(list_name, [])[1:]) == len(rows[name]) and len(names[0]) == 1:
                rows[name] = _labelled(rows[name], [row[0] for row in names])
    return [
        Upload(name, _as_text(rows[name]), name) if name in rows else read_upload(os.fspath(table), name)
        for name, table in tables.items()
    ]


def _is_path(table: Table) -> bool:
    return isinstance(table, str | os.PathLike)


def _rows(name: str, table: Table) -> list[Sequence[Any]]:
    if hasattr(table, "itertuples"):
        return _pandas_rows(table)
    if hasattr(table, "iter_rows"):
        return [table.columns, *table.iter_rows()]
    if isinstance(table, Mapping | bytes) or not isinstance(table, Iterable):
        cause = f"A {type(table).__name__} is not a table."
        raise InputError(name, cause, "Give a path, a data frame, an array or a list of rows.")
    items = list(table.tolist() if hasattr(table, "tolist") else table)
    if items and all(isinstance(item, Mapping) for item in items):
        header = list(dict.fromkeys(key for item in items for key in item))
        return [header, *([item.get(key) for key in header] for item in items)]
    if all(isinstance(item, str) or not isinstance(item, Iterable) for item in items):
        return [[name.removesuffix("s")], *([item] for item in items)]
    return [list(item) if isinstance(item, Iterable) else [item] for item in items]


def _pandas_rows(frame: Any) -> list[Sequence[Any]]:
    """An index that only numbers the rows is left out, and so are columns that are only numbered."""
    index, columns = list(frame.index), list(frame.columns)
    rows: list[Sequence[Any]] = list(frame.itertuples(index=False, name=None))
    if columns == list(range(len(columns))) and index == list(range(len(index))):
        return rows
    is_numbered = all(isinstance(label, Real) for label in index) and not set(index) & set(columns)
    if is_numbered and frame.index.name is None:
        return [columns, *rows]
    labels = [label if isinstance(label, tuple) else (label,) for label in index]
    return [
        [*frame.index.names, *columns],
        *([*label, *row] for label, row in zip(labels, rows, strict=True)),
    ]


def _is_bare_square(rows: list[Sequence[Any]]) -> bool:
    return bool(rows) and all(
        len(row) == len(rows) and all(cell is None or isinstance(cell, Real) for cell in row) for row in rows
    )


def _labelled(rows: list[Sequence[Any]], names: Sequence[Any]) -> list[Sequence[Any]]:
    return [["from", *names], *([name, *row] for name, row in zip(names, rows, strict=True))]


def _as_text(rows: Iterable[Sequence[Any]]) -> bytes:
    text = io.StringIO()
    csv.writer(text, delimiter="\t").writerows(map(_cell, row) for row in rows)
    return text.getvalue().encode("utf-8-sig", "replace")


def _cell(value: Any) -> str:
    if isinstance(value, str):
        return value
    text = "" if value is None or str(value) in _MISSING else str(value).removesuffix(".0")
    # With three decimals, the point could be taken for a thousands mark.
    return f"{text}0" if re.fullmatch(r"-?\d+\.\d{3}", text) else text
