"""A worker's jobs. Fonts and style sheets stay loaded from one to the next."""

import io
import json
import marshal
import re
from collections.abc import Callable, Iterator, Mapping
from pathlib import Path
from typing import Any
from urllib.parse import unquote

from weasyprint import CSS, HTML
from weasyprint.formatting_structure.boxes import TextBox
from weasyprint.text.fonts import FontConfiguration
from weasyprint.urls import URLFetcher, URLFetcherResponse

from app.documents.pdf.joining import PART_STYLE, joined, painted

_BASE_URL = "file:///kaltplan/"
_TYPES = {
    ".css": "text/css",
    ".svg": "image/svg+xml",
    ".png": "image/png",
    ".ttf": "font/ttf",
    ".jpg": "image/jpeg",
}
_LINK = re.compile(r'<link rel="stylesheet" href="(\w+\.css)">')
_PAGE_OF_TARGET = b"target-counter(attr(href), page)"
"""Laid out as zeros and filled in afterwards: the target may lie in another part, and WeasyPrint
would lay pages out again for it."""


class _OwnAssets(URLFetcher):  # type: ignore[misc]
    """A URL is looked up here and never opened, so it can reach no other file and no host."""

    def __init__(self, assets: Path, fonts: Path) -> None:
        super().__init__(fail_on_errors=True)
        self.files = {
            f"{_BASE_URL}{prefix}{path.name}": path
            for prefix, folder in (("", assets), ("fonts/", fonts))
            for path in folder.iterdir()
            if path.suffix in _TYPES
        }
        self.images: dict[str, bytes] = {}
        self.zeros = "00"

    def fetch(self, url: str, headers: object = None) -> Any:
        content = self.images[url] if url in self.images else self.files[url].read_bytes()
        if url.endswith(".css"):
            content = content.replace(_PAGE_OF_TARGET, f'"{self.zeros}"'.encode())
        return URLFetcherResponse(url, content, {"Content-Type": _TYPES[Path(url).suffix]})


class Typesetter:
    def __init__(self, assets: Path, fonts: Path, report: Callable[[str, int], None]) -> None:
        self._report = report
        self._assets = _OwnAssets(assets, fonts)
        self._fonts = FontConfiguration()
        self._sheets: dict[tuple[str, str], Any] = {}
        self._held: dict[int, Any] = {}
        self._sheet("base.css")
        self.left_garbage = False

    def do(self, job: bytes) -> bytes:
        """The order's `step` is one of:

        - `whole`: the PDF.
        - `part`: lays a part out and holds it. Answers in JSON with the number of pages, the page
          of each anchor, and whether the part names page numbers.
        - `paint`: a held part's painted pages, given the anchors' pages in the whole.
        - `join`: the PDF from the painted parts, which come as the images.
        """
        source = io.BytesIO(job)
        order = json.loads(source.readline())
        files = {url: source.read(size) for url, size in order["images"].items()}
        html, variant = source.read().decode(), order["variant"]
        self._assets.images = {_BASE_URL + url: content for url, content in files.items()}
        self._assets.zeros = "0" * order.get("digits", 2)
        step = order.get("step", "whole")
        self.left_garbage = step != "part"
        match step:
            case "part":
                return self._part(html, variant, order["number"])
            case "paint":
                document = self._held.pop(order["number"])
                self._fill(document, order["anchors"])
                return marshal.dumps(painted(document, order["number"], variant))
            case "join":
                blank, sheets = self._parsed(html)
                parts = [marshal.loads(content) for content in files.values()]
                return joined(parts, blank, sheets, self._fonts, variant, self._report)
        document = self._laid_out(html, variant)
        self._fill(document, _anchors(document))
        self._report("saving", len(document.pages))
        return bytes(document.write_pdf(pdf_variant=variant))

    def _part(self, html: str, variant: str | None, number: int) -> bytes:
        document = self._laid_out(html, variant, CSS(string=PART_STYLE))
        self._held[number] = document
        summary = len(document.pages), _anchors(document), any(self._references(document))
        return json.dumps(summary).encode()

    def _sheet(self, name: str) -> Any:
        key = name, self._assets.zeros
        if key not in self._sheets:
            url = _BASE_URL + name
            self._sheets[key] = CSS(url=url, url_fetcher=self._assets, font_config=self._fonts)
        return self._sheets[key]

    def _parsed(self, html: str) -> tuple[Any, list[Any]]:
        names = _LINK.findall(html)
        # Loaded sheets rank below a document's own, whatever their selectors.
        if "<style" in html or any(_BASE_URL + name not in self._assets.files for name in names):
            names = []
        source = _LINK.sub("", html) if names else html
        parsed = HTML(string=source, base_url=_BASE_URL, url_fetcher=self._assets)
        return parsed, [self._sheet(name) for name in names]

    def _laid_out(self, html: str, variant: str | None, *more: Any) -> Any:
        parsed, sheets = self._parsed(html)
        return parsed.render(self._fonts, stylesheets=[*sheets, *more], pdf_variant=variant)

    def _references(self, document: Any) -> Iterator[tuple[Any, str]]:
        """The zeros that stand for a page number, each with its anchor."""
        for page in document.pages:
            if page.links:
                for box in page._page_box.descendants(placeholders=True):
                    is_text = isinstance(box, TextBox) and box.element_tag == "a::after"
                    if is_text and box.text.endswith(self._assets.zeros):
                        yield box, unquote(box.element.get("href", "").removeprefix("#"))

    def _fill(self, document: Any, anchors: Mapping[str, int]) -> None:
        """Flush right; the figures are all of one width."""
        zeros = self._assets.zeros
        for box, anchor in self._references(document):
            number = str(anchors.get(anchor, ""))
            if box.text == zeros:
                box.position_x += box.width * (1 - len(number) / len(zeros))
            box.text = box.pango_layout.text = box.text.removesuffix(zeros) + number


def _anchors(document: Any) -> dict[str, int]:
    """The first page of each, from 1."""
    pages = reversed(list(enumerate(document.pages, 1)))
    return {name: number for number, page in pages for name in page.anchors}
