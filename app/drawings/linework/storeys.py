"""Several floors drawn side by side: told apart, named, and laid over each other."""

import re
from collections import Counter
from dataclasses import dataclass

import numpy as np
import shapely
from shapely import Geometry, STRtree
from shapely.affinity import translate

from app.drawings.linework.geometry import extent, polygons, union, without_holes
from app.drawings.linework.sheet import Points, Sheet, Text
from app.model.floors import level_of

_TITLE = re.compile(
    r"\b(floor|level|storey|basement|mezzanine|\w*geschoss|[euo]g|[ée]tage|niveau|rez|rdc|sous-sol|planta|piso"
    r"|nivel|s[oó]tano|andar|pavimento)\b|[层樓楼]",
    re.IGNORECASE,
)
_NO_TITLE = re.compile(
    r"\b(finish(es)?$|drain|box|slab|above|below|to|see|tile|joists?|ffl)\b|[:=]", re.IGNORECASE
)
_GAP = 3.0
"""Walls nearer than this belong to one plan."""


@dataclass(frozen=True)
class Storey:
    title: str | None
    sheet: Sheet
    solid: Geometry


def split_storeys(sheet: Sheet, solid: Geometry, rooms: list[shapely.Polygon]) -> list[Storey]:
    """Plans with titles of their own, or with the same walls, are floors. Others are wings of one floor."""
    drawn = [*polygons(solid), *rooms]
    islands = polygons(without_holes(union(shapely.buffer(drawn, _GAP / 2, quad_segs=2))))
    largest = max((island.convex_hull.area for island in islands), default=0)
    plans = [i for i in islands if i.convex_hull.area > 0.15 * largest and i.area > 40]
    titles = _titles(plans, sheet.texts)
    whole = [Storey(titles[0] if len(set(titles)) == 1 else None, sheet, solid)]
    if len(plans) < 2:
        return whole

    tree = STRtree(plans)
    corners = [
        np.unique(shapely.get_coordinates([d for d in drawn if p.intersects(d)]).round(2), axis=0)
        for p in plans
    ]
    fits = [_offset(corners[0], own) for own in corners]
    is_titled = None not in titles and len(set(titles)) == len(titles)
    if not is_titled and min(share for _, share in fits) < 0.3:
        return whole

    def nearest(shapes: list[Geometry]) -> list[int]:
        return list(tree.nearest(shapes)) if shapes else []

    walls = polygons(solid)
    of_stroke = nearest([shapely.Point(stroke.points[0]) for stroke in sheet.strokes])
    of_text = nearest([shapely.Point(text.x, text.y) for text in sheet.texts])
    of_wall = nearest(list(walls))
    storeys = []
    for number in sorted(range(len(plans)), key=lambda n: _reading_order(plans[n], plans)):
        own = Sheet(
            [stroke for stroke, plan in zip(sheet.strokes, of_stroke, strict=True) if plan == number],
            [text for text, plan in zip(sheet.texts, of_text, strict=True) if plan == number],
        )
        own_walls = shapely.MultiPolygon(
            [w for w, plan in zip(walls, of_wall, strict=True) if plan == number]
        )
        offset, share = fits[number]
        if share < 0.08:
            offset = corners[0].min(axis=0) - corners[number].min(axis=0)
        storeys.append(Storey(titles[number], own.moved(offset), translate(own_walls, *offset)))
    return storeys


def levels(storeys: list[Storey]) -> list[float]:
    """From their titles. One whose title does not tell follows its neighbour on the sheet."""
    told = [level_of(storey.title) if storey.title else None for storey in storeys]
    first = next((number for number, level in enumerate(told) if level is not None), 0)
    found: list[float] = []
    for level in told:
        found.append(level if level is not None else found[-1] + 1 if found else (told[first] or 0) - first)
    return found if len(set(found)) == len(found) else list(range(len(storeys)))


def _reading_order(plan: shapely.Polygon, plans: list[shapely.Polygon]) -> tuple[float, float]:
    row = min(other.bounds[1] for other in plans if other.bounds[3] > plan.centroid.y)
    return row, plan.bounds[0]


def _titles(plans: list[shapely.Polygon], texts: list[Text]) -> list[str | None]:
    titles: list[str | None] = [None] * len(plans)
    found = [
        t for t in texts if len(t.words) < 50 and _TITLE.search(t.words) and not _NO_TITLE.search(t.words)
    ]
    for text in sorted(found, key=lambda t: t.height) if plans else []:
        gaps = shapely.distance(shapely.envelope(plans), shapely.Point(text.x, text.y))
        if gaps.min() < max(extent(plans[gaps.argmin()]) / 2, 8):
            title = re.sub(r"(?i)(\s+(finish|layout|ga|general arrangement))?\s+plan$", "", text.words)
            titles[gaps.argmin()] = title if title.casefold() != "floor" else None
    return titles


def _offset(base: Points, corners: Points) -> tuple[Points, float]:
    """The move that lays the most corners on those of `base`, and the share of them that it does."""
    some = corners[:: max(1, len(corners) // 150)]
    moves = (base[:: max(1, len(base) // 3000), None] - some[None]).reshape(-1, 2)
    cells = np.round(moves / 0.05).astype(np.int64)
    (best, _), *_ = Counter(map(tuple, cells.tolist())).most_common(1)
    move = np.median(moves[(cells == best).all(axis=1)], axis=0)
    met = STRtree(np.asarray(shapely.points(base))).query(shapely.points(some + move), "dwithin", 0.05)[0]
    return move, len(set(met.tolist())) / len(some)
