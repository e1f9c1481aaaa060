"""A floor's spaces, walls and doors for the editor. The browser draws and labels the spaces."""

import json
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import lru_cache

from app.model.building.geometry import Point
from app.model.building.spaces import ROOM_KINDS, rooms_by_space, shapes_of
from app.model.parts import Floor
from app.model.project import Project
from app.model.routes.ground import ground_of
from app.model.routes.remembered import per_drawing
from app.model.shapes import MAX_SPACES, Area, FloorShapes, Ring, SpaceUse

USE_TITLES = {
    SpaceUse.ROOM: "Room",
    SpaceUse.CIRCULATION: "Corridor or hall",
    SpaceUse.STAIRS: "Stairs",
    SpaceUse.LIFT: "Lift",
    SpaceUse.SERVICE: "Service (toilet, store, plant)",
    SpaceUse.IGNORED: "Ignored (roof, shaft)",
}
_GOLDEN_ANGLE = 137.5


@dataclass(frozen=True)
class Holder:
    """A clinic with rooms on this floor."""

    name: str
    colour: str
    rooms: int
    area: float


@dataclass(frozen=True)
class Fabric:
    """Paths for SVG, and the rest as JSON."""

    walls: str
    slabs: str
    doors: str
    assumed_doors: str
    rings: tuple[str, ...]
    """Each space's outline and holes."""
    extent: tuple[Point, ...]


def holders_on(project: Project, floor: Floor) -> dict[str, Holder]:
    """By room. A clinic has one colour on every floor, and clinics next in the list have unlike ones."""
    here = {room.name: room for room in project.rooms if room.floor == floor.name}
    holders: dict[str, Holder] = {}
    for number, clinic in enumerate(project.clinics):
        rooms = [here[name] for name in clinic.current_rooms if name in here]
        colour = f"hsl({(200 + number * _GOLDEN_ANGLE) % 360:.0f} 62% {(80, 87, 74)[number % 3]}%)"
        holder = Holder(clinic.name, colour, len(rooms), sum(room.area or 0 for room in rooms))
        holders |= {room.name: holder for room in rooms}
    return holders


def spaces_json(
    project: Project, floor: Floor, holders: Mapping[str, Holder], marks: Mapping[str, Collection[str]]
) -> str:
    """`marks` go from a style, such as "cut-off", to the spaces that get it."""
    rooms, shapes, rows = rooms_by_space(project), shapes_of(floor), []
    for space, rings in zip(shapes.spaces, fabric_of(shapes).rings, strict=True):
        room = rooms.get(space.name)
        holder = holders.get(room.name) if room else None
        styles = [style for style, names in marks.items() if space.name in names]
        facts = {
            "name": space.name,
            "label": space.label,
            "use": space.use,
            "room": room and room.name,
            "clinic": holder.name if holder else room and room.closed and "closed",
            "colour": holder and holder.colour,
            "marks": [*styles, "waiting"] if space.use in ROOM_KINDS and not room else styles,
        }
        rows.append(f"[{json.dumps({key: fact for key, fact in facts.items() if fact})},{rings}]")
    return f"[{','.join(rows)}]"


@per_drawing
def fabric_of(shapes: FloorShapes) -> Fabric:
    # Stray walls can lie far from the building, so they count only when there is nothing else.
    corners = [corner for area in shapes.spaces or shapes.walls for corner in area.outline]
    return Fabric(
        walls=path_of(shapes.walls),
        slabs=path_of(shapes.slabs),
        doors=_compact([[*door.start, *door.end, door.depth] for door in shapes.doors]),
        assumed_doors="".join(line_of([d.start, d.end]) for d in ground_of(shapes).assumed_doors.values()),
        rings=tuple(_as_json(space.outline, space.holes) for space in shapes.spaces),
        extent=tuple(
            (end(x for x, _ in corners), end(y for _, y in corners)) for end in (min, max) if corners
        ),
    )


def path_of(areas: Iterable[Area]) -> str:
    return "".join(_as_path(area.outline, area.holes) for area in areas)


# An edit changes few of a floor's outlines.
@lru_cache(maxsize=4 * MAX_SPACES)
def _as_path(outline: Ring, holes: tuple[Ring, ...]) -> str:
    return "".join(f"{line_of(ring)}z" for ring in _rings(outline, holes))


@lru_cache(maxsize=MAX_SPACES)
def _as_json(outline: Ring, holes: tuple[Ring, ...]) -> str:
    return _compact(_rings(outline, holes))


def line_of(points: Iterable[Point]) -> str:
    return "M" + " ".join(f"{round(x, 2)} {round(y, 2)}" for x, y in points)


def _rings(outline: Ring, holes: tuple[Ring, ...]) -> list[Sequence[Point]]:
    """Outlines run one way and holes the other, so that areas which overlap can share one path."""
    return [ring if _is_clockwise(ring) == (ring is outline) else ring[::-1] for ring in (outline, *holes)]


def _is_clockwise(ring: Sequence[Point]) -> bool:
    return sum(ring[n - 1][0] * y - x * ring[n - 1][1] for n, (x, y) in enumerate(ring)) > 0


def _compact(value: object) -> str:
    return json.dumps(value, separators=(",", ":"))
