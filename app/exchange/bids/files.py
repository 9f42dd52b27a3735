"""A bidder's file, whatever its format."""

import re
from dataclasses import replace
from pkgutil import resolve_name

from app.exchange.bids.model import BidFile
from app.exchange.containers import check_size
from app.formats import BidReader, offered
from app.text.fields import clean_text
from app.text.problems import InputError

__all__ = ["MOST_BID_MB", "BidFile", "read_bid"]

MOST_BID_MB = 20
_WORKBOOKS = (b"PK", b"\xd0\xcf\x11\xe0")
_OLD_GAEB = (".d84", ".p84", ".d83", ".p83")
_LONGEST_NAME = 200


def _is_xml(content: bytes) -> bool:
    """In UTF-8 or UTF-16, with or without a byte-order mark."""
    return content[:200].lstrip(b"\xef\xbb\xbf\xff\xfe\x00 \t\r\n").startswith(b"<")


def _root(content: bytes) -> str:
    """The name of the first element, without its prefix."""
    head = re.sub(rb"(?s)<!--.*?(?:-->|\Z)", b"", content[:16_384].replace(b"\x00", b""))
    found = re.search(rb"<(?:[\w.-]+:)?([\w.-]+)", head)
    return found[1].decode() if found else ""


def _reader(content: bytes) -> BidReader | None:
    if content.startswith(_WORKBOOKS):
        container, root = "workbook", ""
    elif _is_xml(content):
        container, root = "xml", _root(content)
    else:
        return None
    readers: dict[tuple[str, str], BidReader] = {
        (one.bid.container, one.bid.root): one.bid for one in offered() if one.bid
    }
    return readers.get((container, root)) or readers.get((container, ""))


def _line(text: str) -> str:
    return " ".join(str(clean_text(text)).split())[:_LONGEST_NAME]


def read_bid(content: bytes, filename: str) -> BidFile:
    """A bid in any format of `app.formats`. Raises `InputError`.

    The content decides the format; the name only helps to explain a refusal.
    """
    check_size(content, MOST_BID_MB)
    if reader := _reader(content):
        bid: BidFile = resolve_name(reader.function)(content)
    elif content.startswith(b"%PDF"):
        raise InputError("bid_file_pdf")
    elif filename.lower().endswith(_OLD_GAEB):
        raise InputError("bid_file_old_gaeb")
    else:
        raise InputError("bid_file_format")
    if not bid.prices:
        raise InputError("bid_file_no_prices")
    return replace(
        bid,
        bidder=_line(bid.bidder),
        project_name=_line(bid.project_name),
        project_number=_line(bid.project_number),
    )
