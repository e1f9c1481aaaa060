"""Limits on a request's body, refused in the same form as any other bad input."""

from dataclasses import dataclass

from fastapi import HTTPException, Request
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from app.model.errors import InputError
from app.model.validation import check_json_marks, json_marks
from app.web.responses.errors import too_large

_FORMS = ("multipart/form-data", "application/x-www-form-urlencoded")


@dataclass(frozen=True)
class CountJson:
    """Counts a JSON body as it arrives, before anything parses it."""

    app: ASGIApp

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        marks = 0

        async def counted() -> Message:
            nonlocal marks
            message = await receive()
            marks += json_marks(message.get("body", b""))
            try:
                check_json_marks("", marks)
            except InputError as error:
                # While it reads a body, FastAPI lets no other kind of error through.
                raise HTTPException(422, error) from None
            return message

        is_form = scope["type"] != "http" or Request(scope).headers.get("Content-Type", "").startswith(_FORMS)
        await self.app(scope, receive if is_form else counted, send)


@dataclass(frozen=True)
class ExplainTooLarge:
    """Starlette answers a body that is over its limit in plain text, past every error handler."""

    app: ASGIApp

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        is_replaced = False

        async def explained(message: Message) -> None:
            nonlocal is_replaced
            if message["type"] == "http.response.start" and message["status"] == 413:
                is_replaced = True
                await too_large(Request(scope))(scope, receive, send)
            elif not is_replaced:
                await send(message)

        await self.app(scope, receive, explained)
