"""Refuses foreign hosts, cross-site posts and oversized bodies, and sets the safety headers."""

from urllib.parse import urlsplit

from starlette.datastructures import Headers, MutableHeaders
from starlette.exceptions import HTTPException
from starlette.requests import Request
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from app.exchange.containers import MEGABYTE
from app.exchange.project_file import LARGEST_MB
from app.web.access import SAFE_METHODS
from app.web.assets import cache_control
from app.web.errors import error_response
from app.web.settings import Settings

LARGEST_BODY = 21 * 2**20
LARGEST_UPLOAD = 201 * 2**20
LARGEST_PROJECT_UPLOAD = (LARGEST_MB + 1) * MEGABYTE

_HEADERS = {
    "Content-Security-Policy": (
        "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; "
        "font-src 'self'; connect-src 'self'; form-action 'self'; base-uri 'none'; "
        "frame-ancestors 'none'"
    ),
    "X-Content-Type-Options": "nosniff",
    "Referrer-Policy": "same-origin",
    "Cross-Origin-Resource-Policy": "same-origin",
}


def _split(url: str) -> tuple[str, str]:
    """Host name, and host name with port."""
    try:
        parts = urlsplit(url)
        return parts.hostname or "", parts.netloc.lower()
    except ValueError:
        return "", ""


def _cross_site(headers: Headers) -> bool:
    """Browsers say where a request comes from. A script says nothing, and is no forgery."""
    if headers.get("sec-fetch-site", "none") not in ("same-origin", "none"):
        return True
    origin = headers.get("origin")
    return origin is not None and _split(origin)[1] != headers.get("host", "").lower()


def _largest_body(path: str, headers: Headers) -> int:
    if not headers.get("content-type", "").startswith("multipart/"):
        return LARGEST_BODY
    return LARGEST_PROJECT_UPLOAD if path == "/open" else LARGEST_UPLOAD


class Guard:
    def __init__(self, app: ASGIApp, settings: Settings) -> None:
        self._app = app
        self._hosts = settings.host_names

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            await self._app(scope, receive, send)
            return
        headers = Headers(scope=scope)
        limit, received = _largest_body(scope["path"], headers), 0

        async def limited_receive() -> Message:
            nonlocal received
            message = await receive()
            received += len(message.get("body", b""))
            if received > limit:
                raise HTTPException(413)
            return message

        async def send_with_headers(message: Message) -> None:
            if message["type"] == "http.response.start":
                sent = MutableHeaders(scope=message)
                sent.update(_HEADERS)
                sent.add_vary_header("HX-Request")
                sent.setdefault("Cache-Control", cache_control(scope["path"], message["status"]))
            await send(message)

        length = headers.get("content-length", "")
        refusal = None
        if _split("//" + headers.get("host", ""))[0] not in self._hosts:
            refusal = 400, "host"
        elif scope["method"] not in SAFE_METHODS and _cross_site(headers):
            refusal = 403, "cross_site"
        elif length.isdigit() and int(length) > limit:
            refusal = 413, "413"
        app = error_response(Request(scope), *refusal) if refusal else self._app
        await app(scope, limited_receive, send_with_headers)
