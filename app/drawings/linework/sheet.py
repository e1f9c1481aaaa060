"""A drawing as bare lines and text, with y running down."""

import math
from collections import defaultdict
from collections.abc import Callable, Collection, Iterable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import shapely
from numpy.typing import NDArray
from shapely import Geometry, LineString, Polygon

from app.model.errors import InputError

Points = NDArray[np.float64]

MAX_STROKES = 500_000


@dataclass(frozen=True, eq=False)
class Stroke:
    """A closed stroke repeats its first point."""

    layer: str
    points: Points
    filled: bool = False
    holes: tuple[Points, ...] = ()
    door: int | None = None
    """The strokes of one door symbol share this number."""

    @cached_property
    def line(self) -> LineString:
        return LineString(self.points)

    @cached_property
    def is_closed(self) -> bool:
        return len(self.points) > 3 and bool(
            np.hypot(*(self.points[0] - self.points[-1])) <= self.size * 3e-3
        )

    @cached_property
    def size(self) -> float:
        return float(np.ptp(self.points, axis=0).max())

    @cached_property
    def inside(self) -> Geometry:
        """Empty unless it is closed."""
        if not self.is_closed:
            return Polygon()
        return shapely.make_valid(Polygon(self.points, self.holes), method="structure", keep_collapsed=False)


@dataclass(frozen=True)
class Text:
    """One line of text, placed by its middle."""

    words: str
    x: float
    y: float
    height: float


@dataclass(frozen=True)
class Sheet:
    strokes: list[Stroke]
    texts: list[Text]

    @cached_property
    def by_layer(self) -> dict[str, list[Stroke]]:
        layers = defaultdict(list)
        for stroke in self.strokes:
            layers[stroke.layer].append(stroke)
        return dict(layers)

    def on(self, layers: Collection[str]) -> list[Stroke]:
        return [stroke for layer in self.by_layer if layer in layers for stroke in self.by_layer[layer]]

    def scaled(self, factor: float) -> "Sheet":
        return self._changed(lambda points: points * factor, factor)

    def moved(self, offset: Points) -> "Sheet":
        return self._changed(lambda points: points + offset, 1)

    def _changed(self, change: Callable[[Points], Points], factor: float) -> "Sheet":
        places = change(np.array([(text.x, text.y) for text in self.texts]).reshape(-1, 2)).tolist()
        return Sheet(
            [replace(s, points=change(s.points), holes=tuple(map(change, s.holes))) for s in self.strokes],
            [Text(t.words, x, y, t.height * factor) for t, (x, y) in zip(self.texts, places, strict=True)],
        )


def chained(strokes: Iterable[Stroke], within: float) -> list[Stroke]:
    """Joins each stroke to the one before if it starts where that ends: plotters break curves into bits."""
    runs: list[list[Stroke]] = []
    for stroke in strokes:
        last = runs[-1][-1] if runs else None
        if (
            last
            and (last.layer, last.door, last.filled, stroke.filled)
            == (stroke.layer, stroke.door, False, False)
            and math.dist(last.points[-1], stroke.points[0]) <= within
            and math.dist(last.points[-1], runs[-1][0].points[0]) > within
        ):
            runs[-1].append(stroke)
        else:
            runs.append([stroke])
    return [
        replace(first, points=np.vstack([first.points, *(s.points[1:] for s in rest)])) if rest else first
        for first, *rest in runs
    ]


def check_stroke_count(name: str, strokes: int) -> None:
    if strokes > MAX_STROKES:
        cure = "Ask the architect for one floor a file, without furniture, hatching and services."
        raise InputError(name, f"The drawing has more than {MAX_STROKES:,} lines.", cure)
