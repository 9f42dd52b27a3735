"""Starting, keeping, following and stopping the processes that render PDFs."""

import atexit
import os
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import (
    AbstractContextManager,
    ExitStack,
    closing,
    contextmanager,
    nullcontext,
    suppress,
)
from contextvars import ContextVar
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path

from app.documents.pdf.worker import PROGRESS
from app.resources import FONTS, STATIC
from app.workers import POLL_S, Finished, Limits, Standing

MOST_WORKERS = max(2, min(4, os.cpu_count() or 1))
"""Short documents at a time, and as many long ones, for each process of the server."""
MOST_WAITING = 20
"""Behind each of the two. Further PDFs are refused."""
NICENESS = 5
"""Requests come first, yet a busy machine still leaves the worker a share."""
MOST_MEMORY_GB = 8
"""For each worker. Only a very long document without a place to split it comes near."""

_WORKER = Path(__file__).with_name("worker.py")
_MOST_IDLE = 3
"""One for a short document and two for a long one, as issuing needs them."""
MOST_IDLE_BYTES = 250 * 2**20
_idle: list[Standing] = []
_lock = threading.Lock()


class QueueFullError(Exception):
    """Too many documents are waiting already."""


class CancelledError(Exception):
    """Whoever watched the PDF no longer wants it."""


@dataclass(frozen=True)
class Watcher:
    report: Callable[[str, int], object] = lambda stage, pages: None
    """Called from any thread, with a stage (message `pdf.stage.<stage>`) and the pages so far."""
    cancelled: threading.Event = field(default_factory=threading.Event)

    def check(self) -> None:
        if self.cancelled.is_set():
            raise CancelledError


_watcher: ContextVar[Watcher | None] = ContextVar("watcher", default=None)
_spare: ContextVar[list[Standing] | None] = ContextVar("spare", default=None)


@contextmanager
def watching(watcher: Watcher) -> Iterator[None]:
    """Every PDF that is rendered in this context reports to the watcher and can be cancelled."""
    token = _watcher.set(watcher)
    try:
        yield
    finally:
        _watcher.reset(token)


def current_watcher() -> Watcher:
    return _watcher.get() or Watcher()


@contextmanager
def head_start(*, long: bool = False) -> Iterator[None]:
    """Lets the next PDF's worker load WeasyPrint while the caller still gathers the content.

    It keeps the caller's priority. A document that is likely to be `long` gets two.
    """
    with ExitStack() as stack:
        # If no process can be started, rendering finds that out again and says so.
        with suppress(OSError):
            workers = [stack.enter_context(closing(_started(0))) for _ in range(1 + long)]
            stack.callback(_spare.reset, _spare.set(workers))
        yield


def _started(niceness: int) -> Standing:
    # -P keeps this package's modules from shadowing those that WeasyPrint imports.
    return Standing("-P", str(_WORKER), str(STATIC / "pdf"), str(FONTS), str(niceness))


@atexit.register
def stop_idle_workers() -> None:
    with _lock:
        while _idle:
            _idle.pop().close()


def _warm(leave: int) -> Standing | None:
    with _lock:
        while len(_idle) > leave:
            if (worker := _idle.pop()).alive:
                return worker
            worker.close()
    return None


@contextmanager
def hired(*, long: bool) -> Iterator[Standing]:
    """A warm worker if there is one; a long document leaves the last to the short ones."""
    if spare := _spare.get():
        yield spare.pop()
        return
    worker = _warm(leave=1 if long else 0) or _started(NICENESS)
    with ExitStack() as stack:
        stack.callback(worker.close)
        yield worker
        with _lock:
            if worker.alive and worker.resident_bytes < MOST_IDLE_BYTES and len(_idle) < _MOST_IDLE:
                _idle.append(worker)
                stack.pop_all()


class Line:
    """First come, first served. At most `waiting`, by default `MOST_WAITING`, wait for a place."""

    def __init__(self, places: int, waiting: int | None = None) -> None:
        self._places, self._waiting = places, waiting
        self._line: list[object] = []
        self._moved = threading.Condition()

    def __len__(self) -> int:
        return len(self._line)

    @contextmanager
    def turn(self, watcher: Watcher) -> Iterator[None]:
        ticket, waiting = object(), self._waiting or MOST_WAITING

        def served(patience_s: float) -> bool:
            with self._moved:
                return self._moved.wait_for(
                    lambda: self._line.index(ticket) < self._places, patience_s
                )

        with self._moved:
            if len(self._line) >= self._places + waiting:
                raise QueueFullError
            self._line.append(ticket)
        try:
            if not served(0):
                watcher.report("waiting", 0)
                while not served(POLL_S):
                    watcher.check()
            watcher.check()
            yield
        finally:
            with self._moved:
                self._line.remove(ticket)
                self._moved.notify_all()


_short, _long, _cores = Line(MOST_WORKERS), Line(MOST_WORKERS), Line(MOST_WORKERS)


def turn(watcher: Watcher, *, long: bool) -> AbstractContextManager[None]:
    """Short and long documents queue apart. Raises `QueueFullError` or `CancelledError`."""
    return (_long if long else _short).turn(watcher)


def _pass_progress(watcher: Watcher, line: bytes) -> bool:
    if not line.startswith(PROGRESS.encode()):
        return False
    _, stage, pages = line.decode().split()
    watcher.report(stage, int(pages))
    return True


def ask(worker: Standing, job: bytes, deadline: float, watcher: Watcher, *, long: bool) -> Finished:
    """All long documents together keep no more workers busy than one may have side by side."""
    with _cores.turn(Watcher(cancelled=watcher.cancelled)) if long else nullcontext():
        limits = Limits(deadline - time.monotonic(), MOST_MEMORY_GB)
        done = worker.ask(job, limits, watcher.check, partial(_pass_progress, watcher))
    watcher.check()
    return done


def run_worker(job: bytes, time_limit_s: float, *, long: bool = False) -> Finished:
    """Raises what `turn` does, `TimeoutError`, `OutOfMemoryError` or `OSError`."""
    watcher = current_watcher()
    with turn(watcher, long=long), hired(long=long) as worker:
        watcher.report("starting", 0)
        return ask(worker, job, time.monotonic() + time_limit_s, watcher, long=long)
