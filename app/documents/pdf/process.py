"""Starting, following and stopping the processes that render PDFs."""

import os
import subprocess
import sys
import threading
import time
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import ExitStack, contextmanager, suppress
from contextvars import ContextVar
from dataclasses import dataclass, field
from pathlib import Path
from tempfile import TemporaryDirectory

from app.documents.pdf.worker import PROGRESS
from app.resources import FONTS, STATIC

MOST_WORKERS = max(2, min(4, os.cpu_count() or 1))
"""At a time, for each process of the server. Further PDFs wait their turn."""
NICENESS = 5
"""Requests come first, yet a busy machine still leaves the worker a share."""

_WORKER = Path(__file__).with_name("worker.py")
_POLL_S = 0.05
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
_spare: ContextVar[list["subprocess.Popen[bytes]"] | None] = ContextVar("spare", default=None)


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


@contextmanager
def _started(niceness: int) -> Iterator["subprocess.Popen[bytes]"]:
    # -P keeps this package's modules from shadowing those that WeasyPrint imports.
    command = [sys.executable, "-P", str(_WORKER), str(STATIC / "pdf"), str(FONTS), str(niceness)]
    pipe = subprocess.PIPE
    # WeasyPrint copies the fonts to temporary files, which a killed worker cannot remove.
    with (
        TemporaryDirectory(prefix="kaltplan-pdf-", ignore_cleanup_errors=True) as scratch,
        subprocess.Popen(
            command, stdin=pipe, stdout=pipe, stderr=pipe, env=os.environ | {"TMPDIR": scratch}
        ) as process,
    ):
        try:
            yield process
        finally:
            process.kill()


@contextmanager
def _turn(watcher: Watcher) -> Iterator[None]:
    if not _turns.acquire(blocking=False):
        watcher.report("waiting", 0)
        while not _turns.acquire(timeout=_POLL_S):
            watcher.check()
    try:
        watcher.check()
        yield
    finally:
        _turns.release()


def _exchange(process: "subprocess.Popen[bytes]", job: bytes) -> bytes:
    assert process.stdin and process.stdout
    # A worker that has ended takes no input; its status and its log say why.
    with suppress(OSError), process.stdin:
        process.stdin.write(job)
    return process.stdout.read()


def _follow(process: "subprocess.Popen[bytes]", watcher: Watcher) -> bytes:
    """Passes the progress on, and returns the rest of the log."""
    assert process.stderr
    log = []
    for line in process.stderr:
        if line.startswith(PROGRESS.encode()):
            _, stage, pages = line.decode().split()
            watcher.report(stage, int(pages))
        else:
            log.append(line)
    return b"".join(log)


def run_worker(job: bytes, time_limit_s: float) -> "subprocess.CompletedProcess[bytes]":
    """Raises `CancelledError`, `TimeoutError` or `OSError`, and leaves no process behind."""
    watcher, spare = current_watcher(), _spare.get()
    with _turn(watcher), ExitStack() as stack:
        process = spare.pop() if spare else stack.enter_context(_started(NICENESS))
        deadline = time.monotonic() + time_limit_s
        watcher.report("starting", 0)
        pipes = stack.enter_context(ThreadPoolExecutor(2))
        stack.callback(process.kill)
        output, log = pipes.submit(_exchange, process, job), pipes.submit(_follow, process, watcher)
        while wait((output, log), _POLL_S).not_done:
            watcher.check()
            if time.monotonic() > deadline:
                raise TimeoutError
        status = process.wait()
        return subprocess.CompletedProcess(process.args, status, output.result(), log.result())
