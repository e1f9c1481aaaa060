"""Scripts, styles and pictures, with types that do not depend on the computer."""

from pathlib import Path
from typing import Any

from fastapi import Response
from fastapi.staticfiles import StaticFiles

# Python asks the Windows registry, which may call a script plain text. A browser then refuses to run it.
_TYPES = {
    ".js": "text/javascript; charset=utf-8",
    ".css": "text/css; charset=utf-8",
    ".svg": "image/svg+xml",
    ".woff2": "font/woff2",
}


class TypedStaticFiles(StaticFiles):
    def file_response(self, full_path: Any, *arguments: Any, **options: Any) -> Response:
        response = super().file_response(full_path, *arguments, **options)
        # A 304 carries it too, which mends a copy that the browser has kept with the wrong type.
        response.headers["Content-Type"] = _TYPES.get(Path(full_path).suffix, "text/plain; charset=utf-8")
        return response
