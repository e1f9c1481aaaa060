"""The cookie that carries a browser's session."""

import logging
from datetime import timedelta
from functools import lru_cache

from fastapi import Request, Response

from app.settings import Settings
from app.store.accounts import NewSession

logger = logging.getLogger(__name__)

# Each browser also names those that it descends from, so the order matters.
_BROWSERS = {"Edg": "Edge", "Firefox": "Firefox", "Chrome": "Chrome", "Safari": "Safari"}
_SYSTEMS = {"Windows": "Windows", "Android": "Android", "like Mac": "iOS", "Mac": "macOS", "Linux": "Linux"}


def new_session(request: Request) -> NewSession:
    agent = request.headers.get("User-Agent", "")
    browser = next((name for mark, name in _BROWSERS.items() if mark in agent), "A browser")
    system = next((f" on {name}" for mark, name in _SYSTEMS.items() if mark in agent), "")
    return NewSession(browser + system, _lifetime(request))


def session_secret(request: Request) -> str | None:
    return request.cookies.get(_cookie_name(request))


def set_session_cookie(request: Request, response: Response, secret: str | None) -> Response:
    """None signs the browser out."""
    seconds = int(_lifetime(request).total_seconds()) if secret else 0
    set_cookie(request, response, _cookie_name(request), secret or "", seconds)
    return response


def set_cookie(request: Request, response: Response, name: str, value: str, seconds: int) -> None:
    response.set_cookie(name, value, seconds, secure=_is_https(request), httponly=True, samesite="lax")


def site_address(request: Request) -> str:
    """How a link to this server begins."""
    return _settings(request).public_url or str(request.base_url).rstrip("/")


def client_address(request: Request) -> str:
    address = request.client.host if request.client else ""
    forwarded = [entry.strip() for entry in request.headers.get("X-Forwarded-For", "").split(",")]
    if any(forwarded) and address not in forwarded:
        _warn_of_untrusted_proxy(address)
    return address


@lru_cache(100)
def _warn_of_untrusted_proxy(address: str) -> None:
    logger.warning(
        "Sign-ins come through %s, so they share one allowance of wrong passwords. "
        "If that is your proxy, add it to WARDWALK_TRUSTED_PROXIES.",
        address,
    )


def _cookie_name(request: Request) -> str:
    # The prefix stops a neighbouring site on the hospital's domain from planting a session.
    return "__Host-wardwalk_session" if _is_https(request) else "wardwalk_session"


def _is_https(request: Request) -> bool:
    return request.scope["scheme"] == "https" or _settings(request).is_https


def _lifetime(request: Request) -> timedelta:
    return timedelta(hours=_settings(request).session_hours)


def _settings(request: Request) -> Settings:
    settings: Settings = request.app.state.services.settings
    return settings
