"""Rooms, stairs and lifts on the plan."""

from typing import Annotated

from fastapi import APIRouter, Form, Response
from pydantic import BaseModel

from app.model.building.places import Detail, put_place, redraw_place, remove_place, set_detail
from app.model.building.shafts import continue_shaft
from app.model.names import clean_name
from app.model.parts import Coordinate, Length, RoomKind
from app.web.views.building.editing import Draw

edits = APIRouter(prefix="/places")

Text = Annotated[str, Form()]


class Outline(BaseModel):
    x: Coordinate
    y: Coordinate
    width: Length | None = None
    depth: Length | None = None


@edits.post("")
def place(outline: Annotated[Outline, Form()], kind: RoomKind, draw: Draw, name: str = "") -> Response:
    size = (outline.width, outline.depth) if outline.width and outline.depth else None
    project = draw(
        "Placed stairs" if kind is RoomKind.STAIRS else f"Placed a {kind}",
        lambda project: put_place(project, draw.floor, kind, (outline.x, outline.y), size, name or None),
    )
    return draw.show(room=name or project.rooms[-1].name)


@edits.post("/redraw")
def redraw(outline: Annotated[Outline, Form()], name: str, draw: Draw) -> Response:
    changes = outline.model_dump(exclude_none=True)
    summary = f"{'Resized' if outline.width else 'Moved'} {name}"
    draw(summary, lambda project: redraw_place(project, name, **changes))
    return draw.show(room=name)


@edits.post("/detail")
def change_detail(name: str, detail: Detail, draw: Draw, value: Text = "") -> Response:
    draw(f"Changed the {detail} of {name}", lambda project: set_detail(project, name, detail, value))
    return draw.show(room=clean_name(value) if detail == "name" else name)


@edits.post("/name")
def name_new_room(name: Text, value: Text, draw: Draw) -> Response:
    """The browser learns the old name only as this is sent, so it comes in the form."""
    return change_detail(name, "name", draw, value)


@edits.post("/continue")
def link_floors(name: str, to: Text, draw: Draw, other: Text = "") -> Response:
    draw(f"Linked {name} to {to}", lambda project: continue_shaft(project, name, to, other))
    return draw.show(room=name)


@edits.post("/remove")
def remove(name: str, draw: Draw) -> Response:
    draw(f"Deleted {name}", lambda project: remove_place(project, name))
    return draw.show()
