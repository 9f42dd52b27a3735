"""The process that runs WeasyPrint: HTML on standard input, PDF on standard output.

It is started as a script, with the folders of the assets and of the fonts and its niceness as
arguments. Before the HTML come a line of JSON with the PDF variant and the URL and size of each
image, and then the images. Progress goes to standard error.
"""

import gc
import json
import logging
import os
import re
import sys
from pathlib import Path
from typing import Any

PANGO_MISSING = 3
"""An exit status."""
LOGO = "letterhead/logo.png"
PROGRESS = "kaltplan-progress"
"""Starts a line, before the stage and the number of pages."""

_BASE_URL = "file:///kaltplan/"
_TYPES = {
    ".css": "text/css",
    ".svg": "image/svg+xml",
    ".png": "image/png",
    ".ttf": "font/ttf",
    ".jpg": "image/jpeg",
}


def _allowed(assets: Path, fonts: Path) -> dict[str, Path]:
    """A URL is looked up here and never opened, so it can reach no other file and no host."""
    return {
        f"{_BASE_URL}{prefix}{path.name}": path
        for prefix, folder in (("", assets), ("fonts/", fonts))
        for path in folder.iterdir()
        if path.suffix in _TYPES
    }


def _report(stage: str, pages: int) -> None:
    """Fails once nobody reads it, so that a worker does not outlive its server."""
    os.write(sys.stderr.fileno(), f"{PROGRESS} {stage} {pages}\n".encode())


class _PageCounter(logging.Handler):
    """Reads WeasyPrint's progress log. Pages that are laid out again do not count twice."""

    pages = 0

    def emit(self, record: logging.LogRecord) -> None:
        found = re.search(r"Creating layout - Page (\d+)", record.getMessage())
        if found and int(found[1]) > self.pages:
            self.pages = int(found[1])
            _report("layout", self.pages)


def main(assets: Path, fonts: Path, niceness: int) -> int:
    if sys.platform != "win32":
        os.nice(niceness)
    # Layout makes many objects that live to the end; looking them over often is wasted time.
    gc.set_threshold(500_000)
    try:
        from weasyprint import HTML
        from weasyprint.urls import URLFetcher, URLFetcherResponse
    except OSError:
        return PANGO_MISSING
    gc.freeze()
    allowed = _allowed(assets, fonts)
    progress = logging.getLogger("weasyprint.progress")
    progress.setLevel(logging.INFO)
    progress.addHandler(_PageCounter())
    order = json.loads(sys.stdin.buffer.readline())
    sizes, variant = order["images"], order["variant"]
    images = {_BASE_URL + url: sys.stdin.buffer.read(size) for url, size in sizes.items()}

    class OwnAssets(URLFetcher):  # type: ignore[misc]
        def fetch(self, url: str, headers: object = None) -> Any:
            if url in images:
                media_type = _TYPES[Path(url).suffix]
                return URLFetcherResponse(url, images[url], {"Content-Type": media_type})
            path = allowed[url]
            return URLFetcherResponse(url, path.read_bytes(), {"Content-Type": _TYPES[path.suffix]})

    html = sys.stdin.buffer.read().decode("utf-8")
    source = HTML(string=html, base_url=_BASE_URL, url_fetcher=OwnAssets(fail_on_errors=True))
    document = source.render(pdf_variant=variant)
    _report("saving", len(document.pages))
    sys.stdout.buffer.write(document.write_pdf(pdf_variant=variant))
    sys.stdout.buffer.flush()
    # The system frees the pages' boxes at once; Python would take them apart one by one.
    os._exit(0)


if __name__ == "__main__":
    sys.exit(main(Path(sys.argv[1]), Path(sys.argv[2]), int(sys.argv[3])))
