"""Our own answers to everything that goes wrong: a page, a line for htmx, or JSON."""

import logging

from fastapi import FastAPI, Request
from fastapi.exceptions import RequestValidationError
from fastapi.responses import JSONResponse, PlainTextResponse, Response
from sqlalchemy.exc import InterfaceError, OperationalError
from sqlalchemy.exc import TimeoutError as PoolTimeoutError
from starlette.exceptions import HTTPException

from app.documents.pdf.render import RenderError
from app.store.database import NotFoundError
from app.store.full_disk import is_disk_full
from app.tender.build import TenderBlockedError
from app.text.problems import InputError
from app.text.words import words
from app.web.access import RefusedError
from app.web.visit import Visit

DATABASE_ERRORS = (OperationalError, InterfaceError, PoolTimeoutError)
MOST_API_ERRORS = 100
_BUSY_RETRY_AFTER_S = 60

_log = logging.getLogger("kaltplan")


def _is_api(request: Request) -> bool:
    return str(request.scope["path"]).startswith(("/api/", "/healthz", "/openapi.json"))


def error_response(request: Request, status: int, code: str, cause: str = "") -> Response:
    """`code` names the messages `error.<code>` and `error.<code>.advice`."""
    if _is_api(request):
        return JSONResponse({"detail": cause or words("en")(f"error.{code}.advice")}, status)
    visit = Visit(request)
    title, advice = visit.t(f"error.{code}"), cause or visit.t(f"error.{code}.advice")
    if visit.is_htmx:
        return PlainTextResponse(advice, status)
    return visit.page("screens/error.html", status, title=title, advice=advice)


def queue_full(request: Request, retry_after_s: int) -> Response:
    """Whoever was issuing is told that nothing was issued."""
    response = error_response(request, 503, "queue_full" if request.method == "GET" else "unissued")
    response.headers["Retry-After"] = str(retry_after_s)
    return response


def _invalid_json(location: tuple[object, ...], message: str, kind: str) -> dict[str, object]:
    return {"loc": list(location), "msg": message, "type": kind}


def _input_error(request: Request, error: Exception) -> Response:
    assert isinstance(error, InputError)
    if _is_api(request):
        path = (int(step) if step.isdigit() else step for step in error.field.split("."))
        detail = _invalid_json(("body", *path), words("en").problem(error), error.code)
        return JSONResponse({"detail": [detail]}, 422)
    return error_response(request, 422, "422", Visit(request).t.problem(error))


def _validation_error(request: Request, error: Exception) -> Response:
    assert isinstance(error, RequestValidationError)
    if not _is_api(request):
        return error_response(request, 404, "404")
    details, errors = [], error.errors()
    # The input is not echoed: it may be NaN, which JSON cannot hold.
    for found in errors[:MOST_API_ERRORS]:
        cause = found.get("ctx", {}).get("error")
        if isinstance(cause, InputError):
            where = (*found["loc"], cause.field) if cause.field else found["loc"]
            details.append(_invalid_json(where, words("en").problem(cause), cause.code))
        else:
            details.append(_invalid_json(found["loc"], found["msg"], found["type"]))
    more = {"more_errors": len(errors) - len(details)} if len(errors) > len(details) else {}
    return JSONResponse({"detail": details, **more}, 422)


def _http_error(request: Request, error: Exception) -> Response:
    assert isinstance(error, HTTPException)
    known = words().has(f"error.{error.status_code}")
    response = error_response(
        request, error.status_code, str(error.status_code) if known else "400"
    )
    response.headers.update(error.headers or {})
    return response


def _database_error(request: Request, error: Exception) -> Response:
    if is_disk_full(error):
        _log.error("The database's disk is full: %s", getattr(error, "orig", error))
        return error_response(request, 507, "disk_full")
    _log.error("The database is out of reach: %s", getattr(error, "orig", error))
    return error_response(request, 503, "503")


def _system_error(request: Request, error: Exception) -> Response:
    if not is_disk_full(error):
        raise error
    _log.error("The disk for temporary files is full: %s", error)
    t = words("en") if _is_api(request) else Visit(request).t
    return error_response(request, 507, "disk_full", t("error.disk_full.temporary"))


def _refused(request: Request, error: Exception) -> Response:
    assert isinstance(error, RefusedError)
    visit = Visit(request)
    browsing = request.method == "GET" and "authorization" not in request.headers
    if error.status == 401 and browsing and not (_is_api(request) or visit.is_htmx):
        return visit.redirect("/sign-in", next=visit.here)
    response = error_response(request, error.status, error.code)
    if error.status == 401:
        response.headers["WWW-Authenticate"] = "Bearer"
    return response


def _blocked(request: Request, error: Exception) -> Response:
    assert isinstance(error, TenderBlockedError)
    causes = " ".join(map(Visit(request).t.problem, error.problems[:5]))
    return error_response(request, 422, "blocked", causes)


def _render_error(request: Request, error: Exception) -> Response:
    assert isinstance(error, RenderError)
    if error.code == "busy":
        return queue_full(request, _BUSY_RETRY_AFTER_S)
    _log.error("No PDF was made", exc_info=error)
    return error_response(request, 500, "render", Visit(request).t.value(error.message))


def install_error_handlers(app: FastAPI) -> None:
    app.add_exception_handler(InputError, _input_error)
    app.add_exception_handler(RequestValidationError, _validation_error)
    app.add_exception_handler(HTTPException, _http_error)
    app.add_exception_handler(NotFoundError, lambda request, _: error_response(request, 404, "404"))
    app.add_exception_handler(Exception, lambda request, _: error_response(request, 500, "500"))
    app.add_exception_handler(RefusedError, _refused)
    app.add_exception_handler(TenderBlockedError, _blocked)
    app.add_exception_handler(RenderError, _render_error)
    app.add_exception_handler(OSError, _system_error)
    for kind in DATABASE_ERRORS:
        app.add_exception_handler(kind, _database_error)
