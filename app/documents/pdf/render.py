"""HTML to PDF, in processes of their own that can be stopped."""

from collections.abc import Mapping
from subprocess import CalledProcessError
from typing import Any

from markupsafe import escape

from app.documents.letterhead import Letterhead
from app.documents.pdf.jobs import Order, answer, in_parts
from app.documents.pdf.parts import LONG, split
from app.documents.pdf.process import MOST_MEMORY_GB, QueueFullError, run_worker
from app.documents.pdf.worker import LOGO, PANGO_MISSING
from app.documents.templating import render
from app.text.words import Message, words
from app.workers import OutOfMemoryError

TIME_LIMIT_S = 300.0
"""For a document of up to a million characters; a longer one gets more in proportion."""
_LEAST_IN_A_PAGE = 1500
"""Characters of HTML, to leave room for the figures of a page number."""
_LONG_IMAGE_BYTES = 5_000_000
_LETTERHEAD_PLACE = "<!-- letterhead -->"
"""In pdf/base.html. Users' text is escaped and cannot hold it."""


class RenderError(RuntimeError):
    """No PDF was made. `message` says why in either language, `str()` in English."""

    def __init__(self, code: str, /, **values: Any) -> None:
        self.code = code
        self.message = Message(f"pdf.error.{code}", values)
        super().__init__(words("en").value(self.message))


def _address_once(html: str, letterhead: Letterhead) -> str:
    """Under a letterhead, a planner who is that very office is named without its address."""
    start = '<div class="value planner">'
    whole, name = str(escape(letterhead.as_planner)), str(escape(letterhead.name))
    for end in ("</div>", "\n") if whole else ():
        html = str.replace(html, f"{start}{whole}{end}", f"{start}{name}{end}", 1)
    return html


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
    A long document is made in parts, which start at its lines `<!-- may split -->`.
    With too many documents waiting, the `RenderError` has the code `busy`.
    """
    files = dict(images or {})
    if letterhead:
        head = render("pdf/base_letterhead.html", letterhead=letterhead, logo_url=LOGO)
        html = str.replace(html, _LETTERHEAD_PLACE, head, 1)  # Markup's own would escape.
        html = _address_once(html, letterhead)
        files |= {LOGO: letterhead.logo} if letterhead.logo else {}
    html = str.__str__(html)  # Slices of Markup would escape what is added to them.
    if time_limit_s is None:
        time_limit_s = TIME_LIMIT_S * max(1, len(html) / 1e6)
    order = Order("pdf/a-2b" if archive else None, len(str(len(html) // _LEAST_IN_A_PAGE + 10)))
    try:
        if len(parts := split(html)) > 1:
            del html  # Tens of megabytes at the largest, which the parts hold too.
            return in_parts(parts, files, order, time_limit_s)
        long = len(html) >= LONG or sum(map(len, files.values())) >= _LONG_IMAGE_BYTES
        return answer(run_worker(order.job(html, files), time_limit_s, long=long))
    except QueueFullError:
        raise RenderError("busy") from None
    except TimeoutError:
        raise RenderError("timeout", seconds=time_limit_s) from None
    except OutOfMemoryError:
        raise RenderError("memory", most=MOST_MEMORY_GB) from None
    except OSError as error:
        raise RenderError("failed", detail=str(error)) from error
    except CalledProcessError as error:
        if error.returncode == PANGO_MISSING:
            raise RenderError("pango") from None
        log = error.stderr.decode("utf-8", "replace").strip()
        detail = log.rpartition("\n")[2] or f"exit {error.returncode}"
        failure = RenderError("failed", detail=detail)
        failure.add_note(log)
        raise failure from None
