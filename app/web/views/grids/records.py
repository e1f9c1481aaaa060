"""A list of named things, one to a row, and what an entry in it does to the project."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

from app.model.edits import Renaming
from app.model.errors import InputError
from app.model.names import Names, clean_name, name_key
from app.model.project import Project
from app.model.validation import explained
from app.model.wording import count
from app.web.views.grids.bad_cells import MOST_BAD_CELLS, BadCell, BadCellsError, read_cells
from app.web.views.grids.columns import Column
from app.web.views.grids.entry import Entry
from app.web.views.grids.paging import Window

Updates = dict[str, dict[str, Any]]
"""name → field → new value. A name that the project lacks is to be added."""

_ROWS_SHOWN = 100


@dataclass(frozen=True)
class RecordTable:
    """The first column is the name."""

    noun: str
    field: str
    columns: Sequence[Column]
    rename: Callable[[Project, Renaming], Project]
    update: Callable[[Project, Updates], Project]
    shows: Callable[[Any], bool] = lambda part: True

    def view(self, project: Project, start: int = 0) -> "RecordView":
        parts = self._parts(project)
        window = Window.of(len(parts), start, _ROWS_SHOWN)
        rows = [
            [column.show(getattr(part, column.field)) for column in self.columns]
            for part in parts[window.span]
        ]
        return RecordView(self, rows, window)

    def remove(self, project: Project, name: str) -> Project:
        return self.rename(project, {self._names(project).find(name, "Remove"): None})

    def enter(self, project: Project, entry: Entry) -> Project:
        block = entry.block
        columns = self._columns_from(entry.column, block)
        if columns[0].field != "name":
            targets = self._rows_from(project, entry.row, len(block))
            for other, text in entry.other_cells:
                targets, block = (
                    [*targets, self._names(project).find(other, "Grid")],
                    [*block, [text.strip()]],
                )
        elif entry.row and len(block) == len(block[0]) == 1:
            with explained(self.noun.capitalize()):
                return self.rename(project, {self._names(project).find(entry.row, "Rename"): block[0][0]})
        else:
            # Pasted names find their own rows. Renaming by position would hand one's numbers to another.
            block = [row for row in block if any(row)]
            targets = self._rows_named(project, [row[0] for row in block], must_be_new=not entry.pasted)
        values: dict[tuple[str, str], Any] = {}
        cells: dict[tuple[str, str], tuple[str, str]] = {}
        skipped, bad = entry.skipped, list[BadCell]()
        for offset, column in enumerate(columns):
            own = {
                (name, column.field): (f"{name}, {column.title}", row[offset])
                for name, row in zip(targets, block, strict=True)
                if offset < len(row) and column.field != "name" and (name, column.field) not in skipped
            }
            cells |= own
            values |= read_cells(column.read, own, bad)
        return self._updated(project, targets, values, cells, bad)

    def _updated(
        self,
        project: Project,
        names: list[str],
        values: dict[tuple[str, str], Any],
        cells: dict[tuple[str, str], tuple[str, str]],
        bad: list[BadCell],
    ) -> Project:
        """Some cells prove bad only now. Each is set aside in turn, so that all of them are named."""
        by_place = {place: address for address, (place, _) in cells.items()}
        by_place |= {f"{name}, {field.replace('_', ' ')}": (name, field) for name, field in cells}
        while len(bad) <= MOST_BAD_CELLS:
            updates: Updates = {name: {} for name in names}
            for (name, field), value in values.items():
                updates[name][field] = value
            try:
                updated = self.update(project, updates)
            except InputError as error:
                if (address := by_place.get(error.place)) is None or address not in values:
                    raise
                del values[address]
                bad.append(BadCell(*address, cells[address][1], error))
                continue
            if not bad:
                return updated
            break
        raise BadCellsError(bad)

    def _parts(self, project: Project) -> list[Any]:
        return list(filter(self.shows, getattr(project, self.field)))

    def _names(self, project: Project) -> Names:
        return Names(self.noun, (part.name for part in getattr(project, self.field)))

    def _columns_from(self, field: str, block: list[list[str]]) -> Sequence[Column]:
        fields = [column.field for column in self.columns]
        columns = self.columns[fields.index(Names("column", fields).find(field, "Grid")) :]
        if any(any(row[len(columns) :]) for row in block):
            cause = (
                f'The block is wider than the {count(len(columns), "column")} from "{columns[0].title}" on.'
            )
            raise InputError("Paste", cause, "Copy fewer columns, or import the file.")
        return columns

    def _rows_from(self, project: Project, first: str, height: int) -> list[str]:
        if not first:
            raise InputError(f"New {self.noun}", "It has no name yet.", "Type its name in the first column.")
        names = [part.name for part in self._parts(project)]
        rows = names[names.index(Names(self.noun, names).find(first, "Grid")) :]
        if height > len(rows):
            cause = (
                f'The block has {height} rows, but there are {count(len(rows), self.noun)} from "{first}" on.'
            )
            raise InputError("Paste", cause, "Copy the names too, or paste higher up.")
        return rows[:height]

    def _rows_named(self, project: Project, typed: list[str], must_be_new: bool) -> list[str]:
        known, targets = self._names(project), {}
        for position, text in enumerate(typed, 1):
            place = f"New {self.noun}" if must_be_new else f"Paste, row {position}"
            if not clean_name(text):
                raise InputError(place, f"The {self.noun} has no name.", "Put the names in the first column.")
            if name_key(text) in targets or (must_be_new and known.get(text)):
                raise InputError(place, f'The name "{text}" is used twice.', "Give each its own name.")
            targets[name_key(text)] = known.get(text) or clean_name(text)
        return list(targets.values())


@dataclass(frozen=True)
class RecordView:
    table: RecordTable
    rows: list[list[str]]
    window: Window
