"""Builds the web app: its routes, the guard that checks each request, and its error pages."""

from importlib.resources import files

from fastapi import FastAPI, Request
from fastapi.exceptions import RequestValidationError
from starlette.exceptions import HTTPException
from starlette.responses import Response
from starlette.types import ASGIApp, Receive, Scope, Send

from sinkbook.core.findings import Finding, InputError
from sinkbook.core.language import _
from sinkbook.core.reuse import keeping
from sinkbook.reports.document.html import stylesheet
from sinkbook.web.guard import Guard, too_large
from sinkbook.web.page import Page, ShowOtherPage
from sinkbook.web.pages import (
    analyses,
    cancelling,
    cells,
    documents,
    downloads,
    editing,
    first_answers,
    folder,
    guides,
    land,
    ledger,
    new_project,
    overview,
    parts,
    queries,
    requirements,
    results,
    sealing,
    start,
    strata,
    table,
    unknown_keys,
)
from sinkbook.web.workspace import Workspace, internal_fault

_TYPES = {
    "app.css": "text/css",
    "start.css": "text/css",
    "guide.css": "text/css",
    "app.js": "text/javascript",
    "map.js": "text/javascript",
    "icon.svg": "image/svg+xml",
}


def create_app(workspace: Workspace, token: str, port: int) -> ASGIApp:
    app = FastAPI(openapi_url=None, docs_url=None, redoc_url=None, redirect_slashes=False)
    app.state.workspace = workspace
    app.get("/static/{name}")(_static)
    # The overview comes last: its pattern takes any step that has no page of its own.
    for module in (
        editing,
        strata,
        parts,
        unknown_keys,
        table,
        cells,
        requirements,
        folder,
        land,
        results,
        queries,
        downloads,
        ledger,
        sealing,
        new_project,
        start,
        first_answers,
        documents,
        analyses,
        cancelling,
        guides,
        overview,
    ):
        app.include_router(module.router)
    for kind in ShowOtherPage, InputError, HTTPException, RequestValidationError, Exception:
        app.add_exception_handler(kind, _instead)

    async def with_store(scope: Scope, receive: Receive, send: Send) -> None:
        with keeping(workspace.store):
            await app(scope, receive, send)

    return Guard(with_store, token, port)


def _static(name: str) -> Response:
    if name == "report.css":
        return Response(stylesheet(), media_type="text/css")
    if name not in _TYPES:
        raise HTTPException(404)
    return Response(files("sinkbook.web").joinpath("static", name).read_bytes(), media_type=_TYPES[name])


def _instead(request: Request, error: Exception) -> Response:
    if isinstance(error, ShowOtherPage):
        return error.response
    page = Page(request)
    if isinstance(error, InputError):
        status, findings = 422, error.findings
    elif isinstance(error, HTTPException | RequestValidationError):
        status = error.status_code if isinstance(error, HTTPException) else 404
        message = too_large() if status == 413 else _("There is no such page. What it showed may have been removed.")
        findings = [Finding("no-page", "error", message)]
    else:
        # The frame may be what failed.
        status, findings, page.is_readable = 500, [internal_fault(error)], False
    return page.render("error.html", status, title=_("That did not work"), errors=page.placed(findings))
