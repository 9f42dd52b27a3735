"""A bidder's file, whatever its format."""

from dataclasses import replace

from app.exchange.bids.gaeb import read_x84
from app.exchange.bids.model import BidFile
from app.exchange.bids.workbook import read_workbook
from app.exchange.containers import check_size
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


def _line(text: str) -> str:
    return " ".join(str(clean_text(text)).split())[:_LONGEST_NAME]


def read_bid(content: bytes, filename: str) -> BidFile:
    """A filled tender workbook (XLSX, XLS, ODS) or a GAEB X84. Raises `InputError`.

    The content decides the format; the name only helps to explain a refusal.
    """
    check_size(content, MOST_BID_MB)
    if content.startswith(_WORKBOOKS):
        bid = read_workbook(content)
    elif _is_xml(content):
        bid = read_x84(content)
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
