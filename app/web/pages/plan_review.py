"""A drawing under review, for a project or for a new one. Nothing is saved before Accept."""

import math
from dataclasses import dataclass
from pathlib import PurePath
from typing import Annotated, Any, Literal, cast

from fastapi import APIRouter, Depends, Form, Request, Response
from fastapi.responses import JSONResponse, RedirectResponse

from app.drawings.building import Unit
from app.drawings.kinds import DrawingKind
from app.drawings.naming import as_name
from app.files.open.pictures import read_picture
from app.files.staged import GONE, Owner, UploadGoneError, staged_uploads
from app.model.building.floors import next_floor_name, with_pictures
from app.model.parts import Length
from app.model.project import Project
from app.model.wording import listed
from app.store.projects import Change
from app.web.dependencies import (
    Create,
    CurrentEditor,
    CurrentProject,
    Edit,
    Id,
    ProjectCreation,
    ProjectEditing,
)
from app.web.pages import plan_places, plan_spaces
from app.web.responses.rendering import Render, Renderer
from app.web.views.building.editing import Draw, Plan, Span
from app.web.views.building.panels import plan_address
from app.web.views.building.pictures import PageNumber
from app.web.views.building.plan_page import Asked, AskedFor
from app.web.views.building.review import Review
from app.web.views.building.review_panels import Role, door_width, rescaled, review_page, with_role

router = APIRouter()
decisions = APIRouter()

IN_PROJECT, ON_ITS_OWN = "/projects/{project_id}/drawings/{token}", "/drawings/{token}"
Text = Annotated[str, Form()]


@dataclass(frozen=True)
class Reviewing:
    review: Review
    base: Project
    edit: ProjectEditing | None
    create: ProjectCreation

    def save(self, change: Change, pictures: list[bytes], floor: str = "") -> str:
        """End the review, and give the address to go to."""
        names = [file.name for file in self.review.files]
        summary = f"Imported {listed(names, 3)}"
        if self.edit:
            saved = self.edit(summary, change, pictures)
        else:
            title = as_name(PurePath(names[0]).stem) or self.base.name
            saved = self.create(summary, change(self.base).replace(name=title), pictures)
        staged_uploads.drop(self.review.token)
        then = self.review.then
        return then(saved.id) if then else plan_address(f"/projects/{saved.id}/plan", floor).rstrip("?")


def _held(owner: Owner, token: str) -> Review:
    if (review := staged_uploads.find_as(Review, owner, token)) is None:
        raise UploadGoneError("", GONE, "Choose the files again.")
    return review


def _enter(request: Request, reviewing: Reviewing) -> None:
    review, request.state.reviewing = reviewing.review, reviewing
    request.state.plan = Plan(
        review.address, lambda words, change, _: review.correct(reviewing.base, words, change)
    )


def _in_project(request: Request, token: Id, edit: Edit, create: Create) -> None:
    review = _held(Owner(edit.editor.account_id, edit.stored.id), token)
    _enter(request, Reviewing(review, edit.stored.project, edit, create))


def _on_its_own(request: Request, token: Id, editor: CurrentEditor, create: Create) -> None:
    _enter(request, Reviewing(_held(Owner(editor.account_id, None), token), Project(), None, create))


async def _reviewing(request: Request) -> Reviewing:
    return cast(Reviewing, request.state.reviewing)


Current = Annotated[Reviewing, Depends(_reviewing)]


def _show(render: Renderer, review: Review, base: Project, asked: Asked, progress: bool) -> Response:
    reading = review.wanted is not None
    if progress:
        return JSONResponse(
            {"reading": reading, "words": review.progress}, headers={"Cache-Control": "no-store"}
        )
    page: dict[str, Any] = {
        "review": review,
        "before": base,
        "reading": reading,
        "is_pdf": DrawingKind.PDF in review.kinds,
    }
    if not review.steps:
        return render("plan/reading.html", plan_url=review.address, **page)
    return render("plan/review.html", can_edit=True, **page, **review_page(review, base, asked))


