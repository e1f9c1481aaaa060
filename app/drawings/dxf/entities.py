"""A DXF file's model space as strokes and text, with its blocks opened."""

import io
import logging
from collections.abc import Iterable
from itertools import count
from typing import Any

import numpy as np
from ezdxf import path, recover
from ezdxf.document import Drawing
from ezdxf.lldxf.tagger import binary_tags_loader
from ezdxf.render.trace import TraceBuilder

from app.drawings.kinds import ASK_FOR_DXF
from app.drawings.linework.roles import Role, role_of
from app.drawings.linework.sheet import Points, Sheet, Stroke, Text, chained, check_stroke_count
from app.drawings.resaved import as_exported, tidy_dxf
from app.model.errors import InputError
from app.model.names import clean_name
from app.model.wording import count as counted
from app.model.wording import quoted

_CURVES = {"LWPOLYLINE", "POLYLINE", "ARC", "CIRCLE", "ELLIPSE", "SPLINE", "SOLID", "TRACE"}
_DEEPEST_BLOCK = 12
_FARTHEST = 1e11
_LETTER_WIDTH = 0.75
_LINE_SPACING = 5 / 3

# ezdxf logs each flaw that it mends, which would reach the terminal.
logging.getLogger("ezdxf").addHandler(logging.NullHandler())


def read_sheet(name: str, data: bytes) -> tuple[Sheet, int, list[str]]:
    """The sheet in the file's own units, the code of the unit that it states, and warnings."""
    try:
        if data.startswith(b"AutoCAD Binary DXF"):
            document = Drawing.load(binary_tags_loader(data))
        else:
            data = tidy_dxf(as_exported(data))
            document, _ = recover.read(io.BytesIO(data))
        entities = document.modelspace()
    except MemoryError:
        raise
    except Exception as error:  # ezdxf reports damage by many unrelated classes.
        raise InputError(name, "The DXF file is damaged or cut short.", ASK_FOR_DXF) from error
    if b"EOF" not in data[-2000:]:
        raise InputError(name, "The DXF file is damaged or cut short.", ASK_FOR_DXF)

    reader = _Reader(
        name, {layer.dxf.name.casefold() for layer in document.layers if layer.is_frozen() or layer.is_off()}
    )
    reader.read(entities)
    warnings = []
    if reader.references:
        cause = f"It refers to other drawings that are not inside it: {quoted(sorted(reader.references))}."
        cure = "Ask the architect to bind the external references and save the DXF again."
        if not reader.strokes:
            raise InputError(name, cause, cure)
        warnings.append(f"{cause} {cure}")
    if not reader.strokes:
        cure = "Ask the architect for a 2D floor plan in model space, with its walls exploded to lines."
        raise InputError(name, "The drawing has no lines in its model space.", cure)
    if reader.unread:
        warnings.append(f"{counted(reader.unread, 'object')} could not be read. Look for missing walls.")
    return Sheet(chained(reader.strokes, 1e-6), reader.texts), document.header.get("$INSUNITS", 0), warnings


