"""Rooms from walls: close every opening, and then open again those that divide nothing."""

from collections import Counter, defaultdict
from dataclasses import dataclass

import numpy as np
import shapely
from scipy.cluster.hierarchy import DisjointSet
from shapely import Geometry, LineString, Point, Polygon, STRtree

from app.drawings.linework.geometry import (
    around,
    as_lines,
    fits_circle,
    grown,
    polygons,
    segments,
    turned,
    union,
)
from app.drawings.linework.openings import NARROWEST_DOOR, SINGLE_DOOR, Opening
from app.drawings.linework.sheet import Points, Stroke
from app.drawings.linework.walls import SKIN, footprint

OUTSIDE = -1
_SMALLEST_ROOM = 1.0
_LARGEST_ALCOVE = 3.0


@dataclass(frozen=True)
class Enclosure:
    outline: Polygon
    neighbours: int
    """How many others it has a door to."""


@dataclass(frozen=True)
class Division:
    enclosures: list[Enclosure]
    doors: list[Opening]
    shut: list[Opening]
    """Windows, and gaps too narrow to walk through."""
    ground: Geometry
    """All that is indoors."""


def divide(solid: Geometry, openings: list[Opening], names: Points, details: list[Stroke]) -> Division:
    """`names` are where the drawing names a room. `details` are the strokes that may show windows."""
    closed = union([solid, *(opening.plug for opening in openings)])
    faces = _indoor_faces(closed, footprint(closed))
    faces_beside = _faces_beside(faces, openings)
    glazed = _glazed(openings, details)
    shut = {o for o in openings if o in glazed or o.width < NARROWEST_DOOR}
    shut -= _only_ways_in(
        [o for o in openings if o in glazed], [o for o in openings if o not in shut], faces_beside
    )

    passable = [opening for opening in openings if opening not in shut]
    groups = _rejoined(faces, passable, faces_beside, names)
    doors, pieces = [], {groups[number]: list[Geometry]() for number in range(len(faces))}
    neighbours: dict[int, set[int]] = {group: set() for group in pieces}
    for number, face in enumerate(faces):
        pieces[groups[number]].append(face)
    for opening in passable:
        first, second = (groups[side] for side in faces_beside[opening])
        if first == second != OUTSIDE:
            pieces[first].append(
                shapely.difference(grown(opening.plug, SKIN / 10), around(solid, opening.plug))
            )
        elif OUTSIDE not in (first, second):
            doors.append(opening)
            neighbours[first].add(second)
            neighbours[second].add(first)
        elif first != second:
            (doors.append if opening.drawn else shut.add)(opening)

    enclosures = [
        Enclosure(outline, len(neighbours[group]))
        for group, parts in pieces.items()
        if (outline := _tidied(union(parts))).area >= _SMALLEST_ROOM and fits_circle(outline, 0.7)
    ]
    ground = union([*(e.outline for e in enclosures), *(door.plug for door in doors)])
    return Division(
        enclosures, doors, [o for o in openings if o in shut and max(faces_beside[o]) != OUTSIDE], ground
    )


def _indoor_faces(closed: Geometry, ground: Geometry) -> list[Polygon]:
    """A recess in the facade lies open along much of its edge, and a hall with an entrance does not."""
    rim = shapely.boundary(ground)
    shapely.prepare(rim)
    return [
        face
        for face in polygons(shapely.difference(ground, closed))
        if face.area > 0.05
        and not (
            shapely.intersects(rim, face)
            and shapely.intersection(rim, grown(face, SKIN / 10)).length > 0.12 * face.length
        )
    ]


def _faces_beside(faces: list[Polygon], openings: list[Opening]) -> dict[Opening, tuple[int, int]]:
    tree = STRtree(faces)

    def face_at(place: Points) -> int:
        return int(next(iter(tree.query(Point(place), "within")), OUTSIDE))

    return {o: (face_at(o.beside(0.06)[0]), face_at(o.beside(0.06)[1])) for o in openings}


