"""Serves the tablet's pages."""

import mimetypes
from pathlib import Path
from typing import Any

from fastapi import FastAPI, Request, Response
from fastapi.staticfiles import StaticFiles


class _RevalidatedFiles(StaticFiles):
    """Static files that a browser must check for changes each time it uses them."""

    def file_response(self, *args: Any, **options: Any) -> Response:
        response = super().file_response(*args, **options)
        # Asking each time keeps a tablet from mixing old modules with new after an upgrade.
        response.headers["Cache-Control"] = "no-cache"
        return response


def add_pages(app: FastAPI) -> None:
    """Serve the pages at `/`, their files at `/static`, and the routes' description at `/docs`."""
    # The registry of some Windows PCs calls these plain text, and a browser then runs nothing.
    mimetypes.add_type("text/javascript", ".js")
    mimetypes.add_type("text/css", ".css")
    pages = _RevalidatedFiles(directory=Path(__file__).parent / "static")
    app.mount("/static", pages)

    @app.get("/", include_in_schema=False)
    async def home(request: Request) -> Response:
        return await pages.get_response("index.html", request.scope)

    @app.get("/docs", include_in_schema=False)
    async def docs(request: Request) -> Response:
        return await pages.get_response("docs.html", request.scope)
