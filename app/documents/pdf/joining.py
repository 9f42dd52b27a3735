"""One PDF from parts that were laid out apart.

A part is painted without the running heads and the footer. The join has WeasyPrint write a
document of as many pages with only those, and with the parts' links and bookmarks, and puts each
painted page beneath. So metadata, outline and PDF/A come about as for a document in one piece.
This reaches below WeasyPrint's public interface, which is why its version is capped.
"""

import re
import zlib
from collections.abc import Callable
from functools import partial
from types import SimpleNamespace
from typing import Any, TypeAlias

import pydyf
import weasyprint.pdf
from weasyprint import DEFAULT_OPTIONS, Document
from weasyprint.css.counters import CounterStyle
from weasyprint.draw import draw_page
from weasyprint.formatting_structure.build import build_formatting_structure
from weasyprint.layout import layout_document
from weasyprint.layout.background import layout_backgrounds
from weasyprint.layout.page import make_margin_boxes

Part: TypeAlias = dict[str, Any]
"""Plain values: the `pages`, their `resources`, and the PDF `objects` that those refer to."""

PART_STYLE = """
@page {
  @top-left { content: none !important; }
  @top-right { content: none !important; }
  @bottom-left { content: none !important; }
  @bottom-right { content: none !important; }
}
body > :first-child { margin-top: 0 !important; }
"""
_REFERENCE = re.compile(rb"(\d+) 0 R")
_RESOURCES = ("Font", "XObject", "ExtGState", "Pattern", "Shading")