class _Reader:
    def __init__(self, name: str, hidden: set[str]) -> None:
        self.name, self.hidden = name, hidden
        self.strokes: list[Stroke] = []
        self.texts: list[Text] = []
        self.references: set[str] = set()
        self.unread = 0
        self._seen, self._doors = count(1), count()

    def read(
        self, entities: Iterable[Any], parent: str = "0", door: int | None = None, depth: int = 0
    ) -> None:
        for entity in entities:
            check_stroke_count(self.name, next(self._seen))
            try:
                # What a block draws on layer 0 takes the layer that the block is put on.
                layer = parent if entity.dxf.layer == "0" else clean_name(entity.dxf.layer)
                # Room outlines are often switched off, so that they do not print.
                is_hidden = layer.casefold() in self.hidden and role_of(layer) is not Role.ROOMS
                if not is_hidden and not entity.dxf.get("invisible"):
                    self._read_one(entity, layer, door, depth)
            except (InputError, MemoryError):
                raise
            except Exception:  # One broken object should not cost the whole plan.
                self.unread += 1

    def _read_one(self, entity: Any, layer: str, door: int | None, depth: int) -> None:
        kind = entity.dxftype()
        is_door = role_of(layer) is Role.DOORS or (
            kind == "INSERT" and role_of(entity.dxf.name) is Role.DOORS
        )
        if door is None and is_door:
            door = next(self._doors)
        if kind == "LINE":
            self._add(layer, _flat([entity.dxf.start, entity.dxf.end]), door)
        elif kind in _CURVES:
            self._add_curve(entity, layer, door)
        elif kind in ("HATCH", "MPOLYGON"):
            self._add_hatch(entity, layer, door)
        elif kind in ("TEXT", "ATTRIB", "MTEXT"):
            self.texts += [text for text in _texts(entity) if abs(text.x) + abs(text.y) < _FARTHEST]
        elif kind == "INSERT" and depth < _DEEPEST_BLOCK:
            if (block := entity.block()) is not None and block.block.is_xref:
                self.references.add(entity.dxf.name)
            for copy in entity.multi_insert() if entity.mcount > 1 else [entity]:
                check_stroke_count(self.name, next(self._seen))
                self.read([*copy.virtual_entities(), *copy.attribs], layer, door, depth + 1)
        elif kind in ("MLINE", "ACAD_PROXY_ENTITY") and depth < _DEEPEST_BLOCK:
            self.read(entity.virtual_entities(), layer, door, depth + 1)
        elif kind.startswith("AEC_"):
            self.unread += 1

    def _add_curve(self, entity: Any, layer: str, door: int | None) -> None:
        kind = entity.dxftype()
        if kind == "POLYLINE" and not (entity.is_2d_polyline or entity.is_3d_polyline):
            return
        if kind == "LWPOLYLINE" and entity.has_width and role_of(layer) is Role.WALLS:
            for band in TraceBuilder.from_polyline(entity).virtual_entities():
                self._add_curve(band, layer, door)
        self._add(layer, _flattened(path.make_path(entity)), door, filled=kind in ("SOLID", "TRACE"))

    def _add_hatch(self, entity: Any, layer: str, door: int | None) -> None:
        loops = [
            loop for boundary in path.from_hatch(entity) for loop in boundary.sub_paths() if len(loop) > 1
        ]
        for outer, *inner in path.make_polygon_structure(loops):
            holes = tuple(ring for hole in inner if len(ring := _flattened(hole[0])) > 3)
            outer.close()
            self._add(layer, _flattened(outer), door, filled=True, holes=holes)

    def _add(
        self,
        layer: str,
        points: Points,
        door: int | None,
        filled: bool = False,
        holes: tuple[Points, ...] = (),
    ) -> None:
        if len(points) > 1 and np.abs(points).max() < _FARTHEST and (points != points[0]).any():
            self.strokes.append(Stroke(layer, points, filled, holes, door))


def _flat(vertices: Iterable[Any]) -> Points:
    return np.array([(vertex.x, -vertex.y) for vertex in vertices], dtype=float).reshape(-1, 2)


def _flattened(curve: Any) -> Points:
    # A fixed number of steps for each bend, because the unit is not known yet.
    return _flat(curve.flattening(distance=np.inf, segments=8))


def _texts(entity: Any) -> list[Text]:
    """Fonts are not at hand, so a line's middle is judged from its number of letters."""
    if entity.dxftype() == "MTEXT":
        lines = [line for line in map(clean_name, entity.plain_text().splitlines()) if line]
        height, anchor, angle = entity.dxf.char_height, entity.dxf.insert, entity.get_rotation()
        row, column = divmod(entity.dxf.attachment_point - 1, 3)
        top = row / 2 * (1 + _LINE_SPACING * (len(lines) - 1)) - 0.5
    else:
        lines = [line for line in [clean_name(entity.plain_text())] if line]
        _, anchor, far_end = entity.get_placement()
        anchor = entity.ocs().to_wcs(anchor if far_end is None else anchor.lerp(far_end))
        height, angle = entity.dxf.height, entity.dxf.rotation
        column = entity.dxf.halign if entity.dxf.halign < 3 else 1
        top = 0 if entity.dxf.halign == 4 else (0.5, 0.5, 0, -0.5)[entity.dxf.valign]
    turn = np.exp(1j * np.radians(angle)) * height
    texts = []
    for number, line in enumerate(lines):
        step = complex((1 - column) / 2 * _LETTER_WIDTH * len(line), top - number * _LINE_SPACING) * turn
        texts.append(Text(line, float(anchor.x + step.real), -float(anchor.y + step.imag), height))
    return texts
