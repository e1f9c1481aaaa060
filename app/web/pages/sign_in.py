"""The pages that a stranger may open: signing in and out, and the two one-time links."""

from collections.abc import Callable
from typing import Annotated, Any

from fastapi import APIRouter, Form, Query, Request, Response
from fastapi.responses import RedirectResponse

from app.model.errors import InputError
from app.store.accounts import NewSession
from app.store.passwords import SHORTEST_PASSWORD, require_same
from app.web.dependencies import App, local_path
from app.web.responses.errors import status_of
from app.web.responses.rendering import Render, Renderer
from app.web.security.gate import identify
from app.web.security.known_browsers import known_browser, remember_browser
from app.web.security.sessions import client_address, new_session, set_session_cookie

router = APIRouter(max_body_size=16_000)
Typed = Annotated[str, Form()]


@router.get("/sign-in")
def show_sign_in(app: App, render: Render, wanted: Annotated[str, Query(alias="next")] = "/") -> Response:
    if not app.sign_in or identify(render.request, app.credentials):
        return RedirectResponse(local_path(wanted), 303)
    return _form(render, "sign_in", wanted=wanted, awaits_set_up=not app.accounts.exist())


@router.post("/sign-in")
def sign_in(
    app: App,
    render: Render,
    username: Typed = "",
    password: Typed = "",
    wanted: Annotated[str, Form(alias="next")] = "/",
) -> Response:
    def enter(new: NewSession) -> str:
        browser = known_browser(render.request, app.accounts, username)
        with app.throttle.attempt(username, client_address(render.request), browser):
            return app.accounts.sign_in(username, password, new)

    return _admit(enter, app, render, "sign_in", username=username, wanted=wanted, awaits_set_up=False)


@router.post("/sign-out")
def sign_out(app: App, request: Request) -> Response:
    if caller := identify(request, app.credentials):
        app.credentials.revoke(caller.account, caller.credential_id)
    return set_session_cookie(request, RedirectResponse("/sign-in", 303), None)


@router.get("/set-up")
def show_set_up(app: App, render: Render, key: str = "") -> Response:
    app.accounts.require_set_up_link(key)
    return _form(render, "set_up", key=key)


@router.post("/set-up")
def set_up(
    app: App, render: Render, key: Typed = "", username: Typed = "", password: Typed = "", again: Typed = ""
) -> Response:
    def enter(new: NewSession) -> str:
        require_same(password, again)
        return app.accounts.set_up(key, username, password, new)

    app.accounts.require_set_up_link(key)
    return _admit(enter, app, render, "set_up", key=key, username=username)


@router.get("/welcome")
def show_welcome(app: App, render: Render, key: str = "") -> Response:
    return _form(render, "welcome", key=key, username=app.accounts.invited(key).username)


@router.post("/welcome")
def accept(app: App, render: Render, key: Typed = "", password: Typed = "", again: Typed = "") -> Response:
    def enter(new: NewSession) -> str:
        require_same(password, again)
        return app.accounts.accept(key, password, new)

    return _admit(enter, app, render, "welcome", key=key, username=app.accounts.invited(key).username)


def _admit(
    enter: Callable[[NewSession], str],
    app: App,
    render: Renderer,
    form: str,
    wanted: str = "/",
    **context: Any,
) -> Response:
    """Sign the browser in, or show the form again with what went wrong."""
    try:
        secret = enter(new_session(render.request))
    except InputError as error:
        return _form(render, form, error, wanted=wanted, **context)
    response = set_session_cookie(render.request, RedirectResponse(local_path(wanted), 303), secret)
    remember_browser(render.request, response, app.accounts, context["username"])
    return response


def _form(render: Renderer, form: str, error: InputError | None = None, **context: Any) -> Response:
    page = {"error": error, "username": "", "shortest": SHORTEST_PASSWORD} | context
    response = render(f"accounts/{form}.html", status_of(error) if error else 200, **page)
    response.headers.update(getattr(error, "headers", {}))
    return response
