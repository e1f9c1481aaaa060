"""The pictures behind floor plans."""

from typing import Annotated

from fastapi import APIRouter, Form, Response, UploadFile

from app.model.building.pictures import move_picture, remove_picture, set_picture, set_scale
from app.model.parts import Coordinate, Length
from app.web.dependencies import App, CurrentProject
from app.web.views.building.editing import Draw, Span
from app.web.views.building.pictures import Digest, PageNumber, picture_response, uploaded_picture

router = APIRouter(prefix="/projects/{project_id}")


class KnownLength(Span):
    metres: Length
    with_drawing: bool = False


@router.get("/pictures/{digest}")
def show_picture(digest: Digest, stored: CurrentProject, app: App) -> Response:
    return picture_response(app.projects.picture(stored.id, digest))


@router.post("/plan/picture")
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


@router.post("/plan/picture/scale")
def scale(known: Annotated[KnownLength, Form()], draw: Draw) -> Response:
    draw(
        "Set a picture's scale",
        lambda project: set_scale(project, draw.floor, known.segment, known.metres, known.with_drawing),
    )
    return draw.show()


@router.post("/plan/picture/move")
def move(x: Annotated[Coordinate, Form()], y: Annotated[Coordinate, Form()], draw: Draw) -> Response:
    draw("Moved a picture", lambda project: move_picture(project, draw.floor, (x, y)))
    return draw.show()


@router.post("/plan/picture/remove")
def remove(draw: Draw) -> Response:
    draw("Removed a picture", lambda project: remove_picture(project, draw.floor))
    return draw.show()
