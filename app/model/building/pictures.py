"""The picture behind a floor. What was traced moves only when the planner asks for that."""

import math

from app.model.building.geometry import TOUCHING, Point, Segment, placed_on, position, turned
from app.model.building.outlines import carried, carried_door
from app.model.building.sizes import redrawn
from app.model.building.spaces import with_shapes
from app.model.edits import changed, named
from app.model.errors import InputError
from app.model.parts import Floor, FloorPicture, Room
from app.model.project import Project
from app.model.shapes import FloorShapes

_UNSCALED_WIDTH = 60
_SAME_SHAPE = 0.005


def shown_scale(picture: FloorPicture) -> float:
    """Metres per pixel. Until it has a scale, a picture is shown as wide as a small building."""
    return picture.metres_per_pixel or _UNSCALED_WIDTH / picture.width


def on_plan(picture: FloorPicture, pixel: Point) -> Point:
    scale, corner = shown_scale(picture), (picture.x, picture.y)
    return turned((picture.x + pixel[0] * scale, picture.y + pixel[1] * scale), corner, picture.rotation)


def in_pixels(picture: FloorPicture, point: Point) -> Point:
    x, y = turned(point, (picture.x, picture.y), -picture.rotation)
    return (x - picture.x) / shown_scale(picture), (y - picture.y) / shown_scale(picture)


def floor_to_draw_on(project: Project, name: str) -> Floor:
    floor = named(project.floors, name, "floor")
    if floor.picture and floor.picture.metres_per_pixel is None:
        cause = "Its picture has no scale yet, so anything traced would have the wrong size."
        raise InputError(floor.name, cause, "Set the scale first, or remove the picture.")
    return floor


def set_picture(project: Project, name: str, picture: FloorPicture, same_area: bool = False) -> Project:
    """A new picture has no scale, unless it is said to show the same area as the one it replaces."""
    floor = named(project.floors, name, "floor")
    if (old := floor.picture) is None:
        points = placed_on(project.rooms, floor.name).values()
        left, top = (min((point[axis] - 5 for point in points), default=0) for axis in (0, 1))
        return _with_picture(project, floor, picture.replace(x=left, y=top))
    if old.digest == picture.digest:
        return project
    scale = None
    if same_area and old.metres_per_pixel:
        if not math.isclose(old.width / old.height, picture.width / picture.height, rel_tol=_SAME_SHAPE):
            cause = "It has a different shape from the old one, so it cannot show the same area."
            raise InputError("New picture", cause, "Upload it without that tick, and set its scale.")
        scale = old.metres_per_pixel * old.width / picture.width
    return _with_picture(
        project,
        floor,
        picture.replace(x=old.x, y=old.y, rotation=old.rotation if scale else 0, metres_per_pixel=scale),
    )


def remove_picture(project: Project, name: str) -> Project:
    return _with_picture(project, named(project.floors, name, "floor"), None)


def move_picture(project: Project, name: str, corner: Point) -> Project:
    floor, picture = _pictured(project, name)
    return _with_picture(project, floor, picture.replace(x=corner[0], y=corner[1]))


def turn_picture(project: Project, name: str, rotation: float) -> Project:
    """To `rotation` degrees clockwise from upright, about its middle."""
    floor, picture = _pictured(project, name)
    middle = on_plan(picture, (picture.width / 2, picture.height / 2))
    x, y = turned((picture.x, picture.y), middle, rotation - picture.rotation)
    new = picture.replace(x=round(x, 4), y=round(y, 4), rotation=math.remainder(rotation, 360))
    return _with_picture(project, floor, new)


def last_scaled(project: Project, floor: Floor) -> Floor | None:
    """The latest other floor whose picture has a scale. Sheets of one set share theirs."""
    others = (other for other in reversed(project.floors) if other.name != floor.name)
    return next((other for other in others if other.picture and other.picture.metres_per_pixel), None)


def take_scale(project: Project, name: str, source: str) -> Project:
    """A picture of the same size as the source's is also laid where that one lies."""
    (floor, picture), (_, other) = _pictured(project, name), _pictured(project, source)
    if (picture.width, picture.height) == (other.width, other.height):
        return _with_picture(project, floor, other.replace(digest=picture.digest))
    return _with_picture(project, floor, picture.replace(metres_per_pixel=other.metres_per_pixel))


def set_scale(project: Project, name: str, span: Segment, metres: float, with_drawing: bool) -> Project:
    """Make `span`, as the picture is shown now, `metres` long. Typed lengths and areas never change."""
    floor, picture = _pictured(project, name)
    if math.dist(*span) < 4 * shown_scale(picture):
        raise InputError("Scale", "The two points are too close together.", "Choose a longer length.")
    factor = metres / math.dist(*span)
    drawn = placed_on(project.rooms, floor.name)
    # About its corner, so that sheets of one set line up. Under a fixed drawing, the first point stays put.
    anchor = span[0] if (drawn or floor.shapes) and not with_drawing else (picture.x, picture.y)
    x, y = _stretched((picture.x, picture.y), anchor, factor)
    if with_drawing:
        rooms = [_scaled(room, anchor, factor) if room.name in drawn else room for room in project.rooms]
        project = project.replace(rooms=rooms)
        if floor.shapes:
            project = with_shapes(project, floor.name, _scaled_shapes(floor.shapes, anchor, factor))
    scale = shown_scale(picture) * factor
    return _with_picture(project, floor, picture.replace(x=x, y=y, metres_per_pixel=scale))


def _stretched(point: Point, anchor: Point, factor: float) -> Point:
    x, y = (round(fixed + (at - fixed) * factor, 4) for at, fixed in zip(point, anchor, strict=True))
    return x, y


def _scaled(room: Room, anchor: Point, factor: float) -> Room:
    x, y = _stretched(position(room) or anchor, anchor, factor)
    width, depth = (side and max(TOUCHING, round(side * factor, 4)) for side in (room.width, room.depth))
    return redrawn(room, x=x, y=y, width=width, depth=depth)


def _scaled_shapes(shapes: FloorShapes, anchor: Point, factor: float) -> FloorShapes:
    def move(point: Point) -> Point:
        return _stretched(point, anchor, factor)

    return FloorShapes(
        spaces=tuple(carried(space, move) for space in shapes.spaces),
        walls=tuple(carried(wall, move) for wall in shapes.walls),
        slabs=tuple(carried(slab, move) for slab in shapes.slabs),
        doors=tuple(carried_door(door, move, factor) for door in shapes.doors),
        deleted_spaces=tuple(carried(space, move) for space in shapes.deleted_spaces),
        deleted_doors=tuple(carried_door(door, move, factor) for door in shapes.deleted_doors),
    )


def _pictured(project: Project, name: str) -> tuple[Floor, FloorPicture]:
    floor = named(project.floors, name, "floor")
    if floor.picture is None:
        raise InputError(floor.name, "This floor has no picture.", "Upload one first.")
    return floor, floor.picture


def _with_picture(project: Project, floor: Floor, picture: FloorPicture | None) -> Project:
    return project.replace(floors=changed(project.floors, floor.name, picture=picture))
