"""The pictures behind floor plans."""

from typing import Annotated

from fastapi import APIRouter, Form, Response, UploadFile

from app.drawings.kinds import DrawingKind, drawing_kind
from app.files.staged import Owner
from app.model.building.pictures import (
    move_picture,
    remove_picture,
    set_picture,
    set_scale,
    take_scale,
    turn_picture,
)
from app.model.building.reshaping import draw_space
from app.model.parts import Coordinate, Length
from app.model.shapes import SpaceUse
from app.web.dependencies import App, CurrentEditor, CurrentProject, EditableProject
from app.web.responses.rendering import Render
from app.web.views.building.editing import Degrees, Draw, Span, Spot
from app.web.views.building.pictures import (
    Digest,
    PageNumber,
    picture_response,
    proposed_outline,
    uploaded_picture,
    uploads_of,
)
from app.web.views.building.review import start_review

router = APIRouter(prefix="/projects/{project_id}")
edits = APIRouter()


class KnownLength(Span):
    metres: Length
    with_drawing: bool = False


@router.get("/pictures/{digest}")
def show_picture(digest: Digest, stored: CurrentProject, app: App) -> Response:
    return picture_response(app.projects.picture(stored.id, digest))


@edits.post("/picture")
def upload(
    files: list[UploadFile], draw: Draw, page: PageNumber = 1, same_area: Annotated[bool, Form()] = False
) -> Response:
    picture = uploaded_picture(files, page)
    draw(
        "Added a floor picture",
        lambda project: set_picture(project, draw.floor, picture.on_floor, same_area),
        pictures=[picture.data],
    )
    return draw.show()


@edits.post("/drawing")
def upload_any(
    files: list[UploadFile], draw: Draw, stored: EditableProject, editor: CurrentEditor, render: Render
) -> Response:
    """One picture goes straight behind the floor. Anything else is reviewed first."""
    uploads = uploads_of(files)
    if [drawing_kind(each.name, each.data) for each in uploads] == [DrawingKind.PICTURE]:
        files[0].file.seek(0)
        return upload(files, draw)
    return render.go_to(start_review(Owner(editor.account_id, stored.id), uploads, floor=draw.floor))


@edits.post("/picture/outline")
def detect_room(
    at: Annotated[Spot, Form()],
    draw: Draw,
    stored: EditableProject,
    app: App,
    use: SpaceUse = SpaceUse.ROOM,
    name: str = "",
) -> Response:
    corners = proposed_outline(app.projects, stored, draw.floor, at.point)
    project = draw("Traced a room", lambda project: draw_space(project, draw.floor, corners, use, name))
    return draw.show_latest(project)


@edits.post("/picture/same-scale")
def scale_as(source: str, draw: Draw) -> Response:
    draw("Set a picture's scale", lambda project: take_scale(project, draw.floor, source))
    return draw.show()


@edits.post("/picture/turn")
def turn(degrees: Degrees, draw: Draw) -> Response:
    draw("Turned a picture", lambda project: turn_picture(project, draw.floor, degrees))
    return draw.show()


@edits.post("/picture/scale")
def scale(known: Annotated[KnownLength, Form()], draw: Draw) -> Response:
    draw(
        "Set a picture's scale",
        lambda project: set_scale(project, draw.floor, known.segment, known.metres, known.with_drawing),
    )
    return draw.show()


@edits.post("/picture/move")
def move(x: Annotated[Coordinate, Form()], y: Annotated[Coordinate, Form()], draw: Draw) -> Response:
    draw("Moved a picture", lambda project: move_picture(project, draw.floor, (x, y)))
    return draw.show()


@edits.post("/picture/remove")
def remove(draw: Draw) -> Response:
    draw("Removed a picture", lambda project: remove_picture(project, draw.floor))
    return draw.show()
