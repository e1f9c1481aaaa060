"""The HTTP server behind `wardwalk serve`."""

import gc
import socket

import uvicorn
from fastapi import FastAPI
from fastapi.routing import iter_route_contexts

from app.web.services import Services

_SECONDS_TO_FINISH_REQUESTS = 5


class Server(uvicorn.Server):
    def __init__(self, app: FastAPI) -> None:
        config = uvicorn.Config(
            app,
            # Windows' default loop can stop accepting for good after one reset (CPython issue 93821).
            loop="asyncio:SelectorEventLoop",
            log_config=None,
            access_log=False,  # It would hold one-time links.
            proxy_headers=False,  # The application reads them itself.
            server_header=False,
            timeout_graceful_shutdown=_SECONDS_TO_FINISH_REQUESTS,
        )
        super().__init__(config)
        self._services: Services = app.state.services
        # FastAPI would otherwise build the routes during the first requests, on several threads at once.
        list(iter_route_contexts(app.routes))
        # The libraries' objects live for good. Scanning them made the odd request a tenth of a second slower.
        gc.freeze()

    async def shutdown(self, sockets: list[socket.socket] | None = None) -> None:
        # Uvicorn waits for open requests first, and one of them may be waiting for a long solve.
        self._services.manager.release_callers()
        await super().shutdown(sockets)
