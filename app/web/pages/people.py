"""The administrators' page: who has an account."""

from typing import Annotated

from fastapi import APIRouter, Form, Response
from fastapi.responses import RedirectResponse

from app.store.credentials import Account
from app.store.errors import NotFoundError
from app.store.people import LINK_LIFETIME, Invitation
from app.web.dependencies import Administrator, App, Id
from app.web.responses.rendering import Render, Renderer
from app.web.security.sessions import site_address
from app.web.services import Services

router = APIRouter(prefix="/people")
Ticked = Annotated[bool, Form()]


@router.get("")
def show_people(admin: Administrator, app: App, render: Render) -> Response:
    return _page(admin, app, render)


@router.post("")
def invite(
    username: Annotated[str, Form()], admin: Administrator, app: App, render: Render, is_admin: Ticked = False
) -> Response:
    return _page(admin, app, render, app.people.invite(admin, username, is_admin))


@router.post("/{account_id}/invite")
def invite_again(account_id: Id, admin: Administrator, app: App, render: Render) -> Response:
    return _page(admin, app, render, app.people.invite_again(admin, account_id))


@router.post("/{account_id}/role")
def set_role(account_id: Id, admin: Administrator, app: App, is_admin: Ticked = False) -> Response:
    app.people.set_admin(admin, account_id, is_admin)
    return RedirectResponse("/people", 303)


@router.post("/{account_id}/sign-out")
def sign_out_everywhere(account_id: Id, admin: Administrator, app: App) -> Response:
    app.people.sign_out(admin, account_id)
    return RedirectResponse("/people", 303)


@router.get("/{account_id}/remove")
def confirm_removal(account_id: Id, admin: Administrator, app: App, render: Render) -> Response:
    people = {person.id: person for person in app.people.listing()}
    if account_id not in people:
        raise NotFoundError("person")
    return render("accounts/remove.html", admin=admin, person=people.pop(account_id), heirs=people.values())


@router.post("/{account_id}/remove")
def remove(
    account_id: Id, admin: Administrator, app: App, heir: Annotated[str, Form(pattern="^[0-9a-f]*$")] = ""
) -> Response:
    app.people.remove(admin, account_id, heir or admin.id)
    return RedirectResponse("/people", 303)


def _page(admin: Account, app: Services, render: Renderer, invitation: Invitation | None = None) -> Response:
    return render(
        "accounts/people.html",
        admin=admin,
        people=app.people.listing(),
        invitation=invitation,
        site=site_address(render.request),
        link_days=LINK_LIFETIME.days,
    )
