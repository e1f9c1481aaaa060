"""The parts of a project. All are immutable, and refer to each other by name."""

from enum import StrEnum
from typing import Annotated, Final, Literal

from pydantic import Field

from app.model.base import MAX_AMOUNT as MAX_AMOUNT
from app.model.base import MAX_NAME_LENGTH as MAX_NAME_LENGTH
from app.model.base import Amount as Amount
from app.model.base import Coordinate as Coordinate
from app.model.base import Length as Length
from app.model.base import Name as Name
from app.model.base import Part as Part
from app.model.base import Words
from app.model.provenance import FlowSource
from app.model.shapes import FloorShapes
from app.model.wording import count

MAX_CLINICS = 500
MAX_ROOMS = 500
MAX_WAYPOINTS = 2000
MAX_ROOMS_NEEDED = 20
MAX_ROOMS_BY_AREA = 100

BY_AREA: Final = "by area"
WALKING_SPEED = 1.0
STEP_FREE_SPEED = 0.8
"""Metres a second. Round figures for people who are unwell, and for those who are pushed."""

Rating = Literal["A", "E", "I", "O", "U", "X"]

Layout = dict[str, tuple[str, ...]]
"""Each clinic's rooms."""

Pairs = dict[str, dict[str, Amount]]
"""from → to → amount. A pair that is absent was left blank."""

RATING_POINTS: dict[Rating, int] = {"A": 4, "E": 3, "I": 2, "O": 1, "U": 0, "X": -1}


class Clinic(Part):
    name: Name
    current_rooms: tuple[str, ...] = ()
    area: Amount | None = Field(None, description="Square metres that its rooms must add up to.")
    rooms_needed: Annotated[int, Field(ge=1, le=MAX_ROOMS_NEEDED)] | Literal["by area"] = Field(
        1, description='A number, or "by area" for as many rooms as its area needs.'
    )
    needs: Words = Field((), description="What each of its rooms must offer.")
    move_cost: Amount = Field(0, description="Metres a year that moving it must save to be worth it.")
    move_price: Amount | None = Field(None, description="What moving it would cost, in money.")
    also_called: Words = Field((), description="Its other names in visit logs.")

    @property
    def is_by_area(self) -> bool:
        return self.rooms_needed == BY_AREA

    @property
    def fewest_rooms(self) -> int:
        return self.rooms_needed if isinstance(self.rooms_needed, int) else 1


class RoomKind(StrEnum):
    ROOM = "room"
    JUNCTION = "junction"
    STAIRS = "stairs"
    LIFT = "lift"


class Room(Part):
    """A room, or a waypoint (junction, stairs, lift) that routes pass through and no clinic can take."""

    name: Name
    floor: str | None = None
    area: Amount | None = None
    offers: Words = ()
    x: Coordinate | None = Field(None, description="Metres to the right, to the room's centre.")
    y: Coordinate | None = Field(None, description="Metres down the plan, to the room's centre.")
    kind: RoomKind = RoomKind.ROOM
    closed: bool = Field(False, description="No clinic may take it.")
    width: Length | None = Field(None, description="Metres along x, as drawn.")
    depth: Length | None = Field(None, description="Metres along y, as drawn.")
    wait: Amount = Field(0, description="Metres added for boarding this lift.")
    spaces: tuple[str, ...] = Field((), description="Its spaces on its floor's plan. Several make a suite.")


class FloorPicture(Part):
    """A picture behind a floor's plan. The image itself is stored apart, under `digest`."""

    digest: str = Field(pattern="^[0-9a-f]{64}$", description="SHA-256 of the image file.")
    width: int = Field(ge=1, le=100_000, description="Pixels.")
    height: int = Field(ge=1, le=100_000, description="Pixels.")
    metres_per_pixel: Length | None = Field(None, description="Null until the scale is set.")
    x: Coordinate = Field(0, description="Metres to its left edge.")
    y: Coordinate = Field(0, description="Metres to its top edge.")
    rotation: float = Field(0, ge=-360, le=360, description="Degrees clockwise, about the corner at x, y.")


class Floor(Part):
    name: Name
    level: float = Field(ge=-999, le=999, allow_inf_nan=False, description="Storeys above the ground floor.")
    elevation: Coordinate | None = Field(None, description="Metres. Null means level × floor height.")
    picture: FloorPicture | None = None
    shapes: FloorShapes | None = Field(None, description="Its spaces, walls and doors.")


class Corridor(Part):
    """One walkable segment: a corridor, a flight of stairs, a lift ride, or a link between buildings."""

    start: str
    end: str
    metres: Amount | None = Field(None, description="As measured. Null takes the length from the drawing.")
    one_way: bool = False


class RouteKind(StrEnum):
    ANY = "any"
    STEP_FREE = "step-free"


class FlowKind(Part):
    """The flows of one kind, such as patients or beds."""

    name: Name = "patients"
    weight: float = Field(1, ge=0, le=1e6, allow_inf_nan=False)
    trips: Pairs = Field({}, description="from clinic → to clinic → trips a year, or in `source.days`.")
    route: RouteKind = Field(RouteKind.ANY, description="A step-free route never uses stairs.")
    speed: float | None = Field(
        None,
        ge=0.01,
        le=100,
        allow_inf_nan=False,
        description="Metres a second. Null is 1, or 0.8 step-free.",
    )
    cost_per_hour: Amount | None = Field(None, description="In money. Null shows none.")
    source: FlowSource | None = Field(None, description="Where the trips came from. Null if they were typed.")

    @property
    def metres_a_second(self) -> float:
        return self.speed or (STEP_FREE_SPEED if self.route is RouteKind.STEP_FREE else WALKING_SPEED)

    @property
    def days(self) -> float | None:
        """The days that the trips cover. None for a year."""
        return self.source.days if self.source else None

    @property
    def period(self) -> str:
        if self.source and self.source.per:
            return self.source.per
        return "a year" if self.days is None else f"in {count(self.days, 'day')}"


class RuleKind(StrEnum):
    PINNED = "pinned"
    NOT_IN = "not in"
    ON_FLOOR = "on floor"
    NOT_ON_FLOOR = "not on floor"
    WITHIN = "within"
    AT_LEAST = "at least"
    SAME_FLOOR = "same floor"

    @property
    def takes(self) -> tuple[str, ...]:
        """The fields of `Rule` that this kind fills."""
        match self:
            case RuleKind.PINNED | RuleKind.NOT_IN:
                return ("room",)
            case RuleKind.ON_FLOOR | RuleKind.NOT_ON_FLOOR:
                return ("floor",)
            case RuleKind.WITHIN | RuleKind.AT_LEAST:
                return ("other", "metres")
            case RuleKind.SAME_FLOOR:
                return ("other",)


class Rule(Part):
    clinic: str
    kind: RuleKind
    room: str | None = None
    floor: str | None = None
    other: str | None = Field(None, description="A second clinic.")
    metres: Amount | None = None


class Scenario(Part):
    """A layout saved under a name. Clinics added since then are missing from it."""

    name: Name
    layout: Layout
