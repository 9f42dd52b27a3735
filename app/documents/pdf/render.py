"""HTML to PDF, in a process of its own that can be stopped and that frees its memory."""

import json
from collections.abc import Mapping
from typing import Any

from app.documents.letterhead import Letterhead
from app.documents.pdf.process import MOST_MEMORY_GB, run_worker
from app.documents.pdf.worker import LOGO, PANGO_MISSING
from app.documents.templating import render
from app.text.words import Message, words
from app.workers import OutOfMemoryError

TIME_LIMIT_S = 300.0
"""For a document of up to a million characters; a longer one gets more in proportion."""
_LETTERHEAD_PLACE = "<!-- letterhead -->"
"""In pdf/base.html. Users' text is escaped and cannot hold it."""


class RenderError(RuntimeError):
    """No PDF was made. `message` says why in either language, `str()` in English."""

    def __init__(self, code: str, /, **values: Any) -> None:
        self.code = code
        self.message = Message(f"pdf.error.{code}", values)
        super().__init__(words("en").value(self.message))


def render_pdf(
    html: str,
    *,
    letterhead: Letterhead | None = None,
    images: Mapping[str, bytes] | None = None,
    archive: bool = False,
    time_limit_s: float | None = None,
) -> bytes:
    """The HTML may refer to the files of static/pdf by name, to fonts/<name>, and to no more.

    `images` adds JPEG or PNG files, each under a relative URL that ends in .jpg or .png.
    The letterhead goes where pdf/base.html marks its place. With `archive` the file is PDF/A-2b.
    """
    files = dict(images or {})
    if letterhead:
        head = render("pdf/base_letterhead.html", letterhead=letterhead, logo_url=LOGO)
        html = str.replace(html, _LETTERHEAD_PLACE, head, 1)  # Markup's own would escape.
        files |= {LOGO: letterhead.logo} if letterhead.logo else {}
    order = {
        "images": {url: len(content) for url, content in files.items()},
        "variant": "pdf/a-2b" if archive else None,
    }
    job = [json.dumps(order).encode(), b"\n", *files.values(), html.encode("utf-8", "replace")]
    if time_limit_s is None:
        time_limit_s = TIME_LIMIT_S * max(1, len(html) / 1e6)
    try:
        done = run_worker(b"".join(job), time_limit_s)
    except TimeoutError:
        raise RenderError("timeout", seconds=time_limit_s) from None
    except OutOfMemoryError:
        raise RenderError("memory", most=MOST_MEMORY_GB) from None
    except OSError as error:
        raise RenderError("failed", detail=str(error)) from error
    if done.returncode == PANGO_MISSING:
        raise RenderError("pango")
    if done.returncode or not done.stdout.startswith(b"%PDF"):
        log = done.stderr.decode("utf-8", "replace").strip()
        failure = RenderError("failed", detail=log.rpartition("\n")[2] or f"exit {done.returncode}")
        failure.add_note(log)
        raise failure
    return done.stdout