def _glazed(openings: list[Opening], details: list[Stroke]) -> set[Opening]:
    """A window has three lines or more along its gap. A threshold has one or two."""
    edges = segments(stroke.points for stroke in details if stroke.size > 0.3 and not stroke.filled)
    edges = edges[np.abs(edges[:, 1] - edges[:, 0]).max(axis=1) > 0.25]
    tree, glazed = STRtree(as_lines(edges)), set()
    for opening in openings:
        if opening.drawn or opening.thickness <= 3 * SKIN:
            continue
        across = LineString(opening.beside(0.03) + 0.2 * opening.width * opening.along)
        near = edges[tree.query(across, "intersects")] - opening.middle
        offsets, runs = near @ turned(opening.along), near @ opening.along
        lengthwise = (np.ptp(offsets, axis=1) < 0.01) & (np.abs(runs).max(axis=1) < opening.width / 2 + 0.3)
        if len(np.unique(np.round(offsets[lengthwise, 0] / 0.008))) >= 3:
            glazed.add(opening)
    return glazed


def _only_ways_in(
    glazed: list[Opening], open_gaps: list[Opening], faces_beside: dict[Opening, tuple[int, int]]
) -> set[Opening]:
    """A sliding door looks like a window. Such a gap is a door if nothing else joins its two sides."""
    joined, doors = DisjointSet(side for pair in faces_beside.values() for side in pair), set()
    ways = Counter(side for pair in faces_beside.values() for side in pair)
    likeliest = sorted(
        glazed, key=lambda o: (o.width > SINGLE_DOOR, -max(ways[side] for side in faces_beside[o]))
    )
    for opening in [*open_gaps, *likeliest]:
        if (
            opening.width >= NARROWEST_DOOR
            and OUTSIDE not in faces_beside[opening]
            and joined.merge(*faces_beside[opening])
        ):
            doors.add(opening)
    return doors


def _rejoined(
    faces: list[Polygon], openings: list[Opening], faces_beside: dict[Opening, tuple[int, int]], names: Points
) -> dict[int, int]:
    """face → the face that stands for its room."""
    groups = DisjointSet(range(len(faces)))
    named = set(STRtree(faces).query(shapely.points(names), "within")[1].tolist())
    inner = [o for o in openings if OUTSIDE not in faces_beside[o]]
    doors_are_drawn = sum(o.drawn for o in inner) > 0.4 * sum(o.width < SINGLE_DOOR for o in inner)

    beyond = defaultdict(list)
    for first, second in (faces_beside[opening] for opening in inner):
        beyond[first].append(second)
        beyond[second].append(first)

    def is_hall(face: int) -> bool:
        members = groups.subset(face)
        return sum(other not in members for member in members for other in beyond[member]) >= 4

    def area(face: int) -> float:
        return sum(faces[member].area for member in groups.subset(face))

    def is_named(face: int) -> bool:
        return not named.isdisjoint(groups.subset(face))

    for opening in sorted(inner, key=lambda o: (o.drawn, max(faces[side].area for side in faces_beside[o]))):
        first, second = sorted(faces_beside[opening], key=area)
        if is_named(first) and is_named(second):
            continue
        is_sure = opening.drawn or (
            opening.between_ends and opening.width < SINGLE_DOOR and not doors_are_drawn
        )
        widens = sum(_widens(opening, side, faces[face]) for side, face in enumerate(faces_beside[opening]))
        if is_sure:
            divides = area(first) >= (0.4 if opening.drawn else _SMALLEST_ROOM)
        elif opening.width > SINGLE_DOOR and not opening.between_ends:
            divides = widens == 2 and not doors_are_drawn and area(first) > 2 * _LARGEST_ALCOVE
        elif doors_are_drawn and not (is_hall(first) or is_hall(second)):
            is_doorway = opening.width < SINGLE_DOOR or not (is_named(first) or is_named(second))
            divides = is_doorway and opening.between_ends and widens == 2 and area(first) > _LARGEST_ALCOVE
        else:
            divides = widens > 0 and (area(first) > _LARGEST_ALCOVE or is_named(first))
        if not divides:
            groups.merge(first, second)
    return {OUTSIDE: OUTSIDE} | {face: groups[face] for face in range(len(faces))}


def _widens(opening: Opening, side: int, face: Polygon) -> bool:
    """Beyond a door the space is wider than the door. Along a corridor it is not."""
    middle, reach = opening.beside(0.4)[side], (opening.width / 2 + 1.5) * opening.along
    return bool(face.intersection(LineString([middle - reach, middle + reach])).length > opening.width + 0.45)


def _tidied(shape: Geometry) -> Polygon:
    parts = polygons(shapely.simplify(grown(shape, SKIN), SKIN))
    return max(parts, key=lambda part: part.area, default=Polygon())
