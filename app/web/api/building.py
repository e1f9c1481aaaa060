"""Routes and floor pictures. The rest of the building is edited with the project itself."""

from typing import Annotated

from fastapi import APIRouter, Form, Query, Response, UploadFile

from app.analysis.route import Route, route_between
from app.model.building.pictures import set_picture
from app.model.edits import named
from app.model.parts import Floor, RouteKind
from app.web.dependencies import App, CurrentProject, Edit
from app.web.views.building.pictures import Digest, PageNumber, picture_response, uploaded_picture

router = APIRouter(prefix="/projects/{project_id}", tags=["Building"])


@router.get("/route")
def get_route(
    stored: CurrentProject,
    start: Annotated[str, Query(alias="from")],
    end: Annotated[str, Query(alias="to")],
    route: Annotated[RouteKind, Query(description="A step-free route never uses stairs.")] = RouteKind.ANY,
) -> Route:
    """The legs from one room to another. They add up to the distance that the cost uses."""
    return route_between(stored.project, start, end, route)


@router.post("/pictures")
def add_picture(file: UploadFile, floor: Annotated[str, Form()], edit: Edit, page: PageNumber = 1) -> Floor:
    """Put a PNG, a JPEG or a PDF page behind a floor. Give it a scale by updating the project."""
    picture = uploaded_picture([file], page)
    stored = edit(
        "Added a floor picture", lambda project: set_picture(project, floor, picture.on_floor), [picture.data]
    )
    return named(stored.project.floors, floor, "floor")


@router.get(
    "/pictures/{digest}",
    response_class=Response,
    responses={200: {"content": {"image/png": {}, "image/jpeg": {}}}},
)
def get_picture(digest: Digest, stored: CurrentProject, app: App) -> Response:
    return picture_response(app.projects.picture(stored.id, digest))
