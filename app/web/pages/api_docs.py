"""The API, to browse and try."""

from fastapi import APIRouter, Response

from app.web.responses.rendering import Render

router = APIRouter()


@router.get("/docs")
def show_api(render: Render) -> Response:
    return render("api.html")
