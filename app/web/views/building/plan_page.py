"""All that the plan's templates show, for a saved project or for a drawing under review."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import asdict, dataclass
from typing import Annotated, Any

from fastapi import Depends

from app.drawings.stacks import unlinked_stacks
from app.model.building.floors import next_floor_name, with_a_floor
from app.model.building.overlaps import overlaps_on
from app.model.building.pictures import last_scaled
from app.model.building.places import lost_with
from app.model.building.spaces import rooms_by_space, shapes_of, waiting_spaces
from app.model.building.tracing import unjoined
from app.model.parts import MAX_ROOMS, Floor, RoomKind
from app.model.project import Project
from app.model.routes.islands import reach_of
from app.model.shapes import Space
from app.web.views.building import panels
from app.web.views.building.drawn_floor import USE_TITLES, fabric_of, holders_on, path_of, spaces_json
from app.web.views.building.editor_floor import editor_floor


@dataclass(frozen=True)
class Asked:
    """The floor to show, and what is chosen on it: a place, a space, or the corridor from start to end."""

    floor: str = ""
    room: str = ""
    space: str = ""
    start: str = ""
    end: str = ""


AskedFor = Annotated[Asked, Depends()]


def plan_page(
    project: Project,
    plan: str,
    asked: Asked,
    marks: Mapping[str, Collection[str]] | None = None,
    among: Sequence[Floor] = (),
) -> dict[str, Any]:
    """`plan` is the page's address, without a query. Unless a floor is asked for, it is one of `among`."""
    saved, project = project, with_a_floor(project)
    owners = rooms_by_space(project)
    owner = owners.get(asked.space)
    room = owner.name if owner else asked.room or asked.space
    floor, links = panels.floor_shown(project, asked.floor, room, among), panels.links_of(project)
    checks, holders = panels.checks_of(saved, links), holders_on(project, floor)
    canvas = editor_floor(project, floor, {room.name for room in checks.unreachable})
    place = panels.chosen_place(project, links, floor, room)
    islands, overlaps = (
        reach_of(saved).islands if panels.has_drawn_ways(project) else [],
        overlaps_on(project, floor),
    )
    # An island of stores and toilets changes no distance, and nor do stairs where there is one floor.
    in_use = {space for space, own in owners.items() if project.floors[1:] or own.kind is RoomKind.ROOM}
    islands = [island for island in islands if not in_use.isdisjoint(island.spaces)]
    cut_off = {name for island in islands for name in island.spaces}
    return {
        "plan_url": plan,
        "address": panels.plan_address(plan, **asdict(asked) | {"floor": floor.name}),
        "floors": project.floors_upward,
        "canvas": canvas,
        "fabric": fabric_of(shapes_of(floor)),
        "spaces": spaces_json(project, floor, holders, {"cut-off": cut_off, **(marks or {})}),
        "holders": holders,
        "uses": USE_TITLES,
        "place": place,
        "chosen_spaces": _spaces(floor, place.room.spaces if place else [asked.space]),
        "link": panels.chosen_link(links, asked.start, asked.end),
        "checks": checks,
        "islands": sorted(islands, key=lambda island: island.floor != floor.name),
        "stacks": unlinked_stacks(project),
        "overlaps": overlaps,
        "overlaps_path": path_of(piece for overlap in overlaps for piece in overlap.pieces),
        "waiting": len(waiting_spaces(project)),
        "most_rooms": MAX_ROOMS,
        "unjoined": unjoined(project, floor.name) if canvas.lines else [],
        "floor_losses": lost_with(project, {room.name for room in project.rooms if room.floor == floor.name}),
        "next_floor_name": next_floor_name(project),
        "last_scaled": last_scaled(project, floor),
    }


def _spaces(floor: Floor, names: Collection[str]) -> list[Space]:
    return [space for space in shapes_of(floor).spaces if space.name in names]
