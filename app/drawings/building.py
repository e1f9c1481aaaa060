"""What a reader is told, and the building that it gives back."""

from collections.abc import Callable
from typing import Literal

from pydantic import Field

from app.model.base import Length, Name, Part
from app.model.parts import Floor, Room
from app.model.shapes import Point

Unit = Literal["m", "cm", "mm", "ft", "in"]
METRES_PER_UNIT: dict[Unit, float] = {"m": 1.0, "cm": 0.01, "mm": 0.001, "ft": 0.3048, "in": 0.0254}

Progress = Callable[[str], None]
"""Takes a few words on what is being read now."""


class DrawingOptions(Part):
    """A planner's corrections. Where one is not given, the reader makes a guess and reports it."""

    unit: Unit | None = Field(None, description="The unit of a drawing that states none, or a wrong one.")
    room_layers: tuple[str, ...] | None = Field(None, description="The layers that hold room outlines.")
    wall_layers: tuple[str, ...] | None = Field(None, description="The layers or pens that hold walls.")
    page: int = Field(1, ge=1, le=10_000, description="The page of a PDF.")
    metres_per_unit: Length | None = Field(None, description="From a known length. It wins over the unit.")


class DrawingFlags(Part):
    """The corrections that the command line and the API take."""

    unit: Unit | None = Field(None, description="The drawing's unit, where it states none or a wrong one.")
    room_layers: str | None = Field(None, description="The layers that hold room outlines, as A,B.")
    wall_layers: str | None = Field(None, description="The layers or pens that hold walls, as A,B.")

    def drawing_options(self) -> DrawingOptions:
        rooms, walls = (
            None if text is None else tuple(filter(None, map(str.strip, text.split(","))))
            for text in (self.room_layers, self.wall_layers)
        )
        return DrawingOptions(unit=self.unit, room_layers=rooms, wall_layers=walls)


class Layer(Part):
    """A layer, or a PDF's pen, with enough of its lines to recognise it and click it."""

    name: str
    role: Literal["rooms", "walls", "unused"]
    lines: dict[str, tuple[tuple[Point, ...], ...]] = Field({}, description="floor → lines, in metres.")


class DrawnBuilding(Part):
    """Every floor has its `shapes`."""

    floors: tuple[Floor, ...]
    landings: tuple[Room, ...] = Field((), description="Stops of stairs or lifts that have no space.")
    links: tuple[tuple[Name, Name], ...] = Field((), description="Spaces or landings, a floor apart.")
    departments: dict[str, Name] = Field({}, description="space → who is in it, where the file says.")
    layers: tuple[Layer, ...] = ()
    metres_per_unit: Length = 1
    scale_reason: str = Field("", description="A sentence on how the scale was settled.")
    warnings: tuple[str, ...] = ()
