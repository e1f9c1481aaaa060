"""Points, segments and rooms on a flat plan."""

import math

from app.model.parts import Room

Point = tuple[float, float]
Segment = tuple[Point, Point]

TOUCHING = 0.02
"""Positions are kept to the centimetre, so points closer than this are one point."""


def position(room: Room) -> Point | None:
    return None if room.x is None or room.y is None else (room.x, room.y)


def placed_on(rooms: tuple[Room, ...], floor: str) -> dict[str, Point]:
    return {room.name: point for room in rooms if room.floor == floor and (point := position(room))}


def heading(start: Point, end: Point) -> float:
    """Degrees clockwise from the x axis."""
    return math.degrees(math.atan2(end[1] - start[1], end[0] - start[0]))


def turned(point: Point, about: Point, degrees: float) -> Point:
    """Clockwise, as y runs down the plan."""
    sine, cosine = math.sin(math.radians(degrees)), math.cos(math.radians(degrees))
    right, down = point[0] - about[0], point[1] - about[1]
    return about[0] + right * cosine - down * sine, about[1] + right * sine + down * cosine


def corners_of(room: Room) -> list[Point]:
    """Of a room that is drawn as a plain rectangle."""
    x, y, right, down = room.x or 0, room.y or 0, (room.width or 0) / 2, (room.depth or 0) / 2
    return [(x - right, y - down), (x + right, y - down), (x + right, y + down), (x - right, y + down)]


def share_along(point: Point, segment: Segment) -> float:
    """Where the segment comes nearest to the point: 0 at its start, 1 at its end."""
    (x1, y1), (x2, y2) = segment
    squared = (x2 - x1) ** 2 + (y2 - y1) ** 2
    along = (point[0] - x1) * (x2 - x1) + (point[1] - y1) * (y2 - y1)
    return min(1.0, max(0.0, along / squared)) if squared else 0.0


def point_along(share: float, segment: Segment) -> Point:
    (x1, y1), (x2, y2) = segment
    return x1 + share * (x2 - x1), y1 + share * (y2 - y1)


def nearest_on(point: Point, segment: Segment) -> Point:
    return point_along(share_along(point, segment), segment)


def lies_on(point: Point, segment: Segment) -> bool:
    return math.dist(point, nearest_on(point, segment)) <= TOUCHING


def crossing(first: Segment, second: Segment) -> Point | None:
    """None when they miss each other, or run side by side."""
    ((ax, ay), (bx, by)), ((cx, cy), (dx, dy)) = first, second
    turn = (bx - ax) * (dy - cy) - (by - ay) * (dx - cx)
    if abs(turn) < 1e-9:
        return None
    on_first = ((cx - ax) * (dy - cy) - (cy - ay) * (dx - cx)) / turn
    on_second = ((cx - ax) * (by - ay) - (cy - ay) * (bx - ax)) / turn
    return point_along(on_first, first) if 0 <= on_first <= 1 and 0 <= on_second <= 1 else None
