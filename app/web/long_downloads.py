"""Progress and cancelling for any download and for issuing, over the connection that asks for it.

A request with the header `Kaltplan-Progress` is answered with lines of JSON: any number with a
`text` to show, then one with the `status` and the `headers` of the real answer, whose body follows.
Closing the connection stops the PDF's worker. No other request, and so no other process of the
server, needs to know of the download.
"""

import asyncio
import json
from typing import Any

from starlette.datastructures import Headers
from starlette.exceptions import HTTPException
from starlette.requests import ClientDisconnect, Request
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from app.documents.pdf.process import CancelledError, Watcher, watching
from app.web.errors import error_response
from app.web.visit import Visit

HEADER = "Kaltplan-Progress"
MEDIA_TYPE = "application/vnd.kaltplan.progress"

_START = {
    "type": "http.response.start",
    "status": 200,
    # The second keeps nginx from holding the lines back.
    "headers": [(b"content-type", MEDIA_TYPE.encode()), (b"x-accel-buffering", b"no")],
}


def _line(**fields: Any) -> bytes:
    return json.dumps(fields).encode() + b"\n"


class _Download:
    def __init__(self, scope: Scope) -> None:
        self._scope, self._t = scope, Visit(Request(scope)).t
        self._loop = asyncio.get_running_loop()
        self._chunks: asyncio.Queue[bytes | None] = asyncio.Queue()
        self._requests: asyncio.Queue[Message] = asyncio.Queue()
        self._watcher = Watcher(self._report)
        self._answered = False

    def _report(self, stage: str, pages: int) -> None:
        line = _line(text=self._t(f"pdf.stage.{stage}", n=pages))
        self._loop.call_soon_threadsafe(self._chunks.put_nowait, line)

    async def _wrap(self, message: Message) -> None:
        if message["type"] == "http.response.start":
            self._answered = True
            headers = dict(Headers(raw=message["headers"]))
            self._chunks.put_nowait(_line(status=message["status"], headers=headers))
        else:
            self._chunks.put_nowait(message.get("body", b""))

    async def _listen(self, receive: Receive) -> None:
        while not self._watcher.cancelled.is_set():
            try:
                message = await receive()
            except HTTPException:  # The body is too large; the route must not wait for the rest.
                message = {"type": "http.disconnect"}
            self._requests.put_nowait(message)
            if message["type"] == "http.disconnect":
                self._watcher.cancelled.set()

    async def _stream(self, send: Send) -> None:
        await send(dict(_START))
        chunk: bytes | None = _line(text=self._t("pdf.stage.gathering"), cancel=self._t("cancel"))
        while chunk is not None:
            await send({"type": "http.response.body", "body": chunk, "more_body": True})
            chunk = await self._chunks.get()
        await send({"type": "http.response.body"})

    async def run(self, app: ASGIApp, receive: Receive, send: Send) -> None:
        listening = asyncio.create_task(self._listen(receive))
        streaming = asyncio.create_task(self._stream(send))
        try:
            with watching(self._watcher):
                await app(self._scope, self._requests.get, self._wrap)
        except (CancelledError, ClientDisconnect):
            pass
        except Exception:
            # The handler of last resort logs it, but comes too late to answer.
            if not self._answered:
                failure = error_response(Request(self._scope), 500, "500")
                await failure(self._scope, self._requests.get, self._wrap)
            raise
        finally:
            self._watcher.cancelled.set()
            listening.cancel()
            self._chunks.put_nowait(None)
            await streaming


def _asks_for_progress(scope: Scope) -> bool:
    # Of the posts only these: the answers of others may carry cookies, which no script may read.
    if scope["type"] != "http" or HEADER not in Headers(scope=scope):
        return False
    return bool(scope["method"] == "GET" or scope["path"].endswith(("/revisions", "/site/model")))


class LongDownloads:
    def __init__(self, app: ASGIApp) -> None:
        self._app = app

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if _asks_for_progress(scope):
            await _Download(scope).run(self._app, receive, send)
        else:
            await self._app(scope, receive, send)
