"""A variant is the project with a few changes, such as more demand or a lift out of use.

Its changes name clinics and rooms. Renames follow them, but a variant may outlive what it names.
"""

from collections.abc import Callable
from typing import Annotated, Literal

from pydantic import Field

from app.model.base import Name, Part
from app.model.parts import MAX_ROOMS, Layout

Renamer = Callable[[str], str | None]
Rooms = Annotated[tuple[Name, ...], Field(min_length=1, max_length=MAX_ROOMS)]


class Demand(Part):
    kind: Literal["demand"] = "demand"
    percent: float = Field(ge=-100, le=1000, allow_inf_nan=False, description="Added to the trips.")
    clinic: Name | None = Field(None, description="Only the trips from and to it. Null means all trips.")


class LiftClosed(Part):
    kind: Literal["lift closed"] = "lift closed"
    rooms: Rooms = Field(description="Any stop of each lift.")


class LiftAdded(Part):
    kind: Literal["lift added"] = "lift added"
    rooms: Rooms = Field(description="Where it stops: a room on each floor.")


class RoomsClosed(Part):
    kind: Literal["rooms closed"] = "rooms closed"
    rooms: Rooms


class RoomsOpened(Part):
    """For a wing that is drawn, and closed until it is built."""

    kind: Literal["rooms opened"] = "rooms opened"
    rooms: Rooms


class WingBuilt(Part):
    """Like rooms on both sides of a straight corridor."""

    kind: Literal["wing built"] = "wing built"
    rooms: Rooms = Field(description="The room at which its corridor starts. Several give a wing at each.")
    count: int = Field(ge=1, le=100)
    area: float = Field(ge=1, le=10_000, description="Of each room.")


Change = Demand | LiftClosed | LiftAdded | RoomsClosed | RoomsOpened | WingBuilt


class Variant(Part):
    name: Name
    changes: tuple[Annotated[Change, Field(discriminator="kind")], ...] = Field(min_length=1, max_length=20)
    layout: Layout | None = Field(None, description="The best that was found for it.")
    no_layout: str = Field("", max_length=8000, description="Why none was found, if so.")
    solved_for: str = Field("", max_length=64, description="A digest of the inputs that `layout` is for.")

    def renamed(self, clinics: Renamer = str, rooms: Renamer = str) -> "Variant":
        """A name that is removed stays, so that the variant can say what it lacks."""

        def changed(change: Change) -> Change:
            if isinstance(change, Demand):
                return change.replace(clinic=change.clinic and (clinics(change.clinic) or change.clinic))
            return change.replace(rooms=[rooms(room) or room for room in change.rooms])

        layout = {
            clinics(clinic) or clinic: [rooms(room) or room for room in held]
            for clinic, held in (self.layout or {}).items()
        }
        return self.replace(changes=[changed(change) for change in self.changes], layout=layout or None)
