"""One page's paths and text, in points from the top left corner as it is shown."""

import ctypes
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
import pypdfium2
import pypdfium2.raw as pdfium
import shapely

from app.drawings.linework.sheet import Points, Sheet, Stroke, Text, chained, check_stroke_count
from app.model.errors import InputError
from app.model.names import clean_name
from app.model.wording import count

_ASK_AGAIN = "Ask the architect to plot it again, or for a DXF file."
_ROUNDING = 0.07
"""Points by which the ends of lines that meet may differ."""
_DEEPEST_FORM = 15
_MOST_LETTERS = 200_000
_FEWEST_LINES_OVER_A_SCAN = 100
_ALONG = np.linspace(0, 1, 7)[1:, None]
_BEZIER = np.hstack(
    [(1 - _ALONG) ** 3, 3 * (1 - _ALONG) ** 2 * _ALONG, 3 * (1 - _ALONG) * _ALONG**2, _ALONG**3]
)


class ScannedPlan(InputError):
    """The page is a picture, to be traced."""


@dataclass(frozen=True)
class Page:
    sheet: Sheet
    """Its layers are the PDF's own, or else its pens."""
    pen_widths: dict[str, float]
    size: Points
    pages: int


def read_page(name: str, data: bytes, number: int) -> Page:
    try:
        with pypdfium2.PdfDocument(data) as document:
            if number > len(document):
                cause = f"There is no page {number}: the PDF has {count(len(document), 'page')}."
                raise InputError(name, cause, "Choose another page.")
            return _read(name, document[number - 1], len(document))
    except pypdfium2.PdfiumError as error:
        if "password" in str(error).lower():
            raise InputError(
                name, "The PDF needs a password.", "Print it to a new PDF without one."
            ) from None
        raise InputError(name, "The PDF is damaged or cut short.", _ASK_AGAIN) from None


def _read(name: str, page: Any, pages: int) -> Page:
    size, upright = np.array(page.get_size()), _upright(page)
    strokes, widths, pictured = list[Stroke](), dict[str, float](), 0.0
    top = (pdfium.FPDFPage_GetObject(page, i) for i in range(pdfium.FPDFPage_CountObjects(page)))
    for kind, item, matrix, layer in _objects(top, upright, None, 0):
        stretch = abs(matrix[0, 0] * matrix[1, 1] - matrix[0, 1] * matrix[1, 0])
        if kind == pdfium.FPDF_PAGEOBJ_IMAGE:
            pictured += stretch
            continue
        rings = None
        for pen, width in _pens(item, stretch**0.5):
            rings = rings or [ring @ matrix[:2, :2] + matrix[2, :2] for ring in _subpaths(item)]
            widths[layer or pen] = max(width or 0, widths.get(layer or pen, 0))
            rings = [ring for ring in rings if np.abs(ring).max() < 10 * size.max()]
            if width is None:
                strokes += _fills(layer or pen, rings)
            else:
                strokes += [Stroke(layer or pen, ring) for ring in rings]
        check_stroke_count(name, len(strokes))
    if pictured > 0.25 * size.prod() and len(strokes) < _FEWEST_LINES_OVER_A_SCAN:
        cure = "Put it behind a floor on the Floor plans page and click each room, or ask for a DXF file."
        raise ScannedPlan(name, "The page is a scanned picture, which holds no lines to read.", cure)
    if not strokes:
        raise InputError(name, "The page has no lines on it.", "Choose the page that shows the floor plan.")
    return Page(Sheet(chained(strokes, _ROUNDING), _texts(page, upright)), widths, size, pages)


def _fills(layer: str, rings: list[Points]) -> list[Stroke]:
    """A ring within another of the same path is a hole in it, and one within a hole is filled again."""
    closed = [np.vstack([ring, ring[:1]]) for ring in rings if len(ring) > 2]
    if len(closed) < 2:
        return [Stroke(layer, ring, filled=True) for ring in closed]
    shapes = [shapely.make_valid(shapely.Polygon(ring), method="structure") for ring in closed]
    outer, inner = shapely.STRtree(shapes).query(shapes, "contains_properly")
    depths = np.bincount(inner, minlength=len(closed))
    return [
        Stroke(layer, ring, True, tuple(closed[i] for i in inner[outer == n] if depths[i] == depths[n] + 1))
        for n, ring in enumerate(closed)
        if depths[n] % 2 == 0
    ]


def _upright(page: Any) -> Points:
    left, bottom, right, top = page.get_bbox()
    rows = {
        0: [(1, 0), (0, -1), (-left, top)],
        90: [(0, 1), (1, 0), (-bottom, -left)],
        180: [(-1, 0), (0, 1), (right, -bottom)],
        270: [(0, -1), (-1, 0), (top, right)],
    }[page.get_rotation()]
    return np.column_stack([rows, (0.0, 0.0, 1.0)])


