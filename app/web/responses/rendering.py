"""Templates, and the ways that a route answers."""

from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Annotated, Any
from urllib.parse import quote, urlencode

from fastapi import Depends, Request, Response
from fastapi.responses import HTMLResponse, RedirectResponse
from jinja2 import Environment, FileSystemLoader, StrictUndefined

import app
from app.model import wording
from app.model.floors import floor_title
from app.model.project import Project
from app.web.responses import formats
from app.web.responses.steps import steps_of


def resource_folder(name: str) -> Path:
    """A wheel carries templates/ and static/ inside the package; a checkout has them beside it."""
    package = Path(app.__file__).parent
    return package / name if (package / name).is_dir() else package.parent / name


def picture_addresses(project: Project, base: str) -> dict[str, str]:
    """Where each floor picture is served, by digest."""
    digests = (floor.picture.digest for floor in project.floors if floor.picture)
    return {digest: f"{base}/pictures/{digest}" for digest in digests}


@cache
def templates() -> Environment:
    environment = Environment(
        loader=FileSystemLoader(resource_folder("templates")),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters |= {
        "number": wording.number,
        "counted": wording.count,
        "listed": wording.listed,
        "room_runs": wording.room_runs,
        "years": wording.years,
        "floor_title": floor_title,
        "figure": wording.figure,
        "signed": wording.signed,
        "percent": wording.percent,
        "km": wording.kilometres,
        "when": formats.when,
        "money": wording.money,
        "moment": wording.moment,
        "picture_addresses": picture_addresses,
    }
    environment.globals["zip"] = zip
    return environment


@dataclass(frozen=True)
class Renderer:
    request: Request

    def __call__(self, template: str, status_code: int = 200, **context: Any) -> HTMLResponse:
        page = {"request": self.request, "here": self.here}
        if stored := getattr(self.request.state, "stored", None):
            runs = self.request.app.state.services.runs
            page |= {
                "stored": stored,
                "project": stored.project,
                "period": self.request.state.period,
                "base": f"/projects/{stored.id}",
                "can_edit": self.request.state.can_edit,
                "can_share": self.request.state.can_share,
                "steps": lambda: steps_of(stored, runs),
            }
        html = templates().get_template(template).render(page | context)
        return HTMLResponse(html, status_code, headers={"Cache-Control": "no-store"})

    def here(self, **changes: object) -> str:
        """This page's address, with some query values changed. None drops one."""
        query = {
            key: value for key, value in {**self.request.query_params, **changes}.items() if value is not None
        }
        return f"{self.request.url.path}?{urlencode(query)}".removesuffix("?")

    def go_to(self, path: str) -> Response:
        """Open another page, whether or not htmx sent the request."""
        if "HX-Request" in self.request.headers:
            return Response(headers={"HX-Redirect": path})
        return RedirectResponse(path, status_code=303)


async def _renderer(request: Request) -> Renderer:
    return Renderer(request)


Render = Annotated[Renderer, Depends(_renderer)]


def download(content: bytes | str, filename: str, media_type: str) -> Response:
    safe = "".join("-" if character in '/\\:*?"<>|' else character for character in filename)
    disposition = f"attachment; filename*=UTF-8''{quote(safe, safe='')}"
    return Response(content, media_type=media_type, headers={"Content-Disposition": disposition})
