"""One floor as it is drawn: spaces, walls and doors. Lengths are metres, with y running down the plan."""

from enum import StrEnum
from typing import Annotated

from pydantic import Field

from app.model.base import Coordinate, Name, Part

MAX_SPACES = 5000
"""In a whole project."""

Point = tuple[Coordinate, Coordinate]
Ring = Annotated[tuple[Point, ...], Field(min_length=3, max_length=5000)]
"""Its last point joins its first, and is not repeated."""


class SpaceUse(StrEnum):
    ROOM = "room"
    CIRCULATION = "circulation"
    STAIRS = "stairs"
    LIFT = "lift"
    SERVICE = "service"
    IGNORED = "ignored"


class Area(Part):
    outline: Ring
    holes: tuple[Ring, ...] = Field((), max_length=2000)


class Space(Area):
    """It takes part in a solve, or in a link between floors, when a room lists it in `spaces`."""

    name: Name = Field(description="Its number. No other space in the project has it.")
    label: Name | None = Field(None, description='What the drawing calls it, such as "Exam".')
    use: SpaceUse = SpaceUse.ROOM
    use_by_hand: bool = Field(False, description="A planner chose its use, so a revised drawing keeps that.")
    outline_by_hand: bool = Field(False, description="A planner drew it, so a revised drawing keeps it.")


class Door(Part):
    """An opening that people can walk through. It runs along its wall, from one jamb to the other."""

    start: Point
    end: Point
    depth: float = Field(0.6, gt=0, le=20, description="Metres that it opens, half to each side.")
    by_hand: bool = Field(False, description="A planner added it, so a revised drawing keeps it.")


class FloorShapes(Part):
    """People walk on the spaces that are not ignored and on the slabs, less the walls, plus the doors."""

    spaces: tuple[Space, ...] = Field((), max_length=MAX_SPACES)
    walls: tuple[Area, ...] = Field((), max_length=50_000, description="As seen from above, with thickness.")
    doors: tuple[Door, ...] = Field((), max_length=20_000)
    slabs: tuple[Area, ...] = Field((), max_length=2000, description="Floor to walk on where no space is.")
    deleted_spaces: tuple[Space, ...] = Field(
        (), max_length=MAX_SPACES, description="A planner deleted them, so a revised drawing leaves them out."
    )
    deleted_doors: tuple[Door, ...] = Field((), max_length=20_000, description="The same, for doors.")
