"""The forms of the "What if?" page, and the layouts that it tries."""

import math
import re
from typing import Literal, assert_never

from pydantic import BaseModel

from app.analysis.variants.changes import lifts
from app.model.edits import named
from app.model.errors import InputError
from app.model.parts import Layout, Room
from app.model.project import Project
from app.model.variants import Change, Demand, LiftAdded, LiftClosed, RoomsClosed, RoomsOpened, WingBuilt
from app.store.projects import StoredProject
from app.store.runs import Runs
from app.web.views.grids.columns import split_list
from app.web.views.typed_numbers import required_number

_SCENARIOS_TRIED = 5
_FURTHEST_STOP = 10
"""Metres. A floor with no room so near the shaft has no stop."""


class ChangeForm(BaseModel):
    kind: Literal["demand", "lift closed", "lift added", "rooms closed", "rooms opened", "wing built"]
    into: str = ""
    percent: str = ""
    clinic: str = ""
    rooms: str = ""
    count: str = ""
    area: str = ""

    def change(self, project: Project) -> Change:
        if self.kind == "demand":
            return Demand(
                percent=required_number(self.percent.strip(" %"), "Growth", signed=True),
                clinic=self.clinic or None,
            )
        rooms = _rooms_meant(project, self.rooms)
        match self.kind:
            case "lift closed":
                return LiftClosed(rooms=rooms)
            case "lift added":
                return LiftAdded(rooms=_on_every_floor(project, rooms))
            case "rooms closed":
                return RoomsClosed(rooms=rooms)
            case "rooms opened":
                return RoomsOpened(rooms=rooms)
            case "wing built":
                size = {
                    "count": required_number(self.count, "Rooms"),
                    "area": required_number(self.area, "Area"),
                }
                return WingBuilt.model_validate({"rooms": rooms, **size})
            case _:
                assert_never(self.kind)


def _rooms_meant(project: Project, text: str) -> tuple[str, ...]:
    """Names, and runs such as "G35 to G56", in the order of the table of rooms."""
    names, order = project.room_names, [room.name for room in project.clinic_rooms]
    rooms: list[str] = []
    for part in [text] if names.get(text) else split_list(text):
        ends = [part] if names.get(part) else re.split(r"\s+(?:to|-)\s+|\s*–\s*", part, maxsplit=1)
        found = [names.find(end, "Rooms") for end in ends]
        if len(found) == 2 and set(found) <= set(order):
            first, last = sorted(map(order.index, found))
            found = order[first : last + 1]
        rooms += found
    if not rooms:
        raise InputError("Rooms", "None is named.", "Type their names, with commas between them.")
    return tuple(dict.fromkeys(rooms))


def _on_every_floor(project: Project, rooms: tuple[str, ...]) -> tuple[str, ...]:
    """One room that is on a plan stands for those above and below it too."""
    chosen = named(project.rooms, rooms[0], "room")
    if len(rooms) > 1 or chosen.x is None or chosen.y is None:
        return rooms
    spot = chosen.x, chosen.y

    def away(room: Room) -> float:
        return math.inf if room.x is None or room.y is None else math.dist(spot, (room.x, room.y))

    floors = (
        [room for room in project.clinic_rooms if room.floor == floor.name] for floor in project.floors_upward
    )
    nearest = (min(floor, key=away) for floor in floors if floor)
    return tuple(room.name for room in nearest if away(room) <= _FURTHEST_STOP)


def lift_choices(project: Project) -> dict[str, str]:
    """A stop of each lift, and what to call that lift."""
    labels = {
        space.name: space.label for floor in project.floors if floor.shapes for space in floor.shapes.spaces
    }
    firsts = (shaft[0] for shaft in lifts(project))
    return {s.name: f"{label} ({s.name})" if (label := labels.get(s.name)) else s.name for s in firsts}


def layouts_to_try(stored: StoredProject, runs: Runs) -> dict[str, Layout]:
    layouts = {scenario.name: scenario.layout for scenario in stored.project.scenarios[-_SCENARIOS_TRIED:]}
    for listed in [run for run in runs.listing(stored.id, most=20) if run.cost is not None][:1]:
        if best := runs.get(stored.id, listed.id).outcome.best:
            layouts[f"Run {listed.number}"] = best.layout
    return layouts
