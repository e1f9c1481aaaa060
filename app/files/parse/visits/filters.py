"""Choosing a log's rows by a column's values, and splitting its trips into kinds by one."""

from dataclasses import dataclass, replace

import numpy as np

from app.files.detect.columns.visit_sample import FEW, Column, Sample, is_missing
from app.files.detect.columns.visit_words import is_on_wheels
from app.files.detect.columns.visits import Reading
from app.files.detect.table import Table
from app.files.parse.pairs import Indexes, Labels, indexes
from app.files.parse.visits.columns import NONE, column_label, find_column
from app.files.parse.visits.journeys import proposes
from app.files.parse.visits.privacy import identifies_people
from app.files.parse.visits.selection import Selection
from app.files.parse.visits.stops import Values
from app.model.errors import InputError
from app.model.names import Names, name_key
from app.model.wording import count, quoted

_MOST_KINDS = 12
_OTHERS = ""


@dataclass(frozen=True)
class Filter:
    """With no `values`, the planner ticks them on the page."""

    column: Column
    values: list[str] | None = None
    keeps: bool = True


def wanted_filters(table: Table, sample: Sample) -> list[Filter]:
    filters = []
    for text, keeps in [(table.options.keep_rows, True), (table.options.drop_rows, False)]:
        for part in filter(str.strip, (text or "").split(";")):
            title, equals, values = part.partition("=")
            if not equals:
                raise InputError(
                    "Rows", f'"{part.strip()}" names no values.', 'Write it as "Site=North|South".'
                )
            filters.append(Filter(find_column(table, sample, title), values.split("|"), keeps))
    shown = [each for each in _categories(table, sample, FEW) if each.at not in table.name_columns]
    column = _pick(table, "filter", "Choose rows by", "All rows", shown, None)
    return [*filters, Filter(column)] if column else filters


def _categories(table: Table, sample: Sample, most: int) -> list[Column]:
    return [
        each
        for each in sample.columns
        if each.at in table.shown_values and 1 < each.distinct + (each.blank_share > 0) <= most
    ]


def _pick(
    table: Table, name: str, label: str, none: str, columns: list[Column], guess: Column | None
) -> Column | None:
    if not columns:
        return None
    options = {NONE: none} | {str(each.at): column_label(table, each) for each in columns}
    pick = table.report.choose(name, label, options, str(guess.at) if guess else NONE, "journey")
    return next((each for each in columns if str(each.at) == pick), None)


def apply_filter(rows: Selection, wanted: Filter, read: Values) -> str | None:
    """Gives a sentence for the source. It names no value that could identify somebody."""
    column, keys = wanted.column, list(map(name_key, read.values))
    safe = rows.table.shown_values.get(column.at, [])
    if wanted.values is None:
        passes = _ticked(rows, column, read, safe)
    else:
        for value in wanted.values:
            if wanted.keeps and name_key(value) not in keys:
                near = Names("value", safe).suggest(value)
                cure = f'Did you mean "{near}"?' if near else "Check its spelling."
                raise InputError(rows.table.report.place, f'No row has "{value.strip()}" in {column}.', cure)
            if name_key(value) not in keys:
                rows.table.report.warn(f"A value to leave out is on no row of {column}.")
        named = set(map(name_key, wanted.values))
        passes = [(key in named) == wanted.keeps for key in keys]
    rows.drop(~np.array(passes)[read.codes], f"not chosen in {column}"[:120])
    gone = [text for text, passed in zip(read.values, passes, strict=True) if not passed and text in safe]
    return f"Rows with {quoted(gone, 4)} in {column} were not chosen." if gone else None


def _ticked(rows: Selection, column: Column, read: Values, safe: list[str]) -> list[bool]:
    report, known = rows.table.report, Names("value", safe)
    groups = [known.get(text) or _OTHERS for text in read.values]
    sizes = np.bincount(read.codes[rows.kept], minlength=len(groups))
    ticked = {}
    for group in dict.fromkeys([*filter(None, map(known.get, safe)), *groups]):
        name, options = f"keep-{column.at}-{name_key(group)}", {"yes": "Count", "no": "Leave out"}
        ticked[group] = (
            report.choose(name, group or "Blank or rare values", options, "yes", "filter") == "yes"
        )
        size = sum(int(each) for each, own in zip(sizes, groups, strict=True) if own == group)
        report.choices[name] = replace(report.choices[name], note=count(size, "row"))
    return [ticked[group] for group in groups]


def kind_column(table: Table, sample: Sample, reading: Reading) -> Column | None:
    """The page proposes a column that says who goes in a bed or a wheelchair."""
    if table.options.kind_column:
        column = find_column(table, sample, table.options.kind_column)
        if column is reading.who or (column.distinct > _MOST_KINDS and identifies_people(column, reading)):
            raise InputError(table.report.place, f"The {column} names people.", "Choose another kind column.")
        return column
    ends = (reading.roles.get("place"), reading.roles.get("from"))
    columns = [each for each in _categories(table, sample, _MOST_KINDS) if each not in ends]
    columns = [each for each in columns if len(table.shown_values[each.at]) == each.distinct]
    mobility = (each for each in columns if any(map(is_on_wheels, each.values)) and not each.share(r"\d"))
    guess = next(mobility, None) if proposes(table) else None
    return _pick(table, "kinds", "Split into kinds of flow by", "One kind for all", columns, guess)


def kinds_in(rows: Selection, column: Column, read: Values) -> tuple[list[str], Indexes]:
    """The kinds' names, and each row's position among them, or -1."""
    table, labels, used = rows.table, Labels(), set(np.unique(read.codes[rows.kept]).tolist())
    found = [
        labels.index(table.name_in(text, 0, column.at), "") if code in used and not is_missing(text) else -1
        for code, text in enumerate(read.values)
    ]
    if len(labels) > _MOST_KINDS:
        cause = f"The {column} has {len(labels):,} values, and a project has at most {_MOST_KINDS} kinds."
        raise InputError(table.report.place, cause, "Choose another kind column, or leave some rows out.")
    return [label.text for label in labels], indexes(found)[read.codes]