def _objects(
    items: Iterator[Any], outer: Points, outer_layer: str | None, depth: int
) -> Iterator[tuple[int, Any, Points, str | None]]:
    """Paths and pictures, each with the matrix that puts it on the page, and its layer."""
    own = pdfium.FS_MATRIX()
    for item in items:
        kind = pdfium.FPDFPageObj_GetType(item)
        if kind == pdfium.FPDF_PAGEOBJ_TEXT or not pdfium.FPDFPageObj_GetMatrix(item, own):
            continue
        matrix = np.array([(own.a, own.b, 0), (own.c, own.d, 0), (own.e, own.f, 1)]) @ outer
        layer = _layer(item) or outer_layer
        if kind == pdfium.FPDF_PAGEOBJ_FORM and depth < _DEEPEST_FORM:
            inner = [
                pdfium.FPDFFormObj_GetObject(item, i) for i in range(pdfium.FPDFFormObj_CountObjects(item))
            ]
            yield from _objects(iter(inner), matrix, layer, depth + 1)
        elif kind in (pdfium.FPDF_PAGEOBJ_PATH, pdfium.FPDF_PAGEOBJ_IMAGE):
            yield kind, item, matrix, layer


def _layer(item: Any) -> str | None:
    for number in range(pdfium.FPDFPageObj_CountMarks(item)):
        mark, size = pdfium.FPDFPageObj_GetMark(item, number), ctypes.c_ulong()
        text = (ctypes.c_ushort * 256)()
        if pdfium.FPDFPageObjMark_GetParamStringValue(mark, b"Name", text, ctypes.sizeof(text), size):
            return clean_name(bytes(text)[: size.value].decode("utf-16-le", "replace")) or None
    return None


def _pens(item: Any, stretch: float) -> Iterator[tuple[str, float | None]]:
    """The name and width of the pen that strokes a path, and the name of its fill. White is left out."""
    fills, strokes, width = ctypes.c_int(), ctypes.c_int(), ctypes.c_float()
    pdfium.FPDFPath_GetDrawMode(item, fills, strokes)
    if fills.value and (colour := _colour(item, pdfium.FPDFPageObj_GetFillColor)):
        yield f"Fill {colour}", None
    if strokes.value and (colour := _colour(item, pdfium.FPDFPageObj_GetStrokeColor)):
        pdfium.FPDFPageObj_GetStrokeWidth(item, width)
        points = round(width.value * stretch, 2)
        dashed = " dashed" if pdfium.FPDFPageObj_GetDashCount(item) > 0 else ""
        yield f"Pen {points:g} pt {colour}{dashed}", points


def _colour(item: Any, getter: Any) -> str | None:
    channels = [ctypes.c_uint() for _ in range(4)]
    getter(item, *channels)
    red, green, blue, _ = (channel.value for channel in channels)
    if min(red, green, blue) > 250:
        return None
    if red == green == blue:
        return f"grey {round(100 - red / 2.55)}%" if red else "black"
    return f"#{red:02x}{green:02x}{blue:02x}"


def _subpaths(item: Any) -> list[Points]:
    paths: list[list[Any]] = []
    controls: list[tuple[float, float]] = []
    x, y = ctypes.c_float(), ctypes.c_float()
    for number in range(pdfium.FPDFPath_CountSegments(item)):
        segment = pdfium.FPDFPath_GetPathSegment(item, number)
        pdfium.FPDFPathSegment_GetPoint(segment, x, y)
        kind, point = pdfium.FPDFPathSegment_GetType(segment), (x.value, y.value)
        if kind == pdfium.FPDF_SEGMENT_MOVETO or not paths:
            paths.append([point])
        elif kind == pdfium.FPDF_SEGMENT_BEZIERTO:
            controls.append(point)
            if len(controls) == 3:
                paths[-1] += map(tuple, (_BEZIER @ [paths[-1][-1], *controls]).tolist())
                controls = []
        elif point != paths[-1][-1]:
            paths[-1].append(point)
        if pdfium.FPDFPathSegment_GetClose(segment) and paths[-1][-1] != paths[-1][0]:
            paths[-1].append(paths[-1][0])
    return [np.array(points) for points in paths if len(points) > 1]


def _texts(page: Any, upright: Points) -> list[Text]:
    """Letters that follow each other closely make a line, however the file groups them."""
    letters = page.get_textpage()
    runs: list[tuple[list[str], list[Points]]] = []
    space = ""
    for number in range(min(letters.count_chars(), _MOST_LETTERS)):
        code = pdfium.FPDFText_GetUnicode(letters, number)
        letter = "-" if code == 2 else chr(code) if code < 0xD800 or 0xE000 <= code < 0xFFFE else " "
        if letter.isspace():
            space = " "
            continue
        box = np.reshape(letters.get_charbox(number, loose=True), (2, 2)) @ upright[:2, :2] + upright[2, :2]
        box = np.sort(box, axis=0)
        if runs and _follows(runs[-1][1][-1], box):
            runs[-1][0].append(space + letter)
            runs[-1][1].append(box)
        else:
            runs.append(([letter], [box]))
        space = ""
    texts = []
    for run, boxes in runs:
        low, high = np.min(boxes, axis=(0, 1)), np.max(boxes, axis=(0, 1))
        height = (high - low).min() if len(run) > 2 else (high - low)[1]
        if words := clean_name("".join(run)):
            x, y = ((low + high) / 2).tolist()
            texts.append(Text(words, x, y, 0.75 * float(height)))
    return texts


def _follows(last: Points, box: Points) -> bool:
    size = max((last[1] - last[0]).max(), (box[1] - box[0]).max())
    step = np.abs(box.mean(axis=0) - last.mean(axis=0))
    gap = np.maximum(box[0] - last[1], last[0] - box[1]).max()
    return bool(gap < 0.6 * size and step.min() < 0.25 * size and step.max() < 1.3 * size)
