"""The process that runs WeasyPrint: HTML on standard input, PDF on standard output.

It is started as a script, with the folders of the assets and of the fonts as its arguments,
and then the PDF variant, if any. Before the HTML come a line of JSON with the URL and the size of
each image, and then the images.
"""

import gc
import json
import sys
from pathlib import Path
from typing import Any

PANGO_MISSING = 3
"""An exit status."""
LOGO = "letterhead/logo.png"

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


def main(assets: Path, fonts: Path, variant: str | None = None) -> int:
    # Layout makes many objects that live to the end; looking them over often is wasted time.
    gc.set_threshold(100_000)
    try:
        from weasyprint import HTML
        from weasyprint.urls import URLFetcher, URLFetcherResponse
    except OSError:
        return PANGO_MISSING
    allowed = _allowed(assets, fonts)
    sizes = json.loads(sys.stdin.buffer.readline())
    images = {_BASE_URL + url: sys.stdin.buffer.read(size) for url, size in sizes.items()}

    class OwnAssets(URLFetcher):  # type: ignore[misc]
        def fetch(self, url: str, headers: object = None) -> Any:
            if url in images:
                media_type = _TYPES[Path(url).suffix]
                return URLFetcherResponse(url, images[url], {"Content-Type": media_type})
            path = allowed[url]
            return URLFetcherResponse(url, path.read_bytes(), {"Content-Type": _TYPES[path.suffix]})

    html = sys.stdin.buffer.read().decode("utf-8")
    document = HTML(string=html, base_url=_BASE_URL, url_fetcher=OwnAssets(fail_on_errors=True))
    sys.stdout.buffer.write(document.write_pdf(pdf_variant=variant))
    return 0


if __name__ == "__main__":
    sys.exit(main(Path(sys.argv[1]), Path(sys.argv[2]), *sys.argv[3:]))
