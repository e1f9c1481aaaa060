"""A person's own account: password, signed-in browsers and API tokens."""

from datetime import timedelta
from typing import Annotated

from fastapi import APIRouter, Form, Response
from fastapi.responses import RedirectResponse

from app.model.parts import Name
from app.store.credentials import Caller, Kind
from app.store.passwords import SHORTEST_PASSWORD, require_same
from app.web.dependencies import App, Id, SignedIn
from app.web.responses.rendering import Render, Renderer
from app.web.security.sessions import client_address
from app.web.services import Services

router = APIRouter(prefix="/account")
Typed = Annotated[str, Form()]


@router.get("")
def show_account(caller: SignedIn, app: App, render: Render) -> Response:
    return _page(caller, app, render)


@router.post("/password")
def change_password(
    caller: SignedIn, app: App, render: Render, current: Typed = "", password: Typed = "", again: Typed = ""
) -> Response:
    require_same(password, again)
    with app.throttle.attempt(caller.account.username, client_address(render.request)):
        app.accounts.change_password(caller, current, password)
    return _page(caller, app, render, password_changed=True)


@router.post("/tokens")
def make_token(
    name: Annotated[Name, Form()],
    caller: SignedIn,
    app: App,
    render: Render,
    days: Annotated[int, Form(ge=1, le=365)] = 90,
) -> Response:
    return _page(caller, app, render, token=app.credentials.issue_token(caller, name, timedelta(days=days)))


@router.post("/credentials/{credential_id}/revoke")
def revoke(credential_id: Id, caller: SignedIn, app: App) -> Response:
    app.credentials.revoke(caller.account, credential_id)
    return RedirectResponse("/account", 303)


@router.post("/sign-out-elsewhere")
def sign_out_elsewhere(caller: SignedIn, app: App) -> Response:
    app.credentials.end_other_sessions(caller)
    return RedirectResponse("/account", 303)


def _page(
    caller: Caller, app: Services, render: Renderer, token: str | None = None, password_changed: bool = False
) -> Response:
    return render(
        "accounts/account.html",
        me=caller,
        sessions=app.credentials.listing(caller.account, Kind.SESSION),
        tokens=app.credentials.listing(caller.account, Kind.TOKEN),
        token=token,
        password_changed=password_changed,
        shortest=SHORTEST_PASSWORD,
    )
