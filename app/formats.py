"""The file formats of a tender, each described once for screens, revisions and the command.

Writers and readers are named as `module:function` and loaded on use, so any layer can read this
table and a command starts without their libraries.
"""

from dataclasses import dataclass
from pkgutil import resolve_name
from typing import Any, Literal

from app.text.words import COUNTRIES, Country

XLSX = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"
PROOF = "proof.pdf"
"""The one file of a revision that is not a format of the tender."""


@dataclass(frozen=True)
class BidReader:
    function: str
    """From a file's bytes to a `BidFile`."""
    suffixes: tuple[str, ...]
    """What the upload offers. The content decides who reads a file."""
    container: Literal["workbook", "xml"]
    root: str = ""
    """The XML's root element. Without one, it reads what no other reader of its container does."""


@dataclass(frozen=True)
class TenderFormat:
    """Messages: `documents.<name>`, `revision.file.tender.<name>`; for bids `bids.file.<name>`."""

    name: str
    """The suffix without its dot. Revisions store it, so a format is never renamed or removed."""
    media_type: str
    writer: str
    """From a `Tender` to bytes."""
    printed: bool = False
    """Its writer renders a PDF, and also takes `letterhead` and `archive`."""
    countries: tuple[Country, ...] = COUNTRIES
    bid: BidReader | None = None

    @property
    def suffix(self) -> str:
        return f".{self.name}"

    @property
    def document(self) -> str:
        """Its name in URLs and among a revision's files."""
        return f"tender{self.suffix}"

    def write(self, tender: object, *, letterhead: object = None, archive: bool = False) -> bytes:
        options: dict[str, Any] = {"letterhead": letterhead, "archive": archive}
        content: bytes = resolve_name(self.writer)(tender, **options if self.printed else {})
        return content


FORMATS: tuple[TenderFormat, ...] = (
    TenderFormat("pdf", "application/pdf", "app.documents.tender:tender_pdf", printed=True),
    TenderFormat(
        "xlsx",
        XLSX,
        "app.exchange.workbook.tender:tender_workbook",
        bid=BidReader(
            "app.exchange.bids.workbook:read_workbook", (".xlsx", ".xls", ".ods"), "workbook"
        ),
    ),
    TenderFormat(
        "x83",
        "application/xml",
        "app.exchange.gaeb:x83",
        bid=BidReader("app.exchange.bids.gaeb:read_x84", (".x84", ".xml"), "xml"),
    ),
    TenderFormat(
        "onlv",
        "application/xml",
        "app.exchange.onorm:onlv",
        countries=("AT",),
        bid=BidReader("app.exchange.bids.onorm:read_onlv", (".onlv",), "xml", root="onlv"),
    ),
)
"""In the order of their buttons. The first is the main one."""


def offered(country: Country | None = None) -> tuple[TenderFormat, ...]:
    """The formats of a country, or of any."""
    return tuple(one for one in FORMATS if country is None or country in one.countries)


def bid_suffixes(country: Country | None = None) -> tuple[str, ...]:
    return tuple(suffix for one in offered(country) if one.bid for suffix in one.bid.suffixes)
