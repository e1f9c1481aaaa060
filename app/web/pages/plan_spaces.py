"""Outlines, uses, suites, doors and who is where, on a saved plan or on a drawing under review."""

from typing import Annotated

from fastapi import APIRouter, Form, Response

from app.drawings.stacks import link_stack
from app.model.building.doors import add_door, add_missing_doors, remove_door
from app.model.building.occupancy import free_rooms, give_rooms, give_space
from app.model.building.places import remove_places
from app.model.building.reshaping import draw_space, move_spaces, reshape_space, rotate_spaces, split_among
from app.model.building.spaces import set_label, set_use, take_in
from app.model.building.suites import merge_spaces, part_suite
from app.model.parts import Coordinate
from app.model.project import Project
from app.model.shapes import SpaceUse
from app.model.wording import listed
from app.web.views.building.editing import Corners, Degrees, Draw, Selected, Spot

edits = APIRouter()

Text = Annotated[str, Form()]
Metres = Annotated[Coordinate, Form()]


@edits.post("/spaces")
def add(
    drawn: Annotated[Corners, Form()], draw: Draw, use: SpaceUse = SpaceUse.ROOM, name: str = ""
) -> Response:
    project = draw(
        "Drew an outline", lambda project: draw_space(project, draw.floor, drawn.corners, use, name)
    )
    return draw.show_latest(project)


@edits.post("/spaces/reshape")
def reshape(drawn: Annotated[Corners, Form()], name: str, draw: Draw) -> Response:
    draw(f"Reshaped {name}", lambda project: reshape_space(project, draw.floor, name, drawn.corners))
    return draw.show(space=name)


@edits.post("/spaces/label")
def label(name: str, draw: Draw, value: Text = "") -> Response:
    draw(f"Changed the label of {name}", lambda project: set_label(project, draw.floor, name, value))
    return draw.show(space=name)


@edits.post("/spaces/move")
def move(chosen: Selected, right: Metres, down: Metres, draw: Draw) -> Response:
    def moved(project: Project) -> Project:
        return move_spaces(project, draw.floor, chosen.drawn(project), (right, down), chosen.rooms)

    draw(f"Moved {chosen}", moved)
    return draw.show_again(chosen)


@edits.post("/spaces/turn")
def turn(chosen: Selected, degrees: Degrees, draw: Draw) -> Response:
    def turned(project: Project, names: list[str]) -> Project:
        return rotate_spaces(project, draw.floor, names, degrees, chosen.rooms)

    draw.on_spaces(f"Turned {chosen}", chosen, turned)
    return draw.show_again(chosen)


@edits.post("/spaces/split")
def split(chosen: Selected, x1: Metres, y1: Metres, x2: Metres, y2: Metres, draw: Draw) -> Response:
    cut = (x1, y1), (x2, y2)
    draw.on_spaces(
        f"Split {chosen}", chosen, lambda project, names: split_among(project, draw.floor, names, cut)
    )
    return draw.show_again(chosen)


@edits.post("/spaces/use")
def change_use(chosen: Selected, use: Annotated[SpaceUse, Form()], draw: Draw) -> Response:
    draw.on_spaces(
        f"Changed the use of {chosen}",
        chosen,
        lambda project, names: set_use(project, draw.floor, names, use),
    )
    return draw.show()


@edits.post("/spaces/merge")
def merge(chosen: Selected, draw: Draw) -> Response:
    project = draw.on_spaces(
        f"Merged {chosen}", chosen, lambda project, names: merge_spaces(project, draw.floor, names)
    )
    return draw.show(room=next(room.name for room in reversed(project.rooms) if len(room.spaces) > 1))


@edits.post("/spaces/part")
def part(name: str, draw: Draw) -> Response:
    draw(f"Parted {name}", lambda project: part_suite(project, name))
    return draw.show()


@edits.post("/spaces/remove")
def remove(chosen: Selected, draw: Draw) -> Response:
    draw(f"Deleted {chosen}", lambda project: remove_places(project, draw.floor, chosen.rooms, chosen.spaces))
    return draw.show()


@edits.post("/spaces/take-in")
def take_waiting(draw: Draw) -> Response:
    draw("Added drawn rooms to the table", take_in)
    return draw.show()


@edits.post("/spaces/give")
def give(chosen: Selected, draw: Draw, clinic: Text = "") -> Response:
    def occupied(project: Project) -> Project:
        if len(chosen.spaces) == 1 and not chosen.rooms:
            return give_space(project, draw.floor, chosen.spaces[0], clinic)
        return give_rooms(project, chosen.rooms, clinic)

    draw(f"Gave {listed(chosen.rooms or chosen.spaces, 3)} to {clinic}", occupied)
    return draw.show()


@edits.post("/spaces/free")
def free(chosen: Selected, draw: Draw) -> Response:
    draw(f"Emptied {listed(chosen.rooms, 3)}", lambda project: free_rooms(project, chosen.rooms))
    return draw.show()


@edits.post("/doors")
def new_door(at: Annotated[Spot, Form()], draw: Draw) -> Response:
    draw("Added a door", lambda project: add_door(project, draw.floor, at.point))
    return draw.show()


@edits.post("/doors/remove")
def delete_door(at: Annotated[Spot, Form()], draw: Draw) -> Response:
    draw("Removed a door", lambda project: remove_door(project, draw.floor, at.point))
    return draw.show()


@edits.post("/doors/missing")
def missing_doors(draw: Draw, space: str = "") -> Response:
    summary = f"Added a door to {space}" if space else "Added the missing doors"
    draw(summary, lambda project: add_missing_doors(project, space, "" if space else draw.floor))
    return draw.show()


@edits.post("/stacks")
def link(name: str, draw: Draw) -> Response:
    draw(f"Linked {name} to other floors", lambda project: link_stack(project, name))
    return draw.show()
