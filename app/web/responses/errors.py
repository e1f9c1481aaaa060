"""One error handler for pages, htmx and JSON."""

from collections.abc import Mapping
from typing import Any

from fastapi import FastAPI, Request, Response
from fastapi.exceptions import RequestValidationError
from fastapi.responses import JSONResponse
from fastapi.routing import iter_route_contexts
from pydantic import BaseModel
from starlette.exceptions import HTTPException

from app.files.limits import MAX_UPLOAD_BYTES, MEGABYTE
from app.files.staged import UploadGoneError
from app.jobs.limits import TooManyRunsError
from app.model.errors import InputError
from app.model.validation import explain
from app.model.wording import listed
from app.store.accounts import SpentLinkError, WrongPasswordError
from app.store.errors import ConflictError, DiskFullError, NotFoundError, UnavailableError
from app.web.responses.rendering import Renderer

_STATUS: dict[type[InputError], int] = {
    WrongPasswordError: 403,
    NotFoundError: 404,
    SpentLinkError: 404,
    UploadGoneError: 404,
    ConflictError: 409,
    TooManyRunsError: 429,
    DiskFullError: 507,
    UnavailableError: 503,
}
_NO_PAGE = InputError("", "There is no such page.", "Check the address.")


class RefusedError(InputError):
    """A request that this caller may not make."""

    def __init__(self, status: int, cause: str, cure: str, headers: Mapping[str, str] | None = None) -> None:
        super().__init__("", cause, cure)
        self.status = status
        self.headers = dict(headers or {})


class ErrorBody(BaseModel):
    detail: str
    place: str
    cause: str
    cure: str


def error_response(
    request: Request, error: InputError, status: int, headers: Mapping[str, str] | None = None
) -> Response:
    response: Response
    if request.scope["path"].startswith("/api/"):
        # A lone surrogate, which JSON input may hold, cannot be written back.
        texts = {"detail": str(error), "place": error.place, "cause": error.cause, "cure": error.cure}
        response = JSONResponse(
            {key: text.encode(errors="replace").decode() for key, text in texts.items()}, status
        )
    elif "HX-Request" in request.headers:
        # Only the message is swapped in, so that what was typed stays on the page.
        response = Renderer(request)("_error.html", status, error=error, status=status)
        response.headers.update(
            {"HX-Retarget": "#messages", "HX-Reswap": "innerHTML", "HX-Reselect": ".toast"}
        )
    else:
        response = Renderer(request)("error.html", status, error=error, status=status)
    response.headers.update(headers or {})
    return response


def status_of(error: InputError) -> int:
    if isinstance(error, RefusedError):
        return error.status
    return next((code for kind, code in _STATUS.items() if isinstance(error, kind)), 422)


def refusal(request: Request, error: InputError) -> Response:
    return error_response(request, error, status_of(error), getattr(error, "headers", None))


def too_large(request: Request) -> Response:
    cause = f"That is too much to send at once. An upload may be at most {MAX_UPLOAD_BYTES // MEGABYTE} MB."
    return error_response(request, InputError("", cause, "Send only what is needed."), 413)


def _wrong_method(request: Request) -> RefusedError:
    """FastAPI itself names the methods of only the first route with this path."""
    routes = (route for route in iter_route_contexts(request.app.routes) if route.methods)
    matching = (route for route in routes if route.path_regex.match(request.scope["path"]))
    allowed = sorted({method for route in matching for method in route.methods or ()}) or ["GET", "HEAD"]
    cause = f"This address takes {listed(allowed)} requests, not {request.method}."
    return RefusedError(405, cause, "Go back and try again.", {"Allow": ", ".join(allowed)})


def handle_errors(app: FastAPI) -> None:
    app.exception_handler(InputError)(refusal)

    @app.exception_handler(RequestValidationError)
    def bad_request(request: Request, error: RequestValidationError) -> Response:
        fault: dict[str, Any] = error.errors()[0]
        if fault["loc"][0] == "path":
            return error_response(request, _NO_PAGE, 404)
        return error_response(request, explain(fault | {"loc": fault["loc"][1:]}), 422)

    @app.exception_handler(HTTPException)
    def refused(request: Request, error: HTTPException) -> Response:
        if error.status_code == 405:
            return refusal(request, _wrong_method(request))
        detail: object = _NO_PAGE if error.status_code == 404 else error.detail
        fault = detail if isinstance(detail, InputError) else InputError("", f"{str(detail).rstrip('.')}.")
        return error_response(request, fault, error.status_code, error.headers)

    @app.exception_handler(Exception)
    def crashed(request: Request, error: Exception) -> Response:
        cure = "Try again. If it happens again, send the server's log to whoever runs Wardwalk."
        return error_response(request, InputError("", "Wardwalk failed to do that.", cure), 500)
