"""A line on standard error that says what a long command is doing."""

import sys
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass

_TICK_S = 0.5
_CLEAR_LINE = "\r\x1b[K"


@dataclass
class Progress:
    text: str


@contextmanager
def progress(text: str) -> Iterator[Progress]:
    """Shown on a terminal only, and only once the work has taken a moment."""
    state, done, start = Progress(text), threading.Event(), time.monotonic()

    def show() -> None:
        shown = False
        while not done.wait(_TICK_S):
            shown = True
            line = f"{_CLEAR_LINE}{state.text} ({time.monotonic() - start:.0f} s)"
            print(line, end="", file=sys.stderr, flush=True)
        if shown:
            print(_CLEAR_LINE, end="", file=sys.stderr, flush=True)

    ticker = threading.Thread(target=show if sys.stderr.isatty() else None, daemon=True)
    ticker.start()
    try:
        yield state
    finally:
        done.set()
        ticker.join()
