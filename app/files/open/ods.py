"""What calamine does not tell of an OpenDocument sheet: errors, merged cells, and how numbers are shown."""

import re
from collections import defaultdict
from xml.etree import ElementTree
from zipfile import ZipFile

from app.files.cells.sheet import UNCOMPUTED, Merge, is_error
from app.files.open.faults import Faults
from app.files.open.number_formats import Packed, as_shown

_WORTH_A_SCAN = re.compile(rb':formula=|value-type="error"|rows-spanned=|<number:number-style')
_MOST_REPEATS = 3000


class OdsScan:
    def __init__(self, archive: ZipFile) -> None:
        self._faults: dict[str, Faults] = defaultdict(lambda: defaultdict(dict))
        self.merges: dict[str, list[Merge]] = defaultdict(list)
        self.shown: dict[str, dict[int, dict[int, Packed]]] = defaultdict(dict)
        if _WORTH_A_SCAN.search(archive.read("content.xml")):
            self._scan(archive)

    def faults(self, sheet: str) -> Faults:
        return self._faults[sheet]

    def _scan(self, archive: ZipFile) -> None:
        sheet, row = "", 0
        for event, element in ElementTree.iterparse(archive.open("content.xml"), ("start", "end")):
            if event == "start" and element.tag.endswith("}table"):
                sheet, row = _attributes(element).get("name", ""), 0
            elif event == "end" and element.tag.endswith("}table-row"):
                rows = range(row, row + int(_attributes(element).get("number-rows-repeated", 1)))
                self._scan_row(sheet, rows, element)
                row = rows.stop
                element.clear()

    def _scan_row(self, sheet: str, rows: range, element: ElementTree.Element) -> None:
        column, codes, shown = 0, dict[int, str](), dict[int, Packed]()
        for cell in element:
            attributes, text = _attributes(cell), "".join(cell.itertext()).strip()
            columns = range(column, column + int(attributes.get("number-columns-repeated", 1)))
            column = columns.stop
            if (span := int(attributes.get("number-rows-spanned", 1))) > 1:
                self.merges[sheet].append(Merge(columns.start, rows.start, rows.start + span - 1))
            if code := _fault(cell, attributes, text):
                codes |= dict.fromkeys(columns, code)
            elif attributes.get("value-type") == "float" and "value" in attributes:
                packed = as_shown(float(attributes["value"]), text)
                shown |= dict.fromkeys(columns[:_MOST_REPEATS] if isinstance(packed, tuple) else (), packed)
        if codes:
            self._faults[sheet].update(dict.fromkeys(rows, codes))
        if shown:
            self.shown[sheet].update(dict.fromkeys(rows[:_MOST_REPEATS], shown))


def _attributes(element: ElementTree.Element) -> dict[str, str]:
    return {key.rpartition("}")[2]: value for key, value in element.attrib.items()}


def _fault(cell: ElementTree.Element, attributes: dict[str, str], text: str) -> str | None:
    is_marked = "error" in cell.attrib.values()
    if "formula" not in attributes and not is_marked:
        return None
    if is_error(text) or is_marked:
        return text if is_error(text) else "#VALUE!"
    return UNCOMPUTED if not len(cell) and not any(key.endswith("value") for key in attributes) else None
