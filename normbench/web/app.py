"""The routes, the page and the guard, put together."""

from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from functools import partial
from mimetypes import add_type
from pathlib import Path
from typing import Any

from fastapi import FastAPI, Request
from fastapi.exceptions import RequestValidationError
from fastapi.responses import FileResponse, JSONResponse
from fastapi.staticfiles import StaticFiles
from starlette.exceptions import HTTPException
from starlette.types import ASGIApp

from normbench.core.errors import NormbenchError
from normbench.core.version import __version__
from normbench.review.documents import NoSuchDocumentError, SavedMeanwhileError
from normbench.web.description import with_examples
from normbench.web.guard import Access, Guard
from normbench.web.routes import (
    compare,
    decisions,
    documents,
    jobs,
    notes,
    review,
    spellings,
    terms,
)
from normbench.web.routes.common import Problem
from normbench.web.workbench import Workbench

_STATIC = Path(__file__).parent / "static"
_STATUS = {NoSuchDocumentError: 404, SavedMeanwhileError: 409}

# Windows takes these from its registry, where they are often wrong.
add_type("text/javascript", ".js")
add_type("text/css", ".css")


def create_app(workbench: Workbench, access: Access) -> ASGIApp:
    @asynccontextmanager
    async def lifespan(_: FastAPI) -> AsyncIterator[None]:
        yield
        workbench.close()

    app = FastAPI(
        title="normbench",
        version=__version__,
        description="Offsets count code points. A refusal has a 4xx status and names its cause.",
        docs_url=None,
        redoc_url=None,
        lifespan=lifespan,
        # Its records of failed requests would quote notes to whatever collector is set up.
        telemetry={"tracing": False, "metrics": False, "logs": False, "auto_configure": False},
        responses={"4XX": {"model": Problem, "description": "The cause and the cure"}},
    )
    app.state.workbench = workbench
    for module in (review, spellings, decisions, documents, compare, jobs, terms, notes):
        app.include_router(module.router)
    app.openapi = partial(with_examples, app.openapi, workbench)  # type: ignore[method-assign]
    app.mount("/static", StaticFiles(directory=_STATIC))

    @app.get("/", include_in_schema=False)
    def page() -> FileResponse:
        return FileResponse(_STATIC / "index.html")

    @app.get("/docs", include_in_schema=False)
    def api_page() -> FileResponse:
        return FileResponse(_STATIC / "docs.html")

    @app.exception_handler(NormbenchError)
    async def mistaken(_: Request, error: NormbenchError) -> JSONResponse:
        return JSONResponse({"error": str(error)}, _STATUS.get(type(error), 400))

    @app.exception_handler(HTTPException)
    async def refused(_: Request, error: HTTPException) -> JSONResponse:
        return JSONResponse({"error": error.detail}, error.status_code, error.headers)

    @app.exception_handler(RequestValidationError)
    async def malformed(_: Request, error: RequestValidationError) -> JSONResponse:
        faults = error.errors()[:3]
        status = 413 if faults[0]["type"] == "string_too_long" else 422
        return JSONResponse({"error": " ".join(map(_described, faults))}, status)

    app.add_middleware(Guard, access=access)
    return app


def _described(fault: dict[str, Any]) -> str:
    """Without the input, which may be a note, or huge."""
    if fault["type"] == "json_invalid":
        return f"The body is not JSON: {fault['ctx']['error']} (character {fault['loc'][-1]})."
    name = ascii(".".join(map(str, fault["loc"][1:]))[:50] or "body")
    if fault["type"] == "string_too_long":
        return (
            f"{name} is over {fault['ctx']['max_length']:,} characters long. Shorten or split it."
        )
    return f"{name}: {fault['msg']}."
