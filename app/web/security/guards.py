"""What holds with or without sign-in: known host names, no writes from other sites, and safe headers."""

import re
from dataclasses import dataclass

from fastapi import Request
from starlette.datastructures import MutableHeaders
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from app.settings import Settings, is_loopback
from app.web.responses.errors import RefusedError

SAFE_METHODS = {"GET", "HEAD", "OPTIONS"}
_HOST_HEADER = re.compile(r"(?:\[(?P<ipv6>[0-9a-f:.]+)\]|(?P<name>[a-z0-9._-]+))(?::[0-9]{1,5})?")
_POLICY = (
    "default-src 'self'; script-src 'self'; style-src 'self'; img-src 'self' data: blob:; object-src 'none'; "
    "base-uri 'none'; form-action 'self'; frame-ancestors 'none'"
)
_HEADERS = {
    "Content-Security-Policy": _POLICY,
    "Cross-Origin-Opener-Policy": "same-origin",
    "Cross-Origin-Resource-Policy": "same-origin",
    "Permissions-Policy": "camera=(), geolocation=(), microphone=()",
    "Referrer-Policy": "same-origin",
    "X-Content-Type-Options": "nosniff",
    "X-Frame-Options": "DENY",
}
_ONE_YEAR = 365 * 24 * 3600


def require_known_host(request: Request, settings: Settings) -> None:
    """A web page can point its own name at 127.0.0.1, and could then read every project."""
    if not settings.listens_on_loopback and (not settings.public_url or request.scope["path"] == "/healthz"):
        # Sign-in protects such a server, and a cluster's health check calls it by an address of its own.
        return
    match = _HOST_HEADER.fullmatch(request.headers.get("Host", "").lower())
    name = match and (match["ipv6"] or match["name"])
    if not name or not (is_loopback(name) or name == settings.public_host):
        cure = "Use its usual address, or set WARDWALK_PUBLIC_URL to this one."
        raise RefusedError(400, "Wardwalk does not answer to this host name.", cure)


def refuse_proxy(request: Request) -> None:
    """For a server without sign-in, which a proxy would open to everyone."""
    if "X-Forwarded-For" in request.headers or "Forwarded" in request.headers:
        cure = "Set WARDWALK_PUBLIC_URL to the proxy's address, which turns sign-in on."
        raise RefusedError(400, "This request came through a proxy, but sign-in is off.", cure)


def require_same_site(request: Request, settings: Settings) -> None:
    """Browsers say where a request began. A client that says nothing is not a browser, and may write."""
    if request.method in SAFE_METHODS:
        return
    if site := request.headers.get("Sec-Fetch-Site"):
        allowed = site in ("same-origin", "none")
    elif (origin := request.headers.get("Origin")) is not None:
        own = request.headers.get("Host", "").lower()
        schemes = {"https", request.scope["scheme"]}
        allowed = origin.lower() in {settings.public_url, *(f"{scheme}://{own}" for scheme in schemes)}
    else:
        allowed = True
    if not allowed:
        cure = "Nothing was changed. Open Wardwalk itself and do it there."
        raise RefusedError(403, "This request came from another website.", cure)


@dataclass(frozen=True)
class SecurityHeaders:
    """A header that the response has set for itself is left alone."""

    app: ASGIApp

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        async def send_with_headers(message: Message) -> None:
            if message["type"] == "http.response.start":
                headers = MutableHeaders(scope=message)
                for name, value in _HEADERS.items():
                    headers.setdefault(name, value)
                # Scripts are checked on each use, so that an upgrade shows at once.
                is_static = scope["path"].startswith("/static/")
                headers.setdefault("Cache-Control", "no-cache" if is_static else "no-store")
                if scope["scheme"] == "https":
                    headers.setdefault("Strict-Transport-Security", f"max-age={_ONE_YEAR}")
            await send(message)

        await self.app(scope, receive, send_with_headers)
