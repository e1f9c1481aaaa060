"""The spaces that share a wall, or face each other across a corridor."""

from collections import defaultdict
from dataclasses import dataclass

import numpy as np
import shapely
from shapely import STRtree

from app.model.routes.door_sites import THICKEST_WALL
from app.model.routes.ground import Ground, ground_of
from app.model.routes.polygons import along_outline, lines_between
from app.model.routes.remembered import per_drawing
from app.model.shapes import FloorShapes, SpaceUse

WIDEST_CORRIDOR = 6
LEAST_FRONTAGE = 0.75
"""Metres. Rooms that only meet at a corner do not join."""

_SPACING = 0.4

Frontages = dict[tuple[int, int], float]


@dataclass(frozen=True)
class Neighbours:
    sharing_a_wall: frozenset[tuple[str, str]]
    joining: frozenset[tuple[str, str]]
    """Those, and the ones that face each other."""


@per_drawing
def neighbours_of(shapes: FloorShapes) -> Neighbours:
    ground = ground_of(shapes)
    names = [
        name
        for name, space in ground.spaces.items()
        if space.use is not SpaceUse.CIRCULATION and not ground.outlines[name].is_empty
    ]
    beside, opposite = _frontages(ground, names) if names else ({}, {})

    def pairs(frontages: Frontages) -> frozenset[tuple[str, str]]:
        wide = [sorted(pair) for pair, metres in frontages.items() if metres >= LEAST_FRONTAGE]
        return frozenset((names[one], names[other]) for one, other in wide)

    return Neighbours(pairs(beside), pairs(beside) | pairs(opposite))


def _frontages(ground: Ground, names: list[str]) -> tuple[Frontages, Frontages]:
    """Look straight out from every wall: the metres along which each space sees each other one first."""
    outlines = np.array([ground.outlines[name] for name in names], dtype=object)
    marks = [along_outline(outline, _SPACING) for outline in outlines]
    points, outward, _, metres = map(np.concatenate, zip(*marks, strict=True))
    source = np.repeat(np.arange(len(names)), [len(mark[0]) for mark in marks])
    rays = lines_between(points + 0.01 * outward, points + WIDEST_CORRIDOR * outward)
    ray, seen = STRtree(outlines).query(rays, "intersects")
    # Stepping along the ray is many times quicker than cutting it.
    shapely.prepare(outlines)
    gaps = np.full(len(ray), np.inf)
    for gap in np.r_[0.05, np.arange(THICKEST_WALL / 2, WIDEST_CORRIDOR, THICKEST_WALL / 2)][::-1]:
        gaps[shapely.contains_xy(outlines[seen], *(points[ray] + gap * outward[ray]).T)] = gap
    order = np.lexsort((gaps, ray))
    first = order[np.diff(ray[order], prepend=-1) > 0]
    first = first[np.isfinite(gaps[first]) & (seen[first] != source[ray[first]])]
    ray, seen, gaps = ray[first], seen[first], gaps[first]
    shapely.prepare(ground.corridors)
    halfway = points[ray] + outward[ray] * gaps[:, None] / 2
    # Where corridors are only traced as lines, any narrow gap between rooms is taken for one.
    across = shapely.contains_xy(ground.corridors, *halfway.T) | ground.corridors.is_empty
    is_wall = gaps <= THICKEST_WALL + 1e-9
    wall_and_facing: tuple[Frontages, Frontages] = defaultdict(float), defaultdict(float)
    for frontages, chosen in zip(wall_and_facing, (is_wall, across & ~is_wall), strict=True):
        for one, other, length in zip(source[ray[chosen]], seen[chosen], metres[ray[chosen]], strict=True):
            frontages[int(one), int(other)] += length
    return wall_and_facing
