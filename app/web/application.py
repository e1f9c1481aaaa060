"""Puts the web application together."""

import importlib
import pkgutil
from collections.abc import AsyncIterator, Iterator
from contextlib import asynccontextmanager
from dataclasses import dataclass
from functools import cache
from importlib.metadata import version
from types import ModuleType
from typing import Any, cast

from argon2 import PasswordHasher
from fastapi import APIRouter, FastAPI
from starlette.routing import BaseRoute
from starlette.types import ASGIApp, Receive, Scope, Send
from uvicorn.middleware.proxy_headers import ProxyHeadersMiddleware

from app.files.load import MAX_UPLOAD_BYTES
from app.jobs.pages_first import Requests
from app.settings import Settings
from app.web import api, downloads, pages
from app.web.responses.errors import ErrorBody, handle_errors
from app.web.responses.rendering import resource_folder
from app.web.responses.static_files import TypedStaticFiles
from app.web.security.bodies import CountJson, ExplainTooLarge
from app.web.security.gate import Gate
from app.web.security.guards import SecurityHeaders
from app.web.services import build_services

_FORM_OVERHEAD_BYTES = 1_000_000
_MOST_BODY_BYTES = MAX_UPLOAD_BYTES + _FORM_OVERHEAD_BYTES
_TOKEN_SCHEME = {
    "type": "http",
    "scheme": "bearer",
    "description": "An API token from your account page. It is needed only when sign-in is on.",
}


@dataclass(frozen=True)
class _CountRequests:
    app: ASGIApp
    requests: Requests

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        with self.requests.counting(scope["type"] == "http"):
            await self.app(scope, receive, send)


class _Application(FastAPI):
    def build_middleware_stack(self) -> ASGIApp:
        # Outside FastAPI's own stack, so that the answer to a crash carries the headers too.
        secured: Any = SecurityHeaders(ExplainTooLarge(super().build_middleware_stack()))
        return cast(ASGIApp, ProxyHeadersMiddleware(secured, self.state.services.settings.trusted_proxies))

    def openapi(self) -> dict[str, Any]:
        schema = super().openapi()
        schema.setdefault("components", {})["securitySchemes"] = {"token": _TOKEN_SCHEME}
        # An empty requirement says that no token will do as well.
        schema["security"] = [{"token": []}] if self.state.services.sign_in else [{}, {"token": []}]
        return schema


def create_app(settings: Settings, hasher: PasswordHasher | None = None) -> FastAPI:
    services = build_services(settings, hasher)

    @asynccontextmanager
    async def lifespan(_: FastAPI) -> AsyncIterator[None]:
        with services.running():
            yield

    app = _Application(
        title="Wardwalk",
        version=version("wardwalk"),
        lifespan=lifespan,
        # FastAPI's own documentation pages load their scripts from the internet. pages/api_docs.py does not.
        docs_url=None,
        redoc_url=None,
        telemetry={"tracing": False, "metrics": False, "logs": False, "auto_configure": False},
        max_body_size=_MOST_BODY_BYTES,
        form_limits={"max_part_size": 20_000_000},
    )
    app.state.services = services
    app.add_middleware(CountJson)
    app.add_middleware(Gate, settings, services.sign_in, services.credentials)
    app.add_middleware(_CountRequests, services.manager.requests)
    handle_errors(app)
    app.mount("/static", TypedStaticFiles(directory=resource_folder("static")))
    app.router.routes.extend(_routes())

    @app.get("/healthz", openapi_extra={"security": []})
    async def health() -> dict[str, str]:
        return {"status": "ok"}

    return app


@cache
def _routes() -> tuple[BaseRoute, ...]:
    """They hold no state and take a second to prepare, so the applications of one process share them."""
    whole = APIRouter(max_body_size=_MOST_BODY_BYTES)
    for router in [*_routers(pages), downloads.router]:
        whole.include_router(router, include_in_schema=False)
    refusal = {"model": ErrorBody, "description": "Refused, with place, cause and cure."}
    for router in _routers(api):
        whole.include_router(router, prefix="/api/v1", responses={422: refusal, "default": refusal})
    return tuple(whole.routes)


def _routers(package: ModuleType) -> Iterator[APIRouter]:
    for module in pkgutil.iter_modules(package.__path__, f"{package.__name__}."):
        if router := getattr(importlib.import_module(module.name), "router", None):
            yield router
