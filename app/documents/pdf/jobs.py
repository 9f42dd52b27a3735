"""What workers are asked, and a long document's way through two of them."""

import json
import threading
import time
from collections.abc import Mapping
from concurrent.futures import FIRST_EXCEPTION, Future, ThreadPoolExecutor, wait
from contextlib import ExitStack
from functools import partial
from typing import Any, NamedTuple

from app.documents.pdf.process import MOST_IDLE_BYTES, Watcher, ask, current_watcher, hired, turn
from app.workers import POLL_S, Finished, Standing

_TWO_EMPTY_PAGES = '<body><div style="break-after: page"></div><div></div>'


class Order(NamedTuple):
    variant: str | None
    digits: int
    """The room for a page number in the contents."""

    def job(self, html: str, files: Mapping[str, bytes], **more: Any) -> bytes:
        sizes = {url: len(content) for url, content in files.items()}
        order = json.dumps({**self._asdict(), "images": sizes, **more}).encode()
        return b"".join([order, b"\n", *files.values(), html.encode("utf-8", "replace")])


def answer(done: Finished) -> bytes:
    done.check_returncode()
    return done.stdout


def in_parts(
    parts: list[str], files: Mapping[str, bytes], order: Order, time_limit_s: float
) -> bytes:
    """Raises what `run_worker` does, and `CalledProcessError`."""
    watcher = current_watcher()
    with turn(watcher, long=True), ExitStack() as stack:
        workers = [stack.enter_context(hired(long=True)) for _ in range(2)]
        watcher.report("starting", 0)
        run = _Run(parts, files, order, time.monotonic() + time_limit_s, watcher)
        run.make_parts(workers)
        lighter, heavier = sorted(workers, key=lambda one: one.resident_bytes)
        if heavier.resident_bytes >= MOST_IDLE_BYTES:
            heavier.close()  # It would not be kept, and the join needs the room.
        return run.join(lighter)


class _Run:
    def __init__(
        self,
        parts: list[str],
        files: Mapping[str, bytes],
        order: Order,
        deadline: float,
        watcher: Watcher,
    ) -> None:
        self._parts, self._files, self._order = parts, files, order
        self._deadline, self._watcher = deadline, watcher
        self._lock, self._stop = threading.Lock(), threading.Event()
        self._untaken = iter(range(len(parts)))
        self._pages = [0] * len(parts)
        self._anchors: dict[int, dict[str, int]] = {}
        self._laid_out = threading.Event()
        self._painted = [b""] * len(parts)

    def make_parts(self, workers: list[Standing]) -> None:
        with ThreadPoolExecutor(len(workers)) as pool:
            busy: set[Future[None]] = {pool.submit(self._take_parts, one) for one in workers}
            try:
                while busy:
                    done, busy = wait(busy, POLL_S, FIRST_EXCEPTION)
                    self._watcher.check()
                    for one in done:
                        one.result()
            finally:
                self._stop.set()

    def _take_parts(self, worker: Standing) -> None:
        """A part that names page numbers is painted once all are laid out."""
        held, quiet = [], Watcher(cancelled=self._stop)

        def paint(number: int, anchors: dict[str, int]) -> None:
            job = self._order.job("", {}, step="paint", number=number, anchors=anchors)
            self._painted[number] = self._ask(worker, job, quiet)

        for number in self._untaken:
            if self._lay_out(worker, number):
                held.append(number)
            else:
                paint(number, {})
        while held and not self._laid_out.wait(POLL_S):
            quiet.check()
        for number in reversed(held):  # The contents are the largest, and reuse the others' room.
            paint(number, self._anchors_in_the_whole())

    def _lay_out(self, worker: Standing, number: int) -> bool:
        html = self._parts[number]
        files = {url: content for url, content in self._files.items() if url in html}
        job = self._order.job(html, files, step="part", number=number)
        watcher = Watcher(partial(self._count, number), self._stop)
        pages, anchors, names_pages = json.loads(self._ask(worker, job, watcher))
        with self._lock:
            self._pages[number], self._anchors[number] = pages, anchors
            if len(self._anchors) == len(self._parts):
                self._watcher.report("saving", sum(self._pages))
                self._laid_out.set()
        return bool(names_pages)

    def _count(self, number: int, stage: str, pages: int) -> None:
        with self._lock:
            self._pages[number] = pages
            self._watcher.report(stage, sum(self._pages))

    def _anchors_in_the_whole(self) -> dict[str, int]:
        anchors: dict[str, int] = {}
        before = 0
        for number, pages in enumerate(self._pages):
            for name, page in self._anchors[number].items():
                anchors.setdefault(name, before + page)
            before += pages
        return anchors

    def join(self, worker: Standing) -> bytes:
        blank = self._parts[0].partition("<body")[0] + _TWO_EMPTY_PAGES
        painted = {str(number): part for number, part in enumerate(self._painted)}
        job = self._order.job(blank, painted, step="join")
        return self._ask(worker, job, Watcher(cancelled=self._watcher.cancelled))

    def _ask(self, worker: Standing, job: bytes, watcher: Watcher) -> bytes:
        return answer(ask(worker, job, self._deadline, watcher, long=True))