class _TaggedFonts(dict[Any, Any]):
    """Each part has its own subset of a font, and each subset needs a tag of its own."""

    def __init__(self, number: int) -> None:
        self._number = number + 1

    def __setitem__(self, key: Any, font: Any) -> None:
        shifts = (self._number // 26**place for place in range(6))
        letters = zip(font.hash, shifts, strict=True)
        tag = "".join(chr(65 + (ord(letter) - 65 + shift) % 26) for letter, shift in letters)
        font.hash, font.name = tag, font.name.replace(font.hash.encode(), tag.encode(), 1)
        super().__setitem__(key, font)


def _options(variant: str | None) -> dict[str, Any]:
    implied = weasyprint.pdf.VARIANTS[variant][1] if variant else {}
    return {**DEFAULT_OPTIONS, **implied, "pdf_variant": variant}


def _followed(pdf: Any, value: Any) -> Any:
    return pdf.objects[int(value.split()[0])] if isinstance(value, bytes) else value


def painted(document: Any, number: int, variant: str | None) -> Part:
    pages = [_marks(page) for page in document.pages]
    for page in document.pages:
        page.links, page.bookmarks, page.anchors = [], [], {}
    document.fonts = _TaggedFonts(number)
    pdf = weasyprint.pdf.generate_pdf(document, None, 1, **_options(variant))
    objects: dict[int, Any] = {}

    def plain(value: Any) -> Any:
        """A reference becomes its number, and a stream a pair of its dictionary and its bytes."""
        if isinstance(value, pydyf.Stream):
            content = b"\n".join(map(pydyf._to_bytes, value.stream))
            if value.compress:
                return plain({**value.extra, "Filter": "/FlateDecode"}), zlib.compress(content)
            return plain(value.extra), content
        if isinstance(value, dict):
            return {key: plain(item) for key, item in value.items()}
        if isinstance(value, list):
            return [plain(item) for item in value]
        data = pydyf._to_bytes(value)
        if not (found := _REFERENCE.fullmatch(data)):
            return data
        if (index := int(found[1])) not in objects:
            objects[index] = None
            objects[index] = plain(pdf.objects[index])
        return index

    for marks, index in zip(pages, pdf.pages["Kids"][::3], strict=True):
        content = _followed(pdf, pdf.objects[index]["Contents"])
        content.stream = [b"q", *content.stream, b"Q"]
        marks["content"] = plain(content.reference)
    used = _followed(pdf, pdf.objects[index]["Resources"])
    resources = {kind: plain(_followed(pdf, used[kind])) for kind in _RESOURCES}
    return {"pages": pages, "resources": resources, "objects": objects}


def _marks(page: Any) -> dict[str, Any]:
    """What the join needs to know of a page."""
    strings: dict[str, list[str]] = {}
    for box in page._page_box.descendants():
        if box.string_set and box.string_set != "none":
            for name, text in box.string_set:
                strings.setdefault(name, []).append(text)
    leading, box = [], page._page_box
    while box is not None:
        if box.style["string_set"] != "none":
            leading += [name for name, _ in box.style["string_set"]]
        box = box.children[0] if box.children else None
    return {
        "strings": strings,
        "leading": leading,
        "anchors": page.anchors,
        "bookmarks": page.bookmarks,
        "links": [link[:3] for link in page.links],
    }


class _Margins:
    """Paints the margins of one page after another, and keeps no page's boxes."""

    def __init__(self, blank: Any, sheets: list[Any], fonts: Any, total: int) -> None:
        options, counters = _options(None) | {"stylesheets": sheets}, CounterStyle()
        context = Document._build_layout_context(blank, fonts, counters, {}, options)
        root = build_formatting_structure(
            blank.etree_element,
            context.style_for,
            context.get_image_from_uri,
            blank.base_url,
            context.target_collector,
            counters,
            context.footnotes,
        )
        self._first, self._other = layout_document(blank, root, context)
        context.get_string_set_for = self._string
        self._context, self._total = context, total
        self._before: dict[str, str] = {}
        self._marks: dict[str, Any] = {}

    def _string(self, page: Any, name: str, keyword: str = "first") -> tuple[str, ...]:
        here = self._marks["strings"].get(name)
        if here and (keyword != "start" or name in self._marks["leading"]):
            return (here[-1 if keyword == "last" else 0],)
        return (self._before[name],) if name in self._before else ()

    def paint(self, number: int, marks: dict[str, Any], stream: Any, scale: float) -> None:
        page, self._marks = self._first if number == 1 else self._other, marks
        state: Any = [0], {"page": [number], "pages": [self._total]}, [{"page", "pages"}], []
        page.children = (page.children[0], *make_margin_boxes(self._context, page, state))
        layout_backgrounds(page, self._context.get_image_from_uri)
        with stream.stacked():
            stream.transform(a=scale, d=scale)
            draw_page(page, stream)
        self._before |= {name: texts[-1] for name, texts in marks["strings"].items()}


def joined(
    parts: list[Part],
    blank: Any,
    sheets: list[Any],
    fonts: Any,
    variant: str | None,
    report: Callable[[str, int], None],
) -> bytes:
    """`blank` is the document's head with two empty pages."""
    pages = [marks for part in parts for marks in part["pages"]]
    margins = _Margins(blank, sheets, fonts, len(pages))
    document = blank.render(fonts, stylesheets=sheets, pdf_variant=variant)

    def paint(number: int, marks: dict[str, Any], stream: Any, scale: float) -> None:
        if number % 50 == 1:
            report("saving", len(pages))
        margins.paint(number, marks, stream, scale)

    def page(number: int, marks: dict[str, Any]) -> SimpleNamespace:
        own = {
            "anchors": marks["anchors"],
            "bookmarks": marks["bookmarks"],
            "links": [(*link, SimpleNamespace()) for link in marks["links"]],
            "paint": partial(paint, number, marks),
        }
        return SimpleNamespace(**vars(document.pages[min(number - 1, 1)]) | own)

    whole = document.copy([page(number, marks) for number, marks in enumerate(pages, 1)])
    # pydyf would list all pages anew for each bookmark.
    listing = pydyf.PDF.page_references
    pydyf.PDF.page_references = property(_PageReferences)
    try:
        return bytes(whole.write_pdf(finisher=partial(_underlay, parts), pdf_variant=variant))
    finally:
        pydyf.PDF.page_references = listing


class _PageReferences:
    def __init__(self, pdf: Any) -> None:
        self._kids = pdf.pages["Kids"]

    def __getitem__(self, index: int) -> bytes:
        return b"%d 0 R" % self._kids[3 * index]


def _underlay(parts: list[Part], document: Any, pdf: Any) -> None:
    pages = iter([pdf.objects[index] for index in pdf.pages["Kids"][::3]])
    shared = _followed(pdf, pdf.objects[pdf.pages["Kids"][0]]["Resources"])
    for part in parts:
        numbers = {old: new for new, old in enumerate(part["objects"], len(pdf.objects))}
        for value in part["objects"].values():
            pdf.add_object(_rebuilt(value, numbers))
        resources = pydyf.Dictionary(shared)
        for kind, own in part["resources"].items():
            both = _followed(pdf, shared[kind]) | _rebuilt(own, numbers)
            resources[kind] = pydyf.Dictionary(both)
        pdf.add_object(resources)
        for marks in part["pages"]:
            page = next(pages)
            page["Contents"] = pydyf.Array([_rebuilt(marks["content"], numbers), page["Contents"]])
            page["Resources"] = resources.reference


def _rebuilt(value: Any, numbers: dict[int, int]) -> Any:
    match value:
        case int():
            return b"%d 0 R" % numbers[value]
        case dict():
            return pydyf.Dictionary({key: _rebuilt(item, numbers) for key, item in value.items()})
        case list():
            return pydyf.Array([_rebuilt(item, numbers) for item in value])
        case tuple():
            return pydyf.Stream([value[1]], _rebuilt(value[0], numbers))
    return value
