"""A browser that has signed in before counts its own wrong passwords, so strangers cannot lock it out."""

import secrets

from fastapi import Request, Response

from app.store.accounts import Accounts
from app.web.security.sessions import set_cookie

_COOKIE = "wardwalk_browser"
_SECONDS_KEPT = 365 * 24 * 3600


def known_browser(request: Request, accounts: Accounts, username: str) -> str | None:
    """Its id, if it has signed in as this person."""
    shown = request.cookies.get(_COOKIE, "")
    browser_id = shown.partition(".")[0]
    right = shown.isascii() and browser_id and accounts.browser_pass(username, browser_id)
    return browser_id if right and secrets.compare_digest(shown, right) else None


def remember_browser(request: Request, response: Response, accounts: Accounts, username: str) -> None:
    if browser_pass := accounts.browser_pass(username, secrets.token_hex(16)):
        set_cookie(request, response, _COOKIE, browser_pass, _SECONDS_KEPT)
