"""Routes that render PDFs run apart from the request threads, behind queues of bounded length.

Short and long documents queue separately, so neither the wait nor a full queue of the long ones
reaches the short ones. Each process of the server has its own two queues.
"""

import asyncio
import threading
from collections.abc import Awaitable, Callable
from contextlib import AbstractContextManager
from functools import wraps
from typing import Any, Literal, TypeAlias

from anyio import CapacityLimiter, to_thread
from fastapi import Request, Response
from fastapi.routing import APIRoute
from starlette.concurrency import run_in_threadpool

from app.documents.pdf.process import CancelledError, Line, Watcher, current_watcher, watching
from app.store.tree import count_parts
from app.web.access import Endpoint
from app.web.errors import queue_full
from app.web.long_downloads import HEADER
from app.web.visit import Visit

Extent: TypeAlias = Literal["every_part", "sums", "fixed"]
"""How a document grows with its project. Sums add up equal positions, and stay short longer."""

_ISSUING = "/projects/{project_id}/revisions"
_ROWS = {"section": 25, "pipe": 1, "item": 5, "component": 5, "photo": 10}
"""About how many rows of a table take as long to set as one such part."""
_MOST_SHORT_ROWS = {"every_part": 300, "sums": 10_000}
_EXTENTS: dict[Callable[..., Any], Extent] = {}
_CLIENT_HAS_LEFT = 499


class Queue:
    """Admits `places` documents, of which `at_once` are worked on, in the order of arrival."""

    def __init__(self, at_once: int, places: int, retry_after_s: int) -> None:
        self.at_once, self.places, self.retry_after_s = at_once, places, retry_after_s
        self.admitted = 0
        self._line, self._counting = Line(at_once, places), threading.Lock()

    def enter(self) -> bool:
        with self._counting:
            free = self.admitted < self.places
            self.admitted += free
            return free

    def leave(self) -> None:
        with self._counting:
            self.admitted -= 1

    def turn(self) -> AbstractContextManager[None]:
        """Raises `CancelledError` if the document is given up while it waits."""
        return self._line.turn(current_watcher())


# Gathering a document's content takes the server's own time and memory, so few do it at once.
SHORT = Queue(at_once=4, places=24, retry_after_s=10)
LONG = Queue(at_once=2, places=8, retry_after_s=60)


def prints(extent: Extent) -> Callable[[Endpoint], Endpoint]:
    """Every route that renders says so, below its router's decorator."""

    def mark(endpoint: Endpoint) -> Endpoint:
        _EXTENTS[endpoint] = extent
        return endpoint

    return mark


def _queue_for(extent: Extent, visit: Visit) -> Queue:
    project_id = visit.request.path_params.get("project_id")
    if project_id is None or extent == "fixed":
        return SHORT
    with visit.database.read() as connection:
        counts = count_parts(connection, project_id)
    rows = sum(each * counts.get(kind, 0) for kind, each in _ROWS.items())
    return LONG if rows > _MOST_SHORT_ROWS[extent] else SHORT


def issuing_turn(visit: Visit) -> AbstractContextManager[None]:
    """Issuing waits for its turn itself, once it has read the project as it is at the click."""
    queue: Queue = getattr(visit.request.state, "queue", LONG)
    return queue.turn()


async def _while_wanted(request: Request, work: Callable[[], Awaitable[Response]]) -> Response:
    """A plain download that is given up frees its place, as one with progress does."""
    watcher = Watcher()

    async def listen() -> None:
        while (await request.receive())["type"] != "http.disconnect":
            pass
        watcher.cancelled.set()

    listening = asyncio.create_task(listen())
    try:
        with watching(watcher):
            return await work()
    except CancelledError:
        return Response(status_code=_CLIENT_HAS_LEFT)
    finally:
        listening.cancel()


def _queued(path: str, route: Callable[..., Response]) -> Callable[..., Awaitable[Response]]:
    extent = _EXTENTS[route]

    @wraps(route)
    async def endpoint(visit: Visit, **arguments: Any) -> Response:
        request = visit.request
        queue = request.state.queue = await run_in_threadpool(_queue_for, extent, visit)

        def answer() -> Response:
            if path == _ISSUING:
                return route(visit, **arguments)
            with queue.turn():
                return route(visit, **arguments)

        async def apart() -> Response:
            # With a limiter of its own, the thread does not count among the request threads.
            return await to_thread.run_sync(answer, limiter=CapacityLimiter(1))

        if not queue.enter():
            return queue_full(request, queue.retry_after_s)
        try:
            plain_download = request.method == "GET" and HEADER not in request.headers
            return await (_while_wanted(request, apart) if plain_download else apart())
        finally:
            queue.leave()

    return endpoint


class DocumentRoute(APIRoute):
    """The route class of a router with a route that `prints`. Its other routes pass as they are."""

    def __init__(self, path: str, endpoint: Callable[..., Any], **options: Any) -> None:
        if endpoint in _EXTENTS:
            endpoint = _queued(path, endpoint)
        super().__init__(path, endpoint, **options)
