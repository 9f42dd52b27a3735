"""Texts and numbers in the XML of a bid."""

import re
from collections.abc import Iterator
from decimal import Decimal

from lxml import etree

from app.exchange.bids.model import HIGHEST_AMOUNT
from app.exchange.gaeb import Element
from app.text.problems import InputError
from app.text.words import Message

_DECIMAL = re.compile(r"[+-]?(\d{1,20}(\.\d{0,20})?|\.\d{1,20})", re.ASCII)


def find(parent: Element | None, path: str) -> Element | None:
    """In any namespace, since each version has its own."""
    return None if parent is None else parent.find("{*}" + path.replace("/", "/{*}"))


def _words(element: Element) -> Iterator[str]:
    """Spans run on; paragraphs and breaks part words."""
    yield element.text or ""
    for child in element:
        if isinstance(child.tag, str):
            yield "" if etree.QName(child).localname == "span" else " "
            yield from _words(child)
        yield child.tail or ""


def text_of(parent: Element | None, path: str = "") -> str:
    found = find(parent, path) if path else parent
    return "" if found is None else " ".join("".join(_words(found)).split())


def error_at(element: Element, what: Message, cause: InputError) -> InputError:
    values = {"line": str(element.sourceline), "tag": etree.QName(element).localname, "what": what}
    return InputError("bid_file_value", where=Message("bid_file.element", values), cause=cause)


def number_in(
    parent: Element | None, path: str, what: Message, *, percent: bool = False
) -> Decimal | None:
    element, text = find(parent, path), text_of(parent, path)
    if element is None or not text:
        return None
    if not _DECIMAL.fullmatch(text):
        raise error_at(element, what, InputError("bid_file_gaeb_number", text=text[:40]))
    value = Decimal(text)
    if abs(value) >= HIGHEST_AMOUNT:
        raise error_at(element, what, InputError("bid_file_too_high", text=text))
    if percent and not 0 <= value <= 100:
        raise error_at(element, what, InputError("bid_file_percent", value=value))
    return value