@router.get(IN_PROJECT)
def show_review(
    token: Id,
    stored: CurrentProject,
    editor: CurrentEditor,
    render: Render,
    asked: AskedFor,
    progress: bool = False,
) -> Response:
    if review := staged_uploads.find_as(Review, Owner(editor.account_id, stored.id), token):
        return _show(render, review, stored.project, asked, progress)
    return render.go_to(f"/projects/{stored.id}/import?gone=true")


@router.get(ON_ITS_OWN)
def show_new_review(
    token: Id, editor: CurrentEditor, render: Render, asked: AskedFor, progress: bool = False
) -> Response:
    return _show(render, _held(Owner(editor.account_id, None), token), Project(), asked, progress)


class KnownLength(Span):
    metres: Length


@decisions.post("/scale")
def scale_by_length(known: Annotated[KnownLength, Form()], current: Current, draw: Draw) -> Response:
    scale = rescaled(current.review.step, math.dist(*known.segment), known.metres)
    current.review.read("Set the scale", metres_per_unit=scale)
    return draw.show()


@decisions.post("/door-width")
def scale_by_doors(metres: Annotated[Length, Form()], current: Current, draw: Draw) -> Response:
    step = current.review.step
    current.review.read("Set the scale", metres_per_unit=rescaled(step, door_width(step), metres))
    return draw.show()


@decisions.post("/unit")
def set_unit(current: Current, draw: Draw, unit: Annotated[Unit | Literal[""], Form()] = "") -> Response:
    current.review.read("Set the unit", unit=unit or None, metres_per_unit=None)
    return draw.show()


@decisions.post("/layers")
def set_role(name: str, role: Annotated[Role, Form()], current: Current, draw: Draw) -> Response:
    current.review.read(f"Read {name} as {role}", **with_role(current.review, name, role))
    return draw.show()


@decisions.post("/page")
def turn_page(page: PageNumber, current: Current) -> Response:
    current.review.read(
        f"Read page {page}", page=page, wall_layers=None, room_layers=None, metres_per_unit=None
    )
    return RedirectResponse(current.review.address, 303)


@decisions.post("/take")
def take_floor(name: str, current: Current, draw: Draw, target: Text = "") -> Response:
    floors = {**current.review.step.floors, name: target}
    current.review.choose(current.base, f"{'Took' if target else 'Left out'} {name}", floors=floors)
    return draw.show(target)


@decisions.post("/departments")
def take_departments(current: Current, draw: Draw, take: Annotated[bool, Form()] = False) -> Response:
    current.review.choose(current.base, f"{'Took' if take else 'Left out'} the departments", departments=take)
    return draw.show()


@decisions.post("/undo")
def undo(current: Current, draw: Draw) -> Response:
    current.review.undo()
    return draw.show()


@decisions.post("/accept")
def accept(current: Current, render: Render, floor: str = "") -> Response:
    return render.go_to(current.save(lambda project: current.review.draft(project).project, [], floor))


@decisions.post("/trace")
def trace_instead(current: Current, render: Render, page: PageNumber = 1, target: Text = "") -> Response:
    pictures = [read_picture(file.data, file.name, page) for file in current.review.files]
    shown = [picture.on_floor for picture in pictures]
    floor = target or next_floor_name(current.base)
    current.review.stop()
    data = [picture.data for picture in pictures]
    return render.go_to(current.save(lambda project: with_pictures(project, floor, shown), data, floor))


@decisions.post("/cancel")
def cancel(current: Current, render: Render) -> Response:
    current.review.stop()
    staged_uploads.drop(current.review.token)
    return render.go_to(f"/projects/{current.edit.stored.id}/plan" if current.edit else "/")


for prefix, entry in [(IN_PROJECT, Depends(_in_project)), (ON_ITS_OWN, Depends(_on_its_own))]:
    for part in (decisions, plan_spaces.edits, plan_places.edits):
        router.include_router(part, prefix=prefix, dependencies=[entry])
