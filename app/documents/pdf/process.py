"""Starting, following and stopping the processes that render PDFs."""

import os
import threading
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, ExitStack, contextmanager, suppress
from contextvars import ContextVar
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path

from app.documents.pdf.worker import PROGRESS
from app.resources import FONTS, STATIC
from app.workers import POLL_S, Finished, Limits, Worker, finish, started

MOST_WORKERS = max(2, min(4, os.cpu_count() or 1))
"""At a time, for each process of the server. Further PDFs wait their turn."""
NICENESS = 5
"""Requests come first, yet a busy machine still leaves the worker a share."""
MOST_MEMORY_GB = 8
"""Twice what the longest proofs take."""

_WORKER = Path(__file__).with_name("worker.py")
_turns = threading.BoundedSemaphore(MOST_WORKERS)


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
_spare: ContextVar[list[Worker] | None] = ContextVar("spare", default=None)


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
def head_start() -> Iterator[None]:
    """Lets the next PDF's worker load WeasyPrint while the caller still gathers the content.

    This worker keeps the caller's priority.
    """
    with ExitStack() as stack:
        # If no process can be started, rendering finds that out again and says so.
        with suppress(OSError):
            stack.callback(_spare.reset, _spare.set([stack.enter_context(_started(0))]))
        yield


def _started(niceness: int) -> AbstractContextManager[Worker]:
    # -P keeps this package's modules from shadowing those that WeasyPrint imports.
    return started("-P", str(_WORKER), str(STATIC / "pdf"), str(FONTS), str(niceness))


@contextmanager
def _turn(watcher: Watcher) -> Iterator[None]:
    if not _turns.acquire(blocking=False):
        watcher.report("waiting", 0)
        while not _turns.acquire(timeout=POLL_S):
            watcher.check()
    try:
        watcher.check()
        yield
    finally:
        _turns.release()


def _pass_progress(watcher: Watcher, line: bytes) -> bool:
    if not line.startswith(PROGRESS.encode()):
        return False
    _, stage, pages = line.decode().split()
    watcher.report(stage, int(pages))
    return True


def run_worker(job: bytes, time_limit_s: float) -> Finished:
    """Raises `CancelledError`, `TimeoutError`, `OutOfMemoryError` or `OSError`."""
    watcher, spare = current_watcher(), _spare.get()
    with _turn(watcher), ExitStack() as stack:
        worker = spare.pop() if spare else stack.enter_context(_started(NICENESS))
        watcher.report("starting", 0)
        limits = Limits(time_limit_s, MOST_MEMORY_GB)
        return finish(worker, job, limits, watcher.check, partial(_pass_progress, watcher))
