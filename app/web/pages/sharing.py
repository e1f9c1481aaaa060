"""Who may open a project. Only its owner sees this page."""

from typing import Annotated

from fastapi import APIRouter, Form, Response
from fastapi.responses import RedirectResponse

from app.store.sharing import Role
from app.web.dependencies import App, CurrentProject, OwnedProjectId, SignedIn
from app.web.responses.rendering import Render

router = APIRouter(prefix="/projects/{project_id}/sharing")
Username = Annotated[str, Form()]


@router.get("")
def show_sharing(
    owned: OwnedProjectId, _: CurrentProject, __: SignedIn, app: App, render: Render
) -> Response:
    members = app.sharing.members(owned)
    taken = {member.username for member in members}
    others = [person.username for person in app.people.listing() if person.username not in taken]
    return render("accounts/sharing.html", members=members, others=others)


@router.post("")
def share(
    username: Username, role: Annotated[Role, Form()], owned: OwnedProjectId, caller: SignedIn, app: App
) -> Response:
    app.sharing.share(owned, caller.account, username, role)
    return RedirectResponse("/" if role is Role.OWNER else f"/projects/{owned}/sharing", 303)


@router.post("/remove")
def stop_sharing(username: Username, owned: OwnedProjectId, caller: SignedIn, app: App) -> Response:
    app.sharing.share(owned, caller.account, username, None)
    return RedirectResponse(f"/projects/{owned}/sharing", 303)
