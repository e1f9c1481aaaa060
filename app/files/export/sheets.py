"""Writes formatted sheets in which text always stays text."""

import io
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import xlsxwriter

Value = str | float | None

_HEADER = {"bold": True, "bg_color": "#DDEBE9", "font_color": "#12403C", "bottom": 1}
_STYLES: dict[str, dict[str, Any]] = {
    "header": _HEADER,
    "column": {**_HEADER, "align": "right", "text_wrap": True},
    "plain column": {**_HEADER, "align": "right", "indent": 1},
    "title": {"bold": True, "font_size": 15, "font_color": "#12403C"},
    "bold": {"bold": True},
    "label": {"bold": True, "valign": "top"},
    "text": {"num_format": "@"},
    "wrapped": {"text_wrap": True, "valign": "top"},
    "plain": {"align": "right", "indent": 1},
    "whole": {"num_format": "#,##0"},
    "tenths": {"num_format": "#,##0.0"},
    "whole change": {"num_format": "+#,##0;−#,##0;0"},
    "tenths change": {"num_format": "+#,##0.0;−#,##0.0;0"},
    "percent": {"num_format": "0.0%"},
}
_HEADINGS = {"text": "header", "wrapped": "header", "plain": "plain column"}
_WIDEST = 60


class _Exact(float):
    """XlsxWriter keeps 16 digits, and some numbers need 17 to come back the same."""

    def __format__(self, _: str) -> str:
        return float.__repr__(self)


class Book:
    def __init__(self) -> None:
        self._file = io.BytesIO()
        self._book = xlsxwriter.Workbook(self._file, {"in_memory": True})
        self.styles = {name: self._book.add_format(style) for name, style in _STYLES.items()}

    def sheet(self, name: str) -> Any:
        sheet = self._book.add_worksheet(name)
        sheet.set_landscape()
        sheet.fit_to_pages(1, 0)
        return sheet

    def write(self, sheet: Any, row: int, column: int, value: Value, style: str | None = None) -> None:
        styles = [self.styles[style]] if style else []
        if isinstance(value, str) and value.startswith("<r>"):
            # XlsxWriter would take this for its own markup. In pieces, it is escaped like any text.
            sheet.write_rich_string(row, column, value[0], value[1], value[2:], *styles)
        elif isinstance(value, str) and value:
            sheet.write_string(row, column, value, *styles)
        elif value is not None and not isinstance(value, str):
            sheet.write_number(row, column, _Exact(value), *styles)

    def table(
        self, name: str, header: Sequence[str], rows: Iterable[Sequence[Value]], styles: Sequence[str]
    ) -> Any:
        """A sheet with one list. `styles` are the columns'."""
        sheet, widths = self.sheet(name), [len(title) + 4 for title in header]
        for row, values in enumerate(rows, 1):
            for column, value in enumerate(values):
                self.write(sheet, row, column, value)
                if isinstance(value, str) and column < len(widths):
                    widths[column] = max(widths[column], len(value) + 2)
        for column, (title, style) in enumerate(zip(header, styles, strict=False)):
            sheet.set_column(column, column, min(max(widths[column], 14), _WIDEST), self.styles[style])
            self.write(sheet, 0, column, title, _HEADINGS.get(style, "column"))
        sheet.freeze_panes(1, 1)
        sheet.repeat_rows(0)
        return sheet

    def chart(
        self, name: str, corner: str, names: Sequence[str], pairs: Mapping[str, Mapping[str, float]]
    ) -> None:
        """A sheet with one from-to table."""
        sheet, index = self.sheet(name), {label: position for position, label in enumerate(names, 1)}
        longest = max(map(len, names))
        sheet.set_column(0, 0, min(max(longest, len(corner)) + 2, _WIDEST))
        sheet.set_column(1, len(names), min(max(longest + 2, 8), 16))
        sheet.set_row(0, 16 * (1 + min(longest // 14, 3)))
        self.write(sheet, 0, 0, corner, "header")
        for label, position in index.items():
            self.write(sheet, 0, position, label, "column")
            self.write(sheet, position, 0, label, "bold")
            for end, value in pairs.get(label, {}).items():
                sheet.write_number(position, index[end], _Exact(value))
        sheet.freeze_panes(1, 1)

    def finish(self) -> bytes:
        self._book.close()
        return self._file.getvalue()
