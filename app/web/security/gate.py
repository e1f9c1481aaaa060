"""Every request passes here before its body is read, so a new route is closed to strangers by default."""

from dataclasses import dataclass
from urllib.parse import quote, urlencode

from fastapi import Request, Response
from fastapi.concurrency import run_in_threadpool
from fastapi.responses import RedirectResponse
from starlette.types import ASGIApp, Receive, Scope, Send

from app.model.errors import InputError
from app.settings import Settings
from app.store.credentials import Caller, Credentials, Kind
from app.web.responses.errors import RefusedError, refusal
from app.web.security import guards
from app.web.security.sessions import session_secret

_PUBLIC_PATHS = {"/healthz", "/openapi.json", "/sign-in", "/sign-out", "/set-up", "/welcome"}
_CHALLENGE = {"WWW-Authenticate": "Bearer"}


@dataclass(frozen=True)
class Gate:
    app: ASGIApp
    settings: Settings
    sign_in: bool
    credentials: Credentials

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        answer: ASGIApp | None = None
        if scope["type"] == "http":
            request = Request(scope)
            try:
                answer = await self._turn_away(request)
            except InputError as error:
                answer = refusal(request, error)
        await (answer or self.app)(scope, receive, send)

    async def _turn_away(self, request: Request) -> Response | None:
        guards.require_known_host(request, self.settings)
        guards.require_same_site(request, self.settings)
        path = request.scope["path"]
        if not self.sign_in:
            guards.refuse_proxy(request)
        elif path not in _PUBLIC_PATHS and not path.startswith("/static/"):
            request.state.caller = await run_in_threadpool(identify, request, self.credentials)
            if request.state.caller is None:
                return _ask_to_sign_in(request)
        return None


def identify(request: Request, credentials: Credentials) -> Caller | None:
    scheme, _, token = request.headers.get("Authorization", "").partition(" ")
    # A token opens only the API, so one that leaks cannot make more tokens or invite anyone.
    if scheme.lower() == "bearer" and _is_api(request):
        return credentials.holder(Kind.TOKEN, token.strip())
    secret = session_secret(request)
    return credentials.holder(Kind.SESSION, secret) if secret else None


def _ask_to_sign_in(request: Request) -> Response:
    if _is_api(request):
        cure = 'Make a token on your account page, and send it as "Authorization: Bearer TOKEN".'
        raise RefusedError(401, "The token is missing, wrong or expired.", cure, _CHALLENGE)
    if request.method not in guards.SAFE_METHODS or "HX-Request" in request.headers:
        # Leaving for the sign-in page would lose what was typed.
        cure = "Nothing was changed. Sign in again, then come back to this tab and repeat it."
        raise RefusedError(401, "You are signed out.", cure, _CHALLENGE)
    wanted = f"{quote(request.scope['path'])}?{request.url.query}".removesuffix("?")
    return RedirectResponse("/sign-in" if wanted == "/" else f"/sign-in?{urlencode({'next': wanted})}", 303)


def _is_api(request: Request) -> bool:
    return str(request.scope["path"]).startswith("/api/")
